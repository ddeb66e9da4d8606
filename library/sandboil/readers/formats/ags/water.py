"""Every source of water levels in an AGS file, numbers and remarks alike."""

import math
import re
from collections.abc import Iterable

from sandboil.core.messages import Message
from sandboil.readers.formats.ags.groups import DataRow, Groups
from sandboil.readers.formats.ags.remarks import DRY, WaterRemark, read_remark
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, to_number
from sandboil.readers.formats.fieldwork.water import WaterLevel, WaterRecord, is_filler

GROUPS = ("WSTG", "WSTD", "MOND", "PTIM", "WADD")
# Free text that may mention water, and the heading of the depth that it was written at.
_REMARKS = {
    "GEOL_DESC": "GEOL_TOP",
    "GEOL_REM": "GEOL_TOP",
    "DETL_DESC": "DETL_TOP",
    "DREM_REM": "DREM_TOP",
    "ISPT_REM": "ISPT_TOP",
    "PTIM_REM": "",
    "HDPH_REM": "",
    "LOCA_TERM": "",
}
_WHILE_DRILLING = {"PTIM_WAT": "PTIM_DPTH", "ISPT_WAT": "ISPT_TOP", "SAMP_WDEP": "SAMP_TOP"}
REMARK_GROUPS = ("DETL", "DREM", "HDPH", "FLSH", "SAMP")
_LEVELS_IN_THE_HOLE = ("ISPT_WAT", "PTIM_WAT", "WSTD_POST")
_WATER_TYPE = re.compile(r"G?W(?!IND)|PWP|PRES$")
_NO_WATER_SEEN = ("nil", "nr", "damp", "moist")


def water_record(
    rows: Groups, hole_m: float | None, notes: Notes, stock_remark: bool = False
) -> WaterRecord:
    """What one location's rows say. `hole_m` is its final depth.

    With `stock_remark`, a general remark of "no groundwater" is not believed.
    """
    search = _Search(hole_m, notes)
    for row in rows["WSTG"]:
        search.strike(row, rows["WSTD"])
    struck = {to_number(row["WSTG_DPTH"]) for row in rows["WSTG"]}
    for row in rows["WSTD"]:
        if (strike_m := to_number(row["WSTG_DPTH"])) not in struck:
            struck.add(strike_m)
            search.strike(row, rows["WSTD"])
    for row in rows["LOCA"]:
        search.location(row, stock_remark)
    for row in rows["SCPG"]:
        search.record.found += search.level(row, "SCPG_WAT")
        search.record.submerged |= "SB" in (row["SCPG_ZLOC"], row["SCPG_RLOC"])  # zeroed at seabed
    for row in rows["MOND"]:
        search.standpipe(row)
    for heading, depth in _WHILE_DRILLING.items():
        for row in rows[heading[:4]]:
            search.while_drilling(row, heading, depth)
    for heading, depth in _REMARKS.items():
        for row in rows[heading[:4]]:
            search.passing_remark(row, heading, depth)
    flushed = any(row["FLSH_TYPE"].casefold() != "air" for row in rows["FLSH"])
    if search.doubts_dryness or flushed or rows["WADD"]:
        search.record.dry_to_m = [0.0 for _ in search.record.dry_to_m]
    return search.record


