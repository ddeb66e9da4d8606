"""From the rows of a table to boreholes, with their tests or with what else it says of them."""

from dataclasses import replace

import numpy as np
import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil.ground.insitu.registry import SOUNDINGS
from sandboil.ground.logs import Logs, Rows
from sandboil.ground.merging import merge_rows
from sandboil.ground.problems import Problems
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.columns.conventions import NOT_WATER_READINGS
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.notation import iso_date
from sandboil.readers.table.values import id_checks, measurements, places, soundings, strata
from sandboil.readers.table.values.cells import Cells, as_text, flagged, is_tidy
from sandboil.readers.table.values.data_rows import data_rows
from sandboil.readers.table.vocabulary import (
    BOREHOLE_NUMBERS,
    BOREHOLE_TEXTS,
    DITTO,
    IDENTIFYING,
    PER_BOREHOLE,
)

_WATER = columns.WATER_TABLE.name
_WATER_PICKS = {"deepest": pl.Expr.max, "first": pl.Expr.first, "last": pl.Expr.last}
_STOPS = 10  # a cone may well log a depth twice where a rod is added
_ENERGY = columns.ENERGY_RATIO.name


def read_boreholes(table: SourceTable, options: ReadOptions) -> Logs:
    """The logs in a table. One without tests gives its boreholes' values, layers and samples."""
    problems, cells, layout = Problems(), Cells(table), table.layout
    frame, repeats = data_rows(table, problems)
    # A borehole's values mostly repeat from row to row, so each run of them is read once.
    own = [name for name in (*PER_BOREHOLE, "key") if name in frame.columns]
    changes = [pl.col(name).ne_missing(pl.col(name).shift()) for name in own]
    begins = frame.select(pl.any_horizontal(pl.col("at") == 0, *changes)).to_series()
    heads = _describe(frame.select("at", "row", *own).filter(begins), cells, options)
    lengths = np.diff(begins.arg_true().to_numpy(), append=len(frame))
    run = pl.Series(np.repeat(np.arange(len(heads), dtype=np.uint32), lengths))
    key = heads["key"] if "key" in own else heads["borehole_id"]
    if "survey_name" in own and "key" not in own:  # each site of a table may have its own BH-1
        key = heads.select(
            pl.concat_str("survey_name", "borehole_id", separator="\n", ignore_nulls=True)
        ).to_series()
    soundings.settle_units(table, frame, problems)
    rows = measurements.read_measurements(
        frame.drop(own), cells, lambda name: (key if name == "key" else heads[name]).gather(run)
    )
    told_apart = {"key", "borehole_id", *layout.position} & {*table.cells.columns}
    if layout.holds_tests and not told_apart:
        _check_single(rows, repeats)
    if not layout.holds_tests and layout.has(_ENERGY):
        rows = _possible_energy(rows, cells)

    if len(errors := cells.errors()):
        spoilt = pl.int_range(pl.len()).is_in(run.gather(errors).cast(pl.Int64).implode())
        heads = flagged(heads, Flag.INPUT_PROBLEM, spoilt)
    heads = heads.with_columns(source=pl.lit(table.source))
    boreholes, index = merged(heads, key, options, problems)
    cells.report(problems, heads["borehole_id"], run)
    owner = pl.Series(np.repeat(index.to_numpy(), lengths))
    rows = rows.with_columns(borehole=owner if len(rows) == len(frame) else owner[rows["at"]])
    if not layout.holds_tests:
        return _listed(boreholes, rows, layout.holds, problems)
    layers: Rows = []
    if layout.with_strata:
        layers, rows = strata.split_off(rows, boreholes, problems)
    for kind in SOUNDINGS:
        if layout.has(kind.identified_by):
            boreholes, rows = soundings.split_off(kind, boreholes, rows)
    if "key" not in own:  # where it is, the format itself tells boreholes apart
        id_checks.note_depth_order(boreholes, rows, problems)
        id_checks.note_similar_ids(boreholes, problems)
    return Logs(boreholes, rows, layers, problems=problems)


def merged(
    rows: pl.DataFrame, key: pl.Series, options: ReadOptions, problems: Problems
) -> tuple[pl.DataFrame, pl.Series]:
    """A borehole for each key, and each row's borehole, with the option `water_reading` heeded."""
    if key.n_unique() == len(key):  # as in any tidy table
        return rows, pl.int_range(len(rows), eager=True)
    chosen = _choose_water(rows.with_columns(key=key), options.water_reading, problems)
    return merge_rows(chosen, key, problems)


def _listed(
    boreholes: pl.DataFrame, rows: pl.DataFrame, holds: str | None, problems: Problems
) -> Logs:
    if _ENERGY in rows.columns:
        lowest = rows.group_by("borehole").agg(pl.col(_ENERGY).min())
        numbered = boreholes.with_columns(borehole=pl.int_range(pl.len()))
        boreholes = numbered.join(lowest, "borehole", "left", maintain_order="left").drop(
            "borehole"
        )
    layers: Rows = strata.strata_of(rows, boreholes, problems) if holds == "strata" else []
    samples: Rows = strata.samples_of(rows) if holds in ("strata", "samples") else []
    return Logs(boreholes, strata=layers, samples=samples, problems=problems)


