"""Cone soundings of an AGS file. The pushes of one location are one sounding."""

from typing import Any

from sandboil.core.messages import Message
from sandboil.ground.insitu.cpt.declaration import CPT
from sandboil.readers.formats.ags.groups import DataRow, Groups
from sandboil.readers.formats.fieldwork.notes import Notes, to_number

GROUPS = ("SCPT", "SCPG")
_PITS = ("IP", "TP", "HP", "HDP", "VE", "VAC")  # dug by hand or by vacuum, to look for services
_LOWEST, _VOIDS = -999, (9999, 9999.99, 9999.999, 99999, 999999)


def read_sounding(rows: Groups, notes: Notes) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """What is said of the whole sounding, and its readings as they were written."""
    ratios = [ratio for row in rows["SCPG"] if (ratio := row.number("SCPG_CAR", notes))]
    if len(set(ratios)) > 1:
        cause = Message("ags.area_ratios", ratio=max(ratios))
        rows["SCPG"][0].report(notes, "warning", "rows_disagree", cause, "SCPG_CAR")
    # A cone with no unequal area has qt = qc.
    tip = "SCPT_RES" if any(row["SCPT_RES"] for row in rows["SCPT"]) else "SCPT_QT"
    first = rows["SCPT"][0]
    for heading in (tip, "SCPT_FRES", "SCPT_PWP2"):
        if heading in first.columns and not first.unit(heading):
            first.report(notes, "warning", "unit_assumed", Message("ags.no_unit"), heading)
    readings = [
        {
            "row": row.line,
            "depth_m": row.number("SCPT_DPTH" if row["SCPT_DPTH"] else "SCPT_PLEN", notes, "m"),
            "qc_mpa": _reading(row, tip, notes, "mpa"),
            "fs_kpa": _reading(row, "SCPT_FRES", notes, "kpa"),
            "u2_kpa": _reading(row, "SCPT_PWP2", notes, "kpa"),
        }
        for row in rows["SCPT"]
    ]
    sounding = {
        "test_type": CPT.name,
        "area_ratio": max(ratios, default=None) if tip == "SCPT_RES" else 1.0,
        "predrill_m": _predrill_m(rows, notes) or None,
    }
    return sounding, readings


def _reading(row: DataRow, heading: str, notes: Notes, unit: str) -> float | None:
    """None for the numbers that loggers write where a channel has no value."""
    written = to_number(row[heading]) or 0
    is_void = written <= _LOWEST or written in _VOIDS
    return None if is_void else row.number(heading, notes, unit, "mpa")


def _predrill_m(rows: Groups, notes: Notes) -> float:
    """The depth that was drilled or dug before the first push."""
    drilled_m = min((row.number("SCPG_PED", notes, "m") or 0 for row in rows["SCPG"]), default=0)
    pits = [row for row in rows["HDPH"] if row["HDPH_TYPE"].upper() in _PITS]
    return max([drilled_m, *(row.number("HDPH_BASE", notes, "m") or 0 for row in pits)])
