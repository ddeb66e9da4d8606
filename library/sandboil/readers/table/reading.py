"""How a table was read, as the dataset's report shows it."""

import math
from dataclasses import dataclass
from typing import Any, TypedDict

import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.logs import SCHEMAS, Logs
from sandboil.readers.table.layout import Column, Row, SourceTable
from sandboil.readers.table.units import spelling_of
from sandboil.readers.table.vocabulary import BOREHOLE_NUMBERS

_FIRST_ROWS, _MOST_HEADERS, _LONGEST = 5, 200, 200
_OF_THE_BOREHOLE = ("borehole_id", "lon", "lat", *BOREHOLE_NUMBERS)
_HIDDEN = ("borehole", "flags", "source", "geometry")


class HeaderReading(TypedDict):
    """What became of a header. `key` reaches it in the option `columns`."""

    header: str
    key: str
    column: str | None
    unit: str | None
    likely: list[str]
    cells: Row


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
    length_unit: str | None = None


def reading_of(table: SourceTable, logs: Logs, holds: str | None) -> TableReading:
    """The headers of a table with what they became, and its first rows as they were understood."""
    layout = table.layout
    used = {each.index: each for each in reversed(layout.columns.values())}
    headers = [
        _header(header, layout.key_of(at), used.get(at), layout.likely, cells)
        for at, (header, cells) in enumerate(
            zip(layout.headers[:_MOST_HEADERS], layout.first_cells, strict=False)
        )
        if header or any(cells) or at in used
    ]
    titles = {each.header: each for each in layout.columns.values() if each.index is None}
    rows = next(
        (each for each in (logs.tests, logs.layers, logs.samples, logs.areas) if len(each)), None
    )
    numbers = (
        rows["row"]
        if isinstance(rows, pl.DataFrame)
        else _filled_rows(table)
        if holds
        else pl.Series(dtype=pl.Int64)
    )
    first, last = pl.select(first=pl.lit(numbers).min(), last=pl.lit(numbers).max()).row(0)
    return {
        "file": table.source,
        "holds": holds,
        "first_row": first,
        "last_row": last,
        "headers": headers,
        "titles": [
            _header(key, key, each, {}, [(each.value or "")[:_LONGEST]])
            for key, each in titles.items()
        ],
        "first_rows": _first_rows(pl.DataFrame(logs.boreholes), rows),
    }


def _filled_rows(table: SourceTable) -> pl.Series:
    return table.cells.filter(
        pl.any_horizontal(table.cells.width == 1, pl.exclude("row").is_not_null())
    )["row"]


def _header(
    header: str, key: str, used: Column | None, likely: dict[str, list[str]], cells: Row
) -> HeaderReading:
    return {
        "header": header[:_LONGEST],
        "key": key,
        "column": used.name if used else None,
        "unit": spelling_of(used.name, used.unit) if used else None,
        "likely": likely.get(key, []),
        "cells": cells,
    }


def _first_rows(boreholes: pl.DataFrame, rows: object) -> list[dict[str, Any]]:
    own = [name for name in _OF_THE_BOREHOLE if name in boreholes.columns]
    if isinstance(rows, pl.DataFrame):
        own = own if "borehole" in rows else []
        known = {
            name
            for table in SCHEMAS.values()
            for name in table
            if table[name] in (pl.Float64, pl.String)
        }
        rows = rows.head(_FIRST_ROWS)
        values = rows.select(
            name for name in rows.columns if name in known - {*_HIDDEN, *own}
        ).to_dicts()
        owners = boreholes.select(own)[rows["borehole"]].to_dicts() if own else [{}] * len(rows)
        found = [
            {"row": row} | owner | each
            for row, owner, each in zip(rows["row"], owners, values, strict=True)
        ]
    else:
        found = boreholes.head(_FIRST_ROWS).select("row", *own).to_dicts() if own else []
    return [
        {name: _shown(value) for name, value in each.items() if value is not None} for each in found
    ]


def _shown(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else str(value)
    return value[:_LONGEST] if isinstance(value, str) else value
