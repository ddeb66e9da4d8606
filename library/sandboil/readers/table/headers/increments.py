"""A drive whose blows stand in a column for each increment."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from sandboil.readers.blow_counts import n_from_penetration, parse_blows
from sandboil.readers.table.layout import Row
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import words_for

_STEP = re.compile(
    rf"(?:{'|'.join(words_for('step'))}|\d|cm|mm|inch(?:es)?|in|first|second|third)+"
)
_N60 = re.compile("(?:spt)?n1?60")
_ORDINALS = {"first": "1 ", "second": "2 ", "third": "3 "}
# Where the increments end, in cm, mm or inches, and which of them make up N. The first 15 cm
# only seat the sampler; Japanese logs leave those out, and count three increments of 10 cm.
_BY_ENDS: dict[tuple[float, ...], tuple[int, ...]] = {
    tuple(end * size for end in ends): counted
    for ends, counted in (
        ((15, 30, 45), (1, 2)),
        ((15, 30, 45, 60), (1, 2)),
        ((10, 10, 10), (0, 1, 2)),
        ((15, 15, 15), (1, 2)),
        ((30, 45), (0, 1)),
        ((10, 20, 30), (0, 1, 2)),
        ((15, 25, 35, 45), (1, 2, 3)),
    )
    for size in (1, 10, 0.4)
}
# By their numbers alone: of 15 cm each, or six of 75 mm.
_BY_NUMBERS: dict[tuple[float, ...], tuple[int, ...]] = {
    (2, 3): (0, 1),
    (1, 2, 3): (1, 2),
    (1, 2, 3, 4): (1, 2),
    (1, 2, 3, 4, 5, 6): (2, 3, 4, 5),
}
_CUT_SHORT = re.compile(r"(\d{1,3})(?:/|for)(\d{1,3}(?:[.,]\d+)?)(cm|mm|in|\"|”|′′|'')?")
WHOLE_DRIVE = re.compile(r"(?i)/|for|^[a-z]")  # a penetration, or a word such as WOH
_DRIVE_CM, _REFUSAL_BLOWS = 30, 50


def counted_steps(headers: Row) -> list[int]:
    """The places of the increments whose sum is N, if some headers are those of increments."""
    steps = sorted((numbers, at) for at, numbers in enumerate(map(_numbers, headers)) if numbers)
    ends, firsts = (tuple(numbers[at] for numbers, _ in steps) for at in (-1, 0))
    if (firsts, ends) == ((1, 2), (2, 3)):  # Brazilian logs add up `1º+2º` and `2º+3º`
        return [steps[1][1]]
    counted = _BY_ENDS.get(ends, ())
    # The numbers count increments only if the headers differ in nothing else.
    for counting, rest in ((firsts, slice(1, None)), (ends, slice(-1))):
        if not counted and len({numbers[rest] for numbers, _ in steps}) == 1:
            counted = _BY_NUMBERS.get(counting, ())
    return [steps[at][1] for at in counted]


def seating_step(headers: Row) -> int | None:
    """The place of the increment that only seats the sampler, if there is just one."""
    steps = sorted((numbers, at) for at, numbers in enumerate(map(_numbers, headers)) if numbers)
    counted = counted_steps(headers)
    return steps[0][1] if len(counted) > 1 and steps[1][1] == counted[0] else None


def n_from_drive(steps: Sequence[str | None], in_feet: bool) -> tuple[float | None, int]:
    """As `n_from_steps`, with the seating increment first. That may be all of the drive: `1/45`."""
    seating, *counted = steps
    if WHOLE_DRIVE.search(seating or "") and all(is_missing(each or "") for each in counted):
        return parse_blows(seating or "", "in" if in_feet else None)
    return n_from_steps(counted, in_feet)


def n_from_steps(steps: Sequence[str | None], in_feet: bool) -> tuple[float | None, int]:
    """N and its flag bits from the increments that count, some perhaps cut short, as `50/8`."""
    step_cm = _DRIVE_CM / len(steps)
    blows = length_cm = 0.0
    for step in steps:
        text = "".join(unicodedata.normalize("NFKC", step or "").casefold().split())
        if short := _CUT_SHORT.fullmatch(text):
            count, length = int(short[1]), float(short[2].replace(",", "."))
            inches = short[3] not in ("cm", "mm") if short[3] else in_feet
            in_mm = short[3] == "mm" or (not short[3] and length > _DRIVE_CM and count > 3)
            blows, length_cm = (
                blows + count,
                length_cm + length * (2.5 if inches else 0.1 if in_mm else 1),
            )
        elif (whole := parse_blows(text)[0]) is not None:
            blows, length_cm = blows + whole, length_cm + step_cm
        elif text.strip("-") or blows < _REFUSAL_BLOWS:  # only a refusal ends a drive early
            return n_from_penetration(blows, length_cm) if length_cm >= _DRIVE_CM else (None, 0)
    return n_from_penetration(blows, length_cm)


@lru_cache(maxsize=4096)
def _numbers(header: str) -> tuple[float, ...]:
    if (
        not header
        or len(header) > 40
        or not _STEP.fullmatch(plain := squash(header))
        or _N60.fullmatch(plain)
    ):
        return ()
    text = unicodedata.normalize("NFKC", header).casefold()
    text = re.sub("|".join(_ORDINALS), lambda found: _ORDINALS[found[0]], text)
    return tuple(map(float, re.findall(r"\d+(?:\.\d+)?", text)))
