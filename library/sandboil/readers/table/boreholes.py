"""From the rows of a table to boreholes and their tests."""

from collections.abc import Sequence

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil.ground.logs import Logs
from sandboil.ground.merging import merge_rows
from sandboil.ground.problems import Problems
from sandboil.readers.options import ReadOptions
from sandboil.readers.table import measurements, mixed_rows, places
from sandboil.readers.table.cells import Cells, as_text, flagged
from sandboil.readers.table.conventions import NOT_WATER_READINGS
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.rows import data_rows
from sandboil.readers.table.vocabulary import DITTO, PER_BOREHOLE

_WATER = columns.WATER_TABLE.name
WATER_PICKS = {"deepest": pl.Expr.max, "first": pl.Expr.first, "last": pl.Expr.last}
_SHARED = ("borehole_id", "name", "lon", "lat", _WATER, "pga_g", "slope_pct", "flags")


def read_boreholes(
    table: SourceTable, options: ReadOptions, lists: Sequence[pl.DataFrame] = ()
) -> Logs:
    """The logs in a table of tests. `lists` come from `read_list`, and add what they know."""
    problems, cells = Problems(), Cells(table)
    frame, repeats = data_rows(table, problems)
    # A borehole's values mostly repeat from row to row, so each run of them is read once.
    own = [name for name in (*PER_BOREHOLE, "key") if name in frame.columns]
    changes = [pl.col(name).ne_missing(pl.col(name).shift()) for name in own]
    begins = frame.select(pl.any_horizontal(pl.col("at") == 0, *changes)).to_series()
    heads = _describe(frame.select("at", "row", *own).filter(begins), cells, options)
    run = begins.cum_sum() - 1
    tests = measurements.read_tests(frame.drop(own), cells)
    telling = [table.layout.columns.get(name) for name in ("borehole_id", *table.layout.position)]
    if "key" not in own and not any(each and each.index is not None for each in telling):
        _check_single(tests, repeats)

    if len(errors := cells.errors()):
        spoilt = pl.int_range(pl.len()).is_in(run.gather(errors).cast(pl.Int64).implode())
        heads = flagged(heads, Flag.INPUT_PROBLEM, spoilt)
    heads = heads.with_columns(source=pl.lit(table.source))
    listed = [each.join(heads.select("borehole_id"), "borehole_id", "semi") for each in lists]
    rows = pl.concat([heads, *listed], how="diagonal") if listed else heads
    rows = _choose_water(rows, options.water_reading, problems)
    key = rows["key"] if "key" in own else rows["borehole_id"]
    if key.n_unique() < len(key):
        boreholes, index = merge_rows(rows, key, problems)
    else:  # as in any tidy table
        boreholes, index = rows, pl.int_range(len(rows), eager=True)
    cells.report(problems, heads["borehole_id"], run)
    tests = tests.with_columns(borehole=index.gather(run.gather(tests["at"])))
    if "key" not in own:  # where it is, the format itself tells boreholes apart
        mixed_rows.note_restarts(boreholes, tests, problems)
        mixed_rows.note_similar_ids(boreholes, problems)
    return Logs(boreholes, _with_listed_energy(tests, boreholes, listed), problems=problems)


def read_list(table: SourceTable, options: ReadOptions, problems: Problems) -> pl.DataFrame:
    """A table with a row per borehole and no tests, such as a workbook's summary sheet."""
    cells = Cells(table)
    frame = _describe(data_rows(table, problems)[0], cells, options)
    energy = [columns.ENERGY_RATIO.name] if table.layout.has(columns.ENERGY_RATIO.name) else []
    for name in energy:
        frame = cells.numbers(frame, name)
    frame = flagged(frame, Flag.INPUT_PROBLEM, pl.col("at").is_in(cells.errors().implode()))
    cells.report(problems, frame["borehole_id"], frame["at"])
    kept = [name for name in (*_SHARED, "row", *energy) if name in frame.columns]
    return frame.select(kept).with_columns(source=pl.lit(table.source))


