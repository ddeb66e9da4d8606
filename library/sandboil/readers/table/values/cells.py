"""Whole columns as numbers and text. Only cells that a cast cannot read go through Python."""

import math

import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems, Severity
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.notation import CellValue, read_cell
from sandboil.readers.table.units import size_of
from sandboil.readers.table.vocabulary import CONE_READINGS, DITTO

_SPACES = " \t\r\n\u00a0\u3000\u200b\u200e\u200f\u202f\ufeff"
# What loggers of cones write for no reading: these, and all that is far below 0.
_VOID, _VOIDS = 999, (9999.0, 9999.99, 9999.999, 99999.0, 999999.0)
_FEW_ROWS = 300
_READINGS = pl.Schema(
    dict.fromkeys(CellValue._fields, pl.String()) | {"value": pl.Float64(), "flags": pl.UInt64()}
)


class Cells:
    """Reads the columns of one table, and keeps what there is to say about single rows.

    Frames given to it have the table's `row`, and `at`, the place among the table's cells.
    """

    def __init__(self, table: SourceTable) -> None:
        self.table = table
        self._found: list[pl.DataFrame] = []

    def numbers(self, frame: pl.DataFrame, name: str) -> pl.DataFrame:
        """The frame with a column in Sandboil's unit, and with `flags` if its notation sets any."""
        raw, column = frame[name], self.table.layout.columns[name]
        values = self._cast(raw)
        odd = (
            values.is_null() & raw.is_not_null() if values.null_count() > raw.null_count() else None
        )
        if column.name in CONE_READINGS:
            void = (values <= -_VOID) | values.is_in(_VOIDS)
            values = values.set(void.fill_null(False), None) if void.any() else values
        if math.isnan(values.sum()):
            values = values.fill_nan(None)
        if (factor := size_of(column.name, column.unit) * column.sign) != 1:
            values = (values * factor).round_sig_figs(15)
        if odd is None:
            return frame if values is raw else frame.with_columns(values)
        places = odd.arg_true()
        read = self._readings(raw.gather(places), name)
        said = frame.select("at", "row")[places].hstack(read.drop("value", "flags"))
        said = said.with_columns(column=pl.lit(column.header), value=raw.gather(places))
        if column.row and not column.key:
            said = said.head(1).with_columns(row=pl.lit(column.row, pl.Int64))
        self._keep(said.drop_nulls("code"))
        frame = frame.with_columns(values.scatter(places, read["value"]))
        if not read["flags"].max():
            return frame
        flags = pl.zeros(len(frame), pl.UInt64, eager=True).scatter(places, read["flags"])
        return with_flags(frame, pl.lit(flags))

    def summed(self, frame: pl.DataFrame, name: str) -> pl.DataFrame:
        """As `numbers`, for a value that may be the sum of several columns."""
        for key in (keys := self.table.layout.parts(name)):
            frame = self.numbers(frame, key)
        if not keys[1:]:
            return frame
        given = pl.any_horizontal(pl.col(keys).is_not_null())
        return frame.with_columns(pl.when(given).then(pl.sum_horizontal(keys)).alias(name))

    def note(
        self,
        rows: pl.DataFrame,
        severity: Severity,
        code: str,
        cause: str | pl.Expr,
        name: str = "",
    ) -> None:
        """Say something about each of these rows, or about its cell in the column `name`."""
        if len(rows):
            self._keep(
                rows.select(
                    "at",
                    "row",
                    severity=pl.lit(severity),
                    code=pl.lit(code),
                    cause=pl.lit(Message.of(cause).json) if isinstance(cause, str) else cause,
                    column=pl.lit(self.table.layout.columns[name].header if name else None),
                    value=pl.col(name) if name else None,
                ).cast({"column": pl.String, "value": pl.String})
            )

    def errors(self, *names: str, whole_rows: bool = False) -> pl.Series:
        """The places of the rows with an error: in one of these columns, if any is named."""
        headers = [each.header for each in self.table.layout.given(*names)]
        wanted = pl.col("column").is_in(headers) if names else pl.lit(True)
        if whole_rows:
            wanted |= pl.col("code") == "broken_row"
        found = [each.filter(wanted, severity="error")["at"] for each in self._found]
        return pl.concat(found) if found else pl.Series("at", dtype=pl.UInt32)

    def report(
        self, problems: Problems, ids: pl.Series | None = None, owner: pl.Series | None = None
    ) -> None:
        """Hand over all that was found. `owner` gives each place's row in `ids`."""
        for found in self._found:
            if ids is not None and owner is not None:
                found = found.with_columns(borehole_id=ids.gather(owner.gather(found["at"])))
            severity, code = found["severity"][0], found["code"][0]
            problems.add_each(found, severity, code, pl.col("cause"), file=self.table.source)

    def _keep(self, found: pl.DataFrame) -> None:
        self._found += found.partition_by("severity", "code") if len(found) else []

    def _cast(self, raw: pl.Series) -> pl.Series:
        if raw.dtype != pl.String:
            return raw if raw.dtype == pl.Float64 else raw.cast(pl.Float64)
        text = pl.col(raw.name).str.strip_chars()
        if self.table.layout.decimal == "comma":  # where a point may mark thousands
            text = pl.when(~text.str.contains(".", literal=True)).then(
                text.str.replace(",", ".", literal=True)
            )
        return raw.to_frame().select(text.cast(pl.Float64, strict=False)).to_series()

    def _readings(self, texts: pl.Series, name: str) -> pl.DataFrame:
        layout, distinct = self.table.layout, texts.unique()
        read = [read_cell(text, layout.columns[name], layout.decimal) for text in distinct]
        frame = pl.DataFrame(
            [(*each[:-1], each.cause and each.cause.json) for each in read], _READINGS, orient="row"
        )
        return frame[texts.replace_strict(distinct, range(len(distinct)), return_dtype=pl.UInt32)]


def is_tidy(raw: pl.Series) -> bool:
    """Whether a short column is text that needs no trimming and has no ditto mark.

    A query costs more than Python does on the few rows of a single log.
    """
    if raw.dtype != pl.String or len(raw) > _FEW_ROWS:
        return False
    texts = set(raw.to_list()) - {None}
    return all(text and text == text.strip(_SPACES) and text not in DITTO for text in texts)


def as_text(raw: pl.Series) -> pl.Series:
    """Trimmed text, null where blank. A whole number is written without a point."""
    if raw.dtype.is_float():
        return raw.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    text = pl.first().cast(pl.String).str.strip_chars(_SPACES)
    return raw.to_frame().select(pl.when(text != "").then(text)).to_series()


def with_flags(frame: pl.DataFrame, bits: pl.Expr) -> pl.DataFrame:
    """The frame with more bits in its `flags`."""
    return frame.with_columns(flags=pl.col("flags") | bits if "flags" in frame.columns else bits)


def flagged(frame: pl.DataFrame, flag: Flag, where: pl.Expr) -> pl.DataFrame:
    """The frame with a flag on the rows that meet a condition."""
    return with_flags(frame, flag.when(where))
