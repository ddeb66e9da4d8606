"""Strata and laboratory samples, from the rows of tables."""

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.columns import BOTTOM, SAMPLE_NUMBERS
from sandboil.ground.logs import STRATA, conform
from sandboil.ground.problems import Problems
from sandboil.readers.table.vocabulary import IDENTIFYING

# The bottom of a last stratum that is given only by its top, until the tests show where to end it.
_OPEN_BOTTOM_M = BOTTOM.maximum
GAP_M = 0.011  # less between two strata comes from rounding
_REACH_M = 1.0  # of a last stratum, to a test that began at its bottom
_MOST_OVERLAPPING = 200


def strata_of(rows: pl.DataFrame, boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """A stratum for each row, and one of unknown soil wherever the rows leave a gap."""
    top_m, bottom_m = pl.col("top_m"), pl.col("bottom_m")
    absent = {name: pl.lit(None, pl.Float64) for name in ("top_m", "bottom_m") if name not in rows}
    rows = rows.with_columns(**absent).sort(
        "borehole", pl.coalesce(top_m, bottom_m), maintain_order=True
    )
    # A remark within a stratum has only a depth, or no thickness.
    within = bottom_m.is_null() & (top_m < bottom_m.cum_max().forward_fill().over("borehole"))
    rows = rows.filter(~(within | (bottom_m <= top_m.fill_null(0))).fill_null(False))
    next_top_m = top_m.shift(-1).over("borehole").fill_null(_OPEN_BOTTOM_M)
    rows = rows.with_columns(bottom_m.fill_null(pl.when(top_m.is_not_null()).then(next_top_m)))
    rows = rows.filter((bottom_m > top_m.fill_null(0)).fill_null(True))
    rows = rows.with_columns(gap_m=top_m - bottom_m.cum_max().shift(fill_value=0).over("borehole"))
    rows = rows.hstack(boreholes.select("borehole_id", file="source")[rows["borehole"]])
    gaps, overlaps = (rows.filter(pl.col("gap_m") * sign > GAP_M) for sign in (1, -1))
    where: dict[str, str | pl.Expr] = {"column": "top_m", "value": top_m}
    problems.add_each(gaps, "warning", "layer_gap", Message("cell.strata_gap"), **where)
    problems.add_each(overlaps, "warning", "layer_order", Message("cell.strata_overlap"), **where)
    # A later stratum interrupts the one that it overlaps, as a lens does, which goes on below it.
    if len(overlaps):
        if rows["borehole"].unique_counts().max() > _MOST_OVERLAPPING:  # type: ignore[operator]
            raise ReadError(Message("cell.strata_tangled", most=_MOST_OVERLAPPING))
        cuts = pl.concat(rows.select("borehole", cut_m=name) for name in ("top_m", "bottom_m"))
        return _cut(rows, cuts.filter(pl.col("cut_m") > 0).unique())
    return pl.concat([rows, gaps.select("borehole", "row", bottom_m=top_m)], how="diagonal")


def split_off(
    rows: pl.DataFrame, boreholes: pl.DataFrame, problems: Problems
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The strata and the tests of a table whose rows give both."""
    bounded = rows.drop_nulls(["top_m", "bottom_m"]).unique(
        ["borehole", "top_m", "bottom_m"], keep="first", maintain_order=True
    )
    measured = [name for name in ("depth_m", *IDENTIFYING) if name in rows.columns]
    tests = rows.filter(pl.any_horizontal(pl.col(measured).is_not_null())).drop("top_m", "bottom_m")
    strata = conform(strata_of(bounded, boreholes, problems), STRATA)
    return ended_at_tests(strata, tests, boreholes, problems), tests


def ended_at_tests(
    strata: pl.DataFrame, tests: pl.DataFrame, boreholes: pl.DataFrame, problems: Problems
) -> pl.DataFrame:
    """An open last stratum ends at the last test. Below any other, tests are in unknown soil."""
    bottom_m, deepest_m = pl.col("bottom_m"), pl.col("deepest_m")
    deepest = tests.group_by("borehole").agg(deepest_m=pl.col("depth_m").max())
    ended = strata.join(deepest, "borehole", "left", maintain_order="left")
    is_open = bottom_m == _OPEN_BOTTOM_M
    top_m = bottom_m.filter(~is_open).max().over("borehole").fill_null(0)
    closed_m = pl.max_horizontal(deepest_m, top_m + GAP_M)
    ended = ended.with_columns(bottom_m=pl.when(is_open).then(closed_m).otherwise(bottom_m))
    short = ended.filter(
        bottom_m == bottom_m.max().over("borehole"), deepest_m > bottom_m + _REACH_M
    )
    named = boreholes.select("borehole_id", file="source")[short["borehole"]].with_columns(
        value=short["bottom_m"]
    )
    problems.add_each(named, "warning", "layer_gap", Message("doubt.strata_end"), column="bottom_m")
    unknown = short.select("borehole", bottom_m=deepest_m)
    return pl.concat([ended.drop("deepest_m"), unknown], how="diagonal")


def samples_of(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that have a laboratory value."""
    given = [each.name for each in SAMPLE_NUMBERS if each.name in rows.columns]
    return rows.filter(pl.any_horizontal(pl.col(given).is_not_null())) if given else rows.clear()


def _cut(rows: pl.DataFrame, cuts: pl.DataFrame) -> pl.DataFrame:
    """A stratum down to each cut, of the last stratum that holds it."""
    top_m = pl.col("top_m").fill_null(pl.col("bottom_m").shift(fill_value=0).over("borehole"))
    holding = cuts.join(rows.with_columns(top_m).with_row_index("order"), "borehole").filter(
        pl.col("cut_m").is_between(pl.col("top_m"), pl.col("bottom_m"), closed="right")
    )
    last = holding.sort("order").unique(["borehole", "cut_m"], keep="last")
    strata = cuts.join(last, ["borehole", "cut_m"], "left").sort("borehole", "cut_m")
    return strata.with_columns(bottom_m="cut_m")
