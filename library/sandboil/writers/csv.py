"""CSV that Japanese Excel opens unharmed."""

import codecs
import io
from collections.abc import Iterable, Iterator

import polars as pl

from sandboil.writers.export import Export, Writer
from sandboil.writers.geometry import as_plain_columns

# What spreadsheets take for the start of a formula, in half and full width.
_FORMULA = r"^\s*[=+\-@＝＋－＠]|^[\t\r]"
# Columns of our own words, which need no guard.
_OURS = ("method", "status", "pl_class", "rank", "soil", "flags", "reason", "wkt")


def csv_pieces(frames: Iterable[pl.DataFrame], mark: bool = True) -> Iterator[bytes]:
    """Frames as one CSV file. Text that would become a formula gets an apostrophe before it."""
    if mark:
        yield codecs.BOM_UTF8  # without it, Japanese Excel reads the file as cp932
    for number, frame in enumerate(frames):
        guarded = [
            pl.when(risky).then("'" + pl.col(column.name)).otherwise(column).alias(column.name)
            for column in frame
            if column.dtype == pl.String
            and column.name not in _OURS
            and (risky := column.str.contains(_FORMULA)).any()
        ]
        frame.with_columns(guarded).write_csv(piece := io.BytesIO(), include_header=not number)
        yield piece.getvalue()


def _stream(export: Export) -> Iterator[bytes]:
    return csv_pieces(as_plain_columns(frame, export.epsg) for frame in export.frames())


WRITER = Writer(
    name="csv", media_type="text/csv; charset=utf-8", extensions=(".csv",), stream=_stream
)
