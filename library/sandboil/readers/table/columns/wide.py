"""Tables with a column of N for each borehole, headed by its id."""

import re
from collections.abc import Sequence

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import is_count, share_of
from sandboil.readers.table.headers.header_rows import BOREHOLE, is_value
from sandboil.readers.table.headers.increments import is_step
from sandboil.readers.table.headers.meanings import SURE, ColumnsOption, meaning_of
from sandboil.readers.table.layout import Column, Row, TableLayout
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import (
    BOREHOLE_NUMBERS,
    COORDINATES,
    DEPTHS,
    MEASURING,
    words_for,
)

_ACROSS = (*BOREHOLE_NUMBERS, "energy_ratio_pct", *COORDINATES)
_OTHER_TESTS = set(words_for("other_sampler"))


def settle(layout: TableLayout, titles: Sequence[Row], mapping: ColumnsOption) -> None:
    """Under a depth and no N, headers such as `BH-1` and `BH-2` may each be over blow counts."""
    if not layout.has(*DEPTHS) or layout.has("borehole_id", *layout.position):
        return
    found = [layout.columns[key] for key in layout.parts("n_value")]  # mapped, but not to be summed
    if not layout.has(*MEASURING):
        found = [
            Column("n_value", layout.headers[at], at, rank=SURE)
            for at in layout.unknown_places()
            if _series(layout.headers[at]) is not None
            and share_of(layout.sample[at], is_count) > 0.7
        ]
    series = {_series(each.header) for each in found} if found[1:] else {None}
    if None not in series and len(series) < len(found):
        layout.notes = [each for each in layout.notes if each[1] != "increments"]
        layout.use(*found)
        layout.wide = True
        cause = Message("header.wide", first=repr(found[0].header), last=repr(found[-1].header))
        layout.note("warning", "wide_table", cause, found[0].header)
        _add_rows_across(layout, [each.index or 0 for each in found], titles, mapping)


def _series(header: str) -> str | None:
    """The letters of a header that names a borehole, as `BH-1` does and `FC1` or `DCP1` do not."""
    letters = re.sub(r"\d.*", "", squash(header[:200])).removeprefix("n")
    meaning = meaning_of(letters)
    other = letters in _OTHER_TESTS or (meaning and meaning.name != "borehole_id")
    return letters if BOREHOLE.fullmatch(header) and not is_step(header) and not other else None


def _add_rows_across(
    layout: TableLayout, places: list[int], titles: Sequence[Row], mapping: ColumnsOption
) -> None:
    """A row such as `GWL | 1.2 | 2.0` has a value for each borehole."""
    for row in titles:
        label = next(filter(None, row[: places[0]]), "").rstrip(":= ")
        values = ["".join(row[at : at + 1]) for at in places]
        # A lone value is that of a title, which says nothing of whose it is.
        if sum(map(bool, values)) < 2 or not any(map(is_value, values)):
            continue
        found = meaning_of(label, mapping)
        if not found or found.objection or found.is_height or found.name not in _ACROSS:
            layout.unused(label, Message("header.unknown"), "warning")
        elif not layout.has(found.name):
            first = next(filter(is_value, values))
            layout.use(Column(found.name, label, None, found.unit, found.rank, value=first))
            layout.across[found.name] = values
