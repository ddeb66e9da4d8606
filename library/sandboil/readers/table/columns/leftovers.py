"""What a file says that no rule reads: titles, footers, remarks, unknown columns, other sheets.

None of it is used. But where it touches a topic that bears on the result, and nothing that is used
settles that topic, a warning quotes it and names the option.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import filterfalse, islice, pairwise

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import names_soils
from sandboil.readers.table.columns.feet import signs_of_feet
from sandboil.readers.table.headers.header_rows import is_value, labelled
from sandboil.readers.table.headers.meanings import (
    IGNORE,
    MAPPED,
    OWN,
    ColumnsOption,
    if_so,
    is_about_a_person,
    is_unrelated,
    is_weight_or_stress,
    meaning_of,
    near_meanings,
    topics_in,
)
from sandboil.readers.table.layout import Column, Leftover, Row, TableLayout, TableNote
from sandboil.readers.table.units import squash
from sandboil.readers.table.values.blows import may_be_standard
from sandboil.readers.table.vocabulary import BLOW_COUNTS, LABORATORY, words_for

_MOST_TEXTS, _MOST_COLUMNS, _MOST_OF_A_TOPIC, _LONGEST = 200, 100, 3, 160
_OF_USED_HEADERS = {"feet", "level"}
# `Corrected N` and `Water content` over columns say nothing of the other columns.
_OF_UNUSED_HEADERS = {*_OF_USED_HEADERS, "hammer", "sampler", "doubt"}
_LABELLED_NAMES = ("water_table_m", "energy_ratio_pct", "predrill_m")
_LENGTH = re.compile(
    r"(?i)(?:gl ?)?-?[12]?\d(?:[.,]\d+)? ?(?:m|ft)"
)  # which a water table could be
_KINDS = set(words_for("kind"))
_QUANTITY = re.compile(r"(?i)(?:gl ?)?[-+]?[\d.,]+ ?\S{0,6}")


def collect(
    layout: TableLayout, titles: Sequence[Row], facts: Sequence[Column], mapping: ColumnsOption
) -> None:
    """Look through all that a table leaves unread. Only its whole file shows what stays open."""
    keep(layout, in_titles(titles, facts, mapping))
    keep(layout, [*_in_notes(layout), *_in_columns(layout, mapping), *signs_of_feet(layout)])


def keep(layout: TableLayout, found: Iterable[Leftover]) -> None:
    """Add to the layout the first few texts of each topic, and only one from a column."""
    for topic, text, key in found:
        kept = [each for each in layout.leftovers if each[0] == topic]
        repeats = any(text == each[1] or (key and key == each[2]) for each in kept)
        if not repeats and len(kept) < (1 if topic == "feet" else _MOST_OF_A_TOPIC):
            layout.leftovers.append((topic, text, key))


def doubts(layout: TableLayout, neighbours: Sequence[TableLayout] = ()) -> Iterator[TableNote]:
    """The warnings for a table's leftovers, beside the other tables of its file."""
    tables = [layout, *neighbours]
    tests = next((each for each in tables if each.holds_tests), None)
    for topic, text, key in layout.leftovers:
        if not _is_open(topic, tests, tables):
            continue
        if topic in (*_LABELLED_NAMES, "length"):
            why = Message("header.near", name=topic.replace("length", "water_table_m"), key=text)
            yield "warning", "unused_column", Message("header.unused", why=why), text
        else:
            advice = if_so({key: "sampler"}) if topic == "sampler" and key else ""
            if topic == "corrected" and tests:
                advice = tests.if_so(tests.given(*BLOW_COUNTS)[0], "n60")
            cause = Message.sentences(Message(f"remark.{topic}", text=repr(text)), advice)
            yield "warning", "unused_remark", cause, key


def sign_of_feet(layout: TableLayout) -> str | None:
    """What suggests that the table has lengths in feet, if anything does."""
    return next((text for topic, text, _ in layout.leftovers if topic == "feet"), None)


def _is_open(topic: str, tests: TableLayout | None, tables: Sequence[TableLayout]) -> bool:
    def given(name: str) -> list[Column]:
        return [column for each in tables for column in each.given(name)]

    if topic in ("water", "water_table_m"):  # a second level may be higher than the one in use
        return all(each.rank not in (MAPPED, OWN) for each in given("water_table_m"))
    driven = tests is None or tests.has(*BLOW_COUNTS)
    if topic in ("hammer", "energy_ratio_pct"):
        return driven and not given("energy_ratio_pct") and (tests is None or _is_raw(tests))
    if tests is None:
        return False
    return {
        "length": not given("water_table_m"),
        "feet": False,  # which concerns all the files, and is told when they are joined
        "predrill_m": tests.has("qc_mpa") and not given("predrill_m"),
        "corrected": _is_raw(tests),
        "sampler": driven and not tests.has("sampler"),
    }.get(topic, True)


