"""Spreadsheets: each sheet is a grid of cells, on which tables are found."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.workbook import markup as sheet_markup
from sandboil.readers.formats.workbook.markup import MAX_SHEET_CELLS, Markup
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table.file_tables import chosen, read_sheets
from sandboil.readers.table.grids.grid import CellGrid
from sandboil.readers.table.grids.tables import tables_in
from sandboil.readers.table.layout import SourceTable, check_size
from sandboil.readers.table.vocabulary import TEXTS

_WHAT = Message("source.a_workbook")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_UNNAMED = re.compile(r"(?:sheet|シート|hoja|feuil|tabelle|foglio|planilha) ?\d*", re.IGNORECASE)


def _claims(file: File) -> bool:
    # Other zips have been opened as folders before a format is asked for.
    return file.head.startswith((b"PK\x03\x04", _COMPOUND_FILE))


def _read(file: File, options: ReadOptions) -> Sequence[Logs]:
    import fastexcel

    content = file.content
    with parsing(_WHAT):
        markup = sheet_markup.inspect(content)
        book = fastexcel.read_excel(content)
    sheets = {}
    for name in chosen(book.sheet_names, options):
        source = f"{file.source}[{name}]"
        default_id = name
        if _UNNAMED.fullmatch(name):
            default_id = file.stem if name == book.sheet_names[0] else f"{file.stem}[{name}]"
        marks = markup.get(name, Markup())
        sheets[source] = partial(_tables, book, name, marks, source, default_id, options)
    return read_sheets(sheets, options)


def _tables(
    book: Any, name: str, marks: Markup, source: str, default_id: str, options: ReadOptions
) -> list[SourceTable]:
    check_size(marks.height, marks.width, MAX_SHEET_CELLS)
    with parsing(_WHAT):
        grid, left = _grid(book, name, marks)
    if grid.is_empty():
        return []
    merged = {column - left: rows for column, rows in marks.merged.items()}
    numbers = pl.int_range(1, len(grid) + 1, eager=True)
    tables = tables_in(CellGrid(grid, numbers, merged=merged), source, default_id, options)
    return [_with_points(each) if each.layout.decimal == "comma" else each for each in tables]


def _with_points(table: SourceTable) -> SourceTable:
    """A stored 1.234 has a decimal point, whatever the text cells around it have."""
    numeric = [key for key, each in table.layout.columns.items() if each.name not in TEXTS]
    stored = pl.col(set(numeric) & set(table.cells.columns))
    points = stored.str.replace(r"^(-?\d+)\.(\d{3})$", "${1}.${2}0")
    return replace(table, cells=table.cells.with_columns(points))


def _grid(book: Any, name: str, marks: Markup) -> tuple[pl.DataFrame, int]:
    """Every cell as text, from the sheet's first row; and the first column that has a value."""

    load = partial(book.load_sheet, name, header_row=None, skip_rows=0)
    sheet = load(dtypes="string")
    texts, numbers = sheet.to_polars(), load(dtypes="float").to_polars()
    left = sheet.selected_columns[0].absolute_index if texts.width else 0
    columns = []
    for place, (text, number) in enumerate(zip(texts, numbers, strict=True)):
        # As text, fastexcel rounds a number to nine decimals.
        rounded = number.is_not_null() & (text.cast(pl.Float64, strict=False) != number)
        exact = number.cast(pl.String).zip_with(rounded.fill_null(False), text).alias(str(place))
        for row, shown in marks.cells.get(place + left, {}).items():
            if row < len(exact) and (shown != "%" or number[row] is not None):
                exact[row] = f"{number[row] * 100:.13g}%" if shown == "%" else shown
        columns.append(exact)
    return pl.DataFrame(columns), left


FORMAT = Format("workbook", _claims, _read)
