"""Tables without tests, joined by borehole id to the tests in other sheets and files."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.core.messages import Message, message_per_row
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.table.columns.feet import doubt_metres
from sandboil.readers.table.headers.meanings import scoped_key, table_name
from sandboil.readers.table.reading import TableLogs
from sandboil.readers.table.values.strata import ended_at_tests

_ENERGY, _MOST_ENTRIES = "energy_ratio_pct", 200
_NO_TABLE = TableLogs()
_NO_LEVELS = pl.DataFrame(schema={"elevation_m": pl.Float64, "key": pl.String})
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


def with_ground_levels(found: list[Logs]) -> list[Logs]:
    """The logs of a part, with elevations read as depths below the ground that its tables give."""
    tables = [each for each in found if isinstance(each, TableLogs)]
    if not any(each.on_ground for each in tables):
        return found
    with_tests = (x for x in tables if len(x.tests) or (x.on_ground and not x.if_alone))
    tested = {scope for each in with_tests for scope in _scopes(each.source)}
    levels = {
        at: each.boreholes.select("elevation_m", key=_FOLDED).drop_nulls()
        for at, each in enumerate(tables)
        if isinstance(each.boreholes, pl.DataFrame) and "elevation_m" in each.boreholes
    }

    def speaks_of(source: str, other: str) -> bool:
        return _nearest(source, tested) in _scopes(other)

    def ground_m(source: str, ids: pl.Series) -> pl.Series:
        near = [
            given
            for at, given in levels.items()
            if speaks_of(tables[at].source, source) or speaks_of(source, tables[at].source)
        ]
        known = pl.concat([_NO_LEVELS, *near]).unique().filter(pl.col("key").is_unique())
        keys = ids.to_frame().select(key=_FOLDED)
        return keys.join(known, "key", "left", maintain_order="left")["elevation_m"]

    return [
        each.on_ground(partial(ground_m, each.source))
        if isinstance(each, TableLogs) and each.on_ground
        else each
        for each in found
    ]


def join_columns(found: Sequence[Logs], strata: pl.DataFrame) -> dict[str, pl.Series]:
    """What joining must know of each borehole of a part. `table` numbers those without tests."""
    counts = [len(logs.boreholes) for logs in found]
    tables = [logs if isinstance(logs, TableLogs) else _NO_TABLE for logs in found]
    owner = np.repeat(np.arange(len(found)), counts)
    if_alone = pl.Series([each.if_alone and each.if_alone.json for each in tables], dtype=pl.String)
    energy = pl.Series(dtype=pl.Float64).clear(len(owner))
    for start, logs in zip(np.cumsum(counts) - counts, tables, strict=True):
        if logs.if_alone and isinstance(logs.boreholes, pl.DataFrame) and _ENERGY in logs.boreholes:
            energy.scatter(start + np.arange(len(logs.boreholes)), logs.boreholes[_ENERGY])
    units = [(x.source, x.sign_of_feet, x.assumed_metres) for x in tables if x is not _NO_TABLE]
    strata_m: NDArray[Any] = np.zeros(len(owner))
    if len(strata):
        thickness_m = pl.col("bottom_m") - pl.col("bottom_m").shift(fill_value=0).over("borehole")
        named = strata.sort("borehole", "bottom_m").select(
            "borehole", thickness_m * pl.col("soil").is_not_null()
        )
        strata_m = np.bincount(
            named["borehole"].to_numpy(), named["bottom_m"].to_numpy(), len(owner)
        )
    first = pl.Series(np.diff(owner, prepend=-1) != 0)
    return {
        "table": pl.Series(np.where(if_alone.is_null().to_numpy()[owner], -1, owner)),
        "if_alone": if_alone.gather(owner).zip_with(first, if_alone.clear(len(owner))),
        # Those of all the part's tables stand in its first row.
        "units": pl.Series([json.dumps(units)]).extend_constant(None, len(owner))[: len(owner)],
        "also_features": pl.Series(
            [bool(x.layer and len(x.layer.features)) for x in tables], dtype=pl.Boolean
        ).gather(owner),
        "listed_energy_pct": energy,
        "strata_m": pl.Series(strata_m),
    }


def match(holes: pl.DataFrame, listed: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """The listed rows that are used, each with its `target` among the holes, if it has one.

    A row comes twice where its location has both a borehole and a sounding.
    """
    listed = listed.with_columns(table=pl.struct("part", "table").rle_id()).with_row_index("listed")
    scopes = {source: list(_scopes(source)) for source in holes["source"].unique()}
    tested = {scope for each in scopes.values() for scope in each}
    nearest = {source: _nearest(source, tested) for source in listed["source"].unique()}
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
    theirs = holes.select("target", their_id="borehole_id").unique("target")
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


def note_feet(rows: pl.DataFrame, problems: Problems) -> None:
    """If anything suggests feet, one warning names every length that is taken to be in metres."""
    tables = [table for part in rows["units"].drop_nulls() for table in json.loads(part)]
    sign = next((sign for _, sign, _ in tables if sign), None)
    used = [(source, entries) for source, _, entries in tables if entries is not None]
    doubted = [(source, entries) for source, entries in used if entries]
    if not (sign and doubted):
        return
    source, option = doubted[0]
    header = next(iter(option))
    if any(entries != option for _, entries in used):  # one header may mean several things
        scoped = (
            (scoped_key(table_name(source), key), target)
            for source, entries in doubted
            for key, target in entries.items()
        )
        option = dict(islice(scoped, _MOST_ENTRIES))
    problems.add("warning", "unit_assumed", doubt_metres(sign, option), file=source, column=header)


def complete(tables: dict[str, pl.DataFrame], problems: Problems) -> None:
    """Give a chunk's tests their listed energy, and end its joined strata where the tests show."""
    boreholes, tests, strata = (tables[name] for name in ("boreholes", "tests", "strata"))
    if "strata_joined" not in boreholes.columns:
        return
    energy = boreholes["listed_energy_pct"].gather(tests["borehole"])
    tables["tests"] = tests.with_columns(pl.col(_ENERGY).fill_null(energy))
    tables["boreholes"] = boreholes.drop("listed_energy_pct", "strata_joined")
    joined = boreholes["strata_joined"].gather(strata["borehole"])
    ended = ended_at_tests(strata.filter(joined), tests, boreholes, problems)
    tables["strata"] = pl.concat([strata.filter(~joined), ended])


def _nearest(source: str, tested: set[str]) -> str:
    """A list speaks of the tests nearest to it: those of its file, its folder, and so on."""
    return next((each for each in _scopes(source) if each in tested), "")


def _scopes(source: str) -> Iterator[str]:
    """A table's file, and each folder or archive around it."""
    path = source[:-1].rpartition("[")[0] if source.endswith("]") else source
    while path:
        yield path
        path = path.rpartition("/")[0]
    yield ""


def _report(rows: pl.DataFrame, no_tests: bool, problems: Problems) -> None:
    for each in (
        rows.filter(pl.col("joined") == 0, ~pl.col("also_features"))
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
