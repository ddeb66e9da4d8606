"""Delimited text as cells: by polars where it is regular, else line by line."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.table.grids.grid import CellGrid
from sandboil.readers.table.layout import (
    MAX_CELLS,
    MAX_COLUMNS,
    SHIFTED_ROW,
    Row,
    TableLayout,
    check_size,
)

_BATCH_ROWS = 20_000
_NEWLINE, _QUOTE = ord("\n"), ord('"')


def count_lines(content: bytes) -> int:
    """The number of line ends."""
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == _NEWLINE))


def quotes_span_lines(content: bytes) -> bool:
    """Whether some line leaves a quote open, so that a line may not be a row."""
    if b'"' not in content:
        return False
    codes = np.frombuffer(content, np.uint8)
    quotes = np.flatnonzero(codes == _QUOTE)
    before = np.searchsorted(quotes, np.flatnonzero(codes == _NEWLINE))
    return bool(len(quotes) % 2 or (before % 2).any())


def records(text: str, separator: str, line: int = 1) -> Iterator[tuple[int, int, Row]]:
    """Each row's first line, the line after its last, and its trimmed cells."""
    lines = io.StringIO(text.replace("\r", "").replace("\0", "\ufffd"), newline="\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = line
    try:
        for cells in reader:
            end = line + reader.line_num
            if end - start > 1:
                _check_quotes(cells, separator, start)
            yield start, end, [cell.strip() for cell in cells]
            start = end
    except csv.Error as error:
        raise ReadError(Message("source.broken_line", line=start, detail=error)) from error


def cells_of(
    content: bytes, line: int, separator: str, width: int, layout: TableLayout, typed: Sequence[str]
) -> pl.DataFrame:
    """The used columns of UTF-8 lines, the first of which is `line`.

    `typed` are the columns that are expected to hold plain numbers.
    """
    used = layout.places
    lines = count_lines(content) + (not content.endswith(b"\n"))
    # polars takes the width from the first line, which may be a short or an empty one.
    padded = (separator * (width - 1) + "\n").encode() + content
    for numbers in (
        [{used[name] for name in typed}, set()]
        if typed and not layout.may_be_layer
        else [set[int]()]
    ):
        schema = {str(at): pl.Float64 if at in numbers else pl.String for at in range(width)}
        try:
            frame = pl.read_csv(padded, has_header=False, separator=separator, schema=schema)[1:]
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            continue
        beyond = frame.get_columns()[len(layout.headers) :]
        if len(frame) != lines or any(each.count() for each in beyond):
            break
        named = {name: frame[str(at)] for name, at in used.items()}
        return pl.DataFrame({"row": pl.int_range(line, line + lines, eager=True)} | named)
    return _irregular(content.decode(), line, separator, len(layout.headers), used)


def grid_of(rows: Iterable[tuple[int, int, Row]]) -> CellGrid:
    """Every cell of some `records`, for a file that is more than one plain table."""
    frames, count, width = [], 0, 1
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        widths = [min(len(cells), MAX_COLUMNS + 1) for _, _, cells in batch]
        check_size(count := count + len(batch), width := max(width, *widths), MAX_CELLS // 2)
        columns = {
            str(at): [(cells[at] or None) if at < len(cells) else None for _, _, cells in batch]
            for at in range(width)
        }
        frame = pl.DataFrame(columns, dict.fromkeys(columns, pl.String))
        frames.append(
            frame.with_columns(line=pl.Series([each[0] for each in batch]), width=pl.Series(widths))
        )
    whole = pl.concat(frames, how="diagonal", rechunk=True)
    return CellGrid(whole.drop("line", "width"), whole["line"], whole["width"])


def _irregular(
    text: str, line: int, separator: str, width: int, used: dict[str, int]
) -> pl.DataFrame:
    rows = []
    for start, _, cells in records(text, separator, line):
        shifted = any(cells[width:])
        values = [
            None if at >= len(cells) or (shifted and name != "borehole_id") else cells[at] or None
            for name, at in used.items()
        ]
        rows.append((start, SHIFTED_ROW.json if shifted else None, *values))
    schema = {"row": pl.Int64, **dict.fromkeys(["fault", *used], pl.String)}
    return pl.DataFrame(rows, schema, orient="row")


def _check_quotes(cells: Row, separator: str, line: int) -> None:
    """A quote that is never closed swallows the rows below it."""
    number = re.compile(rf"(?:\n|{re.escape(separator)})[-\d.]+{re.escape(separator)}")
    for cell in cells:
        rows_within = cell.count(separator) >= len(cells) - 1 and number.search(cell)
        if "\n" in cell and rows_within:
            raise ReadError(Message("source.open_quote", line=line))
