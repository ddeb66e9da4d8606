"""The counts of an import: kept step by step, then added up into the dataset's report."""

import copy
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Bits
from sandboil.core.flags import FLAGS
from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.ground import stored
from sandboil.ground.building import Built
from sandboil.ground.insitu.registry import is_sounding
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import DEPTH_LIMIT_M
from sandboil.ground.soils.classes import Soil
from sandboil.readers.pipeline import layers
from sandboil.readers.table.headers.meanings import table_name
from sandboil.readers.table.reading import TableLogs, TableReading

_TALLY = Piece[dict[str, Any]](SCRATCH + "tally/{}")
_MOST_NAMES, _MOST_TABLES, _MOST_ALIKE = 200, 50, 10
_TOTALS = ("boreholes", "usable_boreholes", "tests", "samples", "with_pga", "areas")


def keep(pieces: Pieces, step: str, problems: Problems, **counts: Any) -> None:
    """Store a step's problems and counts."""
    frame = problems.frame()
    if len(frame):
        pieces[stored.PROBLEMS.of(step)] = frame
    unused = frame["column"].filter(frame["code"] == "unused_column")
    pieces[_TALLY.of(step)] = counts | {
        "problems": _counted(frame["severity"]),
        "problem_codes": _counted(frame["code"]),
        "unused_columns": _counted(unused),
    }


def readings(found: Sequence[Logs]) -> list[TableReading]:
    """How the tables of a part were read."""
    return _most_telling([x.reading for x in found if isinstance(x, TableLogs) and x.reading])


def of_ground(built: Built) -> dict[str, Any]:
    """What a chunk holds, and how much of it is assumed."""
    ground = built.ground
    boreholes, flags = ground.boreholes, ground["flags"]
    cuts = pl.concat(x.boreholes["test_type", "reason", "tests"] for x in built if x is not None)
    on_boreholes = ground.per_borehole("flags") | ground.runs.reduce(np.bitwise_or, flags)
    of_holes = _flag_counts(flags=on_boreholes, hole_flags=ground.per_borehole("hole_flags"))
    thickness_m = np.maximum(np.minimum(ground["bottom_m"], DEPTH_LIMIT_M) - ground["top_m"], 0)
    thickness_m *= ground.runs.spread(~boreholes.select(is_sounding()).to_series().to_numpy())
    by_soil = np.bincount(ground["soil"], thickness_m, len(Soil))
    names = ground.slices.get_column("soil_name", default=pl.Series(dtype=pl.String))
    unknown = names.filter(ground["soil"] == Soil.UNKNOWN) if len(names) else names
    lon, lat = boreholes["lon"], boreholes["lat"]
    return {
        "boreholes": len(boreholes),
        "usable_boreholes": boreholes["reason"].null_count(),
        "test_types": _counted(cuts["test_type"].filter(cuts["reason"].is_null())),
        "tests": int(cuts["tests"].sum()),
        "further": built.further is not None,
        "slices": len(ground.slices),
        "with_pga": boreholes["pga_g"].count(),
        "bbox": [lon.min(), lat.min(), lon.max(), lat.max()] if lon.count() else None,
        "borehole_flags": of_holes,
        "slice_flags": _flag_counts(flags=flags),
        "soil_thickness_m": {soil.label: float(by_soil[soil]) for soil in Soil},
        "unknown_soil_names": _counted(unknown),
    }


def _flag_counts(**columns: Bits) -> dict[str, int]:
    present = {name: int(np.bitwise_or.reduce(bits)) for name, bits in columns.items()}
    return {
        flag.label: int(np.count_nonzero(flag.is_in(columns[flag.column])))
        for flag in FLAGS
        if flag.bit & present.get(flag.column, 0)
    }


def report(pieces: Pieces, parts: int, chunks: int) -> dict[str, Any]:
    """The dataset's report."""
    built = [f"build/{chunk}" for chunk in range(chunks)]
    tallies = _fetched(pieces, "plan", *(f"read/{part}" for part in range(parts)), "sort", *built)
    tallies = _without_logs(pieces, tallies, built) or tallies

    def total(key: str) -> Any:
        return sum(each.get(key, 0) for each in tallies.values())

    def merged(key: str) -> dict[str, Any]:
        counts: Counter[str] = Counter()
        for each in tallies.values():
            counts.update(each.get(key, {}))
        ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        return {name: round(count, 2) for name, count in ranked[:_MOST_NAMES] if count}

    boxes = np.array([tallies[step]["bbox"] for step in built if tallies[step]["bbox"]])
    magnitudes = filter(None, (each.get("magnitude") for each in tallies.values()))
    summary = {
        "kind": "boreholes",
        **{key: total(key) for key in _TOTALS},
        "bbox": [*boxes.min(0)[:2].tolist(), *boxes.max(0)[2:].tolist()] if len(boxes) else None,
        "test_types": merged("test_types"),
        "magnitude": max(magnitudes, default=None),
        "formats": merged("formats"),
        "problems": {"error": 0, "warning": 0, "info": 0} | merged("problems"),
        "problem_codes": merged("problem_codes"),
        "unused_columns": list(merged("unused_columns")),
        "reading": _reading(tallies),
        "borehole_flags": merged("borehole_flags"),
        "slice_flags": merged("slice_flags"),
        "soil_thickness_m": merged("soil_thickness_m"),
        "unknown_soil_names": merged("unknown_soil_names"),
        "layout": {
            "chunks": [[tallies[step][key] for key in ("boreholes", "slices")] for step in built],
            "further": [chunk for chunk, step in enumerate(built) if tallies[step]["further"]],
            "logs": True,
            "problems": [
                [step, count]
                for step, each in tallies.items()
                if (count := sum(each["problems"].values()))
            ],
        },
    }
    shares = {step: counts["layer"] for step, counts in tallies.items() if "layer" in counts}
    layers.store_features(pieces, shares, summary)
    return summary


