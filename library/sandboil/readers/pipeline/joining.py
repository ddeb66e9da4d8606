"""Tables without tests, joined by borehole id to the tests in other sheets and files."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.table.reading import TableLogs
from sandboil.readers.table.values.strata import ended_at_tests

_ENERGY, _LEVEL = "energy_ratio_pct", "water_elevation_m"
_NO_TABLE = TableLogs()
# `BH-01`, `bh 1` and `ＢＨ１` are one id, but `1-1` is not `11`.
_FOLDED = (
    pl.col("borehole_id").str.normalize("NFKC").str.to_lowercase()
    .str.replace_all(r"(\p{L})[-_. ]*0*(\d)", "${1}${2}")
    .str.replace(r"^0+(\d)", "${1}")
)  # fmt: skip
# The ways in which a listed row finds its borehole, the strictest first.
_KEYS = (
    pl.concat_str("survey_name", "borehole_id", separator="\n"),
    pl.col("borehole_id"),
    _FOLDED,
)


def join_columns(found: Sequence[Logs], layers: pl.DataFrame) -> dict[str, pl.Series]:
    """What joining must know of each borehole of a part. `table` numbers those without tests."""
    counts = [len(logs.boreholes) for logs in found]
    tables = [logs if isinstance(logs, TableLogs) else _NO_TABLE for logs in found]
    owner = np.repeat(np.arange(len(found)), counts)
    if_alone = pl.Series([each.if_alone and each.if_alone.json for each in tables], dtype=pl.String)
    listed = {name: pl.Series(dtype=pl.Float64).clear(len(owner)) for name in (_ENERGY, _LEVEL)}
    for start, logs in zip(np.cumsum(counts) - counts, tables, strict=True):
        if logs.if_alone and isinstance(logs.boreholes, pl.DataFrame):
            places = start + np.arange(len(logs.boreholes))
            for name in listed.keys() & logs.boreholes.columns:
                listed[name].scatter(places, logs.boreholes[name])
    strata_m: NDArray[Any] = np.zeros(len(owner))
    if len(layers):
        thickness_m = pl.col("bottom_m") - pl.col("bottom_m").shift(fill_value=0).over("borehole")
        named = layers.sort("borehole", "bottom_m").select(
            "borehole", thickness_m * pl.col("soil").is_not_null()
        )
        strata_m = np.bincount(
            named["borehole"].to_numpy(), named["bottom_m"].to_numpy(), len(owner)
        )
    first = pl.Series(np.diff(owner, prepend=-1) != 0)
    return {
        "table": pl.Series(np.where(if_alone.is_null().to_numpy()[owner], -1, owner)),
        "if_alone": if_alone.gather(owner).zip_with(first, if_alone.clear(len(owner))),
        "length_unit": pl.Series([each.length_unit for each in tables], dtype=pl.String).gather(
            owner
        ),
        "also_areas": pl.Series(
            [bool(len(each.areas)) for each in tables], dtype=pl.Boolean
        ).gather(owner),
        "listed_energy_pct": listed[_ENERGY],
        _LEVEL: listed[_LEVEL],
        "strata_m": pl.Series(strata_m),
    }


def match(holes: pl.DataFrame, listed: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """The listed rows that are used, each with its `target` among the holes, if it has one.

    A row comes twice where its location has both a borehole and a sounding.
    """
    listed = listed.with_columns(table=pl.struct("part", "table").rle_id()).with_row_index("listed")
    scopes = {source: list(_scopes(source)) for source in holes["source"].unique()}
    tested = {scope for each in scopes.values() for scope in each}
    # A list speaks of the tests nearest to it: those of its file, else of its folder, and so on.
    nearest = {
        source: next((each for each in _scopes(source) if each in tested), "")
        for source in listed["source"].unique()
    }
    listed = listed.with_columns(scope=pl.col("source").replace_strict(nearest))
    wanted = set(nearest.values())
    within = pl.DataFrame(
        [(source, scope) for source, each in scopes.items() for scope in each if scope in wanted],
        {"source": pl.String, "scope": pl.String},
        orient="row",
    )
    holes = holes.with_columns(target=pl.int_range(pl.len())).join(within, "source")
    pairs = pl.DataFrame(schema={"listed": pl.UInt32, "table": pl.UInt32, "target": pl.Int64})
    for key in _KEYS:
        offered = holes.select("scope", "target", "test_type", key=key).drop_nulls("key")
        offered = offered.filter(pl.struct("scope", "key", "test_type").is_unique())
        waiting = listed.join(pairs, "listed", "anti").select("listed", "table", "scope", key=key)
        found = waiting.filter(pl.struct("table", "key").is_unique()).join(
            offered, ["scope", "key"]
        )
        pairs = pl.concat(
            [pairs, found.join(pairs, ["table", "target"], "anti").select(pairs.columns)]
        )
    theirs = holes.select("target", their_id="borehole_id", their_unit="length_unit").unique(
        "target"
    )
    rows = listed.join(pairs.drop("table"), "listed", "left").join(theirs, "target", "left")
    rows = rows.sort("listed", "target").with_columns(
        file="source", joined=pl.col("target").count().over("table")
    )
    shared = pl.struct("scope", key=_FOLDED).is_in(
        holes.select(pl.struct("scope", key=_FOLDED)).to_series().implode()
    )
    rows = rows.with_columns(unclear=pl.col("target").is_null() & shared)
    _report(rows, holes.is_empty(), problems)
    return rows.filter(pl.col("joined") > 0, ~pl.col("unclear"))


def with_water_depths(rows: pl.DataFrame, ground_m: pl.Series, problems: Problems) -> pl.DataFrame:
    """Listed rows whose elevations of water are depths below `ground_m`, where that is known."""
    depth_m = (pl.lit(ground_m) - pl.col(_LEVEL)).round(9)
    given = rows.with_columns(depth_m=depth_m, value=_LEVEL).drop_nulls(_LEVEL)
    derived = given.drop_nulls("depth_m").unique("table", maintain_order=True).select("file")
    problems.add_each(derived, "warning", "depth_derived", Message("doubt.water_from_elevation"))
    groundless = given.filter(pl.col("depth_m").is_null())
    problems.add_each(groundless, "warning", "list_not_joined", Message("doubt.no_ground_level"))
    return rows.with_columns(
        water_table_m=pl.coalesce(depth_m.clip(0), "water_table_m"),
        flags=pl.col("flags") | Flag.WATER_AT_SURFACE.when(depth_m < 0),
    )


def complete(tables: dict[str, pl.DataFrame], problems: Problems) -> None:
    """Give a chunk's tests their listed energy, and end its joined strata where the tests show."""
    boreholes, tests, layers = (tables[name] for name in ("boreholes", "tests", "layers"))
    if "strata_joined" not in boreholes.columns:
        return
    energy = boreholes["listed_energy_pct"].gather(tests["borehole"])
    tables["tests"] = tests.with_columns(pl.col(_ENERGY).fill_null(energy))
    tables["boreholes"] = boreholes.drop("listed_energy_pct", "strata_joined")
    joined = boreholes["strata_joined"].gather(layers["borehole"])
    ended = ended_at_tests(layers.filter(joined), tests, boreholes, problems)
    tables["layers"] = pl.concat([layers.filter(~joined), ended])


