"""What was skipped or looks doubtful in the input, item by item."""

from typing import Literal

import polars as pl

from sandboil.core.messages import Message, column_in_language

# error: something was left out. warning: it was used, but check it. info: how it was read.
Severity = Literal["error", "warning", "info"]

SCHEMA = pl.Schema(
    {
        "severity": pl.String(),
        "code": pl.String(),
        "file": pl.String(),
        "row": pl.Int64(),
        "borehole_id": pl.String(),
        "column": pl.String(),
        "value": pl.String(),
        "cause": pl.String(),  # in English
        "message": pl.String(),  # the same as `Message.json`, for other languages
    }
)
_NONE = SCHEMA.to_frame()
_VALUE_LENGTH = 200


class Problems:
    """Collects problems, one at a time or a frame at a time."""

    def __init__(self) -> None:
        self._rows: list[tuple[object, ...]] = []
        self._frames: list[pl.DataFrame] = []

    def add(
        self,
        severity: Severity,
        code: str,
        cause: str,
        *,
        file: str | None = None,
        row: int | None = None,
        borehole_id: str | None = None,
        column: str | None = None,
        value: object = None,
    ) -> None:
        """Note one problem. `code` is a stable word for its kind; `cause` is for people."""
        text = None if value is None else str(value)[:_VALUE_LENGTH]
        self._rows.append(
            (severity, code, file, row, borehole_id, column, text, None, Message.of(cause).json)
        )

    def add_each(
        self,
        rows: pl.DataFrame,
        severity: Severity,
        code: str,
        cause: str | pl.Expr,
        **fields: str | pl.Expr,
    ) -> None:
        """Note a problem for each row. Fields not given come from its columns of that name.

        A cause that differs from row to row is made by `message_per_row`.
        """
        if rows.is_empty():
            return
        said = Message.of(cause).json if isinstance(cause, str) else cause
        given = {"severity": severity, "code": code, "message": said, **fields}
        filled = rows.with_columns(
            **{key: pl.lit(text) if isinstance(text, str) else text for key, text in given.items()}
        )
        self._frames.append(
            filled.select(
                (pl.col(name) if name in filled.columns else pl.lit(None)).cast(kind).alias(name)
                for name, kind in SCHEMA.items()
            ).with_columns(pl.col("value").str.head(_VALUE_LENGTH))
        )

    def extend(self, other: "Problems") -> None:
        """Take over another collector's problems."""
        self._rows += other._rows
        self._frames += other._frames

    def frame(self) -> pl.DataFrame:
        """Everything noted, by file and row."""
        if not self._rows and not self._frames:
            return _NONE
        rows = pl.DataFrame(self._rows, schema=SCHEMA, orient="row")
        frame = pl.concat([rows, *self._frames]).sort("file", "row", maintain_order=True)
        return frame.with_columns(cause=column_in_language(frame["message"]))
