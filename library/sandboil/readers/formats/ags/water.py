"""Every source of water levels in an AGS file, numbers and remarks alike."""

import math
import re

from sandboil.core.messages import Message
from sandboil.readers.formats.ags.groups import DataRow, Groups
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, to_number
from sandboil.readers.formats.fieldwork.water import WaterLevel, WaterRecord

GROUPS = ("WSTG", "WSTD", "MOND", "PTIM", "WADD")
_DRY = re.compile(
    r"^\W*(?:dry\W*$|none(?: encountered| observed)?\W*$|not (?:encountered|observed|struck))"
    r"|(?:hole|pit) (?:was |remained )?dry|remained dry"
    r"|\bno (?:ground ?)?water(?: (?:was |strikes? )?(?:encountered|observed|struck|noted)|\W*$)"
    r"|water (?:was )?not (?:encountered|observed|struck)",
    re.IGNORECASE,
)
_WET = re.compile(
    r"ground ?water|seepage|water (?:strike|struck|inflow|ingress|level|rose|at\b)", re.IGNORECASE
)
# A hole that was drilled with water, or dry only for a while, is not known to be dry.
_MASKED = re.compile(r"water (?:was )?added|added water|mask|obscur|flush", re.IGNORECASE)
_LIMITED = re.compile(r"prior to|before|until|above|inspection|hand", re.IGNORECASE)
_ROSE = re.compile(r"\b(?:wet|rose|rising)\b", re.IGNORECASE)
_FLOWING = re.compile(r"(?<!sub-)(?<!no )(?<!non-)\bartesian", re.IGNORECASE)
_LEVEL = re.compile(r"(?:\bat|\bto|\bbelow|\bbetween|\bfrom|@) ?(\d{1,3}(?:\.\d+)?) ?m\b", re.I)
_WATER_TYPE = re.compile(r"G?W(?!IND)|PWP|PRES$")
_LONGEST_REMARK = 2000


def water_record(rows: Groups, hole_m: float | None, notes: Notes) -> WaterRecord:
    """What one location's rows say. `hole_m` is its final depth."""
    search = _Search(hole_m, notes)
    for row in rows["WSTG"]:
        search.strike(row, rows["WSTD"])
    struck = {to_number(row["WSTG_DPTH"]) for row in rows["WSTG"]}
    for row in rows["WSTD"]:
        if (strike_m := to_number(row["WSTG_DPTH"])) not in struck:
            struck.add(strike_m)
            search.strike(row, rows["WSTD"])
    for row in rows["LOCA"]:
        search.location(row)
    for row in rows["SCPG"]:
        search.record.found += search.level(row, "SCPG_WAT")
        search.record.submerged |= "SB" in (row["SCPG_ZLOC"], row["SCPG_RLOC"])  # zeroed at seabed
    for row in rows["MOND"]:
        search.standpipe(row)
    for group, depth in (("PTIM", "PTIM_DPTH"), ("ISPT", "ISPT_TOP")):
        for row in rows[group]:
            search.while_drilling(row, group, depth)
    if search.doubts_dryness or rows["WADD"]:
        search.record.dry_to_m = [0.0 for _ in search.record.dry_to_m]
    return search.record


