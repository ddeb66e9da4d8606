"""What a calculation sheet shows: one borehole in one situation, with methods side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from sandboil.core.flags import FLAGS, SEPARATOR
from sandboil.models.registry import METHODS
from sandboil.writers.export import Export
from sandboil.writers.report.log_figure import READINGS, LogFigure, is_assumed
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.report.wording import Wording

Row = dict[str, Any]
_PLACE = ("borehole_id", "scenario", "method", "lon", "lat", "soil", "soil_name", "reason", "flags")
_GROUND = (
    *("top_m", "bottom_m", "depth_m", *READINGS, "fines_pct", "d50_mm", "plasticity_index"),
    *("unit_weight_kn_m3", "sigma_v_kpa", "sigma_v_eff_kpa"),
)
_OUTCOME = ("resistance", "demand", "fl", "counted_thickness_m", "pl_part")
_NOT_RESULTS = (*_PLACE, "name", "source", "status", "logged_depth_m")
# Short heads for the tables. Any other column is headed by its name.
_SYMBOLS = {
    "depth_m": "z",
    "n_value": "N",
    "fines_pct": "Fc",
    "d50_mm": "D50",
    "plasticity_index": "Ip",
    "unit_weight_kn_m3": "γt",
    "sigma_v_kpa": "σv",
    "sigma_v_eff_kpa": "σ′v",
    "sigma_v_eff_logged_kpa": "σ′vb",
    "n_corrected": "Nc",
    "n1": "N1",
    "na": "Na",
    "n60": "N60",
    "n1_60": "(N1)60",
    "delta_n1_60": "Δ(N1)60",
    "n1_60cs": "(N1)60cs",
    "strain_n1_60cs": "(N1)60cs",
    "delta_nf": "ΔNf",
    "cn": "CN",
    "de": "DE",
    "crr": "CRR",
    "msf": "MSF",
    "k_sigma": "Kσ",
    "probability": "P",
    "rl20": "Rl20",
    "gamma_cy": "γcy",
    "gamma_l": "γL",
    "slope_shear_strain": "γs",
    "cycles_1pct": "n(1%)",
    "cycles_2pct": "n(2%)",
    "cycles_5pct": "n(5%)",
    "relative_density_pct": "Dr",
    "resistance": "R",
    "demand": "L",
    "fl": "FL",
    "counted_thickness_m": "Δz",
    "pl_part": "ΔPL",
    "max_shear_strain": "γmax",
    "volumetric_strain": "εv",
    "post_cyclic_strength_ratio": "su/su0",
    "post_cyclic_stiffness_ratio": "G/G0",
}


def contents(export: Export, wording: Wording) -> dict[str, Any]:
    """The values of the template `sheets.html`."""
    scenarios = Scenarios(export.outputs.summary, wording)
    return {
        "summary": export.outputs.summary,
        "scenarios": scenarios,
        "sheets": _sheets(export, scenarios),
        "symbols": _SYMBOLS,
        "is_assumed": is_assumed,
    }


def _sheets(export: Export, scenarios: Scenarios) -> Iterator[Row]:
    boreholes = pl.concat(export.outputs.table("boreholes").frames(export.selection))
    slices = pl.concat(export.frames()).partition_by("borehole_id", "scenario", as_dict=True)
    groups = scenarios.by_situation(export.selection.scenarios(len(scenarios.all)))
    for (borehole_id,), rows in boreholes.group_by("borehole_id", maintain_order=True):
        results = {row["scenario"]: row for row in rows.iter_rows(named=True)}
        for numbers in groups:
            found = [slices.get((borehole_id, number)) for number in numbers]
            logs = [[] if frame is None else frame.to_dicts() for frame in found]
            yield _sheet([results[number] for number in numbers], logs)


def _sheet(results: list[Row], logs: list[list[Row]]) -> Row:
    first = results[0]
    labels = {label for row in results + [x for log in logs for x in log] for label in _flags(row)}
    flags = [flag for flag in FLAGS if flag.label in labels]
    numbers = {flag.label: number for number, flag in enumerate(flags, start=1)}
    for row in results + [each for log in logs for each in log]:
        row["notes"] = [numbers[label] for label in _flags(row)]
    return {
        "borehole": first,
        "results": results,
        "quantities": _filled([x for x in first if x not in (*_NOT_RESULTS, "notes")], results),
        "ground": logs[0],
        "ground_columns": _filled(_GROUND, logs[0]),
        "figure": LogFigure(first, logs) if logs[0] else None,
        "steps": [_steps(row, log) for row, log in zip(results, logs, strict=True) if log],
        "flags": flags,
    }


def _steps(result: Row, log: list[Row]) -> Row:
    """Every column that the method fills: those that lead to FL, and those that follow from it."""
    method = METHODS[result["method"]]
    titles = {each.name: each.title for each in method.intermediates}
    to_fl = _filled(["sigma_v_eff_logged_kpa", "n_corrected", *titles, *_OUTCOME], log)
    after = _filled([x for x in log[0] if x not in (*_PLACE, *_GROUND, *to_fl, "notes")], log)
    return {
        "scenario": result["scenario"],
        "citation": method.citation,
        "titles": titles,
        "to_fl": to_fl,
        "after": after,
        "rows": log,
        "rows_after": [row for row in log if _filled(after, [row])],
    }


def _filled(names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> list[str]:
    return [name for name in names if any(row[name] is not None for row in rows)]


def _flags(row: Row) -> list[str]:
    return [label for label in (row["flags"] or "").split(SEPARATOR) if label]
