"""Reading files in this process."""

import hashlib
import inspect
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Never

import polars as pl

from sandboil.api.dataset import Dataset
from sandboil.api.frames import ArrowFrame, as_parquet
from sandboil.core.errors import InputError, ReadError
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message
from sandboil.engine.stages import Progress, run_here
from sandboil.ground.stored import StoredDataset
from sandboil.readers.files import PIECE_BYTES, Entry, entries_at
from sandboil.readers.formats import memory_frame
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline.importing import Import

_FRAME_NAME = "frame.parquet"
Source = str | os.PathLike[str] | ArrowFrame | Sequence[Mapping[str, Any]]


def read(
    *sources: Source,
    crs: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    rows: str | None = None,
    decimal: str | None = None,
    negative_water: str | None = None,
    water_reading: str | None = None,
    default_water_table_m: float | None = None,
    soil_table: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **unknown: Never,
) -> Dataset:
    """Import files, folders, frames or lists of borehole records as one dataset.

    A frame may be of polars, pandas, geopandas or Arrow. Broken files and rows go into the
    dataset's `problems`; if nothing is usable, `ReadError` says why.

    Args:
    """
    given, known = locals(), [option.name for option in fields(ReadOptions)]
    if unknown:
        raise InputError(dict.fromkeys(unknown, Message("input.unknown_option", known=known)))
    options = ReadOptions(**{name: given[name] for name in known if given[name] is not None})
    entries = [entry for source in sources for entry in _entries(source)]
    work = Import(entries, [_digest(entry) for entry in entries], options, limits)
    return Dataset(StoredDataset(run_here(work.stages, progress)))


read.__doc__ = inspect.cleandoc(read.__doc__ or "") + "".join(
    f"\n    {option.name}: {option.metadata['description']}" for option in fields(ReadOptions)
)


def _entries(source: Source) -> list[Entry]:
    """The files of a path. A frame or a list of records is one file."""
    if isinstance(source, str | os.PathLike):
        return entries_at([Path(source)])
    if isinstance(source, list | tuple) and all(isinstance(each, Mapping) for each in source):
        return [inline_entry(source)]
    if isinstance(source, pl.DataFrame) and memory_frame.is_plain(source):
        return [memory_frame.entry_of(_FRAME_NAME, source)]
    return [Entry.of_bytes(_FRAME_NAME, as_parquet(source))]


def inline_entry(records: Sequence[Mapping[str, Any]]) -> Entry:
    """Borehole records as the JSON file that they are read from."""
    text = json.dumps(list(records), default=lambda numpy: numpy.item(), check_circular=False)
    return Entry.of_bytes("inline.json", text.encode())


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