def _is_raw(tests: TableLayout) -> bool:
    return tests.has("n_value", "blows")


def in_titles(
    titles: Sequence[Row], facts: Sequence[Column], mapping: ColumnsOption
) -> Iterator[Leftover]:
    """What titles say beside their `facts`. The topic of a label may be the column it gives."""
    read = {
        squash(text) for x in facts for text in (x.header, x.value or "", f"{x.header}{x.value}")
    }
    for row, next_row in pairwise([*titles, []]):
        cells = [
            (at, text)
            for at, each in enumerate(row[:_MOST_COLUMNS])
            if (text := each.lstrip(":：= "))
        ]
        said: list[str] = []  # a value does not repeat what its label said
        for (at, cell), (_, after) in pairwise([*cells, (0, "")]):
            if is_about_a_person(cell):
                break
            plain = unicodedata.normalize("NFKC", cell[: 5 * _LONGEST]).strip("# ")
            near_by = (after, "".join(next_row[at : at + 1]))
            beside = next(filter(_QUANTITY.fullmatch, near_by), "" if ":" in after else after)
            label, value = labelled(plain) or (plain.rstrip(":= "), beside)
            meaning = meaning_of(label, mapping)
            mapped = meaning.name if meaning and meaning.rank == MAPPED else None
            if mapped in LABORATORY and _QUANTITY.fullmatch(value):
                yield "mapped", label, None
            if mapped or {squash(label), squash(plain)} & read:
                continue
            near = near_meanings(label) if _QUANTITY.fullmatch(value) else []
            if name := next((each for each in near if each in _LABELLED_NAMES), None):
                yield name, label, None
            elif (
                not near
                and _LENGTH.fullmatch(value)
                and not (is_unrelated(label) or is_value(label) or topics_in(label))
            ):
                yield "length", label, None
            elif not (is_weight_or_stress(label) and _QUANTITY.fullmatch(value)):
                text = f"{plain} {beside}".strip()
                topics = [each for each in topics_in(text) if each in topics_in(f"{plain} 0")]
                yield from ((topic, text[:_LONGEST], None) for topic in topics if topic not in said)
                said = topics


def _in_notes(layout: TableLayout) -> Iterator[Leftover]:
    """A row with a single cell is a note, even among the tests or in the place of the header."""
    sparse = sum("" not in texts for texts in layout.sample) < 2
    rows = [layout.headers, *(zip(*layout.sample, strict=True) if sparse else ())]
    notes = ("".join(row) for row in rows if row.count("") == len(row) - 1)
    for text in islice(filterfalse(is_about_a_person, notes), _MOST_TEXTS):
        yield from ((topic, text[:_LONGEST], None) for topic in topics_in(text[: 5 * _LONGEST]))


def _in_columns(layout: TableLayout, mapping: ColumnsOption) -> Iterator[Leftover]:
    used = {each.index: each.name for each in layout.columns.values()}
    for at, (header, texts) in enumerate(
        zip(layout.headers[:_MOST_COLUMNS], layout.sample, strict=False)
    ):
        topics = topics_in(header[:_LONGEST])
        if at in used:
            yield from ((topic, header, None) for topic in topics if topic in _OF_USED_HEADERS)
            if used[at] != "soil":  # whose descriptions may speak of water
                continue
        key = layout.key_of(at)
        if (
            mapping.get(key.removeprefix(layout.scoped(""))) in (IGNORE, "")
            or is_about_a_person(header)
            or layout.unknown.get(key)
        ):
            continue
        cells = [text for text in dict.fromkeys(texts) if text and not is_about_a_person(text)]
        # A cone's tilt, a vertical hole and a flag that is never set say nothing.
        if at not in used and not layout.has("qc_mpa") and {*cells} - {"0", "90", "-90"}:
            text = f"{header}: {cells[0]}"[:_LONGEST]
            yield from ((topic, text, key) for topic in topics if topic in _OF_UNUSED_HEADERS)
        if at not in used and layout.holds_tests and _names_kinds(header, cells):
            yield "sampler", f"{header}: {', '.join(cells)}"[:_LONGEST], key
        worded = (text for text in cells if any(map(str.isalpha, text)))
        for text in islice(worded, _MOST_TEXTS):
            for topic in topics_in(text[: 5 * _LONGEST]):
                if at not in used or topic == "water":
                    yield topic, text[:_LONGEST], key


def _names_kinds(header: str, cells: Row) -> bool:
    """Whether a column such as `Type` sorts the tests by codes that are not known."""
    sorts = squash(header[:_LONGEST]) in _KINDS and 1 < len(cells) < 8
    return sorts and not all(map(may_be_standard, cells)) and not names_soils(cells)
