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
_DOUBTED = Flag.INPUT_PROBLEM.bit  # marks a drive that is too short to be believed
_SHORTEST_MM = 50  # a whole drive, written in cm or inches by mistake, is less
_STEP_MM, _SEATING_MM, _DRIVE_MM = 75, 150, 300
_SEATING_BLOWS, _DRIVE_BLOWS = 25, 50  # at which BS 1377 stops each drive
_PART_DRIVE = re.compile(r"(?:n=)?(\d{1,3})\*?(?:/|for)(\d{1,3})(?:mm)?\*?")
_TWO_DRIVES = re.compile(r"25\*?/\d{1,3}(?:mm)?[ ,;]+(\d{2,3})/(\d{1,3})(?:mm)?")
_WHOLE_DRIVE = re.compile(r"n=(\d{1,3})(?:\(\d+,\d+/(?:\d+,){3}\d+\))?")
_FINAL_N = re.compile(r"\bn ?= ?(\d{1,3})\)?$")
_ALL_STEPS = re.compile(r"\(?\d{1,3},\d{1,3}/((?:\d{1,3},){3}\d{1,3})\)?")
_LAST_STEPS = re.compile(r"/((?:\d{1,3},){0,3}\d{1,3})(?:for|/)(\d{1,3})(?:mm)?\)")
_SEATING = re.compile(
    r"\(([\d,]+)[^()]*/(?!(?:0,){3}0)"
)  # unless a whole drive of no blows follows
_NO_BLOWS = re.compile(r"\(([^()/]*)/(0?for0mm|[,-]*)\)$")  # 0 (25 for 40mm/0 for 0mm)
_ENERGY = re.compile(r"(?:energy ratio|\ber\b)[^\d.]{0,12}(\d{2,3}(?:\.\d+)?) ?%", re.IGNORECASE)
_SANK = re.compile(r"\b(?:s[au]nk|fell|dropped|sw)\b|(?:self|own)[ -]weight", re.IGNORECASE)
_REFUSED = re.compile(r"(?<!no )(?<!not )(?:bounc|refusal)|no penetration", re.IGNORECASE)
_STUCK_BLOWS = 10  # a sampler that these blows did not seat has met something hard
_STANDARD_PCT = 60
_MIDDLE_M = 0.3  # the seating drive, and half of the drive that is counted


def read_tests(rows: list[DataRow], notes: Notes) -> list[dict[str, Any]]:
    """A row per test that has a depth and an N value."""
    tests = []
    for row in rows:
        top_m = row.number("ISPT_TOP", notes, "m")
        n_value, flags = _n_value(row, notes)
        if flags & _DOUBTED:
            notes.add(
                "warning", "short_drive", Message("ags.short_drive"), row.line, "n_value", n_value
            )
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
        if _STANDARD_PCT * (n60 - 0.5) / n_value <= 100:
            return n_value, min(_STANDARD_PCT * n60 / n_value, 100)
        row.report(notes, "warning", "implausible_n", Message("ags.n60_too_high"), "ISPT_N60")
    return n_value, energy_pct


def _n_value(row: DataRow, notes: Notes) -> Blows:
    """N and its flag bits from the first field that gives one; None if none does."""
    # A log in feet writes its drives in inches, as `3-4-5` or `50/4`.
    unit = "in" if row.unit("ISPT_TOP") == "ft" else "mm"
    value, report = (
        "".join(row[name][:200].casefold().split()) for name in ("ISPT_NVAL", "ISPT_REP")
    )
    stated = _single_count(value, unit, row)
    if stated[0]:
        reported = int(whole[1]) if (whole := _WHOLE_DRIVE.fullmatch(report)) else 0
        if not 0 < reported < min(stated[0], _DRIVE_BLOWS):
            return stated
        cause = Message("ags.n_disagrees", reported=reported)
        row.report(notes, "warning", "implausible_n", cause, "ISPT_NVAL")
        return float(reported), 0
    found = (
        _part_drive(report, row) if unit == "mm" else _NONE,
        _steps(row, notes),
        _main_drive(row, notes),
        _single_count(report.partition("(")[0], unit, row),
        _written_out(row["ISPT_REP"][:200].casefold(), row) if unit == "mm" else _NONE,
        stated,
    )
    if counted := next((blows for blows in found if blows[0]), None):
        return counted
    # Programs write 0 for a blank, and for a drive that never began.
    return _without_blows(row, report, notes) or next(
        (blows for blows in found if blows[0] == 0), _NONE
    )


