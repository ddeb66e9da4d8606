"""What makes the sections of a large table add up to the result of the whole."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from sandboil.core.flags import Flag
from sandboil.ground.logs import Logs
from sandboil.readers.format import Section
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.boreholes import WATER_PICKS
from sandboil.readers.table.cells import flagged
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.table.layout import EmptyTableError, SourceTable


def prepare(
    sections: list[Section], options: ReadOptions, read_one: Callable[[Section], Logs]
) -> list[Section]:
    """Mark the section that speaks for the table, and settle the water levels that span several.

    Sections are joined by the shallowest level, so only another choice needs a pass of its own.
    """
    sections = [each | {"notes": not number} for number, each in enumerate(sections)]
    columns = sections[0]["layout"]["columns"]
    if options.water_reading not in WATER_PICKS or "water_table_m" not in columns:
        return sections
    frames = [pl.DataFrame(read_one(each).boreholes) for each in sections]
    levels = [
        each.select("borehole_id", "water_table_m").drop_nulls() for each in frames if each.width
    ]
    if not levels:
        return sections
    water = pl.col("water_table_m")
    disputed = (
        pl.concat(levels)
        .filter(water.n_unique().over("borehole_id") > 1)
        .group_by("borehole_id")
        .agg(WATER_PICKS[options.water_reading](water))
    )
    return [
        each | {"water": dict(disputed.join(frame, "borehole_id", "semi").iter_rows())}
        if frame.width
        else each
        for each, frame in zip(sections, frames, strict=True)
    ]


def read(table: SourceTable, options: ReadOptions, section: Section) -> Logs:
    """The logs of one section."""
    try:
        logs = read_table(table, options, section["notes"])
    except EmptyTableError:
        if section["notes"]:
            raise
        return Logs()
    if not section.get("water"):
        return logs
    ids = pl.col("borehole_id")
    chosen = ids.replace_strict(section["water"], default=pl.col("water_table_m"))
    boreholes = flagged(
        pl.DataFrame(logs.boreholes), Flag.INPUT_PROBLEM, ids.is_in(list(section["water"]))
    )
    return replace(logs, boreholes=boreholes.with_columns(water_table_m=chosen))
