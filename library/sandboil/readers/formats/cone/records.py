"""Columns of numbers from the records of a sounding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sandboil.core.arrays import Floats, Ints
from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, to_number
from sandboil.readers.table.units import size_of, squash, unit_of

# A record's line in its file, or its number where records share a line, and its fields.
RawRecord = tuple[int, list[str]]
# What is measured in the unit of another column.
_UNIT_LIKE = {"open_water_m": "depth_m", "qt_mpa": "qc_mpa"}
_MOST_RECORDS, _MOST_CHARACTERS = 200_000, 32_000_000


@dataclass(frozen=True)
class Channel:
    """Where a quantity stands in each record, the size of its unit, and what marks a void."""

    field: int
    size: float = 1.0
    void: float = np.nan


def unit_size(quantity: str, unit: str) -> float:
    """What one `unit` is in the quantity's own, which its name ends with."""
    column = _UNIT_LIKE.get(quantity, quantity)
    known = unit_of(column, squash(unit))
    if not known:
        raise ReadError(Message("cone.unknown_unit", quantity=quantity, unit=repr(unit[:40])))
    return size_of(column, known)


def check_size(text: str, ending: str) -> None:
    """Refuse text that would fill the memory once it is split at each record's `ending`."""
    if len(text) > _MOST_CHARACTERS or text.count(ending) > _MOST_RECORDS:
        raise ReadError(Message("cone.too_long", records=_MOST_RECORDS, size=_MOST_CHARACTERS))


def columns_of(
    records: Sequence[RawRecord], channels: Mapping[str, Channel], widths: range, notes: Notes
) -> tuple[Ints, dict[str, Floats]]:
    """The rows of the whole records, and each channel's numbers with NaN for a void.

    A record whose count of fields is not among `widths` is left out: its columns may have shifted.
    """
    whole = [record for record in records if len(record[1]) in widths]
    if len(whole) < len(records):
        row, fields = next(record for record in records if len(record[1]) not in widths)
        count = len(records) - len(whole)
        cause = Message("cone.broken_records", count=count, found=len(fields), wanted=widths.start)
        if not whole:
            raise ReadError(cause)
        notes.add("error", "broken_row", cause, row)
    rows = np.array([row for row, _ in whole], np.int64)
    columns = {}
    for name, channel in channels.items():
        numbers = _numbers([fields[channel.field] for _, fields in whole], rows, name, notes)
        # Programs that keep single precision write 9.999 back as 9.9989996.
        void = np.abs(numbers - channel.void) <= 1e-6 * abs(channel.void)
        columns[name] = np.where(void | np.isinf(numbers), np.nan, numbers) * channel.size
    return rows, columns


def with_decimal_points(text: str, separator: str | None) -> str:
    """Numbers that have commas and never a point were written with a decimal comma."""
    return text if separator == "," or "." in text else text.replace(",", ".")


def _numbers(texts: list[str], rows: Ints, name: str, notes: Notes) -> Floats:
    try:
        return np.array([text or "nan" for text in texts], np.float64)
    except ValueError:
        numbers = np.array([to_number(text) for text in texts], np.float64)
    if bad := [at for at in np.flatnonzero(np.isnan(numbers)) if not is_blank(texts[at])]:
        cause = Message("cone.not_numbers", count=len(bad))
        notes.add("error", "unreadable_value", cause, int(rows[bad[0]]), name, texts[bad[0]])
    return numbers
