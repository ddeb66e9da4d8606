"""Layers and laboratory samples, from tables that have depths and no tests."""

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.columns import BOTTOM, SAMPLE_NUMBERS
from sandboil.ground.problems import Problems

# The bottom of a last stratum that is given only by its top, until the tests show where to end it.
OPEN_BOTTOM_M = BOTTOM.maximum
_TOLERANCE_M = 0.011
_MOST_OVERLAPPING = 200


def layers_of(rows: pl.DataFrame, boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """A layer for each row, and one of unknown soil wherever the rows leave a gap."""
    top_m, bottom_m = pl.col("top_m"), pl.col("bottom_m")
    absent = {name: pl.lit(None, pl.Float64) for name in ("top_m", "bottom_m") if name not in rows}
    rows = rows.with_columns(**absent).sort(
        "borehole", pl.coalesce(top_m, bottom_m), maintain_order=True
    )
    next_top_m = top_m.shift(-1).over("borehole").fill_null(OPEN_BOTTOM_M)
    rows = rows.with_columns(bottom_m.fill_null(pl.when(top_m.is_not_null()).then(next_top_m)))
    # A remark within a stratum has a depth and no thickness.
    rows = rows.filter((bottom_m > top_m.fill_null(0)).fill_null(True))
    rows = rows.with_columns(gap_m=top_m - bottom_m.cum_max().shift(fill_value=0).over("borehole"))
    rows = rows.hstack(boreholes.select("borehole_id", file="source")[rows["borehole"]])
    gaps, overlaps = (rows.filter(pl.col("gap_m") * sign > _TOLERANCE_M) for sign in (1, -1))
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


def samples_of(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that have a laboratory value."""
    given = [each.name for each in SAMPLE_NUMBERS if each.name in rows.columns]
    return (
        rows.filter(pl.any_horizontal(False, pl.col(given).is_not_null()))
        if given
        else rows.clear()
    )


def _cut(rows: pl.DataFrame, cuts: pl.DataFrame) -> pl.DataFrame:
    """A layer down to each cut, of the last stratum that holds it."""
    top_m = pl.col("top_m").fill_null(pl.col("bottom_m").shift(fill_value=0).over("borehole"))
    holding = cuts.join(rows.with_columns(top_m).with_row_index("order"), "borehole").filter(
        pl.col("cut_m").is_between(pl.col("top_m"), pl.col("bottom_m"), closed="right")
    )
    last = holding.sort("order").unique(["borehole", "cut_m"], keep="last")
    layers = cuts.join(last, ["borehole", "cut_m"], "left").sort("borehole", "cut_m")
    return layers.with_columns(bottom_m="cut_m")
