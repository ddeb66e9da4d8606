"""Spreadsheets: each sheet is a table, a list of boreholes, or of no concern."""

import re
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
from sandboil.readers.table.column_choice import lay_out
from sandboil.readers.table.file_tables import chosen, parsing, read_sheets
from sandboil.readers.table.header_rows import TITLE_ROWS, find_heading
from sandboil.readers.table.layout import SAMPLE_ROWS, SourceTable, check_size
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, TEXTS

_WHAT = Message("source.a_workbook")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_UNNAMED = re.compile(r"(?:sheet|シート|hoja|feuil|tabelle|foglio|planilha) ?\d*", re.IGNORECASE)


def _claims(file: File) -> bool:
    # Other zips have been opened as folders before a format is asked for.
    return file.head.startswith((b"PK\x03\x04", _COMPOUND_FILE))


def _read(file: File, options: ReadOptions) -> Logs:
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
        sheets[source] = partial(_table, book, name, marks, source, default_id, options)
    return read_sheets(sheets, options)  # type: ignore[arg-type]


def _table(
    book: Any, name: str, marks: Markup, source: str, default_id: str, options: ReadOptions
) -> SourceTable | None:
    check_size(marks.height, marks.width, MAX_SHEET_CELLS)
    with parsing(_WHAT):
        grid, left = _grid(book, name, marks)
    if grid.is_empty():
        return None
    top = grid.head(TITLE_ROWS + SAMPLE_ROWS).select(pl.all().str.strip_chars().fill_null(""))
    rows = [list(row) for row in top.iter_rows()]
    heading = find_heading(rows, options.columns)
    layout = lay_out(heading.headers, rows[heading.height :], options, heading.titles)
    cells = {"row": pl.int_range(1, len(grid) + 1, eager=True)}
    for column in layout.columns.values():
        if column.index is None:
            continue
        cells[column.name] = values = grid.to_series(column.index).clone()
        # A value in a merged cell holds for all its rows; a depth or N there is still one test.
        if column.name not in (*DEPTHS, *BLOW_COUNTS):
            for first, last in marks.merged.get(column.index + left, []):
                if heading.height <= first < min(last, len(values)):
                    values.scatter(range(first, min(last + 1, len(values))), values[first])
        # A stored 1.234 has a decimal point, whatever the text cells around it have.
        if column.name not in TEXTS and layout.decimal == "comma":
            cells[column.name] = values.str.replace(r"^(-?\d+)\.(\d{3})$", "${1}.${2}0")
    return SourceTable(source, default_id, layout, pl.DataFrame(cells)[heading.height :])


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
