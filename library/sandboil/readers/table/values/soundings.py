"""What is special to tables of cone soundings: unstated units, and holes of two kinds."""

from collections.abc import Callable

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.problems import Problems
from sandboil.readers.table.columns.conventions import unit_assumed
from sandboil.readers.table.columns.feet import length_unit
from sandboil.readers.table.layout import SourceTable, TableLayout
from sandboil.readers.table.units import size_of, spelling_of
from sandboil.readers.table.values.cells import Cells
from sandboil.readers.table.vocabulary import CONE_READINGS, IDENTIFYING, PLACING

# A median cone resistance between these is neither in MPa nor in kPa: perhaps in bar or tsf.
_MOST_MPA, _LEAST_KPA = 30, 400
# Soft soil in those units has a low median too. But hardly any resists with less than 1 bar.
_SOFTEST_SHARE = 0.02
# Sleeve friction is 0.1 to 10% of the cone resistance, so its two units lie far apart.
_MOST_FRICTION_RATIO = 0.3
_MOST_PORE_KPA = 5000
Quantile = Callable[[str, float], float]


def settle_units(table: SourceTable, frame: pl.DataFrame, problems: Problems) -> None:
    """Tell from all their values the units that the headers of readings do not state."""
    layout = table.layout

    def quantile(name: str, share: float) -> float:
        values = Cells(table).numbers(frame.select("at", "row", name), name)[name]
        return float(pl.select(pl.lit(values.filter(values > 0)).quantile(share)).item() or 0)

    for name in filter(layout.has, CONE_READINGS):
        column = layout.columns[name]
        if not column.unit and quantile(name, 0.5):
            is_cone = name == "qc_mpa"
            column.unit = (
                _cone_unit(layout, quantile, _is_mechanical(table, frame))
                if is_cone
                else _unit(name, layout, quantile)
            )
            other = "kg/cm2" if is_cone else "MPa" if column.unit == "kpa" else "kPa"
            cause = unit_assumed(layout, column, other)
            if is_cone and column.unit == "mpa":
                cause = Message.sentences(cause, Message("header.soft_in_kg"))
            problems.add("warning", "unit_assumed", cause, file=table.source, column=column.header)


def _cone_unit(layout: TableLayout, quantile: Quantile, mechanical: bool) -> str:
    usual, others = quantile("qc_mpa", 0.5), list(filter(layout.has, CONE_READINGS[1:]))
    stated = {spelling_of(name, layout.columns[name].unit) for name in others} - {None}
    friction_in_kpa = "fs_kpa" in others and quantile("fs_kpa", 0.5) > _MOST_FRICTION_RATIO * usual
    metric = stated <= {"kPa", "MPa", "m"} and length_unit(layout) != "ft"
    if metric and usual >= _LEAST_KPA:
        return "kpa"
    shown = stated or friction_in_kpa or quantile("qc_mpa", _SOFTEST_SHARE) < 1
    if metric and usual <= _MOST_MPA and shown and (stated or not mechanical):
        return "mpa"
    cone = layout.columns["qc_mpa"]
    key = layout.key_of(cone)
    raise ReadError(Message("header.cone_unit", header=repr(cone.header), key=key, name=cone.name))


def _is_mechanical(table: SourceTable, frame: pl.DataFrame) -> bool:
    """A mechanical cone is read every 20 or 25 cm, and mostly in kg/cm2."""
    name = next(filter(table.layout.has, PLACING))
    depth_m = Cells(table).numbers(frame.select("at", "row", name), name)[name]
    return len(depth_m) > 2 and depth_m.diff().abs().round(3).median() in (0.2, 0.25)


def _unit(name: str, layout: TableLayout, quantile: Quantile) -> str:
    """kPa, or else the larger unit of the cone: one in bar has its friction in bar."""
    cone = layout.columns["qc_mpa"].unit
    large = cone if size_of("fs_kpa", cone) > 1 else "mpa"
    size = size_of(name, large)
    if name == "fs_kpa":
        fits = quantile(name, 0.5) * size < _MOST_FRICTION_RATIO * 1000 * quantile("qc_mpa", 0.5)
    else:
        friction = layout.columns["fs_kpa"].unit if layout.has("fs_kpa") else ""
        alike = size_of(name, friction or large) == size
        fits = alike and quantile(name, 0.99) * size < _MOST_PORE_KPA
    return large if fits else "kpa"


def split_off(
    kind: Kind, holes: pl.DataFrame, tests: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Mark the soundings of a kind. A location with other tests too gives a second hole, last."""
    others = [name for name in IDENTIFYING if name != kind.identified_by and name in tests.columns]
    if not others:
        return holes.with_columns(test_type=pl.lit(kind.name)), tests
    is_other = pl.any_horizontal(pl.col(others).is_not_null())
    is_reading = pl.col(kind.identified_by).is_not_null()
    number = pl.int_range(len(holes), eager=True)
    has_other, has_readings = (
        number.is_in(tests.filter(rows)["borehole"].unique().implode())
        for rows in (is_other, is_reading)
    )
    both = has_other & has_readings
    second = number.zip_with(~both, both.cum_sum().cast(pl.Int64) + len(holes) - 1)
    sounded = pl.lit(has_readings).gather("borehole")
    readings = tests.filter(sounded & (is_reading | ~is_other)).drop(others)
    readings = readings.with_columns(borehole=second.gather(readings["borehole"]))
    own = [column.name for column in kind.columns if column.name not in PLACING]
    tests = tests.filter(is_other | ~sounded).drop(own, strict=False)
    stated = holes.get_column("test_type", default=None)
    test_type = pl.when(has_readings & ~has_other).then(pl.lit(kind.name)).otherwise(stated)
    seconds = holes.filter(both).with_columns(test_type=pl.lit(kind.name))
    holes = pl.concat([holes.with_columns(test_type=test_type), seconds])
    return holes, pl.concat([tests, readings], how="diagonal")
