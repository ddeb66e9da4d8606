"""What a reader hands over: logs as they were written, in SI units, with nothing assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Ints
from sandboil.core.flags import FLAG_COLUMNS
from sandboil.core.parameters import Parameter
from sandboil.geo.layer import Layer
from sandboil.ground import columns
from sandboil.ground.insitu.registry import HOLE_NUMBERS, TEST_NUMBERS
from sandboil.ground.problems import Problems

Schema = Mapping[str, pl.DataType]


def _floats(*parameters: Parameter) -> dict[str, pl.DataType]:
    return {parameter.name: pl.Float64() for parameter in parameters}


# `borehole` is a row number of `boreholes`. `row` is the line or row of the file, from 1.
_LINK = {"borehole": pl.Int64(), "row": pl.Int64()}

BOREHOLES: Schema = {
    "borehole_id": pl.String(),
    "name": pl.String(),
    "source": pl.String(),
    "row": pl.Int64(),
    **_floats(*columns.BOREHOLE_NUMBERS),  # lon and lat in WGS 84
    "survey_name": pl.String(),
    "drilled_on": pl.String(),  # an ISO date
    "test_type": pl.String(),  # the kind of a sounding; null for a borehole
    **_floats(columns.ELEVATION, *HOLE_NUMBERS),
    **_floats(columns.CUSTOMARY_ENERGY),
    "reason": pl.String(),  # why it cannot be screened, as `Message.json`
    "flags": pl.UInt64(),
    "hole_flags": pl.UInt64(),
    # The reader options of these names, where a log has its own from the dataset that it left.
    **_floats(columns.DEFAULT_WATER_TABLE),
    "soil_table": pl.String(),
}
# A row is a test in a borehole, or one reading of a sounding.
TESTS: Schema = {
    **_LINK,
    **_floats(*TEST_NUMBERS),
    **dict.fromkeys(columns.TEST_TEXTS, pl.String()),
    "flags": pl.UInt64(),
}
# A stratum reaches from the bottom of the one above.
STRATA: Schema = {**_LINK, "bottom_m": pl.Float64(), "soil": pl.String(), "age": pl.String()}
# Laboratory samples, at their mid-depth.
SAMPLES: Schema = {**_LINK, **_floats(columns.DEPTH, *columns.SAMPLE_NUMBERS)}
SCHEMAS = {
    "boreholes": BOREHOLES,
    "tests": TESTS,
    "strata": STRATA,
    "samples": SAMPLES,
}
LINKED = ("tests", "strata", "samples")

_NONE = pl.DataFrame()
_SHARED_NULLS = 2**18
Rows = pl.DataFrame | list[dict[str, Any]]
Tables = dict[str, pl.DataFrame]  # `boreholes` and the `LINKED` tables


@dataclass(frozen=True)
class Logs:
    """Four tables and their problems. A missing value is null; absent columns count as null.

    A table is a frame or a list of dicts: small files stay dicts until many are joined, since
    making frames would cost more than parsing them. Ranges are checked later, for all formats.
    """

    boreholes: Rows = field(default_factory=list)
    tests: Rows = field(default_factory=list)
    strata: Rows = field(default_factory=list)
    samples: Rows = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    layer: Layer | None = None  # what a file gives that holds no logs
    layer_source: str | None = None
    magnitude: float | None = None  # of a shake map's earthquake


def join_logs(parts: Sequence[Logs]) -> tuple[dict[str, pl.DataFrame], Problems]:
    """The tables of many logs as whole frames, with `borehole` renumbered."""
    problems = Problems()
    for part in parts:
        problems.extend(part.problems)
    return {table: _join(table, parts) for table in SCHEMAS}, problems


def of_holes(tables: Tables, holes: Ints) -> Tables:
    """The logs of some holes, whose numbers must be in order."""
    if len(holes) == len(tables["boreholes"]):
        return tables
    number = np.full(len(tables["boreholes"]), -1)
    number[holes] = np.arange(len(holes))
    linked = {x: tables[x].with_columns(borehole=number[tables[x]["borehole"]]) for x in LINKED}
    kept = {name: rows.filter(pl.col("borehole") >= 0) for name, rows in linked.items()}
    return kept | {"boreholes": tables["boreholes"][holes]}


def conform(frame: pl.DataFrame, schema: Schema) -> pl.DataFrame:
    """The frame with exactly the schema's columns; absent ones are null, absent flags 0."""
    # From series, not expressions, whose fixed cost would be most of a small file's import.
    if not frame.width:
        return _empty(tuple(schema.items()))
    present = {column.name: column for column in frame}
    absent = {kind for name, kind in schema.items() if name not in present}
    blanks = {kind: nulls(kind, len(frame)) for kind in absent}
    columns = []
    for name, kind in schema.items():
        column = present[name] if name in present else blanks[kind].alias(name)
        column = column if column.dtype == kind else column.cast(kind)
        columns.append(
            column.fill_null(0) if name in FLAG_COLUMNS and column.has_nulls() else column
        )
    return pl.DataFrame(columns)


def nulls(kind: pl.DataType, length: int) -> pl.Series:
    """A column with no value. Those of a chunk's length or less all share one memory."""
    if length <= _SHARED_NULLS:
        return _shared_nulls(kind).head(length)
    return pl.Series(dtype=kind).clear(length)


@cache
def _shared_nulls(kind: pl.DataType) -> pl.Series:
    return pl.Series(dtype=kind).clear(_SHARED_NULLS)


@cache
def _empty(columns: tuple[tuple[str, pl.DataType], ...]) -> pl.DataFrame:
    return pl.DataFrame(schema=columns)


def without_empty_columns(frame: pl.DataFrame, keep: Sequence[str] = ()) -> pl.DataFrame:
    """Drop what holds no value at all, which `conform` brings back."""
    return pl.DataFrame([each for each in frame if each.count() or each.name in keep])


def _join(table: str, parts: Sequence[Logs]) -> pl.DataFrame:
    schema = SCHEMAS[table]
    frames: list[pl.DataFrame] = []
    waiting: list[dict[str, Any]] = []
    first = 0
    for part in parts:
        rows: Rows = getattr(part, table)
        if isinstance(rows, list):
            linked = table in LINKED
            waiting += (
                [row | {"borehole": row["borehole"] + first} for row in rows] if linked else rows
            )
        else:
            frames += [*_framed(waiting, schema), _renumbered(_used(rows, schema), first)]
            waiting = []
        first += len(part.boreholes)
    frames = [frame for frame in (*frames, *_framed(waiting, schema)) if len(frame)]
    return conform(pl.concat(frames, how="diagonal", rechunk=True) if frames else _NONE, schema)


def _used(frame: pl.DataFrame, schema: Schema) -> pl.DataFrame:
    return conform(frame, {name: kind for name, kind in schema.items() if name in frame.columns})


def _framed(rows: list[dict[str, Any]], schema: Schema) -> list[pl.DataFrame]:
    used = set().union(*rows)
    present = {name: kind for name, kind in schema.items() if name in used}
    return [pl.DataFrame(rows, schema=present)] if rows else []


def _renumbered(frame: pl.DataFrame, first: int) -> pl.DataFrame:
    linked = first and "borehole" in frame.columns
    return frame.with_columns(pl.col("borehole") + first) if linked else frame