def _describe(heads: pl.DataFrame, cells: Cells, options: ReadOptions) -> pl.DataFrame:
    """Ids, positions and the other values of a borehole, row by row."""
    layout = cells.table.layout
    texts = [as_text(heads[name]) for name in ("borehole_id", "name") if layout.has(name)]
    named = (pl.when(~each.is_in(DITTO)).then(each) for each in texts)
    heads = heads.with_columns(*named, flags=pl.lit(0, pl.UInt64))
    if layout.position:
        heads = places.with_lon_lat(places.with_coordinates(heads, cells), cells, options)
    for name in filter(layout.has, (_WATER, "pga_g", "slope_pct")):
        heads = cells.numbers(heads, name)
    if layout.has(_WATER):
        heads = _water(heads, cells, options)
    ids = pl.col("borehole_id") if layout.has("borehole_id") else pl.lit(None, pl.String)
    if "key" in heads.columns:
        ids = ids.fill_null((pl.col("key") + 1).cast(pl.String))
    elif "place" in heads.columns and layout.columns[layout.position[0]].index is not None:
        # Without an id, a new position begins a borehole, unless it is the first for an id.
        place = pl.col("place")
        began = pl.when(ids.is_not_null()).then(pl.col("at")).forward_fill()
        before = place.forward_fill().shift().over(began) if layout.has("borehole_id") else None
        moved = True if before is None else (place != before) | began.is_null()
        ids = pl.coalesce(ids, pl.when(moved).then(place))
    heads = heads.with_columns(borehole_id=ids)
    return heads.with_columns(
        pl.col("borehole_id").forward_fill().fill_null(cells.table.default_id)
    )


def _water(heads: pl.DataFrame, cells: Cells, options: ReadOptions) -> pl.DataFrame:
    water = pl.col(_WATER)
    if not heads.select(((water < 0) | (water >= min(NOT_WATER_READINGS))).any()).item():
        return heads
    filler = water.abs().is_in(NOT_WATER_READINGS)
    cause = Message("cell.no_reading")
    cells.note(heads.filter(filler), "info", "no_water", cause, _WATER)
    heads = heads.with_columns(pl.when(~filler).then(water))
    if options.negative_water == "below":
        return heads.with_columns(water.abs())
    if not options.negative_water:
        cause = Message("cell.water_above")
        cells.note(heads.filter(water < 0), "warning", "negative_water", cause, _WATER)
    return flagged(heads, Flag.WATER_AT_SURFACE, water < 0).with_columns(water.clip(0))


def _choose_water(rows: pl.DataFrame, reading: str, problems: Problems) -> pl.DataFrame:
    """Apply `water_reading`. The shallowest is what merging takes anyway."""
    if reading not in WATER_PICKS or _WATER not in rows.columns:
        return rows
    water, key = pl.col(_WATER), "key" if "key" in rows.columns else "borehole_id"
    differs = (water.min() != water.max()).over(key)
    problems.add_each(
        rows.with_columns(value=pl.format("{} to {}", water.min(), water.max()).over(key))
        .filter(differs, pl.col(key).is_first_distinct())
        .rename({"source": "file"}),
        "warning",
        "rows_disagree",
        Message(f"doubt.{reading}_water"),
        column=_WATER,
    )
    rows = flagged(rows, Flag.INPUT_PROBLEM, differs)
    return rows.with_columns(WATER_PICKS[reading](water.drop_nulls()).over(key))


def _check_single(tests: pl.DataFrame, header_repeats: bool) -> None:
    """With nothing to tell boreholes apart, refuse what is evidently more than one."""
    depth_m = tests["depth_m"].drop_nulls()
    doubled = tests.select("depth_m", "n_value").drop_nulls().n_unique() - depth_m.n_unique()
    steps = depth_m.diff().drop_nulls()
    restarts = (steps < 0).sum()
    if doubled > max(1, len(depth_m) / 10) or (header_repeats and 0 < restarts < len(steps)):
        raise ReadError(Message("header.several_boreholes"))


def _with_listed_energy(
    tests: pl.DataFrame, boreholes: pl.DataFrame, lists: Sequence[pl.DataFrame]
) -> pl.DataFrame:
    name = columns.ENERGY_RATIO.name
    for each in (each for each in lists if name in each.columns):
        known = each.drop_nulls(name).unique("borehole_id", keep="first")
        found = boreholes.join(known, "borehole_id", "left", maintain_order="left")[name]
        ratio = found.gather(tests["borehole"])
        tests = tests.with_columns(tests[name].fill_null(ratio) if name in tests.columns else ratio)
    return tests