def _possible_energy(rows: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    possible = pl.Series(columns.ENERGY_RATIO.possible(rows[_ENERGY].to_numpy()))
    cause = Message("log.value_left_out", rule=columns.ENERGY_RATIO.rule)
    cells.note(
        rows.filter(~possible).drop_nulls(_ENERGY), "error", "impossible_value", cause, _ENERGY
    )
    return rows.with_columns(pl.when(possible).then(_ENERGY))


def _describe(heads: pl.DataFrame, cells: Cells, options: ReadOptions) -> pl.DataFrame:
    """Ids, positions and the other values of a borehole, row by row."""
    layout = cells.table.layout
    texts = [
        as_text(heads[name])
        for name in filter(layout.has, BOREHOLE_TEXTS)
        if not is_tidy(heads[name])
    ]
    named = (pl.when(~each.is_in(DITTO)).then(each) for each in texts)
    heads = heads.with_columns(*named, flags=pl.lit(0, pl.UInt64))
    if layout.position:
        heads = places.with_lon_lat(places.with_coordinates(heads, cells), cells, options)
    for name in filter(layout.has, BOREHOLE_NUMBERS):
        heads = cells.numbers(heads, name)
    if layout.has("survey_name") and "key" not in heads.columns:
        heads = heads.with_columns(pl.col("survey_name").forward_fill())
    if layout.has("predrill_m"):  # it can only be downwards
        heads = heads.with_columns(pl.col("predrill_m").abs())
    if layout.has("drilled_on"):
        heads = _dated(heads, cells)
    ids = pl.col("borehole_id") if "borehole_id" in heads else pl.lit(None, pl.String)
    if "key" in heads.columns:
        ids = ids.fill_null((pl.col("key") + 1).cast(pl.String))
    elif "place" in heads.columns and layout.position[0] in cells.table.cells.columns:
        # Without an id, a new position begins a borehole, unless it is the first for an id.
        place = pl.col("place")
        began = pl.when(ids.is_not_null()).then(pl.col("at")).forward_fill()
        before = place.forward_fill().shift().over(began) if layout.has("borehole_id") else None
        moved = True if before is None else (place != before) | began.is_null()
        ids = pl.coalesce(ids, pl.when(moved).then(place))
    heads = heads.with_columns(borehole_id=ids.forward_fill().fill_null(cells.table.default_id))
    if layout.lacks_ground:
        heads = _with_ground(heads, cells)
    elif any(each.is_height for each in layout.columns.values()):
        heads = heads.with_columns(pl.col("elevation_m").forward_fill().over("borehole_id"))
    return _water(heads, cells, options) if layout.has(_WATER) else heads


def _with_ground(heads: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """The ground levels that other tables give. Without one, an elevation is of no use."""
    table, ground_m = cells.table, pl.col("elevation_m")
    levels = table.ground_m(heads["borehole_id"]) if table.ground_m else pl.lit(None, pl.Float64)
    heads = heads.with_columns(elevation_m=levels)
    for column in (each for each in table.layout.columns.values() if each.is_height):
        lack = Message("header.no_ground", name=column.name)
        why = Message("header.objected", header=repr(column.header), why=lack)
        if column.name != _WATER and not heads["elevation_m"].count():
            raise ReadError(why)
        lacking = heads.filter(ground_m.is_null()).unique("borehole_id", maintain_order=True)
        cells.note(lacking, "warning", "unused_column", why)
        cause = Message("header.height_from_list", header=repr(column.header), name=column.name)
        cells.note(heads.filter(ground_m.is_not_null()).head(1), "warning", "depth_derived", cause)
    return heads


def _dated(heads: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    written = heads["drilled_on"]
    dates = {text: iso_date(text) for text in written.drop_nulls().unique()}
    read = written.replace_strict(dates, default=None, return_dtype=pl.String) if dates else written
    unread = heads.filter(written.is_not_null() & read.is_null()).head(1)
    cells.note(unread, "info", "unreadable_value", Message("cell.not_a_date"), "drilled_on")
    return heads.with_columns(read)


def _water(heads: pl.DataFrame, cells: Cells, options: ReadOptions) -> pl.DataFrame:
    water = pl.col(_WATER)
    if cells.table.layout.columns[_WATER].is_height:
        level = pl.when(~water.abs().is_in(NOT_WATER_READINGS[2:])).then(water)
        heads = heads.with_columns((pl.col("elevation_m") - level).round(9).alias(_WATER))
        options = replace(options, negative_water="above")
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
    if reading not in _WATER_PICKS or _WATER not in rows.columns:
        return rows
    water, key = pl.col(_WATER), "key"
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
    return rows.with_columns(_WATER_PICKS[reading](water.drop_nulls()).over(key))


def _check_single(tests: pl.DataFrame, header_repeats: bool) -> None:
    """With nothing to tell boreholes apart, refuse what is evidently more than one."""
    depth_m = tests["depth_m"].drop_nulls()
    steps = depth_m.diff().drop_nulls()
    restarts = (steps < 0).sum()
    measured = next(name for name in IDENTIFYING if name in tests.columns)
    doubled = tests.select("depth_m", measured).drop_nulls().n_unique() - depth_m.n_unique()
    if any(kind.identified_by == measured for kind in SOUNDINGS) and (
        not restarts or doubled < _STOPS
    ):
        return
    if doubled > max(1, len(depth_m) / 10) or (header_repeats and 0 < restarts < len(steps)):
        raise ReadError(Message("header.several_boreholes"))
