"""Tables from formats that have named and typed columns."""

from dataclasses import replace

import polars as pl

from sandboil.readers.options import ReadOptions
from sandboil.readers.table.columns.laying_out import lay_out
from sandboil.readers.table.layout import (
    MAX_CELLS,
    SAMPLE_ROWS,
    SourceTable,
    TableLayout,
    check_size,
)
from sandboil.readers.table.values.cells import as_text

GEOMETRY = "geometry"


def layout_of(
    frame: pl.DataFrame, source: str, options: ReadOptions, crs: str | None, whole: bool
) -> TableLayout:
    """The layout of a frame, of which the first rows are enough. `whole` if it has no others."""
    texts = [_as_sample(each) for each in frame.head(SAMPLE_ROWS)]
    sample = [list(row) for row in zip(*texts, strict=True)]
    return replace(
        lay_out(source, frame.columns, sample, options, crs=crs, whole=whole), typed=True
    )


def cells_of(frame: pl.DataFrame, layout: TableLayout, first_row: int = 1) -> pl.DataFrame:
    """The used columns under Sandboil's names, with rows numbered."""
    headers = {name: layout.headers[at] for name, at in layout.places.items()}
    used = {name: _plain(frame[x], name) for name, x in headers.items() if x in frame}
    return pl.DataFrame({"row": pl.int_range(first_row, first_row + len(frame), eager=True)} | used)


def table_of(
    frame: pl.DataFrame, source: str, default_id: str, options: ReadOptions, crs: str | None = None
) -> SourceTable:
    """A whole frame as a table."""
    layout = layout_of(frame, source, options, crs, len(frame) <= SAMPLE_ROWS)
    return SourceTable.of(source, default_id, layout, cells_of(frame, layout))


def with_geometry(frame: pl.DataFrame, shapes: list[bytes | None]) -> pl.DataFrame:
    """A layer's attributes with its WKB, unless no feature has any."""
    if not any(shapes):
        return frame
    geometry = pl.Series(GEOMETRY, shapes, pl.Binary)
    return frame.with_columns(geometry) if frame.width else geometry.to_frame()


def frame_of_values(rows: list[dict[str, object]]) -> pl.DataFrame:
    """Rows of Python values, whose types may differ within a column, as a frame."""
    headers = list(dict.fromkeys(key for row in rows for key in row))
    check_size(len(rows), len(headers), MAX_CELLS // 4)
    return pl.DataFrame({_valid(key): _series([row.get(key) for row in rows]) for key in headers})


def _series(values: list[object]) -> pl.Series:
    types = set(map(type, values)) - {type(None)}
    if types <= {float, int} and not any(type(x) is int and abs(x) > 2**53 for x in values):
        return pl.Series(values, dtype=pl.Int64 if types == {int} else pl.Float64, strict=False)
    return pl.Series([text_of(each) for each in values], dtype=pl.String)


def text_of(value: object) -> str | None:
    """A Python value as the text of a cell."""
    if isinstance(value, list | dict | bytes):
        return f"({type(value).__name__})"
    return None if value is None else _valid(str(value))


def _valid(text: str) -> str:
    """JSON can spell half of a surrogate pair, which is not text."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _plain(column: pl.Series, name: str = "") -> pl.Series:
    """A column as Float64 or text, or WKB."""
    kind = column.dtype
    if kind == pl.Binary and name == GEOMETRY:
        return column
    if kind.is_nested() or kind in (pl.Binary, pl.Object, pl.Duration):
        return column.is_not_null().replace_strict({True: "(…)"}, default=None)
    if kind == pl.Float32:  # so that 1.3 stays 1.3
        return column.cast(pl.String).cast(pl.Float64)
    return column if kind == pl.Float64 or kind.is_integer() else column.cast(pl.String)


def _as_sample(column: pl.Series) -> list[str]:
    return as_text(_plain(column)).fill_null("").to_list()
