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

from sandboil.api.dataset import Dataset
from sandboil.core.errors import InputError, ReadError
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message
from sandboil.engine.stages import Progress, run_here
from sandboil.ground.stored import StoredDataset
from sandboil.readers.files import PIECE_BYTES, Entry, entries_at
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline.importing import Import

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
        raise InputError(dict.fromkeys(unknown, Message("input.unknown_option", known=known)))
    settled = ReadOptions(**options)
    entries = [entry for source in sources for entry in _entries(source)]
    work = Import(entries, [_digest(entry) for entry in entries], settled, limits)
    return Dataset(StoredDataset(run_here(work.stages, progress)))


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
    raise ReadError(Message("input.source"))


def _digest(entry: Entry) -> str:
    digest = hashlib.sha256()
    try:
        with entry.open() as stream:
            while piece := stream.read(PIECE_BYTES):
                digest.update(piece)
    except OSError as error:
        raise ReadError(
            Message("input.unreadable", file=entry.name, detail=error.strerror)
        ) from error
    return digest.hexdigest()
