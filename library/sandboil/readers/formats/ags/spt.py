"""The standard penetration tests of ISPT, which leaves N blank when a drive was not completed."""

import re
from typing import Any

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers.blow_counts import REFUSAL_N, n_from_penetration, parse_blows
from sandboil.readers.formats.ags.groups import DataRow
from sandboil.readers.formats.fieldwork.notes import Notes, to_number

Blows = tuple[float | None, int]

_NONE: Blows = None, 0
_REFUSAL: Blows = REFUSAL_N, Flag.N_REFUSAL.bit
_STEP_MM, _SEATING_MM, _DRIVE_MM = 75, 150, 300
_SEATING_BLOWS, _DRIVE_BLOWS = 25, 50  # at which BS 1377 stops each drive
_PART_DRIVE = re.compile(r"(?:n=)?(\d{1,3})\*?(?:/|for)(\d{1,3})(?:mm)?\*?")
_TWO_DRIVES = re.compile(r"25\*?/\d{1,3}(?:mm)?[ ,;]+(\d{2,3})/(\d{1,3})(?:mm)?")
_FINAL_N = re.compile(r"\bn ?= ?(\d{1,3})\)?$")
_ALL_STEPS = re.compile(r"\(?\d{1,3},\d{1,3}/((?:\d{1,3},){3}\d{1,3})\)?")
_LAST_STEPS = re.compile(r"/((?:\d{1,3},){0,3}\d{1,3})(?:for|/)(\d{1,3})(?:mm)?\)")
_NO_BLOWS = re.compile(r"\(([^()/]*)/(0?for0mm|[,-]*)\)$")  # 0 (25 for 40mm/0 for 0mm)
_ENERGY = re.compile(r"(?:energy ratio|\ber\b)[^\d.]{0,12}(\d{2,3}(?:\.\d+)?) ?%", re.IGNORECASE)
_SANK = re.compile(r"\bs[au]nk\b|self[ -]weight", re.IGNORECASE)
_REFUSED = re.compile(r"bounc|(?<!no )refusal|no penetration", re.IGNORECASE)
_STUCK_BLOWS = 10  # a sampler that these blows did not seat has met something hard
_STANDARD_PCT = 60
_MIDDLE_M = 0.3  # the seating drive, and half of the drive that is counted


def read_tests(rows: list[DataRow], notes: Notes) -> list[dict[str, Any]]:
    """A row per test that has a depth and an N value."""
    tests = []
    for row in rows:
        top_m = row.number("ISPT_TOP", notes, "m")
        n_value, flags = _n_value(row, notes)
        n_value, energy_pct = _with_energy(n_value, row, notes)
        if top_m is None or top_m < 0:
            row.report(notes, "error", "missing_value", Message("ags.no_depth"), "ISPT_TOP")
        elif n_value is None:
            written = row["ISPT_NVAL"] or row["ISPT_REP"] or None
            cause = Message("ags.no_blows")
            notes.add("error", "missing_value", cause, row.line, "ISPT_NVAL", written)
        else:
            test = {"row": row.line, "depth_m": round(top_m + _MIDDLE_M, 6), "n_value": n_value}
            tests.append(test | {"energy_ratio_pct": energy_pct, "flags": flags})
    return tests


def _with_energy(
    n_value: float | None, row: DataRow, notes: Notes
) -> tuple[float | None, float | None]:
    """N and the energy ratio. ISPT_N60 is N corrected for energy alone, so it gives either."""
    remarked = _ENERGY.search(row["ISPT_REM"][:500])
    energy_pct = row.number("ISPT_ERAT", notes) or (float(remarked[1]) if remarked else None)
    n60 = parse_blows(row["ISPT_N60"], "mm")[0] if row["ISPT_N60"] else None
    if not n60:
        return n_value, energy_pct
    if n_value is None:
        energy_pct = energy_pct or _STANDARD_PCT
        return n60 * _STANDARD_PCT / energy_pct, energy_pct
    if energy_pct is None and 0 < n_value < REFUSAL_N:
        # Both are whole numbers, so at a low N their ratio is rough.
        return n_value, min(_STANDARD_PCT * n60 / n_value, 100)
    return n_value, energy_pct


def _n_value(row: DataRow, notes: Notes) -> Blows:
    """N and its flag bits from the first field that gives one; None if none does."""
    # A log in feet writes its drives in inches, as `3-4-5` or `50/4`.
    unit = "in" if row.unit("ISPT_TOP") == "ft" else "mm"
    stated = parse_blows(row["ISPT_NVAL"], unit)
    if stated[0]:
        return stated
    report = "".join(row["ISPT_REP"][:200].casefold().split())
    found = (
        _part_drive(report) if unit == "mm" else _NONE,
        _steps(row, notes),
        _main_drive(row, notes),
        parse_blows(report.partition("(")[0], unit),
        _written_out(row["ISPT_REP"][:200].casefold()) if unit == "mm" else _NONE,
        stated,
    )
    if counted := next((blows for blows in found if blows[0]), None):
        return counted
    # Programs write 0 for a blank, and for a drive that never began.
    return _without_blows(row, report, notes) or next(
        (blows for blows in found if blows[0] == 0), _NONE
    )


