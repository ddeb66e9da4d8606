"""What a calculation sheet shows: one hole in one situation, with methods side by side."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import polars as pl

from sandboil.analysis.screening import post_liquefaction_columns
from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.stored_rows import Chosen
from sandboil.analysis.sweep.study import Study
from sandboil.core.flags import FLAGS
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.registry import HOLE_NUMBERS, KINDS
from sandboil.writers.export import Export
from sandboil.writers.report.columns import flag_labels
from sandboil.writers.report.equations import equations_of
from sandboil.writers.report.log_figure import LogFigure, soil_of
from sandboil.writers.report.scenarios import INPUTS, Scenarios

Row = dict[str, Any]
_INTERVAL_M = 0.5  # a sounding's tables have a row for each
_PLACE = ("borehole_id", "scenario", "method", "lon", "lat", "reason", "flags")
_DEPTHS = ("top_m", "bottom_m", "depth_m")
_STRESSES = ("unit_weight_kn_m3", "sigma_v_kpa", "sigma_v_eff_kpa")
_TOO_DEEP = "deeper_than_20m"
_INTERPRETED = (
    "friction_ratio_pct",
    "n_exponent",
    "ic",
)  # logged columns that depend on the method
_SUMMED = ("counted_thickness_m", "pl_part")
_OUTCOME = ("resistance", "demand", "fl", *_SUMMED)
_FACTS = (
    "survey_name",
    "drilled_on",
    "elevation_m",
    "logged_depth_m",
    *(x.name for x in HOLE_NUMBERS),
)
# Conditions that each hole may have of its own, whatever the scenario says.
_OWN_CONDITIONS = ("pga_g", "ground_type", "water_table_m", "slope_pct")
_NOT_RESULTS = (
    *_PLACE,
    *_FACTS,
    *_OWN_CONDITIONS,
    "name",
    "source",
    "status",
    "test_type",
    "notes",
)


def contents(export: Export, scenarios: Scenarios) -> dict[str, Any]:
    """The values of the template `sheets.html`."""
    return {
        "sheets": sheets_of(export, scenarios),
        "interval_m": _INTERVAL_M,
        "rank_limits": (*outcome.RANK_CRUST_M, outcome.RANK_PL),
    }


def _boreholes(export: Export, study: Study) -> pl.DataFrame:
    """The selected results, with what only the dataset says of each hole."""
    table = export.outputs.table("boreholes")
    results = pl.concat(table.frames(export.selection))
    wanted = ["borehole_id", *(name for name in _FACTS if name not in table.schema)]
    chosen = Chosen(study, export.selection).rows.items()
    logged = [study.chunks.boreholes(chunk)[rows, wanted] for chunk, rows in chosen]
    if not logged:
        return results
    return results.join(pl.concat(logged), "borehole_id", "left", maintain_order="left")


def sheets_of(export: Export, scenarios: Scenarios) -> Iterator[Row]:
    """The sheets, each as the templates take it."""
    boreholes = _boreholes(export, scenarios.study)
    slices = pl.concat(export.frames()).partition_by("borehole_id", "scenario", as_dict=True)
    groups, count = scenarios.by_situation(scenarios.selected), 0
    for (borehole_id,), rows in boreholes.group_by("borehole_id", maintain_order=True):
        by_number = {row["scenario"]: row for row in rows.iter_rows(named=True)}
        for numbers in _by_kind_of_test(groups, by_number):
            found = [slices.get((borehole_id, number)) for number in numbers]
            logs = [[] if frame is None else frame.to_dicts() for frame in found]
            results = [by_number[number] for number in numbers]
            named = [x for x in rows.columns if x not in _NOT_RESULTS and x not in INPUTS]
            count += 1
            yield _sheet(results, logs, scenarios) | {
                "number": count,
                "quantities": _quantities(named, results),
            }


def _by_kind_of_test(groups: list[list[int]], results: Mapping[int, Row]) -> Iterator[list[int]]:
    """Methods that take different tests of one borehole cannot share a sheet."""
    for numbers in groups:
        for test_type in dict.fromkeys(results[number]["test_type"] for number in numbers):
            yield [number for number in numbers if results[number]["test_type"] == test_type]


def _sheet(results: list[Row], logs: list[list[Row]], scenarios: Scenarios) -> Row:
    first, every_row = results[0], results + [row for log in logs for row in log]
    kind = KINDS[test_type := first["test_type"]]
    labels = {label for row in every_row for label in flag_labels(row)}
    flags = [flag for flag in FLAGS if flag.label in labels]
    numbers = {flag.label: number for number, flag in enumerate(flags, start=1)}
    for row in every_row:
        row["notes"] = [numbers[label] for label in flag_labels(row)]
    screened = [
        (row["scenario"], log)
        for row, log in zip(results, logs, strict=True)
        if row["status"] == "ok"
    ]
    steps = [
        _steps(number, _thinned(log) if kind.continuous else log, test_type, scenarios)
        for number, log in screened
        if log
    ]
    ground = screened[0][1] if screened else logs[0]
    if kind.continuous:
        depths = {row["depth_m"] for step in steps for row in step["rows"]}
        ground = [row for row in ground if row["depth_m"] in depths]
    derived = {name for step in steps for name in step["to_fl"]}
    return {
        "borehole": first,
        "test_type": test_type,
        "continuous": kind.continuous,
        "facts": _filled(_FACTS, [first]),
        "situation": scenarios.situation(*(row["scenario"] for row in results)),
        "results": results,
        "conditions": _conditions(results, test_type, scenarios),
        "layers": [(*soil, list(rows)) for soil, rows in groupby(ground, soil_of)],
        "ground_columns": _filled(
            [name for name in _ground_columns(kind) if name not in derived], ground
        ),
        "figure": LogFigure(first, logs, kind) if logs[0] else None,
        "steps": steps,
        "flags": flags,
    }


def _ground_columns(kind: Kind) -> list[str]:
    numbers = [name for name, dtype in kind.logged_columns.items() if dtype.is_float()]
    return [*_DEPTHS, *(name for name in numbers if name not in _INTERPRETED), *_STRESSES]


def _quantities(names: list[str], results: list[Row]) -> list[str]:
    """Those that have a value, and the rank, which is withheld where it has none."""
    filled = _filled(names, results)
    names = sorted(names, key=lambda name: not name.startswith("pl"))
    return [name for name in names if name in filled or (name == "rank" and "pl" in filled)]


def _conditions(
    results: list[Row], test_type: str, scenarios: Scenarios
) -> dict[str, dict[int, Any]]:
    """Each input's value by scenario, for the methods that use it."""
    found: dict[str, dict[int, Any]] = {name: {} for name in _OWN_CONDITIONS}
    for row in results:
        own = {name: row[name] for name in _filled(_OWN_CONDITIONS, [row])}
        for name, value in (scenarios.inputs(row["scenario"], test_type=test_type) | own).items():
            found.setdefault(name, {})[row["scenario"]] = value
    return {name: values for name, values in found.items() if values}


