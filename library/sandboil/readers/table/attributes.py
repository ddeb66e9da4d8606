"""The columns of a layer's table as its attributes, under their own headers."""

from typing import Any

import polars as pl

from sandboil.core.names import column_names
from sandboil.geo.layer import RESERVED
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.headers.meanings import IGNORE, columns_for, meaning_of
from sandboil.readers.table.layout import ATTRIBUTE, SourceTable, TableNote
from sandboil.readers.table.values.cells import as_text

# A leading zero or plus marks a code, which must stay as it is written. So do more digits than a
# float holds.
_WHOLE = r"^-?(0|[1-9][0-9]{0,14})$"
_DECIMAL = r"^-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]{1,2})?$"


_NO_VALUES = ("(…)", "(list)", "(dict)", "(bytes)")  # what the readers put for nested cells


def with_attributes(
    features: pl.DataFrame, rows: pl.Series, table: SourceTable, options: ReadOptions
) -> pl.DataFrame:
    """Features from these rows of a table, with its columns. One that they have already under the
    same name, in Sandboil's own unit, is not repeated."""
    layout, kept = table.layout, kept_columns(table, options)
    for column in layout.given(*features.columns):
        if column.header.casefold() == column.name:
            kept.pop(column.index, None)
    if table.attributes is None or not kept:
        return features
    numbered = table.attributes.select("row").with_row_index("place").unique("row", keep="first")
    places = rows.to_frame("row").join(numbered, "row", maintain_order="left")["place"]
    headers = [layout.headers[at] or f"column {at + 1}" for at in kept]
    names = column_names(headers, (*RESERVED, *features.columns))
    columns = (x.gather(places).alias(name) for name, x in zip(names, kept.values(), strict=True))
    return features.hstack(
        [_as_stated(x) if layout.typed else _as_written(x, layout.decimal) for x in columns]
    )


def notes_of_layer(table: SourceTable, options: ReadOptions) -> list[TableNote]:
    """A table's notes, without those that call a column unused though it is an attribute."""
    kept = {table.layout.headers[at][:200] for at in kept_columns(table, options)}
    notes = table.layout.notes
    return [
        note for note in notes if not (note[:2] == ("info", "unused_column") and note[3] in kept)
    ]


def kept_columns(table: SourceTable, options: ReadOptions) -> dict[Any, pl.Series]:
    """By place: those that have a plain value, and that the option `columns` does not ignore."""
    kept, mapping = {}, columns_for(table.source, options.columns)
    for column in () if table.attributes is None else table.attributes.drop("row"):
        at = int(column.name.removeprefix(ATTRIBUTE))
        key = place if (place := f"column {at + 1}") in mapping else table.layout.headers[at]
        ignored = (meaning := meaning_of(key, mapping)) and meaning.name == IGNORE
        nested = column.dtype == pl.String and column.is_in(_NO_VALUES).all()
        if column.count() and not (ignored or nested):
            kept[at] = column
    return kept


def _as_stated(column: pl.Series) -> pl.Series:
    if column.dtype.is_integer():
        text = column.cast(pl.String)
        return column.cast(pl.Int64) if text.str.contains(_WHOLE).all() else text
    return (
        column.set(~column.is_finite().fill_null(False), None)
        if column.dtype.is_float()
        else column
    )


def _as_written(column: pl.Series, decimal: str | None) -> pl.Series:
    """Numbers if every cell is one, unless that would make `1.1` and `1.10` the same."""
    text = as_text(column)
    plain = text.str.replace_many({",": ".", ".": ","}) if decimal == "comma" else text
    for pattern, dtype in ((_WHOLE, pl.Int64), (_DECIMAL, pl.Float64)):
        if plain.str.contains(pattern).all() and plain.cast(dtype).n_unique() == text.n_unique():
            return plain.cast(dtype)
    return text
