"""Laboratory results of an AGS file: grading, plasticity and density."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from sandboil.core.messages import Message
from sandboil.ground.profiles import WATER_KN_M3
from sandboil.readers.formats.ags.groups import DataRow, Groups
from sandboil.readers.formats.fieldwork.notes import Notes

GROUPS = ("GRAG", "GRAT", "LLPL", "LDEN")
_SAMPLE = ("SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
# The methods' limits of fines and clay. British summaries use 0.063 and 0.002 mm.
_SIZES_MM = {"fines_pct": 0.075, "clay_pct": 0.005}
_NON_PLASTIC = re.compile(r"n\W?p|non", re.IGNORECASE)
_SAID_NON_PLASTIC = re.compile(r"\bNP\b|\bno[nt]\W?plastic", re.IGNORECASE)
_PASSING_PCT = {"d50_mm": 50, "d10_mm": 10}


def samples(rows: Groups, notes: Notes) -> list[dict[str, Any]]:
    """One location's samples, each with all that was measured on it."""
    curves: dict[tuple[str, ...], list[DataRow]] = defaultdict(list)
    for row in rows["GRAT"]:
        curves[tuple(row[key] for key in (*_SAMPLE, "SPEC_REF", "SPEC_DPTH"))].append(row)
    results = [
        *((curve[0], _curve(curve, notes)) for curve in curves.values()),
        *((row, _summary(row, notes)) for row in rows["GRAG"]),
        *((row, _plasticity(row, notes)) for row in rows["LLPL"]),
        *((row, _density(row, notes)) for row in rows["LDEN"]),
    ]
    found: dict[tuple[object, ...], dict[str, Any]] = {}
    for row, measured in results:
        if values := {name: value for name, value in measured.items() if value is not None}:
            depth_m = _depth_m(row, notes)
            key = depth_m, *(row[heading] for heading in _SAMPLE[1:])
            place = {"row": row.line_in(notes.file), "depth_m": depth_m}
            found[key] = place | values | found.get(key, {})
    return list(found.values())


def _depth_m(row: DataRow, notes: Notes) -> float | None:
    depths_m = [row.number(heading, notes, "m") for heading in ("SAMP_TOP", "SPEC_DPTH")]
    depth_m = max((each for each in depths_m if each is not None), default=None)
    return 0.01 if depth_m == 0 else depth_m  # a sample from the surface lies in the first layer


def _curve(rows: list[DataRow], notes: Notes) -> dict[str, float | None]:
    """Values read off a grading curve, in log size, and never beyond its ends."""
    pairs = [(row.number("GRAT_SIZE", notes, "mm"), row.number("GRAT_PERP", notes)) for row in rows]
    points = sorted((size, pct) for size, pct in pairs if size and size > 0 and pct is not None)
    if len(points) < 2 or not any(pct for _, pct in points):
        return {}
    sizes_mm, passing_pct = np.array(points).T
    if (passing_pct < 0).any() or (passing_pct > 101).any() or (np.diff(passing_pct) < -10).any():
        cause = Message("ags.impossible_curve")
        rows[0].report(notes, "error", "impossible_value", cause, "GRAT_PERP")
        return {}
    # Sieving and sedimentation seldom meet exactly.
    log_size, passing_pct = np.log(sizes_mm), np.maximum.accumulate(passing_pct).clip(max=100)
    values: dict[str, float | None] = {
        name: round(float(np.interp(np.log(size_mm), log_size, passing_pct)), 6)
        for name, size_mm in _SIZES_MM.items()
        if sizes_mm[0] <= size_mm <= sizes_mm[-1]
    }
    for name, pct in _PASSING_PCT.items():
        if passing_pct[0] <= pct <= passing_pct[-1]:
            values[name] = round(float(np.exp(np.interp(pct, passing_pct, log_size))), 9)
    return values


def _summary(row: DataRow, notes: Notes) -> dict[str, float | None]:
    fines, silt, clay = (row.number(f"GRAG_{name}", notes) for name in ("FINE", "SILT", "CLAY"))
    if fines is None and silt is not None:
        fines = silt + (clay or 0)
    return {"fines_pct": fines, "clay_pct": clay}


def _plasticity(row: DataRow, notes: Notes) -> dict[str, float | None]:
    headings = ("LLPL_PI", "LLPL_LL", "LLPL_PL")
    if any(_NON_PLASTIC.match(row[heading]) for heading in headings):
        return {"plasticity_index": 0.0}
    index, liquid, plastic = (row.number(heading, notes) for heading in headings)
    if index and index == liquid:
        # A spreadsheet took a missing plastic limit for 0, which makes a silt a fat clay.
        row.report(notes, "error", "impossible_value", Message("ags.no_plastic_limit"), "LLPL_PI")
        return {}
    if index is None and liquid and plastic:
        index = liquid - plastic
    if index is None and _SAID_NON_PLASTIC.search(row["LLPL_REM"]):
        index = 0.0
    return {"plasticity_index": index}


def _density(row: DataRow, notes: Notes) -> dict[str, float | None]:
    density = row.number("LDEN_BDEN", notes, "mg/m3")
    return {"unit_weight_kn_m3": round(density * WATER_KN_M3, 6) if density else None}
