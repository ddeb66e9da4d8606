"""The top of a sheet: title rows, the header, and rows of symbols or units below it."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from sandboil.readers.blow_counts import parse_blows
from sandboil.readers.table.headers.hole_names import hole_in
from sandboil.readers.table.headers.increments import counted_steps, is_step
from sandboil.readers.table.headers.meanings import (
    IGNORE,
    VAGUE,
    ColumnsOption,
    meaning_of,
    topics_in,
    unit_in,
)
from sandboil.readers.table.layout import Column, Row, names_tests
from sandboil.readers.table.notation import names_datum
from sandboil.readers.table.units import is_qualifier, is_unit, squash, unit_of
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, LENGTHS, PER_BOREHOLE, TEXTS

TITLE_ROWS, ROWS_ABOVE = 100, 2
VALUE = re.compile(r"""(?i)^[\s'="]*(?:g\.?l\.?)?\s*[-+−－<>]?\s*[.,]?\d""")
_LABELLED = re.compile(r"(.+?)\s*(?:[:=]\s*|\s(?=(?:GL\s?)?[-+]?\d)|(?=GL\s?[-+]\s?\d))(.+)")
_AFTER_LABEL, _BRACKETS = ":：= ", "([（［"
_FACTS = (*PER_BOREHOLE, "energy_ratio_pct")


@dataclass(frozen=True)
class Heading:
    """The headers, the rows above them, and how many rows come before the data."""

    headers: Row
    titles: list[Row]
    height: int
    score: int
    lifted: int = 0  # how many of the last titles gave their words to the headers


def is_value(cell: str) -> bool:
    """Whether a cell begins as a number does."""
    return bool(VALUE.match(cell))


def find_heading(rows: list[Row], mapping: ColumnsOption) -> Heading:
    """The first row that names a depth and an N; else the one that names the most."""
    rows = rows[: TITLE_ROWS + 3]
    named = []
    for number, row in enumerate(rows[:TITLE_ROWS]):
        names = names_in(row, mapping)
        if names_tests(names):
            return heading_at(rows, number, mapping)
        if names and not is_value(next(filter(None, row))):  # `1, 4, silt` is data
            named.append(number)
    filled = [sum(map(bool, row)) for row in rows[:TITLE_ROWS]]
    widest = filled.index(max(filled)) if filled else 0
    # A row of labels and their values is a title, and a header is about as wide as its table.
    numbers = [each for each in named if 2 * filled[each] > filled[widest]] or [widest]
    headings = [heading_at(rows or [[]], number, mapping) for number in numbers]
    return max(headings, key=lambda each: (each.score, -sum(map(is_value, each.headers))))


def facts_in(titles: list[Row], mapping: ColumnsOption, first_row: int = 1) -> Iterator[Column]:
    """The values that title rows give for the whole sheet, such as `Water table: 1.5 m`."""
    for number, row in enumerate(titles):
        below = titles[number + 1] if number + 1 < len(titles) else []
        for place in (place for place, cell in enumerate(row) if cell):
            for label, value in _pairs(row[place:], "".join(below[place : place + 1]), mapping):
                if fact := _fact(label, value, mapping):
                    yield replace(fact, row=first_row + number)
                    break


def _fact(label: str, value: str, mapping: ColumnsOption) -> Column | None:
    meaning = meaning_of(label, mapping)
    if not meaning or meaning.name not in _FACTS or meaning.objection or not value:
        return None
    name, numbered = meaning.name, re.search(r"\d", value)
    vague = meaning.rank == VAGUE and name in (*TEXTS, "elevation_m")
    personal = label == "name" or (squash(label) == "name" and not numbered)
    if vague or personal or not (numbered or name in TEXTS):
        return None
    is_height = meaning.is_height or (name == "water_table_m" and names_datum(value))
    return Column(name, label, None, meaning.unit, meaning.rank, value=value, is_height=is_height)


def labelled(text: str) -> tuple[str, str] | None:
    """A label and the number after it, as in `Water struck at 2 m`, whether or not it is known."""
    found = _LABELLED.fullmatch(text[:200])
    return (found[1], found[2]) if found and is_value(found[2]) else None


def _pairs(cells: Row, below: str, mapping: ColumnsOption) -> Iterator[tuple[str, str]]:
    """The ways in which the first of these cells may be a label with a value."""
    label = unicodedata.normalize("NFKC", cells[0][:200]).strip("# ")
    if not label:
        return
    meaning = meaning_of(label, mapping)
    if meaning and meaning.is_height and labelled(label):
        meaning = None  # any words may follow those of an elevation, and here they are its value
    after = list(filter(None, (cell.lstrip(_AFTER_LABEL) for cell in cells[1:6])))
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


def names_in(row: Row, mapping: ColumnsOption) -> set[str]:
    """The columns that a row would give if it were the header."""
    meanings = (meaning_of(cell, mapping) for cell in row if cell)
    names = {each.name for each in meanings if each and not each.objection} - {IGNORE}
    return names | {"n_value"} if names and counted_steps(row) else names


def heading_at(rows: list[Row], number: int, mapping: ColumnsOption) -> Heading:
    """The header that begins at a row, joined with the rows of its words above and below."""
    headers, height = rows[number], number + 1
    if not names_in(headers, mapping) and 2 * sum(map(is_value, headers)) > sum(map(bool, headers)):
        return Heading([""] * len(headers), rows[:number], number, 0)  # the table has none
    for below in range(number + 1, min(number + 4, len(rows))):
        if not any(rows[below]):
            continue
        if not _continues(headers, rows[below], mapping):
            break
        headers, height = joined(headers, rows[below], mapping), below + 1
    titles, lifted = rows[:number], 0
    for count, row in enumerate(reversed(titles[-ROWS_ABOVE:]), 1):
        if not any(row) or any(map(is_value, row)):
            break
        if _begins(row, headers, mapping):
            headers, titles[-count] = _lifted(row, headers, mapping)
            lifted = count
    names = names_in(headers, mapping)
    return Heading(headers, titles, height, len(names) + 100 * names_tests(names), lifted)


def _begins(row: Row, headers: Row, mapping: ColumnsOption) -> bool:
    """Whether the row above the headers has names that those lack, or only qualify."""
    for upper, own in zip_longest(row, headers, fillvalue=""):
        names = names_in([upper], mapping)
        if (names and (not own or hole_in(own))) or _corrects(upper, own, mapping):
            return True
        if upper and _qualifies(own, upper, [*row, *headers], mapping):
            return bool(names & {*LENGTHS}) or own[0] in _BRACKETS or not meaning_of(own, mapping)
    return False


def _lifted(row: Row, headers: Row, mapping: ColumnsOption) -> tuple[Row, Row]:
    """The headers with the words above them that they need, and what is left of that row."""
    new, left = [], []
    for upper, own, both in zip_longest(row, headers, joined(row, headers, mapping), fillvalue=""):
        meaning = meaning_of(both, mapping)
        needed = (
            not own
            or _qualifies(own, upper, headers, mapping)
            or (meaning and meaning.name not in TEXTS)
        )
        new.append(both if needed else own)
        left.append(upper if new[-1] == own else "")
    return new, left


def _qualifies(lower: str, upper: str, others: Row, mapping: ColumnsOption) -> bool:
    """Whether a word only says how the quantity above it is given, as `(GL-m)` and `EL` do.

    So does `Depth` below the water, unless the `others` leave the tests no other depth.
    """
    if (names_in([upper], mapping), names_in([lower], mapping)) == ({"water_table_m"}, {"depth_m"}):
        return sum(bool(names_in([each], mapping) & {*DEPTHS}) for each in others) > 1
    return is_qualifier(lower) or (lower[:1] in [*_BRACKETS] and not meaning_of(lower, mapping))


def _corrects(upper: str, lower: str, mapping: ColumnsOption) -> bool:
    """Whether a word or two, and no sentence, call the N below them a corrected one."""
    return (
        names_in([lower], mapping) == {"n_value"}
        and len(upper) < 15
        and "corrected" in topics_in(upper)
    )


def _continues(headers: Row, row: Row, mapping: ColumnsOption) -> bool:
    """Whether a row is more of the header: words and units, and no value under a known header."""
    if any(
        is_value(fact.value or "") and fact.name not in TEXTS
        for fact in (*facts_in([headers], mapping), *facts_in([row[:2]], mapping))
    ):
        return False  # labels with their values are a title
    pairs = list(zip_longest(headers, row, fillvalue=""))
    depths = [cell for header, cell in pairs if names_in([header], mapping) & {*DEPTHS}]
    counts = [cell for header, cell in pairs if names_in([header], mapping) & {*BLOW_COUNTS}]
    if depths and not any(map(is_value, depths)) and counted_steps(row):
        return True
    if depths and not any(depths) and sum(bool(hole_in(cell)) for cell in row) > 1:
        return not any(map(is_value, row))
    # Words under a header that spans columns, as `Observed` and `Corrected` under `N`.
    spanned = any(cell and not header for header, cell in pairs) and depths and not any(depths)
    if spanned and any(each and parse_blows(each)[0] is None for each in counts):
        return not any(map(str.isdecimal, row))
    if any(is_value(cell) and names_in([header], mapping) for header, cell in pairs):
        return False
    return any(
        is_unit(cell) or (names_in([cell], mapping) and not names_in([header], mapping) & {*TEXTS})
        for header, cell in pairs
        if cell
    )


def _repeats_unit(upper: str, lower: str) -> bool:
    """`GWL (m)` over `m` must not add up to millimetres, nor `FC (%)` over `%` to no unit."""
    meaning = meaning_of(upper)
    name = meaning.name if meaning else "depth_m"
    unit = unit_in(upper, name)
    return bool(unit) and unit == unit_of(name, squash(lower))


def joined(uppers: Row, lowers: Row, mapping: ColumnsOption) -> Row:
    """Two rows of a header as one. An upper cell spans the blank ones to its right."""
    headers, spanning, steps = [], "", counted_steps(lowers)
    for upper, lower in zip_longest(uppers, lowers, fillvalue=""):
        spanning = upper or spanning
        if steps and is_step(lower):  # `SPT N` over a column for each increment
            headers.append(lower)
        elif not squash(lower) or squash(lower) == squash(upper) or _repeats_unit(upper, lower):
            headers.append(upper or lower)
            spanning = spanning if lower else ""
        else:
            qualifies = _qualifies(lower, spanning, [*uppers, *lowers], mapping)
            headers.append(_one_header(upper, spanning, lower, qualifies, mapping))
    return headers


def _one_header(
    upper: str, spanning: str, lower: str, qualifies: bool, mapping: ColumnsOption
) -> str:
    both = f"{spanning} {lower}" if lower[0] in _BRACKETS else f"{spanning} ({lower})"
    above, alone, together = (meaning_of(each, mapping) for each in (spanning, lower, both))
    if qualifies and (upper or (above and above.name in LENGTHS)):
        return both
    if not alone:
        return both if upper or names_in([both], mapping) & {*BLOW_COUNTS} else lower
    # A known word stands by itself, unless the two make a name. Any words may follow a text's.
    named = (
        together and not together.objection and (together.name not in TEXTS or alone.name in TEXTS)
    )
    if upper and (named or is_unit(lower) or _corrects(upper, lower, mapping)):
        return both
    # `Depth (ft)` over `From` and `To` gives its unit to both.
    unit = not alone.unit and alone.name in DEPTHS and unit_in(spanning, alone.name)
    return f"{lower} ({unit})" if unit else lower
