"""Excel workbooks, in which text is always text."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.writers.export import Export, Writer
from sandboil.writers.geometry import as_plain_columns
from sandboil.writers.settings import settings_table

MOST_ROWS = 1_048_575  # below the header
_CELL_LETTERS = 32_767


def _refuse(export: Export) -> None:
    if export.count > MOST_ROWS:
        raise InputError({"f": Message("export.many_rows", most=MOST_ROWS, count=export.count)})


def _write(export: Export, path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "use_zip64": True, "tmpdir": path.parent}
    book = xlsxwriter.Workbook(path, options)
    book.set_properties({"created": datetime(2000, 1, 1)})  # the same result, the same bytes
    # An outline can be longer than a cell can hold.
    frames = (as_plain_columns(each, export.epsg) for each in export.frames())
    try:
        _fill(book, export.name, (frame.drop("wkt", strict=False) for frame in frames))
        _fill(book, "settings", [settings_table(export.outputs.summary)])
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # the system's own error
    finally:
        # After a failure the rows' files stay open, and so keep the disk full.
        for sheet in book.worksheets():
            with suppress(OSError):
                sheet.fh.close()


def _fill(book: Any, name: str, frames: Iterable[pl.DataFrame]) -> None:
    sheet, row = book.add_worksheet(name), 0
    by_kind = {pl.String: sheet.write_string, pl.Boolean: sheet.write_boolean}
    for frame in frames:
        if not row:
            sheet.freeze_panes(1, 1)
            for column, header in enumerate(frame.columns):
                sheet.set_column(column, column, max(len(header) + 2, 12))
                sheet.write_string(0, column, header, book.add_format({"bold": True}))
        writers = [by_kind.get(type(kind), sheet.write_number) for kind in frame.dtypes]
        for values in frame.with_columns(pl.col(pl.String).str.head(_CELL_LETTERS)).iter_rows():
            row += 1
            for column, value in enumerate(values):
                if value is not None:
                    writers[column](row, column, value)


WRITER = Writer(
    name="xlsx",
    media_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    extensions=(".xlsx",),
    write=_write,
    refuse=_refuse,
    load=lambda export: 10 * export.count,  # a cell at a time is that much slower
)
