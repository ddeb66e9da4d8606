"""From files to a dataset, as stages that one process or many workers run alike."""

import dataclasses
import hashlib
import json
import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.core.errors import ReadError
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.stages import Stage
from sandboil.ground import logs, stored
from sandboil.ground.building import build
from sandboil.ground.checks import check
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.ground.soils.defaults import SoilTable
from sandboil.readers.files import Entry
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline import joining, layers, quality, tally
from sandboil.readers.pipeline.identity import fingerprints, identify
from sandboil.readers.pipeline.planning import GivenFiles, Part
from sandboil.readers.table.reading import TableLogs

CHUNK_TESTS = 100_000
CHUNK_BOREHOLES = 20_000
_PLAN = Piece[dict[str, int]](SCRATCH + "plan")
_INDEX = Piece[dict[str, int]](SCRATCH + "index")
_PART = Piece[Part](SCRATCH + "part/{}")
_PART_TABLE = Piece[pl.DataFrame](SCRATCH + "part/{}/{}")
_LAYER_SOURCES = Piece[list[str]](SCRATCH + "part/{}/layers")
_CHUNK_TABLE = Piece[pl.DataFrame](SCRATCH + "chunk/{}/{}")


class Import:
    """Files are read in parts, sorted into chunks of whole boreholes, and cut into slices.

    `digests` are the SHA-256 of each entry. `Dataset` reads the pieces that are left.
    """

    def __init__(
        self, entries: list[Entry], digests: Sequence[str], options: ReadOptions, limits: Limits
    ) -> None:
        self._files = GivenFiles(entries, options, limits)
        self._digests, self._options, self._limits = digests, options, limits
        self.stages = (
            Stage("listing", 0.05, self._plan),
            Stage("reading", 0.55, self._read),
            Stage("sorting", 0.05, self._sort),
            Stage("slicing", 0.3, self._build),
            Stage("reporting", 0.05, self._report),
        )

    @cached_property
    def _soils(self) -> SoilTable:
        return SoilTable(self._options.soil_table)

    def _plan(self, pieces: Pieces, step: int) -> int:
        problems = Problems()
        parts = self._files.plan(pieces, problems) or [{"folder": [], "files": []}]
        for number, part in enumerate(parts):
            pieces[_PART.of(number)] = part
        pieces[_PLAN] = {"parts": len(parts)}
        tally.keep(pieces, "plan", problems)
        return len(parts)

    def _read(self, pieces: Pieces, step: int) -> int:
        part = pieces[_PART.of(step)]
        found, formats = self._files.read(part, pieces)
        found = joining.with_ground_levels(found)
        tables, problems = logs.join_logs(found)
        tables = check(tables, problems)
        count = len(tables["boreholes"])
        pieces[_PART_TABLE.of(step, "boreholes")] = tables["boreholes"].with_columns(
            fingerprints(tables["tests"], count),
            tests=np.bincount(tables["tests"]["borehole"].to_numpy(), minlength=count),
            **joining.join_columns(found, tables["strata"]),
            part=pl.lit(step, pl.Int32),
            local=pl.int_range(pl.len()),
            split_file=pl.lit(
                str([*part["folder"], *part["files"]]) if "section" in part else None, pl.String
            ),
        )
        for table in logs.LINKED:
            rows = logs.without_empty_columns(tables[table], ["borehole"])
            if not rows["borehole"].is_sorted():
                rows = rows.sort("borehole", maintain_order=True)
            pieces[_PART_TABLE.of(step, table)] = rows
        pieces[_LAYER_SOURCES.of(step)] = [
            *dict.fromkeys(filter(None, (x.layer_source for x in found)))
        ]
        layers.store_bands(pieces, step, found)
        counts: dict[str, Any] = {"formats": formats, "samples": len(tables["samples"])}
        counts["without_logs"] = _keep_without_logs(pieces, step, found, counts)
        _keep_part(pieces, f"read/{step}", step, found, problems, counts)
        return 1

    def _sort(self, pieces: Pieces, step: int) -> int:
        parts = range(pieces[_PLAN]["parts"])
        rows = _all_boreholes(pieces[_PART_TABLE.of(part, "boreholes")] for part in parts)
        problems = Problems()
        boreholes, links = identify(rows, self._options, problems)
        self._limits.check("max_boreholes", len(boreholes), Message("limit.boreholes"))
        boreholes = quality.review_positions(boreholes, problems)
        used = set(links["source"].unique())
        if rows["tests"].sum():
            for source in (each for part in parts for each in pieces[_LAYER_SOURCES.of(part)]):
                if source not in used:
                    problems.add(
                        "warning", "areas_not_used", Message("doubt.areas_beside_logs"), file=source
                    )
        lists = rows.filter(pl.col("table") >= 0).drop_nulls("if_alone")["source"]
        tally.keep(pieces, "sort", problems, lists={source: source in used for source in lists})

        tests = np.bincount(links["target"].to_numpy(), links["tests"].to_numpy(), len(boreholes))
        links = links.drop("tests", "source").sort("target", maintain_order=True)
        first_part = links["part"].filter(links["target"].diff().fill_null(1) > 0)
        starts = _chunk_starts(tests, first_part.to_numpy())
        for chunk, (start, stop) in enumerate(
            zip(starts, [*starts[1:], len(boreholes)], strict=True)
        ):
            first, last = links["target"].search_sorted(pl.Series([start, stop]))
            pieces[_CHUNK_TABLE.of(chunk, "boreholes")] = boreholes[start:stop]
            pieces[_CHUNK_TABLE.of(chunk, "links")] = links[first:last].with_columns(
                pl.col("target") - start
            )
        pieces[_INDEX] = {"chunks": len(starts)}
        return len(starts)

    def _build(self, pieces: Pieces, step: int) -> int:
        links = pieces[_CHUNK_TABLE.of(step, "links")]
        tables = {table: _gather(pieces, table, links) for table in logs.LINKED}
        tables["boreholes"] = pieces[_CHUNK_TABLE.of(step, "boreholes")]
        problems = Problems()
        joining.complete(tables, problems)
        quality.review_values(tables, problems)
        for table, rows in tables.items():
            pieces[stored.LOGS.of(step, table)] = logs.without_empty_columns(rows)
        built = build(tables, self._soils, self._options.default_water_table_m, problems)
        quality.review_ground(built.ground, problems)
        pieces[stored.BOREHOLES.of(step)] = built.ground.boreholes
        pieces[stored.SLICES.of(step)] = built.ground.slices
        if built.further is not None:
            pieces[stored.FURTHER_BOREHOLES.of(step)] = built.further.boreholes
            pieces[stored.FURTHER_SLICES.of(step)] = built.further.slices
        tally.keep(pieces, f"build/{step}", problems, **tally.of_ground(built))
        return 1

    def _report(self, pieces: Pieces, step: int) -> int:
        options = dataclasses.asdict(self._options)
        # An option that came later counts only when it is given, so that hashes stay as they were.
        hashed = {name: value for name, value in options.items() if name != "rows" or value}
        identity = json.dumps([sorted(self._digests), hashed], sort_keys=True)
        report = tally.report(pieces, pieces[_PLAN]["parts"], pieces[_INDEX]["chunks"])
        report |= {"options": options, "hash": hashlib.sha256(identity.encode()).hexdigest()}
        if not report["usable_boreholes"] and not report["areas"]:
            raise UnusableError(tally.why_unusable(pieces, report), report)
        pieces[stored.REPORT] = report
        return 1


