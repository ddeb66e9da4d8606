"""N values from blow counts, as logs write them."""

import re
import unicodedata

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
_AT_LEAST = re.compile(rf"n?(?:>=?|≥|≧){_NUMBER}|{_NUMBER}(?:\+|<|以上|超)")
_FRACTION = re.compile(
    rf"(?:n=)?{_NUMBER}(?:回|blows)?(?:/|for){_NUMBER}({'|'.join(map(re.escape, _CM_PER_UNIT))})?"
)
_SINKING = re.compile(
    r"0?\(?(?:(?:ハンマー?|モンケン|ロッド)?自沈|w\.?o\.?[hrp]\.?|w[hr]|weightof(?:hammer|rods?))\)?"
    r"(?:/[\d.]+\D{0,6})?"
    r"|p[hm]?/\d+(?:cm)?"  # Brazilian logs: sunk this far under the weight (peso) of rods or hammer
)
_UNDER_ONE = re.compile(r"n?<1(?:\.0)?|1(?:未満|>)")
# Three or four steps of 6 inches, the last perhaps cut short, and perhaps their N: `3-4-5 (9)`.
_STEP = r"(\d{1,3}|wo[hr])"
_STEPS = re.compile(
    rf"{_STEP}(?P<mark>[-,/]){_STEP}(?P=mark){_STEP}(?:(?P=mark){_STEP})?(?:\((?:n=)?(\d+)\))?"
)
_SHORT_STEPS = re.compile(
    r"\d{1,3}[-,](?:(\d{1,3})[-,])?(\d{1,3})(?:/|for)([0-5](?:\.\d+)?)(?:\"|”|''|in)?"
)
_STEP_IN = 6
_REFUSED = re.compile(r"r|ref\.?|refusal|refus|rechazo|貫入不能|貫入不可|反発")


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
    text = "".join(unicodedata.normalize("NFKC", text).casefold().split())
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
    return _six_inch_steps(text) if unit == "in" else (None, 0)


def _six_inch_steps(text: str) -> tuple[float | None, int]:
    """N is the sum of the second and third steps (ASTM D1586)."""
    if found := _SHORT_STEPS.fullmatch(text):
        blows = int(found[1] or 0) + int(found[2])
        inches = float(found[3]) + _STEP_IN * bool(found[1])
        return n_from_penetration(blows, inches * _CM_PER_UNIT["in"])
    if found := _STEPS.fullmatch(text):
        blows = sum(int(step) for step in found.group(3, 4) if step.isdigit())
        # `12/50/3` may be a drive cut short, and an N beside the steps must be their sum.
        short = found["mark"] == "/" and found[3].isdigit() and int(found[3]) >= _REFUSAL_BLOWS
        if not short and int(found[6] or blows) == blows:
            return float(blows), 0
    return None, 0


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _likely_unit(blows: float, length: float) -> str:
    """Centimetres, which give the lower N, unless no sampler is driven that far."""
    longest_cm = 149 if blows <= 3 else 60 if blows < _REFUSAL_BLOWS else 30
    return "cm" if length <= longest_cm else "mm"
