"""How a table was read, as the dataset's report shows it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NotRequired, TypedDict, cast

import polars as pl

from sandboil.core.messages import Message
from sandboil.geo.layer import MESH_CODE, SOURCE_ROW
from sandboil.ground.logs import TESTS, Logs, Rows
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.attributes import kept_columns
from sandboil.readers.table.layout import Column, GroundLevels, Row, SourceTable
from sandboil.readers.table.units import spelling_of
from sandboil.readers.table.vocabulary import BOREHOLE_NUMBERS

_FIRST_ROWS, _MOST_HEADERS, _LONGEST = 5, 200, 200
_OF_THE_BOREHOLE = ("borehole_id", "lon", "lat", *BOREHOLE_NUMBERS)
_SHOWN = (
    *(name for name in TESTS if name not in ("borehole", "flags")),
    "name",
    "mesh_code",
    "pga_g",
    "landform",
)


class HeaderReading(TypedDict):
    """What became of a header. `key` reaches it in the option `columns`."""

    header: str
    key: str
    column: str | None
    unit: str | None
    likely: list[str]
    cells: Row
    attribute: NotRequired[bool]  # a layer keeps it as it stands


class TableReading(TypedDict):
    """What became of a table. It `holds` nothing if it was refused or not used."""

    file: str
    holds: str | None
    first_row: int | None
    last_row: int | None
    headers: list[HeaderReading]
    titles: list[HeaderReading]
    first_rows: list[dict[str, Any]]


@dataclass(frozen=True)
class TableLogs(Logs):
    """The logs of one table. With `if_alone` they have no tests, and wait to be joined to some."""

    reading: TableReading | None = None
    if_alone: Message | None = None  # why the table is of no use by itself
    source: str = ""
    sign_of_feet: str | None = None
    assumed_metres: dict[str, str] | None = None  # the entries of `columns` that would make feet
    on_ground: Callable[[GroundLevels], "TableLogs"] | None = None  # reads its elevations again
    without_logs: "TableLogs | None" = None  # what it gives instead if no file holds any log


def reading_of(
    table: SourceTable, logs: Logs, holds: str | None, options: ReadOptions
) -> TableReading:
    """The headers of a table with what they became, and its first rows as they were understood."""
    layout = table.layout
    used = {each.index: each for each in reversed(layout.columns.values())}
    kept = kept_columns(table, options) if holds == "areas" else {}
    headers = [
        _header(header, layout.key_of(at), used.get(at), layout.unknown, cells, at in kept)
        for at, (header, cells) in enumerate(
            zip(layout.headers[:_MOST_HEADERS], layout.first_cells, strict=False)
        )
        if header or any(cells) or at in used
    ]
    titles = {each.header: each for each in layout.columns.values() if each.index is None}
    features = logs.layer.features if logs.layer else pl.DataFrame()
    features = features.drop("row", "mesh_code", "borehole", strict=False)
    features = features.rename({SOURCE_ROW: "row", MESH_CODE: "mesh_code"}, strict=False)
    rows = next(filter(len, (logs.tests, logs.strata, logs.samples, features)), None)
    numbers = rows["row"] if isinstance(rows, pl.DataFrame) else _filled_rows(table, holds)
    return {
        "file": table.source,
        "holds": holds,
        "first_row": cast(int | None, numbers.min()),
        "last_row": cast(int | None, numbers.max()),
        "headers": headers,
        "titles": [
            _header(key, key, each, {}, [(each.value or "")[:_LONGEST]])
            for key, each in titles.items()
        ],
        "first_rows": _first_rows(logs.boreholes, rows),
    }


def _filled_rows(table: SourceTable, holds: str | None) -> pl.Series:
    filled = pl.any_horizontal(table.cells.width == 1, pl.exclude("row").is_not_null())
    return table.cells.filter(filled & bool(holds))["row"]


def _header(
    header: str,
    key: str,
    used: Column | None,
    unknown: dict[str, str | None],
    cells: Row,
    kept: bool = False,
) -> HeaderReading:
    reading: HeaderReading = {
        "header": header[:_LONGEST],
        "key": key,
        "column": used.name if used else None,
        "unit": spelling_of(used.name, used.unit) if used else None,
        "likely": [name] if (name := unknown.get(key)) else [],
        "cells": cells,
    }
    if kept and not used:
        reading["attribute"], reading["likely"] = True, []
    return reading


def _first_rows(boreholes: Rows, rows: Rows | None) -> list[dict[str, Any]]:
    holes = boreholes if isinstance(boreholes, pl.DataFrame) else pl.DataFrame()
    if not isinstance(rows, pl.DataFrame):
        return [_kept(x, ["row", *_OF_THE_BOREHOLE]) for x in holes.head(_FIRST_ROWS).to_dicts()]
    shown = []
    for row in rows.head(_FIRST_ROWS).to_dicts():
        hole = holes.row(row["borehole"], named=True) if "borehole" in row else {}
        shown.append(_kept(row, ["row"]) | _kept(hole, _OF_THE_BOREHOLE) | _kept(row, _SHOWN))
    return shown


def _kept(row: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: _shown(row[name]) for name in names if row.get(name) is not None}


def _shown(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else str(value)
    return value[:_LONGEST] if isinstance(value, str) else value
