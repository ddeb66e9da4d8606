"""Which rows of a table are data."""

import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.readers.table.cells import as_text
from sandboil.readers.table.layout import EmptyTableError, SourceTable
from sandboil.readers.table.vocabulary import TOTALS

_NOTE = r"(?i)^(?:[※*#`]|注|備考|出典|(?:note|remark|source)s?\b)"


def data_rows(table: SourceTable, problems: Problems) -> tuple[pl.DataFrame, bool]:
    """The rows of data, numbered by `at` and with title values; and whether the header recurs."""
    frame, used = table.cells, table.layout.columns
    depth = next((used[name] for name in ("depth_m", "top_m") if name in used), None)
    repeats = False
    if depth and frame[depth.name].dtype == pl.String:
        frame = frame.with_columns(as_text(frame[depth.name]))
        # The header may have been joined with a unit from the row below it.
        again = frame[depth.name].is_in([depth.header, depth.header.partition(" (")[0]])
        repeats, frame = again.any(), frame.filter(~again.fill_null(False))
    alone = pl.lit(False)
    if not depth or frame[depth.name].has_nulls() or frame[depth.name].dtype == pl.String:
        cells = (as_text(each) if each.dtype == pl.String else each for each in frame.drop("row"))
        filled = pl.sum_horizontal(0, *(each.is_not_null() for each in cells))
        frame = frame.with_columns(filled=filled).filter(pl.col("filled") > 0)
        alone = pl.col("filled") == 1
    for name in ("borehole_id", *([depth.name] if depth else [])):
        if frame.schema.get(name) == pl.String and "key" not in frame.columns:
            frame = _without_remarks(frame, name, alone, table.source, problems)
    if frame.is_empty():
        raise EmptyTableError
    titled = {name: pl.lit(each.value) for name, each in used.items() if each.index is None}
    return frame.drop("filled", strict=False).with_columns(**titled).with_row_index("at"), repeats


def _without_remarks(
    frame: pl.DataFrame, name: str, alone: pl.Expr, source: str, problems: Problems
) -> pl.DataFrame:
    """Leave out totals and footnotes, which would pass for boreholes."""
    remark = pl.col(name).is_in(TOTALS)
    if "filled" in frame.columns:
        remark |= alone & pl.col(name).str.contains(_NOTE)
    found = frame.select(remark.fill_null(False)).to_series()
    if not found.any():
        return frame
    cause = Message("cell.not_data")
    rows = frame.filter(found).select("row", value=name)
    problems.add_each(rows, "info", "not_data", cause, file=source)
    return frame.filter(~found)