class UnusableError(ReadError):
    """Nothing in the files can be used. `report` still says what was found."""

    def __init__(self, message: Message, report: dict[str, object]) -> None:
        super().__init__(message)
        self.report = report


def _keep_part(
    pieces: Pieces, step: str, part: int, found: list[Logs], problems: Problems, counts: Any
) -> None:
    holes = sum(len(x.boreholes) for x in found if x.layer is None)
    counts = counts | layers.keep(pieces, step, part, found)
    tally.keep(pieces, step, problems, reading=tally.readings(found), holes=holes, **counts)


def _keep_without_logs(pieces: Pieces, part: int, found: list[Logs], counts: Any) -> str | None:
    """Keep what a part gives if the upload has no logs, where that differs. Returns its step."""
    as_layer = [x.without_logs or x if isinstance(x, TableLogs) else x for x in found]
    if any(len(x.tests) for x in found) or all(map(operator.is_, as_layer, found)):
        return None
    _keep_part(
        pieces, step := f"features/{part}", part, as_layer, logs.join_logs(as_layer)[1], counts
    )
    return step


def _all_boreholes(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """The parts as one frame. Most of its columns hold no value, and those share their memory."""
    schema, filled = pl.Schema(), []
    for part in parts:
        schema.update(part.schema)
        filled.append(logs.without_empty_columns(part, ["part"]))
    return logs.conform(pl.concat(filled, how="diagonal", rechunk=True), schema)


def _chunk_starts(tests: NDArray[Any], part: NDArray[Any]) -> list[int]:
    """The first borehole of each chunk. Chunks follow the parts where those are of a fit size, so
    that each part is fetched once."""
    load = np.maximum(tests, CHUNK_TESTS / CHUNK_BOREHOLES)
    before = np.cumsum(load) - load
    before_part = np.maximum.accumulate(before * (np.diff(part, prepend=-1) != 0))
    groups = before_part // CHUNK_TESTS, (before - before_part) // (2 * CHUNK_TESTS)
    return [0, *(np.flatnonzero(np.diff(groups).any(axis=0)) + 1).tolist()]


def _gather(pieces: Pieces, table: str, links: pl.DataFrame) -> pl.DataFrame:
    """One chunk's rows of a table, from the parts that hold any."""
    frames = []
    links = links.filter("strata") if table == "strata" else links
    part_of, local_of, target_of = (links[name].to_numpy() for name in ("part", "local", "target"))
    for part in np.unique(part_of):
        rows, wanted = pieces[_PART_TABLE.of(part, table)], local_of[part_of == part]
        # A large part serves many chunks.
        local, lowest = rows["borehole"].to_numpy(), wanted.min()
        first, last = np.searchsorted(local, [lowest, wanted.max() + 1]).tolist()
        target = np.full(wanted.max() + 1 - lowest, -1)
        target[wanted - lowest] = target_of[part_of == part]
        owner = target.take(local[first:last] - lowest)
        if (kept := owner >= 0).any():
            rows = rows.slice(first, last - first).with_columns(borehole=owner)
            frames.append(rows if kept.all() else rows.filter(kept))
    joined = pl.concat(frames, how="diagonal", rechunk=True) if frames else pl.DataFrame()
    return logs.conform(joined, logs.SCHEMAS[table])
