"""The text of an AGS4 file as groups of rows, with numbers in Sandboil's units."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.profiles import WATER_KN_M3
from sandboil.readers.formats.fieldwork.notes import Notes, plain
from sandboil.readers.text import decode

_ROW_START = re.compile(r'[\ufeff\s]*("?)(GROUP|HEADING|UNIT|TYPE|DATA)\1 *([,;\t])', re.IGNORECASE)
_MOST_LINES = 2_000_000  # each becomes several objects
_LENGTHS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "μm": 1e-6, "ft": 0.3048, "in": 0.0254}
_DENSITIES = dict.fromkeys(("mg/m3", "g/cm3", "t/m3"), 1.0)
_DENSITIES |= {"kg/m3": 0.001, "kn/m3": 1 / WATER_KN_M3, "pcf": 0.0160185, "lb/ft3": 0.0160185}


@dataclass(frozen=True)
class DataRow:
    """A DATA row. `units` is its group's UNIT row."""

    line: int
    cells: dict[str, str]
    units: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "").strip()

    def number(self, heading: str, notes: Notes, unit: str | None = None) -> float | None:
        """A cell's number. `unit` is the one wanted, and the one taken if the file gives none."""
        number = notes.number(self[heading], self.line, heading)
        written = plain(self.units.get(heading, "")).casefold()
        if number is None or unit is None or written in ("", "-", unit):
            return number
        sizes = _LENGTHS_M if unit in _LENGTHS_M else _DENSITIES
        if written not in sizes:
            said = {"heading": heading, "unit": repr(written[:20]), "units": list(sizes)}
            raise ReadError(Message("ags.unknown_unit", **said))
        return round(number * sizes[written] / sizes[unit], 9)


def read_groups(
    content: bytes, encoding: str | None, wanted: Collection[str], notes: Notes
) -> dict[str, list[DataRow]]:
    """The rows of the wanted groups. A group that is given twice is joined."""
    if max(content.count(b"\n"), content.count(b"\r")) > _MOST_LINES:
        raise ReadError(Message("ags.too_long", lines=_MOST_LINES))
    groups: dict[str, list[DataRow]] = {name: [] for name in wanted}
    text = _text(content, encoding)
    group = ""
    headings: list[str] = []
    units: dict[str, str] = {}
    rows = list(_rows(text))
    for line, kind, separator, written in rows:
        if group not in groups and kind != "GROUP":
            continue
        cells = _cells(written, separator, len(headings) if kind == "DATA" else None)
        if kind == "GROUP":
            group, headings, units = "".join(cells[1:2]).strip().upper(), [], {}
        elif kind == "HEADING":
            headings = [cell.strip().upper() for cell in cells]
            while not headings[-1]:
                headings.pop()  # a spreadsheet pads every row to the widest
        elif kind == "UNIT":
            units.update(zip(headings, cells, strict=False))
        elif kind == "DATA" and _fits(cells, len(headings)):
            groups[group].append(DataRow(line, dict(zip(headings, cells, strict=False)), units))
        elif kind == "DATA":
            cause = Message("ags.broken_row", count=len(headings), group=group)
            notes.add("error", "broken_row", cause, line, value="".join(cells[1:2]) or None)
    if rows and _is_cut(rows[-1][3], text):
        raise ReadError(Message("ags.cut_short", line=rows[-1][0]))
    return groups


def _text(content: bytes, encoding: str | None) -> str:
    try:
        return decode(content, encoding)[0]
    except ReadError:
        # Files are pasted together from several programs. What matters in them is ASCII.
        return "\n".join(map(_line, content.splitlines()))


def _line(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _rows(text: str) -> Iterator[tuple[int, str, str, str]]:
    """Line, kind, separator and text. A line that starts no row goes on with the one before."""
    start: tuple[int, str, str] | None = None
    lines: list[str] = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text.replace("\0", "")), start=1):
        if found := _ROW_START.match(line):
            if start:
                yield *start, " ".join(lines)
            start, lines = (
                (number, found[2].upper(), found[3]),
                [line[found.start(1) :].rstrip(" ")],
            )
        elif line.strip(",;\t \x1a") not in ("", '""'):
            lines.append(line)
    if start:
        yield *start, " ".join(lines)


def _cells(written: str, separator: str, expected: int | None) -> list[str]:
    try:
        cells = next(csv.reader([written], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [written[:4]]
    if expected is None or _fits(cells, expected):
        return cells
    # A lone quote for inches, as in 6" casing, upsets a strict reading.
    return written.strip().removeprefix('"').removesuffix('"').split(f'"{separator}"')


def _fits(cells: list[str], headings: int) -> bool:
    return 0 < headings <= len(cells) and not "".join(cells[headings:]).strip()


def _is_cut(last_row: str, text: str) -> bool:
    """Whether the file stops inside a row of quoted cells."""
    if text.rstrip(" \x1a\0").endswith(("\n", "\r")) or not last_row.startswith('"'):
        return False
    return last_row.count('"') % 2 == 1 or last_row.endswith(",")
