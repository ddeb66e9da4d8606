"""Parquet and GeoParquet, a few row groups at a time."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.crs import WGS84
from sandboil.readers.files import File
from sandboil.readers.format import Format, Section, Splitting
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table import frames
from sandboil.readers.table.features import is_surely_layer
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.table.layout import SAMPLE_ROWS, SourceTable, TableLayout, check_size

_MAX_UNPACKED_BYTES = 512 * 2**20
_BYTES_PER_ROW = 32  # as a yardstick for sections: a packed row says little of the work


def _read(file: File, options: ReadOptions) -> list[Logs]:
    source = _Source(io.BytesIO(file.content))
    groups = list(range(source.metadata.num_row_groups))
    source.check(groups)
    layout = source.layout(file.source, options)
    return _logs(file, source, options, {"groups": groups, "row": 1}, layout)


def _split(file: File, options: ReadOptions, size: int) -> list[Section]:
    with file.entry.open() as stream:
        source = _Source(stream)
        layout = source.layout(file.source, options)
        divisible = is_surely_layer(layout) or source.every_row_is_named(layout)
    found: list[Section] = []
    row = 1
    for group in range(source.metadata.num_row_groups):
        if not found or (divisible and (row - found[-1]["row"]) * _BYTES_PER_ROW >= size):
            found.append({"groups": [], "row": row, "layout": layout.as_json()})
        found[-1]["groups"].append(group)
        row += source.metadata.row_group(group).num_rows
    return found


def _read_section(file: File, options: ReadOptions, section: Section) -> list[Logs]:
    with file.entry.open() as stream:
        return _logs(
            file, _Source(stream), options, section, TableLayout.from_json(section["layout"])
        )


def _logs(
    file: File, source: "_Source", options: ReadOptions, section: Section, layout: TableLayout
) -> list[Logs]:
    used = [layout.headers[column.index or 0] for column in layout.columns.values()]
    headers = used + (source.flat_headers if layout.may_be_layer else [])
    frame = source.read(section["groups"], headers)
    table = SourceTable.of(
        file.source, file.stem, layout, frames.cells_of(frame, layout, section["row"])
    )
    return [read_table(table, options, notes=section["row"] == 1)]


class _Watched:
    """A stream that remembers a failure to fetch, which must not pass for damage to the file."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.failure: Exception | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def read(self, size: int = -1) -> bytes:
        try:
            return self._stream.read(size)
        except Exception as error:
            self.failure = error
            raise


class _Source:
    """A Parquet file whose sizes are checked before anything is unpacked."""

    def __init__(self, stream: Any) -> None:
        import pyarrow.parquet

        stream = self._stream = _Watched(stream)
        with self._parsing():
            first = pyarrow.parquet.ParquetFile(stream, arrow_extensions_enabled=False)
            self.metadata, self._schema = first.metadata, first.schema_arrow
            # Repeated text stays packed until its full size is known.
            texts = [each.path for each in first.schema if each.physical_type == "BYTE_ARRAY"]
            self._file = pyarrow.parquet.ParquetFile(
                stream,
                metadata=self.metadata,
                read_dictionary=texts,
                arrow_extensions_enabled=False,
            )
            self._flat = {each.path for each in first.schema} & set(self._schema.names)
            geo = json.loads((self.metadata.metadata or {}).get(b"geo", b"{}"))
            self._geometry = geo.get("primary_column")
            self._crs = _crs(geo["columns"][self._geometry]) if self._geometry else None
        if not self.metadata.num_row_groups or not self.metadata.num_rows:
            raise ReadError(Message("source.no_rows"))

    def layout(self, source: str, options: ReadOptions) -> TableLayout:
        self.check([0])
        with self._parsing():
            batches = self._file.iter_batches(
                SAMPLE_ROWS, columns=sorted(self._flat), use_threads=False
            )
            sample = self._frame(next(batches))
            names = [self._header(name) for name in self._schema.names]
            absent = [pl.lit(None).alias(name) for name in names if name not in sample.columns]
            sample = sample.with_columns(absent).select(names)
        return frames.layout_of(
            sample, source, options, self._crs, len(sample) == self.metadata.num_rows
        )

    def every_row_is_named(self, layout: TableLayout) -> bool:
        """Whether no row leans on the one above it for its borehole."""
        names = layout.parts("borehole_id") or layout.position
        headers = [layout.columns[name].header for name in names]
        for group in range(self.metadata.num_row_groups):
            for column in self.read([group], headers):
                blank = (
                    column.dtype == pl.String and (column.unique().str.strip_chars() == "").any()
                )
                if blank or column.has_nulls():
                    return False
        return bool(names)

    def check(self, groups: list[int]) -> None:
        chosen = [self.metadata.row_group(group) for group in groups]
        check_size(sum(each.num_rows for each in chosen), self.metadata.num_columns)
        _check_bytes(sum(each.total_byte_size for each in chosen))

    @property
    def flat_headers(self) -> list[str]:
        """The columns that are not nested."""
        return [self._header(name) for name in self._flat]

    def read(self, groups: list[int], headers: list[str]) -> pl.DataFrame:
        self.check(groups)
        names = [name for name in self._schema.names if self._header(name) in headers]
        if nested := [name for name in names if name not in self._flat]:
            raise ReadError(Message("source.nested_column", header=repr(nested[0])))
        with self._parsing():
            return self._frame(self._file.read_row_groups(groups, names, use_threads=False))

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            with parsing("Parquet"):
                yield
        except ReadError:
            if self._stream.failure:
                raise self._stream.failure from None
            raise

    def _header(self, name: str) -> str:
        return frames.GEOMETRY if name == self._geometry else name

    def _frame(self, table: Any) -> pl.DataFrame:
        import pyarrow
        import pyarrow.compute

        columns, size = {}, 0
        for name, column in zip(table.column_names, table.columns, strict=True):
            column.validate(full=True)
            if pyarrow.types.is_dictionary(column.type):
                for chunk in getattr(column, "chunks", [column]):
                    lengths = pyarrow.compute.binary_length(chunk.dictionary).take(chunk.indices)
                    _check_bytes(size := size + (pyarrow.compute.sum(lengths).as_py() or 0))
                column = column.cast(column.type.value_type)
            columns[self._header(name)] = pl.Series(column)
        return pl.DataFrame(columns)


def _check_bytes(size: int) -> None:
    if size > _MAX_UNPACKED_BYTES:
        raise ReadError(Message("source.unpacks_too_large", most=_MAX_UNPACKED_BYTES))


def _crs(column: dict[str, Any]) -> str | None:
    """GeoParquet's CRS by its code. Leaving it out means WGS 84, and null means unknown."""
    if "crs" not in column:
        return WGS84
    stated = column["crs"].get("id", {}) if isinstance(column["crs"], dict) else {}
    if stated.get("code") == "CRS84":
        return WGS84
    return f"EPSG:{stated['code']}" if stated.get("authority") == "EPSG" else None


FORMAT = Format(
    "parquet", lambda file: file.head.startswith(b"PAR1"), _read, Splitting(_split, _read_section)
)