class _Search:
    def __init__(self, hole_m: float | None, notes: Notes) -> None:
        self._hole_m, self._notes = hole_m, notes
        self.record = WaterRecord()
        self.doubts_dryness = False

    def level(
        self, row: DataRow, heading: str, bottom: str = "", unit: str = ""
    ) -> list[WaterLevel]:
        """The level in a cell. One that says "dry" is so down to the depth under `bottom`."""
        text = row[heading]
        if _DRY.search(text):
            self._dry(row.number(bottom, self._notes, "m") if bottom else self._hole_m)
        elif _FLOWING.search(text):
            self.record.flowing = True
        elif text.isalpha() and not is_blank(text):
            self.doubts_dryness |= text.casefold() not in ("nil", "nr", "damp")
        elif (depth_m := row.number(heading, self._notes, "m", unit)) is None:
            pass
        elif self._hole_m and depth_m > self._hole_m:
            cause = Message("survey.water_below_hole", depth_m=self._hole_m)
            row.report(self._notes, "warning", "water_below_hole", cause, heading)
        else:
            return [(row.date(f"{heading[:4]}_DTIM"), depth_m)]
        return []

    def strike(self, row: DataRow, rises: list[DataRow]) -> None:
        """A strike, at the highest level that it rose to while it was watched."""
        strike = to_number(row["WSTG_DPTH"])
        depths_m, dry = self.remark(row, "WSTG_REM")
        if dry:
            self._dry(row.number("WSTG_DPTH", self._notes, "m") if strike else self._hole_m)
        levels = [] if dry and not depths_m else self.level(row, "WSTG_DPTH")
        for rise in rises:
            if to_number(rise["WSTG_DPTH"]) == strike and not _DRY.search(rise["WSTD_POST"]):
                levels += self.level(rise, "WSTD_POST")
        if depths_m := depths_m + [depth_m for _, depth_m in levels]:
            highest_m = min(filter(None, depths_m), default=0.0)
            self.record.found.append((row.date("WSTG_DTIM"), highest_m))

    def location(self, row: DataRow) -> None:
        """The depth of open water over the hole, and what the general remarks say."""
        over_m = to_number(row["LOCA_WDEP"] or row["LOCA_WTDP"])
        self.record.submerged |= bool(over_m and over_m > 0)
        depths_m, dry = self.remark(row, "LOCA_REM")
        if dry:
            self._dry(self._hole_m)
        if depths_m:
            self.record.found.append(("", min(depths_m)))

    def remark(self, row: DataRow, heading: str) -> tuple[list[float], bool]:
        """The levels that a remark names, and whether it calls the hole dry."""
        depths_m: list[float] = []
        dry = False
        for sentence in re.split(r"\.(?!\d)|;|  ", row[heading][:_LONGEST_REMARK]):
            self.record.flowing |= bool(_FLOWING.search(sentence))
            rest, denials = _DRY.subn("", sentence)
            dry |= bool(denials)
            wet = _WET.search(rest) or (heading == "WSTG_REM" and _ROSE.search(rest))
            limited = denials and (_LIMITED.search(rest) or _LEVEL.search(rest))
            self.doubts_dryness |= bool(wet or limited or _MASKED.search(rest))
            if wet and "added" not in rest.casefold():
                depths_m += filter(None, map(float, _LEVEL.findall(rest, wet.start())))
        return depths_m, dry

    def standpipe(self, row: DataRow) -> None:
        """AGS4 gives a reading and its type; AGS3 has a heading for each type."""
        kind, unit = row["MOND_TYPE"].upper(), row["MOND_UNIT"].casefold().replace(" ", "")
        depth, head = ("MOND_RDNG" if kind == k else f"MOND_{k}" for k in ("WDEP", "WHD"))
        if row[depth]:
            self.record.standpipes += self.level(row, depth, "MONG_DIS", unit)
        elif head_m := row.number(head, self._notes, "m", unit):
            if tip_m := row.number("MONG_DIS", self._notes, "m"):
                self.record.standpipes.append((row.date("MOND_DTIM"), round(tip_m - head_m, 6)))
            else:
                self._not_used(row, head)
        elif _DRY.search(row["MOND_REM"]) and kind in ("", "WDEP"):
            self._dry(row.number("MONG_DIS", self._notes, "m"))
        elif row["MOND_PRES"] or (row["MOND_RDNG"] and _WATER_TYPE.match(kind)):
            self._not_used(row, "MOND_TYPE" if kind else "MOND_PRES")

    def while_drilling(self, row: DataRow, group: str, depth: str) -> None:
        """The level at a test, or at the start or end of a shift."""
        # One contractor keeps words such as "dry" under a heading of its own.
        heading = f"{group}_WAT" if row[f"{group}_WAT"] else f"{group}_WTXT"
        remark = row[f"{group}_REM"][:_LONGEST_REMARK]
        self.doubts_dryness |= bool(_MASKED.search(remark))
        if not _DRY.search(row[heading] or remark):
            self.record.drilling += self.level(row, heading)
        elif to_number(row[f"{group}_CAS"]):
            self._dry(None)  # casing keeps water out
        else:
            self._dry(row.number(depth, self._notes, "m"))

    def _dry(self, depth_m: float | None) -> None:
        self.record.dry_to_m.append(min(depth_m or 0, self._hole_m or math.inf))

    def _not_used(self, row: DataRow, heading: str) -> None:
        self.doubts_dryness = True
        row.report(self._notes, "warning", "water_not_used", Message("ags.water_type"), heading)
