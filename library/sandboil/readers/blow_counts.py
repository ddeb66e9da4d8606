"""N values from blow counts, as logs write them."""

import re
import unicodedata
from collections.abc import Sequence

from sandboil.core.flags import Flag

REFUSAL_N = 100.0
_DRIVE_CM = 30.0
_REFUSAL_BLOWS = 50
_CM_PER_UNIT = {"cm": 1.0, "mm": 0.1, "m": 100.0} | dict.fromkeys(
    ('"', "”", "''", "′′", "in", "in.", "inch", "inches"),
    2.5,  # 12 inches are the standard drive
)
_CM_PER_UNIT |= dict.fromkeys(("'", "′", "ft", "feet"), _DRIVE_CM)
_NUMBER = r"(\d{1,4}(?:[.,]\d{1,2})?|\d{1,4}\.\d+)"
_PLAIN = re.compile(rf"(?:n=)?{_NUMBER}(?:回|blows)?(?:\([\d,/+-]*\))?")
_AT_LEAST = re.compile(rf"(?:n=?)?(?:(?:>=?|≥|≧){_NUMBER}|{_NUMBER}(?:\+|<|以上|超))")
_FRACTION = re.compile(
    rf"(?:n=)?{_NUMBER}(?:回|blows)?(?:/|for){_NUMBER}({'|'.join(map(re.escape, _CM_PER_UNIT))})?"
)
_SINKING = re.compile(
    r"0?\(?(?:(?:ハンマー?|モンケン|ロッド)?自沈|w\.?o\.?[hrp]\.?|w[hr]|weightof(?:hammer|rods?))\)?"
    r"(?:/[\d.]+\D{0,6})?"
    r"|p[hm]?/\d+(?:cm)?"  # Brazilian logs: sunk this far under the weight (peso) of rods or hammer
)
_UNDER_ONE = re.compile(r"n?<1(?:\.0)?|1(?:未満|>)")
# The increments of a drive, the last perhaps cut short, and perhaps their N: `3-4-5 (9)`.
_STEPS = re.compile(r"(.+?)(?:\((?:n=)?(\d+)\))?")
_CUT_SHORT = re.compile(r"(\d{1,3})(?:/|for)(\d{1,3}(?:[.,]\d+)?)(cm|mm|in|\"|”|′′|'')?")
WHOLE_DRIVE = re.compile(r"(?i)/|for|^[a-z]")  # a penetration, or a word such as WOH
_REFUSED = re.compile(
    r"(?:n=)?(?:r|r[ei]f\.?|refusal|refus|ref[uü]|rechazo|rifiuto|impenetr[aá]vel)|貫入不[能可]|反発"
)


def n_from_penetration(
    blows: float | None, penetration_cm: float | None
) -> tuple[float | None, int]:
    """N for 30 cm, at most 100, and its flag bits. None if the pair is not a test."""
    if blows is None or not blows >= 0 or (penetration_cm or 0) < 0:
        return None, 0
    if not penetration_cm:
        return (REFUSAL_N, Flag.N_REFUSAL.bit) if blows >= _REFUSAL_BLOWS else (None, 0)
    if blows == 0 or abs(penetration_cm - _DRIVE_CM) < 1e-9:
        return min(float(blows), REFUSAL_N), 0
    return min(blows * _DRIVE_CM / penetration_cm, REFUSAL_N), Flag.N_SCALED.bit


def parse_blows(text: str, unit: str | None = None) -> tuple[float | None, int]:
    """N and its flag bits from `12`, `50/12`, `>50`, `自沈`, `WOH` and the like; else None.

    `unit` (`cm`, `mm` or `in`) is that of a penetration written without one, where it is known.
    A lower bound such as `>50` gives the bound itself, which errs on the safe side.
    """
    text = _compact(text)
    if found := _PLAIN.fullmatch(text) or _AT_LEAST.fullmatch(text):
        return _number(found[found.lastindex or 1]), 0
    if found := _FRACTION.fullmatch(text):
        blows, length = _number(found[1]), _number(found[2])
        if unit == "in" and 0 < length < 2 and not length.is_integer():
            unit = "ft"  # `50/0.4` is in tenths of a foot, which also gives the lower N
        unit = found[3] or unit or _likely_unit(blows, length)
        return n_from_penetration(blows, length * _CM_PER_UNIT[unit])
    if _SINKING.fullmatch(text) or _UNDER_ONE.fullmatch(text):
        return 0.0, 0
    if _REFUSED.fullmatch(text):
        return REFUSAL_N, Flag.N_REFUSAL.bit
    # Elsewhere steps are 75 or 100 mm, and the first may or may not count.
    return parse_steps(text, in_feet=True) if unit == "in" else (None, 0)


def parse_steps(text: str, in_feet: bool) -> tuple[float | None, int]:
    """N and its flag bits from steps of 15 cm or 6 inches in one cell: the second and third."""
    found = _STEPS.fullmatch(_compact(text))
    if not found:
        return None, 0
    steps = re.split("[-,+;]", found[1])
    if not steps[1:]:
        steps = found[1].split("/")
        if steps[1:] and steps[1].isdecimal() and int(steps[1][:9]) >= _REFUSAL_BLOWS:
            return None, 0  # `12/50/3` may be a drive cut short
    whole = len(steps) == 3 or (len(steps) == 4 and in_feet)  # elsewhere four are of 75 mm
    if not all(steps) or not (whole or (len(steps) == 2 and _CUT_SHORT.fullmatch(steps[1]))):
        return None, 0
    n_value, flags = n_from_steps([*steps, ""][1:3], in_feet)
    seated = parse_blows(steps[0])[0] is not None
    return (
        (n_value, flags) if seated and (not found[2] or float(found[2]) == n_value) else (None, 0)
    )


def n_from_drive(steps: Sequence[str], in_feet: bool) -> tuple[float | None, int]:
    """As `n_from_steps`, with the seating increment first. That may be all of the drive: `1/45`."""
    seating, *counted = steps
    if WHOLE_DRIVE.search(seating) and not any(counted):
        return parse_blows(seating, "in" if in_feet else None)
    return n_from_steps(counted, in_feet)


def n_from_steps(steps: Sequence[str], in_feet: bool) -> tuple[float | None, int]:
    """N and its flag bits from the increments that count, some perhaps cut short, as `50/8`."""
    step_cm = _DRIVE_CM / len(steps)
    blows = length_cm = 0.0
    for text in map(_compact, steps):
        if short := _CUT_SHORT.fullmatch(text):
            count, length = int(short[1]), _number(short[2])
            in_mm = length > _DRIVE_CM and count > 3
            unit = short[3] or ("in" if in_feet else "mm" if in_mm else "cm")
            blows, length_cm = blows + count, length_cm + length * _CM_PER_UNIT[unit]
        elif (whole := parse_blows(text)[0]) is not None:
            blows, length_cm = blows + whole, length_cm + step_cm
        elif length_cm >= _DRIVE_CM:
            break
        elif text or (blows < _REFUSAL_BLOWS and not 0 < length_cm < step_cm):
            return None, 0  # only a refusal ends a drive early
    return n_from_penetration(blows, length_cm)


def _compact(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _likely_unit(blows: float, length: float) -> str:
    """Centimetres, which give the lower N, unless no sampler is driven that far."""
    longest_cm = 149 if blows <= 3 else 60 if blows < _REFUSAL_BLOWS else 30
    return "cm" if length <= longest_cm else "mm"
