"""A polars frame that is already in memory. It is read as it stands, without a copy."""

import hashlib
from dataclasses import replace

import polars as pl

from sandboil.ground.logs import Logs
from sandboil.readers.files import Entry, File
from sandboil.readers.format import Format
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.table.frames import table_of


def is_plain(frame: pl.DataFrame) -> bool:
    """Whether it has rows, and only numbers and text. Any other is read as a Parquet file."""
    kinds = frame.dtypes
    return len(frame) > 0 and all(
        each.is_numeric() or each in (pl.String, pl.Null) for each in kinds
    )


def entry_of(name: str, frame: pl.DataFrame) -> Entry:
    """The frame as a file. Its bytes are only a fingerprint, for the dataset's hash."""
    fingerprint = hashlib.sha256(str(frame.schema).encode())
    fingerprint.update(frame.hash_rows().to_numpy().data)
    return replace(Entry.of_bytes(name, fingerprint.digest()), frame=frame)


def _read(file: File, options: ReadOptions) -> Logs:
    assert file.entry.frame is not None, "it claims no other"
    return read_table(table_of(file.entry.frame, file.source, file.stem, options), options)


# Reports name it as they do every other frame.
FORMAT = Format("parquet", lambda file: file.entry.frame is not None, _read)
