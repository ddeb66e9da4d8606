"""The top of a sheet: title rows, the header, and rows of symbols or units below it."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest

from sandboil.readers.table.header_meanings import IGNORE, LIKELY, meaning_of
from sandboil.readers.table.layout import Column, Row, names_tests
from sandboil.readers.table.units import is_unit, squash
from sandboil.readers.table.vocabulary import PER_BOREHOLE, TEXTS

TITLE_ROWS = 100
_VALUE = re.compile(r"\s*(?:g\.?l\.?)?\s*[-+−<>]?\s*[.,]?\d", re.IGNORECASE)
_LABELLED = re.compile(r"(.+?)\s*(?:[:=]\s*|\s(?=(?:GL\s?)?[-+]?\d)|(?=GL\s?[-+]\s?\d))(.+)")
_FILLERS = ("", ":", "=")
_FACTS = (*PER_BOREHOLE, "energy_ratio_pct")
Names = Mapping[str, str] | None


@dataclass(frozen=True)
class Heading:
    """The headers, the rows above them, and how many rows come before the data."""

    headers: Row
    titles: list[Row]
    height: int
    score: int


def find_heading(rows: list[Row], mapping: Names) -> Heading:
    """The first row that names a depth and an N; else the one that names the most."""
    rows = rows[: TITLE_ROWS + 3]
    named = []
    for number, row in enumerate(rows[:TITLE_ROWS]):
        names = _names(row, mapping)
        if names_tests(names):
            return _heading_at(rows, number, mapping)
        if names:
            named.append(number)
    filled = [sum(map(bool, row)) for row in rows[:TITLE_ROWS]]
    widest = filled.index(max(filled)) if filled else 0
    # A row of labels and their values is a title, and a header is about as wide as its table.
    numbers = [each for each in named if 2 * filled[each] > filled[widest]] or [widest]
    headings = [_heading_at(rows or [[]], number, mapping) for number in numbers]
    return max(headings, key=lambda each: each.score)


def facts_in(titles: list[Row], mapping: Names) -> Iterator[Column]:
    """The values that title rows give for the whole sheet, such as `Water table: 1.5 m`."""
    for number, row in enumerate(titles):
        below = titles[number + 1] if number + 1 < len(titles) else []
        for place in range(len(row)):
            for label, value in _pairs(row[place:], "".join(below[place : place + 1]), mapping):
                meaning = meaning_of(label, mapping)
                if not meaning or meaning.name not in _FACTS or meaning.objection or not value:
                    continue
                vague = meaning.name in TEXTS and (meaning.rank == LIKELY or label == "name")
                if not vague and (meaning.name in TEXTS or re.search(r"\d", value)):
                    yield Column(meaning.name, label, None, meaning.unit, 0, 1, value, number + 1)
                    break


def _pairs(cells: Row, below: str, mapping: Names) -> Iterator[tuple[str, str]]:
    """The ways in which the first of these cells may be a label with a value."""
    label = unicodedata.normalize("NFKC", cells[0][:200]).strip("# ")
    if not label:
        return
    meaning = meaning_of(label, mapping)
    after = [cell for cell in cells[1:6] if cell not in _FILLERS]
    if meaning and after and squash(after[0]) == "gl":
        after = ["".join(after[:2]), *after[2:]]
    if meaning and after and not meaning_of(after[0], mapping):
        unit = after[1] if after[1:] and is_unit(after[1]) and meaning.name not in TEXTS else ""
        yield label.rstrip(":= "), f"{after[0]} {unit}".strip()
    elif meaning and not meaning_of(below, mapping) and not re.search("[:=]", below):
        yield label.rstrip(":= "), below
    elif found := _LABELLED.fullmatch(label):
        inner = meaning_of(found[1], mapping)
        # Commas and spaces cut `GWL: 1,5` in two where the comma also divides cells.
        if inner and (inner.name not in TEXTS or re.search("[:=]", label)):
            cut = found[2][-1].isdigit() and after and re.fullmatch(r"\d+ ?\w*", after[0])
            yield (
                found[1],
                f"{found[2]},{after[0]}" if cut and inner.name not in TEXTS else found[2],
            )


def _names(row: Row, mapping: Names) -> set[str]:
    meanings = (meaning_of(cell, mapping) for cell in row if cell)
    return {each.name for each in meanings if each and not each.objection} - {IGNORE}


def _heading_at(rows: list[Row], number: int, mapping: Names) -> Heading:
    headers, height = rows[number], number + 1
    for below in range(number + 1, min(number + 4, len(rows))):
        if not any(rows[below]):
            continue
        if not _continues(headers, rows[below], mapping):
            break
        pairs = zip_longest(headers, rows[below], fillvalue="")
        headers, height = [_joined(*pair, mapping) for pair in pairs], below + 1
    titles = rows[:number]
    if titles and not any(map(_VALUE.match, titles[-1])):
        # A header that is merged over two rows has its text in the upper one.
        pairs = zip_longest(titles[-1], headers, fillvalue="")
        raised = [
            (upper, own) if own or not _names([upper], mapping) else ("", upper)
            for upper, own in pairs
        ]
        titles, headers = [*titles[:-1], [each[0] for each in raised]], [each[1] for each in raised]
    names = _names(headers, mapping)
    return Heading(headers, titles, height, len(names) + 100 * names_tests(names))


def _continues(headers: Row, row: Row, mapping: Names) -> bool:
    """Whether a row is more of the header: words and units, and no value under a known header."""
    pairs = list(zip_longest(headers, row, fillvalue=""))
    if any(_VALUE.match(cell) and _names([header], mapping) for header, cell in pairs):
        return False
    return any(
        is_unit(cell) or (_names([cell], mapping) and not _names([header], mapping) & {*TEXTS})
        for header, cell in pairs
        if cell
    )


def _joined(upper: str, lower: str, mapping: Names) -> str:
    if not upper or not squash(lower) or squash(lower) == squash(upper):
        return upper or lower
    both = f"{upper} {lower}" if lower[0] in "([（［" else f"{upper} ({lower})"
    together, alone = meaning_of(both, mapping), meaning_of(lower, mapping)
    return lower if alone and (not together or together.objection) and not is_unit(lower) else both
