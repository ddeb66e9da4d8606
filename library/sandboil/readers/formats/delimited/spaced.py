"""Text whose columns are divided by spaces alone, as the input of many scripts is."""

import re
from collections.abc import Iterator

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.table.headers.header_rows import TITLE_ROWS, is_value, names_in
from sandboil.readers.table.headers.meanings import ColumnsOption
from sandboil.readers.table.layout import Row, names_tests

# Cells end at two spaces, or else at one, though not before a unit in brackets.
_GAPS = (re.compile(r"\s{2,}"), re.compile(r"\s+(?![\s(\[])"))
_LONGEST_HEADER = 500


def find_header(text: str, mapping: ColumnsOption) -> tuple[int, re.Pattern[str]] | None:
    """The first line that names a depth and a test, and what divides its cells."""
    lines = text.split("\n", TITLE_ROWS)[:TITLE_ROWS]
    for at, line in enumerate(lines):
        for gap in _GAPS:
            if names_tests(names_in(_cells(line[:_LONGEST_HEADER], gap), mapping)):
                return at, gap
    return None


def records(text: str, header_at: int, gap: re.Pattern[str]) -> Iterator[tuple[int, int, Row]]:
    """As `lines.records`. Spaces cannot show which cell is blank, so a short row is refused."""
    lines = text.split("\n")
    width = len(_cells(lines[header_at], gap))
    for at, line in enumerate(lines):
        cells = [line.strip()]
        if at == header_at:
            cells = _cells(line, gap)
        elif at > header_at and line.strip() and not line.lstrip().startswith("#"):
            ways = [_cells(line, _GAPS[0]), line.split()]
            cells = next((each for each in ways if len(each) == width), cells)
            if len(cells) != width and any(map(is_value, ways[1])):
                raise ReadError(Message("source.uneven_spaces", line=at + 1, count=width))
        yield at + 1, at + 2, cells


def _cells(line: str, gap: re.Pattern[str]) -> Row:
    return gap.split(line.strip().lstrip("#% "))