def _single_count(text: str, unit: str, row: DataRow) -> Blows:
    """From 12, >50 or 50/125. In 1,1/2,1 the commas part the steps, and are no decimal marks."""
    if unit == "mm" and _PART_DRIVE.fullmatch(text):
        return _part_drive(text, row)
    has_steps = unit == "mm" and {",", "/"} <= set(text.partition("(")[0])
    return _NONE if has_steps else parse_blows(text, unit)


def _scaled(blows: float, length_mm: float, row: DataRow) -> Blows:
    if not length_mm and blows >= _SEATING_BLOWS:
        return _REFUSAL
    # Nobody gives up a drive after so few blows, unless the sampler has met something hard.
    is_slight = 0 < blows < _SEATING_BLOWS and 0 < length_mm < _SHORTEST_MM
    if is_slight and _seating_blows(row) < _STUCK_BLOWS and not _is_said_to_refuse(row):
        return float(blows), _DOUBTED
    return n_from_penetration(blows, length_mm / 10)


def _seating_blows(row: DataRow) -> float:
    """From their own fields, or from a report such as 20 (25 for 40mm/20 for 10mm)."""
    written = _SEATING.search("".join(row["ISPT_REP"][:200].split()))
    return max(
        to_number(row["ISPT_SEAT"]) or 0,
        sum(to_number(row[f"ISPT_INC{step}"]) or 0 for step in (1, 2)),
        sum(map(int, re.findall(r"\d{1,3}", written[1] if written else ""))),
    )


def _is_said_to_refuse(row: DataRow) -> bool:
    return bool(_REFUSED.search(row["ISPT_REM"][:500]))


def _part_drive(report: str, row: DataRow) -> Blows:
    """From 50/125, 50 for 125mm, or N>50 (4,5/8,13,18,26 for 25mm)."""
    if found := _PART_DRIVE.fullmatch(report.partition("(")[0]):
        return _scaled(int(found[1]), int(found[2]), row)
    if found := _LAST_STEPS.search(report):
        steps, length_mm = [int(each) for each in found[1].split(",")], int(found[2])
        if length_mm <= _STEP_MM:  # the length of the last step only
            length_mm += _STEP_MM * (len(steps) - 1)
        return _scaled(sum(steps), length_mm, row)
    return _NONE


def _written_out(report: str, row: DataRow) -> Blows:
    """From 2,3/4,5,6,7, from an N after the steps, or from both drives: 25/75 50/120."""
    if found := _TWO_DRIVES.fullmatch(report):
        return _scaled(int(found[1]), int(found[2]), row)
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
        return _scaled(blows, sum(length_mm or 0 for _, length_mm in steps), row)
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
    return _scaled(blows, min(max(total_mm - (seating_mm or _SEATING_MM), 0), _DRIVE_MM), row)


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
    seating = _seating_blows(row)
    remark = f"{row['ISPT_REM'][:500]} {row['ISPT_REP'][:200]}"
    if (lengths_mm[1] or 0) >= _SEATING_MM + _DRIVE_MM or _SANK.search(remark):
        return 0.0, 0
    if not written and (whole or sum(filter(None, steps_mm[2:])) >= _DRIVE_MM):
        return None  # it went all the way
    cut_short = (written and "for" in written[1]) or 0 < sum(
        filter(None, steps_mm[:2])
    ) < _SEATING_MM
    stuck = cut_short and seating >= _STUCK_BLOWS
    if seating >= _SEATING_BLOWS or stuck or _is_said_to_refuse(row):
        return _REFUSAL
    return _NONE if written and "for" in written[2] else None
