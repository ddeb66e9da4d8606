"""A drive whose blows stand in a column for each increment."""

import re
import unicodedata
from functools import lru_cache

from sandboil.readers.table.headers.meanings import N_AT_ENERGY
from sandboil.readers.table.layout import Row
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import words_for

_STEP = re.compile(
    rf"(?:{'|'.join(words_for('step'))}|\d|cm|mm|inch(?:es)?|in|first|second|third)+"
)
_N60 = re.compile(f"(?:spt)?n1?60|{N_AT_ENERGY.pattern}")
_MAIN = re.compile(r"(?i)(?:spt|blows|[ _])*(?:main|test)(?:blows?|drive|inc|[ _])*[1-4]")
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
    (0, 1, 2): (1, 2),
    (1, 2, 3): (1, 2),
    (1, 2, 3, 4): (1, 2),
    (1, 2, 3, 4, 5, 6): (2, 3, 4, 5),
}


def counted_steps(headers: Row) -> list[int]:
    """The places of the increments whose sum is N, if some headers are those of increments."""
    # Four increments of 75 mm may be numbered apart from the two that seat the sampler.
    main = [at for at, header in enumerate(headers) if _MAIN.fullmatch(header)]
    if len(main) == 4 and any("seat" in header.casefold() for header in headers):
        return main
    steps = _steps(headers)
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
    steps, counted = _steps(headers), counted_steps(headers)
    return steps[0][1] if len(counted) > 1 and steps[1:] and steps[1][1] == counted[0] else None


def is_step(header: str) -> bool:
    """Whether a header has only numbers, and words that may stand beside those of increments."""
    return bool(_numbers(header))


def is_padded(header: str) -> bool:
    """Whether a header has a number such as `01`, as a borehole has and an increment does not."""
    return bool(re.search(r"(?i)spt[-_ ]?0\d(?![\d.,]| ?-)", header))


def _steps(headers: Row) -> list[tuple[tuple[float, ...], int]]:
    steps = sorted((numbers, at) for at, numbers in enumerate(map(_numbers, headers)) if numbers)
    parts = [step for step in steps if not squash(headers[step[1]]).endswith(("n30", "nspt30"))]
    return parts if len(parts) > 2 else steps  # N30 is their sum, unless it follows N15


@lru_cache(maxsize=4096)
def _numbers(header: str) -> tuple[float, ...]:
    if (
        not header
        or len(header) > 40
        or not _STEP.fullmatch(plain := squash(header))
        or _N60.fullmatch(plain)
        or is_padded(header)
    ):
        return ()
    text = unicodedata.normalize("NFKC", header).casefold()
    text = re.sub("|".join(_ORDINALS), lambda found: _ORDINALS[found[0]], text)
    return tuple(map(float, re.findall(r"\d+(?:\.\d+)?", text)))