def _thinned(log: list[Row]) -> list[Row]:
    """The reading with the lowest FL in each interval, with the interval's sums and notes."""
    rows = []
    for _, interval in groupby(log, lambda row: row["depth_m"] // _INTERVAL_M):
        some = list(interval)
        assessed = [row for row in some if row["fl"] is not None]
        sums = {name: sum(row[name] for row in assessed) for name in _SUMMED if assessed}
        notes = sorted({note for row in some for note in row["notes"]})
        weakest = min(assessed, key=lambda row: row["fl"], default=some[len(some) // 2])
        rows.append(weakest | sums | {"notes": notes})
    return rows


def _steps(number: int, log: list[Row], test_type: str, scenarios: Scenarios) -> Row:
    """Every column that the method fills: those that lead to FL, and those that follow from it."""
    method = scenarios.method(number)
    procedure = method.procedure(test_type)
    steps = [each.name for each in (procedure.intermediates if procedure else ())]
    tested = [*KINDS[test_type].test_columns, *_INTERPRETED]
    names = dict.fromkeys(["sigma_v_eff_logged_kpa", *tested, *steps, *_OUTCOME])
    to_fl = _filled(list(names), log)
    after = _filled([*KINDS[test_type].strain_columns, *post_liquefaction_columns.SCHEMA], log)
    return {
        "scenario": number,
        "method": method,
        "equations": equations_of(
            method.name, test_type, scenarios.inputs(number, test_type=test_type)
        ),
        "to_fl": to_fl,
        "after": after,
        "rows": _with_deep_rows_as_one(log),
        "rows_after": [row for row in log if _filled(after, [row])],
    }


def _with_deep_rows_as_one(log: list[Row]) -> list[Row]:
    deep = [row for row in log if row["reason"] == _TOO_DEEP]
    rest = [row for row in log if row["reason"] != _TOO_DEEP]
    if len(deep) < 2:
        return log
    return [*rest, deep[0] | {"last_m": deep[-1]["depth_m"], "notes": []}]


def _filled(names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> list[str]:
    return [name for name in names if any(row.get(name) is not None for row in rows)]