def _scopes(source: str) -> Iterator[str]:
    """A table's file, and each folder or archive around it."""
    path = source[:-1].rpartition("[")[0] if source.endswith("]") else source
    while path:
        yield path
        path = path.rpartition("/")[0]
    yield ""


def _report(rows: pl.DataFrame, no_tests: bool, problems: Problems) -> None:
    for each in (
        rows.filter(pl.col("joined") == 0, ~pl.col("also_areas"))
        .drop_nulls("if_alone")
        .iter_rows(named=True)
    ):
        why = Message.of(json.loads(each["if_alone"]))
        if no_tests:
            problems.add("error", "unreadable_file", why, file=each["file"])
        elif not each["unclear"]:
            problems.add(
                "warning",
                "list_not_joined",
                Message("doubt.list_not_joined", why=why),
                file=each["file"],
            )
    problems.add_each(
        rows.filter("unclear"), "warning", "list_not_joined", Message("doubt.unclear_id")
    )
    respelt = rows.filter(pl.col("their_id") != pl.col("borehole_id"))
    problems.add_each(
        respelt,
        "warning",
        "similar_id",
        message_per_row("doubt.joined_alike", other=pl.col("their_id")),
    )
    unitless = rows.filter(length_unit="", their_unit="ft").unique(
        "table", maintain_order=True, keep="first"
    )
    problems.add_each(
        unitless.select("file"), "warning", "unit_assumed", Message("doubt.list_in_metres")
    )
