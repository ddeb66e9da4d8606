"""Impossible values, found and reported in the same way for every format."""

import numpy as np
import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.ground.insitu.holes import HeldTests
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.registry import HOLE_NUMBERS
from sandboil.ground.problems import Problems

_OF_A_HOLE = (
    *columns.BOREHOLE_NUMBERS,
    *(columns.ELEVATION, *HOLE_NUMBERS),
    *(columns.CUSTOMARY_ENERGY, columns.DEFAULT_WATER_TABLE),
)
# The numbers of each table, and those without which a row is of no use.
_TABLES = {
    "boreholes": (_OF_A_HOLE, ()),
    "strata": ((columns.BOTTOM,), (columns.BOTTOM,)),
    "samples": ((columns.DEPTH, *columns.SAMPLE_NUMBERS), (columns.DEPTH,)),
}


def check(tables: dict[str, pl.DataFrame], problems: Problems) -> dict[str, pl.DataFrame]:
    """Report and remove what is impossible. A bad optional value costs only itself."""
    checker = _Checker(tables["boreholes"], problems)
    checked = dict(tables)
    checked["boreholes"] = tables["boreholes"].with_row_index("borehole")
    held = HeldTests(tables["boreholes"], tables["tests"])
    by_kind = [checker.tests(held.rows_of(kind), kind) for kind in held.kinds] or [tables["tests"]]
    checked["tests"] = pl.concat(by_kind, rechunk=True) if len(by_kind) > 1 else by_kind[0]
    for table, (numbers, needed) in _TABLES.items():
        for parameter in numbers:
            checked[table] = checker.numbers(checked[table], parameter, parameter in needed)
    checked["tests"] = checker.song_constants(checked["tests"])
    placed = pl.col("lon").is_not_null() & pl.col("lat").is_not_null()
    half_placed = ~placed & pl.any_horizontal(pl.col("lon", "lat").is_not_null())
    checker.report(
        checked["boreholes"].filter(half_placed),
        "half_position",
        Message("log.half_position"),
    )
    checked["boreholes"] = (
        checked["boreholes"]
        .drop("borehole")
        .with_columns(
            pl.when(placed).then(pl.col("lon", "lat")),
            flags=pl.col("flags") | pl.Series(Flag.INPUT_PROBLEM.where(checker.touched)),
        )
    )
    return checked


class _Checker:
    def __init__(self, boreholes: pl.DataFrame, problems: Problems) -> None:
        self._names = boreholes.select("borehole_id", file="source")
        self._problems = problems
        self.touched = np.zeros(len(boreholes), bool)

    def report(
        self, rows: pl.DataFrame, code: str, cause: Message | pl.Expr, column: str | None = None
    ) -> None:
        if rows.is_empty():
            return
        self.touched[rows["borehole"].to_numpy()] = True
        named = rows.with_columns(self._names[rows["borehole"]])
        fields = {"column": pl.lit(column), "value": pl.col(column)} if column else {}
        self._problems.add_each(named, "error", code, cause, **fields)

    def tests(self, tests: pl.DataFrame, kind: Kind) -> pl.DataFrame:
        """The sound rows. One that has a depth but no measurement still says what the soil is."""
        if kind.continuous:
            return tests
        kept, named = tests, tests.clear()
        for parameter in kind.columns:
            before, kept = kept, self.numbers(kept, parameter, parameter.required)
            if parameter.name == kind.identified_by and len(kept) < len(before):
                lost = before.filter(~parameter.possible(before[parameter.name].to_numpy()))
                named = lost.drop_nulls("soil").select(
                    "borehole", "row", "depth_m", "soil", "flags"
                )
        return pl.concat([kept, named], how="diagonal", rechunk=True) if len(named) else kept

    def numbers(self, frame: pl.DataFrame, parameter: Parameter, needed: bool) -> pl.DataFrame:
        name = parameter.name
        values = frame[name]
        if needed and values.has_nulls():
            cause = Message("log.missing_value", column=name)
            missing = frame.filter(values.is_null())
            if "flags" in missing.columns:  # the reader has reported those that it has flagged
                missing = missing.filter(~Flag.INPUT_PROBLEM.is_in(missing["flags"].to_numpy()))
            self.report(missing, "missing_value", cause, name)
            frame = frame.drop_nulls(name)
            values = frame[name]
        if not values.count() or parameter.all_possible(values.to_numpy()):
            return frame
        bad = pl.Series(~parameter.possible(values.to_numpy())) & values.is_not_null()
        if not bad.any():
            return frame
        if needed:
            cause = Message("log.row_left_out", rule=parameter.rule)
            self.report(frame.filter(bad), "impossible_value", cause, name)
            return frame.filter(~bad)
        self._report_once(
            frame.filter(bad), Message("log.value_left_out", rule=parameter.rule), name
        )
        return frame.with_columns(pl.when(~bad).then(values).alias(name))

    def _report_once(self, rows: pl.DataFrame, cause: Message, name: str) -> None:
        """One value repeated down a borehole is one mistake, noted at its first row."""
        grouped = rows.group_by("borehole", name, maintain_order=True).agg(
            pl.col("row").min(), last=pl.col("row").max(), count=pl.len()
        )
        again: dict[str, Message | pl.Expr] = {
            "cause": cause,
            "count": pl.col("count"),
            "last": pl.col("last"),
        }
        told = (
            pl.when(pl.col("count") == 1)
            .then(pl.lit(cause.json))
            .when(pl.col("last").is_null())
            .then(message_per_row("log.repeated_slip", **again))
            .otherwise(message_per_row("log.repeated_slip_until", **again))
        )
        self.report(grouped, "impossible_value", told, name)

    def song_constants(self, tests: pl.DataFrame) -> pl.DataFrame:
        preset = columns.POST_CYCLIC_SOIL
        constants = pl.col("lambda0", "c", "cc", "cs")
        if tests[preset.name].count():
            unknown = ~pl.col(preset.name).is_in(list(preset.choices))
            self.report(tests.filter(unknown), "impossible_value", preset.rule, preset.name)
            tests = tests.with_columns(pl.when(~unknown).then(pl.col(preset.name)))
        if any(column.count() for column in tests.select(constants)):
            sound = pl.all_horizontal(constants.is_not_null()) & (
                pl.col("lambda0") < 1 - pl.col("cs") / pl.col("cc")
            )
            self.report(
                tests.filter(pl.any_horizontal(constants.is_not_null()) & ~sound),
                "impossible_value",
                Message("log.song_constants"),
                "lambda0",
            )
            tests = tests.with_columns(pl.when(sound).then(constants))
        return tests
