"""Which rows of a table are data."""

import re

import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.readers.table.headers.meanings import is_about_a_person
from sandboil.readers.table.layout import EmptyTableError, SourceTable
from sandboil.readers.table.spellings import spellings
from sandboil.readers.table.values.cells import as_text, is_tidy
from sandboil.readers.table.vocabulary import DITTO, TOTALS

NOTE = re.compile(rf"(?i)^(?:[※*#`]|注|備考|出典|(?:{'|'.join(spellings('other', 'note'))})\b)")


def data_rows(table: SourceTable, problems: Problems) -> tuple[pl.DataFrame, bool]:
    """The rows of data, numbered by `at` and with title values; and whether the header recurs."""
    frame, used = table.cells, table.layout.columns
    titles = {name: each.value for name, each in used.items() if each.index is None}
    depth = next(iter(table.layout.given("depth_m", "top_m")), None)
    repeats = table.header_recurs
    for row, text in table.notes_below:
        problems.add(
            "info",
            "not_data",
            Message("cell.not_data"),
            file=table.source,
            row=row,
            value=None if is_about_a_person(text) else text,
        )
    if depth and frame[depth.name].dtype == pl.String:
        frame = frame.with_columns(as_text(frame[depth.name]))
        # The header may have been joined with a unit from the row below it.
        again = frame[depth.name].is_in([depth.header, depth.header.partition(" (")[0]])
        repeats, frame = repeats or again.any(), frame.filter(~again.fill_null(False))
    alone = pl.lit(False)
    sparse = not depth or frame[depth.name].has_nulls() or frame[depth.name].dtype == pl.String
    if sparse and table.layout.headers:
        cells = (
            as_text(each) if each.dtype == pl.String else each
            for each in frame.drop("row", *titles, strict=False)
        )
        filled = pl.sum_horizontal(0, *(each.is_not_null() for each in cells))
        frame = frame.with_columns(filled=filled).filter(pl.col("filled") > 0)
        alone = pl.col("filled") == 1
    for name in ("borehole_id", *([depth.name] if depth else [])):
        if frame.schema.get(name) == pl.String and "key" not in frame.columns:
            frame = _without_remarks(frame, name, alone, table.source, problems)
    titled = {name: pl.lit(value) for name, value in titles.items() if name not in frame.columns}
    if frame.is_empty():
        raise EmptyTableError
    frame = frame.drop("filled") if "filled" in frame else frame
    frame = (frame.with_columns(**titled) if titled else frame).with_row_index("at")
    for name in ("borehole_id", "soil"):
        if len(keys := table.layout.parts(name)) > 1:
            frame = frame.with_columns(_joined(name, [frame[key] for key in keys])).drop(keys[1:])
    return frame, repeats


def as_words(raw: pl.Series) -> pl.Series:
    """Text, with each ditto mark replaced by the words above it."""
    if is_tidy(raw):
        return raw
    text = as_text(raw)
    ditto = text.is_in(DITTO).fill_null(False)
    above = pl.when(~ditto).then(pl.int_range(len(text))).forward_fill()
    return text.gather(pl.select(above).to_series())


def _joined(name: str, parts: list[pl.Series]) -> pl.Expr:
    """One text from several columns. The part of an id may stand on its first row only."""
    texts = [as_words(each) for each in parts]
    written = pl.any_horizontal(each.is_not_null() for each in texts)
    if name == "borehole_id":
        texts = [each.forward_fill() for each in texts]
    joined = pl.concat_str(
        texts, separator="/" if name == "borehole_id" else " ", ignore_nulls=True
    )
    return pl.when(written).then(joined).alias(name)


def _without_remarks(
    frame: pl.DataFrame, name: str, alone: pl.Expr, source: str, problems: Problems
) -> pl.DataFrame:
    """Leave out totals and footnotes, which would pass for boreholes."""
    remark = pl.col(name).is_in(TOTALS)
    if "filled" in frame.columns:
        remark |= alone & pl.col(name).str.contains(NOTE.pattern)
    found = frame.select(remark.fill_null(False)).to_series()
    if not found.any():
        return frame
    cause = Message("cell.not_data")
    rows = frame.filter(found).select("row", value=name)
    problems.add_each(rows, "info", "not_data", cause, file=source)
    return frame.filter(~found)
