"""The strata of an AGS location, as layers."""

import re
from typing import Any, NamedTuple

from sandboil.core.messages import Message
from sandboil.readers.formats.ags.groups import DataRow, Groups
from sandboil.readers.formats.fieldwork.notes import Notes

Legends = dict[tuple[str, str], str]  # by file and code

_GAP_M = 0.011
_MADE_GROUND = re.compile(r"made ?ground|mgr?\b|fill$", re.IGNORECASE)
_GEOLOGY = ("GEOL_GEOL", "GEOL_GEO2", "GEOL_FORM")
_MADE_GROUND_LEGEND = "102"  # in the standard's list, which a file need not repeat


class _Stratum(NamedTuple):
    top_m: float | None
    base_m: float
    soil: str | None
    row: DataRow

    def overlaps(self, other: "_Stratum") -> bool:
        shared_m = min(self.base_m, other.base_m) - max(self.top_m or 0, other.top_m or 0)
        return shared_m > _GAP_M


def legends(abbreviations: list[DataRow]) -> Legends:
    """What the legend codes stand for."""
    rows = (row for row in abbreviations if row["ABBR_HDNG"] == "GEOL_LEG")
    return {(row.file, row["ABBR_CODE"]): row["ABBR_DESC"] for row in rows}


def layers(rows: Groups, own_legends: Legends, notes: Notes) -> list[dict[str, Any]]:
    """The strata in order, with a layer of no name in each gap."""
    found: list[dict[str, Any]] = []
    above_m = 0.0
    strata = _strata(rows["GEOL"], own_legends | legends(rows["ABBR"]), notes)
    for top_m, base_m, soil, row in sorted(strata, key=lambda stratum: stratum.base_m):
        line = row.line_in(notes.file)
        if top_m is not None and top_m > above_m + _GAP_M:
            cause = Message("survey.layer_gap", top_m=above_m, bottom_m=top_m)
            row.report(notes, "warning", "layer_gap", cause, "GEOL_TOP")
            found.append({"row": line, "bottom_m": top_m})
        elif top_m is not None and top_m < above_m - _GAP_M:
            cause = Message("ags.overlap", depth_m=above_m)
            row.report(notes, "warning", "layer_order", cause, "GEOL_TOP")
        found.append({"row": line, "bottom_m": base_m, "soil": soil})
        above_m = base_m
    return found


def _strata(rows: list[DataRow], known: Legends, notes: Notes) -> list[_Stratum]:
    """A later file's strata are used only where the files before it log none."""
    strata: list[_Stratum] = []
    for row in rows:
        top_m, base_m = (row.number(name, notes, "m") for name in ("GEOL_TOP", "GEOL_BASE"))
        if base_m is None or base_m <= (top_m or 0):
            row.report(notes, "warning", "layer_order", Message("ags.no_base"), "GEOL_BASE")
            continue
        new = _Stratum(top_m, base_m, _soil(row, known), row)
        earlier = strata if row.file != notes.file else ()
        rivals = [each for each in earlier if each.row.file != row.file and each.overlaps(new)]
        if not rivals:
            strata.append(new)
        elif any(each.soil != new.soil for each in rivals) or base_m > rivals[-1].base_m:
            cause = Message("ags.logged_twice", file=rivals[0].row.file)
            row.report(notes, "warning", "layer_order", cause, "GEOL_DESC")
    return strata


def _soil(row: DataRow, known: Legends) -> str | None:
    """The description or else the legend. Often only a code says "made ground"."""
    code = row["GEOL_LEG"]
    legend = known.get((row.file, code), "MADE GROUND" if code == _MADE_GROUND_LEGEND else "")
    soil = row["GEOL_DESC"] or legend
    made = any(map(_MADE_GROUND.match, (legend, *(row[heading] for heading in _GEOLOGY))))
    unsaid = made and "made ground" not in soil.casefold()
    return (f"MADE GROUND: {soil}" if unsaid else soil) or None
