"""What is special to tables of cone soundings: unstated units, and holes of two kinds."""

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.readers.table.cells import Cells
from sandboil.readers.table.conventions import length_unit
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.units import spelling_of
from sandboil.readers.table.vocabulary import CONE_READINGS

# A median cone resistance between these is neither in MPa nor in kPa: perhaps in bar or tsf.
_MOST_MPA, _LEAST_KPA = 30, 400
# Sleeve friction is 0.1 to 10% of the cone resistance, so its two units lie far apart.
_MOST_FRICTION_RATIO = 0.3
_MOST_PORE_MPA = 5


def settle_units(table: SourceTable, frame: pl.DataFrame, problems: Problems) -> None:
    """Tell from all their values the units that the headers of readings do not state."""
    layout = table.layout
    columns = {name: layout.columns[name] for name in filter(layout.has, CONE_READINGS)}
    if all(each.unit for each in columns.values()):
        return

    def typical(name: str, share: float = 0.5) -> float:
        values = Cells(table).numbers(frame.select("at", "row", name), name)[name]
        return float(pl.select(pl.lit(values.filter(values > 0)).quantile(share)).item() or 0)

    for name, column in columns.items():
        if column.unit or not (value := typical(name)):
            continue
        if name == "qc_mpa":
            if _MOST_MPA < value < _LEAST_KPA or length_unit(layout) == "ft":
                key = layout.key_of(column.index or 0)
                raise ReadError(
                    Message("header.cone_unit", header=repr(column.header), key=key, name=name)
                )
            in_mpa = value <= _MOST_MPA
        elif name == "fs_kpa":
            in_mpa = value < _MOST_FRICTION_RATIO * typical("qc_mpa")
        else:
            as_friction = columns.get("fs_kpa", column).unit in ("", "mpa", "mnm2")
            in_mpa = as_friction and typical(name, 0.99) < _MOST_PORE_MPA
        column.unit = "mpa" if in_mpa else "kpa"
        cause = Message("header.unit_assumed", unit=spelling_of(name, column.unit))
        problems.add("warning", "unit_assumed", cause, file=table.source, column=column.header)


def by_kind(boreholes: pl.DataFrame, tests: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Mark the soundings. A location with blow counts as well gives a second hole, at the end."""
    if "n_value" not in tests.columns:
        return boreholes.with_columns(test_type=pl.lit("cpt")), tests
    driven, pushed = pl.col("n_value").is_not_null(), pl.col("qc_mpa").is_not_null()
    number = pl.int_range(len(boreholes), eager=True)
    spt, cpt = (
        number.is_in(tests.filter(each)["borehole"].unique().implode()) for each in (driven, pushed)
    )
    both = spt & cpt
    second = number.zip_with(~both, both.cum_sum().cast(pl.Int64) + len(boreholes) - 1)
    sounded = pl.lit(cpt).gather("borehole")
    readings = tests.filter(sounded & (pushed | ~driven)).drop("n_value")
    tests = tests.filter(driven | ~sounded).drop(CONE_READINGS, strict=False)
    holes = [
        boreholes.with_columns(test_type=pl.when(cpt & ~spt).then(pl.lit("cpt"))),
        boreholes.filter(both).with_columns(test_type=pl.lit("cpt")),
    ]
    readings = readings.with_columns(borehole=second.gather(readings["borehole"]))
    return pl.concat(holes), pl.concat([tests, readings], how="diagonal")