def _fetched(pieces: Pieces, *steps: str) -> dict[str, dict[str, Any]]:
    return {step: pieces[_TALLY.of(step)] for step in steps}


def _without_logs(
    pieces: Pieces, tallies: dict[str, dict[str, Any]], built: list[str]
) -> dict[str, dict[str, Any]] | None:
    """The tallies with bare points read as features, if then every file is a part of a layer.

    Otherwise they are more likely the positions of logs that could not be read.
    """
    if not any(counts.get("without_logs") for counts in tallies.values()):
        return None
    steps = [counts.get("without_logs") or step for step, counts in tallies.items()]
    as_layer = _fetched(pieces, *(step for step in steps if step not in ("sort", *built)))
    if any(x.get("holes") or "unreadable_file" in x["problem_codes"] for x in as_layer.values()):
        return None
    return as_layer | {"sort": {"lists": {}, "problems": {}}} | {x: tallies[x] for x in built}


def why_unusable(pieces: Pieces, summary: dict[str, Any]) -> Message:
    """The first few causes for which a dataset has nothing to screen."""
    steps = [step for step, _ in summary["layout"]["problems"]]
    telling = [step for number, step in enumerate(steps) if number < 9 or step == "sort"]
    frames = [pieces[stored.PROBLEMS.of(step)].head(1000) for step in telling]
    if not frames:
        return Message("source.no_boreholes")
    found = pl.concat(frames)
    # Errors come first, and of those the ones that cost a whole table.
    found = found.sort("severity", pl.col("code") != "unreadable_file", maintain_order=True)
    found = found.filter(severity=found["severity"][0]).unique("cause", maintain_order=True)
    causes = []
    for each in found.head(3).iter_rows(named=True):
        place = [
            each["file"],
            each["row"] and Message("source.row", row=each["row"]),
            each["column"],
        ]
        said = json.loads(each["message"])
        causes.append(Message("source.cause", place=list(filter(None, place)), cause=said))
    return Message("source.unusable", causes=causes)


def _most_telling(tables: list[TableReading]) -> list[TableReading]:
    """Refused tables come first, and then one of each set of headers."""
    seen: Counter[str] = Counter()
    ranks: list[tuple[bool, bool, int]] = []
    for table in tables:
        seen[headers := str([each["header"] for each in table["headers"]])] += 1
        ranks.append((seen[headers] > _MOST_ALIKE, table["holds"] is not None, len(ranks)))
    return [tables[rank[-1]] for rank in sorted(ranks)[:_MOST_TABLES]]


def _reading(tallies: dict[str, dict[str, Any]]) -> list[TableReading]:
    """The tables of all parts. The sections of a large one are one."""
    tables: dict[str, TableReading] = {}
    for table in (table for each in tallies.values() for table in each.get("reading", ())):
        name = str([table["file"], *(each["header"] for each in table["headers"])])
        whole = tables[name] = tables[name].copy() if name in tables else copy.deepcopy(table)
        whole["last_row"] = max(whole["last_row"] or 0, table["last_row"] or 0) or None
        for header, later in zip(whole["headers"], table["headers"], strict=True):
            header["unit"] = header["unit"] or later["unit"]
        joined = tallies["sort"]["lists"].get(table["file"])
        if joined and table["holds"] == "areas":
            whole["holds"] = "locations"
        elif joined is False and table["holds"] not in ("areas", "tests", "soundings"):
            whole["holds"], whole["first_rows"] = None, []
    shown = _most_telling(list(tables.values()))
    # A header that stands in tables of different kinds may mean something else in each.
    kinds = Counter(
        key for key, _ in {(x["key"], table["holds"]) for table in shown for x in table["headers"]}
    )
    for table in shown:
        for header in (each for each in table["headers"] if kinds[each["key"]] > 1):
            header["key"] = f"{table_name(table['file'])}!{header['key']}"
    return shown


def _counted(values: pl.Series) -> dict[str, int]:
    if not values.count():
        return {}
    return dict(values.drop_nulls().alias("value").value_counts().iter_rows())
