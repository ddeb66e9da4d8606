"""Reading files in this process."""

import hashlib
import io
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.dataset import Chunks, Dataset
from sandboil.errors import InputError, ReadError
from sandboil.limits import DEFAULT_LIMITS, Limits
from sandboil.readers.files import PIECE_BYTES, Entry, entries_at
from sandboil.readers.importing import Import
from sandboil.readers.options import ReadOptions
from sandboil.stages import Progress, run_here

Source = str | os.PathLike[str] | pl.DataFrame | Sequence[Mapping[str, Any]]


def read(
    *sources: Source,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **options: Any,
) -> Dataset:
    """Import files, folders, polars frames or lists of borehole records as one dataset.

    `options` are the reader options, such as `crs` and `columns`. Broken files and rows go into
    the dataset's `problems`; if nothing is usable, `ReadError` says why.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [name for name in options if name not in known]:
        raise InputError(dict.fromkeys(unknown, f"Unknown option. Known: {', '.join(known)}."))
    settled = ReadOptions(**options)
    entries = [entry for source in sources for entry in _entries(source)]
    work = Import(entries, [_digest(entry) for entry in entries], settled, limits)
    return Dataset(Chunks(run_here(work.stages, progress)))


def inline_entry(records: Sequence[Mapping[str, Any]]) -> Entry:
    """Borehole records as the JSON file that they are read from."""
    text = json.dumps(list(records), default=lambda number: number.item())  # NumPy's scalars
    return Entry.of_bytes("inline.json", text.encode())


def _entries(source: Source) -> list[Entry]:
    if isinstance(source, str | os.PathLike):
        return entries_at([Path(source)])
    if isinstance(source, pl.DataFrame):
        source.write_parquet(content := io.BytesIO(), compression="lz4")
        return [Entry.of_bytes("frame.parquet", content.getvalue())]
    if isinstance(source, list | tuple) and all(isinstance(each, Mapping) for each in source):
        return [inline_entry(source)]
    raise ReadError(
        "A source is a path, a polars frame or a list of borehole records. For several, or for "
        "reader options, call `sandboil.read(first, second, crs=...)`."
    )


def _digest(entry: Entry) -> str:
    digest = hashlib.sha256()
    try:
        with entry.open() as stream:
            while piece := stream.read(PIECE_BYTES):
                digest.update(piece)
    except OSError as error:
        raise ReadError(f"{entry.name}: {error.strerror}.") from error
    return digest.hexdigest()