def _scaled(blows: float, length_mm: float) -> Blows:
    if not length_mm and blows >= _SEATING_BLOWS:
        return _REFUSAL
    return n_from_penetration(blows, length_mm / 10)


def _part_drive(report: str) -> Blows:
    """From 50/125, 50 for 125mm, or N>50 (4,5/8,13,18,26 for 25mm)."""
    if found := _PART_DRIVE.fullmatch(report.partition("(")[0]):
        return _scaled(int(found[1]), int(found[2]))
    if found := _LAST_STEPS.search(report):
        steps, length_mm = [int(each) for each in found[1].split(",")], int(found[2])
        if length_mm <= _STEP_MM:  # the length of the last step only
            length_mm += _STEP_MM * (len(steps) - 1)
        return _scaled(sum(steps), length_mm)
    return _NONE


def _written_out(report: str) -> Blows:
    """From 2,3/4,5,6,7, from an N after the steps, or from both drives: 25/75 50/120."""
    if found := _TWO_DRIVES.fullmatch(report):
        return _scaled(int(found[1]), int(found[2]))
    if found := _FINAL_N.search(report):
        return float(found[1]), 0
    if found := _ALL_STEPS.fullmatch("".join(report.split())):
        return float(sum(map(int, found[1].split(",")))), 0
    return _NONE


def _steps(row: DataRow, notes: Notes) -> Blows:
    steps = [
        (row.number(f"ISPT_INC{step}", notes), row.number(f"ISPT_PEN{step}", notes, "mm"))
        for step in range(3, 7)
    ]
    blows = sum(count or 0 for count, _ in steps)
    if blows and all(length_mm is not None for count, length_mm in steps if count):
        return _scaled(blows, sum(length_mm or 0 for _, length_mm in steps))
    if all(count is not None for count, _ in steps) and blows:
        return blows, 0
    return _NONE


def _main_drive(row: DataRow, notes: Notes) -> Blows:
    blows, total_mm = row.number("ISPT_MAIN", notes), _total_mm(row, notes)
    if not blows:
        return (0.0, 0) if blows == 0 and (total_mm or 0) >= _SEATING_MM + _DRIVE_MM else _NONE
    if blows < _DRIVE_BLOWS or total_mm is None:
        return blows, 0
    seating_mm = sum(row.number(f"ISPT_PEN{step}", notes, "mm") or 0 for step in (1, 2))
    return _scaled(blows, min(max(total_mm - (seating_mm or _SEATING_MM), 0), _DRIVE_MM))


def _total_mm(row: DataRow, notes: Notes) -> float | None:
    """Both drives together. AGS3 files with no unit may give it in m."""
    in_metres = 0 < (to_number(row["ISPT_NPEN"]) or 0) < 1
    return row.number("ISPT_NPEN", notes, "mm", "m" if in_metres else "")


def _without_blows(row: DataRow, report: str, notes: Notes) -> Blows | None:
    """A main drive with no blows sank, or never began. None if the row does not tell which."""
    steps_mm = [row.number(f"ISPT_PEN{step}", notes, "mm") for step in range(1, 7)]
    lengths_mm = _total_mm(row, notes), row.number("ISPT_SWP", notes, "mm")
    whole = max(each or 0 for each in lengths_mm) >= _SEATING_MM + _DRIVE_MM
    written = _NO_BLOWS.search(report)
    blows, _, length = (written[1] if written else "").partition("for")
    seating = max(
        to_number(row["ISPT_SEAT"]) or 0,
        sum(to_number(row[f"ISPT_INC{step}"]) or 0 for step in (1, 2)),
        sum(map(int, re.findall(r"\d{1,3}", blows))),
    )
    remark = row["ISPT_REM"][:500]
    if (lengths_mm[1] or 0) >= _SEATING_MM + _DRIVE_MM or _SANK.search(remark):
        return 0.0, 0
    if not written and (whole or sum(filter(None, steps_mm[2:])) >= _DRIVE_MM):
        return None  # it went all the way
    cut_short = length or 0 < sum(filter(None, steps_mm[:2])) < _SEATING_MM
    stuck = cut_short and seating >= _STUCK_BLOWS
    if seating >= _SEATING_BLOWS or stuck or _REFUSED.search(remark):
        return _REFUSAL
    return _NONE if written and "for" in written[2] else None
