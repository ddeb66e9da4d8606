"""N from a row of ISPT, which leaves ISPT_NVAL blank when a drive was not completed."""

import re

from sandboil.core.flags import Flag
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


def n_value(row: DataRow, notes: Notes) -> Blows:
    """N and its flag bits from the first field that gives one; None if none does."""
    # A log in feet writes its drives in inches, as `3-4-5` or `50/4`.
    unit = "in" if row.units.get("ISPT_TOP", "").strip().casefold() == "ft" else "mm"
    stated = parse_blows(row["ISPT_NVAL"], unit)
    if stated[0]:
        return stated
    # Some programs write 0 for a blank, so a stated 0 stands only if nothing contradicts it.
    report = "".join(row["ISPT_REP"][:200].casefold().split())
    for found in (
        _part_drive(report) if unit == "mm" else _NONE,
        _steps(row, notes),
        _main_drive(row, notes),
        parse_blows(report.partition("(")[0], unit),
        _written_out(row["ISPT_REP"][:200].casefold()) if unit == "mm" else _NONE,
        _no_main_drive(row, notes),
    ):
        if found[0] is not None:
            return found
    return stated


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
    blows, total_mm = row.number("ISPT_MAIN", notes), row.number("ISPT_NPEN", notes, "mm")
    if not blows:
        return (0.0, 0) if blows == 0 and (total_mm or 0) >= _SEATING_MM + _DRIVE_MM else _NONE
    if blows < _DRIVE_BLOWS or total_mm is None:
        return blows, 0
    # ISPT_NPEN includes the seating drive.
    seating_mm = sum(row.number(f"ISPT_PEN{step}", notes, "mm") or 0 for step in (1, 2))
    return _scaled(blows, max(total_mm - (seating_mm or _SEATING_MM), 0))


def _no_main_drive(row: DataRow, notes: Notes) -> Blows:
    """The sampler sank through the whole test, or stopped while it was being seated."""
    if (row.number("ISPT_SWP", notes, "mm") or 0) >= _SEATING_MM + _DRIVE_MM:
        return 0.0, 0
    seating = to_number(row["ISPT_SEAT"]) or sum(
        to_number(row[f"ISPT_INC{step}"]) or 0 for step in (1, 2)
    )
    return _REFUSAL if seating >= _SEATING_BLOWS else _NONE