def has_stock_remark(locations: Iterable[Groups]) -> bool:
    """Whether a file writes "no groundwater" even on a hole in which it logs water."""
    for rows in locations:
        remarks = [read_remark(row["LOCA_REM"]) for row in rows["LOCA"]]
        if any(remark.dry and not remark.seen for remark in remarks):
            levels = [row[name] for name in _LEVELS_IN_THE_HOLE for row in rows[name[:4]]]
            if any(map(to_number, levels)):
                return True
    return False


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
        if DRY.search(text):
            self._dry(row.number(bottom, self._notes, "m") if bottom else self._hole_m)
        elif text.replace(" ", "").isalpha() and not is_blank(text):
            if not (text.casefold() in _NO_WATER_SEEN or self.remark(row, heading).flowing):
                self._not_used(row, heading, Message("ags.water_no_depth"))
        elif is_filler(to_number(text) or 0) and "mm" not in (unit, row.unit(heading)):
            row.report(self._notes, "info", "no_water", Message("cell.no_reading"), heading)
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
        # Beside a depth, "None" may only say that there is no remark.
        remark = (
            WaterRemark() if is_blank(row["WSTG_REM"]) and strike else self.remark(row, "WSTG_REM")
        )
        if remark.dry:
            self._dry(row.number("WSTG_DPTH", self._notes, "m") if strike else self._hole_m)
        levels = [] if remark.dry and not remark.depths_m else self.level(row, "WSTG_DPTH")
        depths_m = remark.depths_m
        for rise in rises:
            if to_number(rise["WSTG_DPTH"]) == strike and not DRY.search(rise["WSTD_POST"]):
                levels += self.level(rise, "WSTD_POST")
                depths_m = depths_m + self.remark(rise, "WSTD_REM").depths_m
        if depths_m := depths_m + [depth_m for _, depth_m in levels]:
            highest_m = min(filter(None, depths_m), default=0.0)
            self.record.found.append((row.date("WSTG_DTIM"), highest_m))

    def location(self, row: DataRow, stock_remark: bool) -> None:
        """The depth of open water over the hole, and what the general remarks say."""
        over_m = to_number(row["LOCA_WDEP"] or row["LOCA_WTDP"])
        self.record.submerged |= bool(over_m and over_m > 0)
        remark = self.remark(row, "LOCA_REM")
        if remark.dry:
            self._dry(None if stock_remark else self._hole_m)
        if remark.depths_m:
            self.record.found.append(("", min(remark.depths_m)))
        elif remark.seen and not (remark.flowing or self.record.found):
            self._not_used(row, "LOCA_REM", Message("ags.water_no_depth"))

    def passing_remark(self, row: DataRow, heading: str, depth: str) -> None:
        """Water that is mentioned beside something else. Alone, it is only a last resort."""
        remark = self.remark(row, heading)
        depths_m = remark.depths_m
        if remark.seen and not depths_m and depth:
            depths_m = list(filter(None, [row.number(depth, self._notes, "m")]))
        if depths_m:
            record = self.record
            settled = record.found or record.standpipes
            (record.found if settled else record.drilling).append(("", min(depths_m)))

    def remark(self, row: DataRow, heading: str) -> WaterRemark:
        """Read a remark, and heed what it says of the whole hole."""
        remark = read_remark(row[heading], of_water=heading.startswith("WST"))
        self.record.flowing |= remark.flowing
        self.record.submerged |= 0 in remark.depths_m
        self.doubts_dryness |= remark.doubts_dryness
        remark.depths_m = [each for each in remark.depths_m if each <= (self._hole_m or math.inf)]
        return remark

    def standpipe(self, row: DataRow) -> None:
        """AGS4 gives a reading and its type; AGS3 has a heading for each type."""
        kind, unit = row["MOND_TYPE"].upper(), row["MOND_UNIT"].casefold().replace(" ", "")
        depth, head = ("MOND_RDNG" if kind == k else f"MOND_{k}" for k in ("WDEP", "WHD"))
        if row[depth]:
            self.record.standpipes += self.level(row, depth, "MONG_DIS", unit)
            if to_number(row[depth]) == 0:
                self._not_used(row, depth, Message("ags.standpipe_zero"))
        elif head_m := row.number(head, self._notes, "m", unit):
            if tip_m := row.number("MONG_DIS", self._notes, "m"):
                self.record.standpipes.append((row.date("MOND_DTIM"), round(tip_m - head_m, 6)))
            else:
                self._not_used(row, head, Message("ags.water_type"))
        elif DRY.search(row["MOND_REM"]) and kind in ("", "WDEP"):
            self._dry(row.number("MONG_DIS", self._notes, "m"))
        elif row["MOND_PRES"] or (row["MOND_RDNG"] and _WATER_TYPE.match(kind)):
            self._not_used(row, "MOND_TYPE" if kind else "MOND_PRES", Message("ags.water_type"))

    def while_drilling(self, row: DataRow, heading: str, depth: str) -> None:
        """The level at a test or a sample, or at the start or end of a shift."""
        group = heading[:4]
        # One contractor keeps words such as "dry" under a heading of its own.
        heading = heading if row[heading] else f"{group}_WTXT"
        if not DRY.search(row[heading] or row[f"{group}_REM"]):
            self.record.drilling += self.level(row, heading)
        elif to_number(row[f"{group}_CAS"]):
            self._dry(None)  # casing keeps water out
        else:
            self._dry(row.number(depth, self._notes, "m"))

    def _dry(self, depth_m: float | None) -> None:
        self.record.dry_to_m.append(min(depth_m or 0, self._hole_m or math.inf))

    def _not_used(self, row: DataRow, heading: str, cause: Message) -> None:
        self.doubts_dryness = True
        row.report(self._notes, "warning", "water_not_used", cause, heading)
