"""Cone soundings of an AGS file. The pushes of one location are one sounding."""

from typing import Any

from sandboil.core.messages import Message
from sandboil.readers.formats.ags.groups import Groups
from sandboil.readers.formats.fieldwork.notes import Notes

GROUPS = ("SCPT", "SCPG")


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
            "qc_mpa": row.number(tip, notes, "mpa"),
            "fs_kpa": row.number("SCPT_FRES", notes, "kpa", "mpa"),
            "u2_kpa": row.number("SCPT_PWP2", notes, "kpa", "mpa"),
        }
        for row in rows["SCPT"]
    ]
    predrilled = [row.number("SCPG_PED", notes, "m") for row in rows["SCPG"]]
    sounding = {
        "test_type": "cpt",
        "area_ratio": max(ratios, default=None) if tip == "SCPT_RES" else 1.0,
        "predrill_m": min((each or 0 for each in predrilled), default=0) or None,
    }
    return sounding, readings
