"""What is to be written, and what an output format declares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from sandboil.errors import InputError
from sandboil.outputs import Outputs
from sandboil.projection import WGS84, epsg_code
from sandboil.tables import EVERYTHING, Selection, Table

LANGUAGES = ("en", "ja")
_FRAME_ROWS = 50_000


@dataclass(frozen=True)
class Export:
    """Some rows of one table, in a CRS."""

    outputs: Outputs
    name: str
    selection: Selection = EVERYTHING
    crs: str | None = None
    language: str = "en"  # of a report

    @property
    def table(self) -> Table:
        """The table."""
        return self.outputs.table(self.name)

    @cached_property
    def count(self) -> int:
        """How many rows are selected."""
        return self.table.count(self.selection)

    @cached_property
    def epsg(self) -> int:
        """The EPSG code of the geometry that is written."""
        try:
            return WGS84 if self.crs is None else epsg_code(self.crs)
        except ValueError as error:
            raise InputError({"crs": str(error)}) from None

    def frames(self) -> Iterator[pl.DataFrame]:
        """The rows, in frames of one size however they were stored, so that a file's bytes do
        not depend on the chunking. There is always at least one."""
        held, rows, started = [], 0, False
        for frame in self.table.frames(self.selection):
            held.append(frame)
            rows += len(frame)
            while rows >= _FRAME_ROWS:
                whole = pl.concat(held)
                yield whole[:_FRAME_ROWS].rechunk()
                held, rows, started = [whole[_FRAME_ROWS:]], rows - _FRAME_ROWS, True
        if rows or not started:
            yield pl.concat(held).rechunk()


@dataclass(frozen=True, kw_only=True)
class Writer:
    """A format. One that can be made piece by piece has `stream`; the others have `write`."""

    name: str
    media_type: str
    extensions: tuple[str, ...]
    stream: Callable[[Export], Iterator[bytes]] | None = None
    write: Callable[[Export, Path], None] | None = None
    # Raises `InputError` if the format cannot hold the export.
    refuse: Callable[[Export], None] = lambda export: None
    # How many rows it handles, where that is not simply the table's.
    load: Callable[[Export], int] = lambda export: export.count

    def check(self, export: Export) -> None:
        """Raise every error that writing would, before anything is written."""
        if export.language not in LANGUAGES:
            raise InputError({"language": f"Must be one of: {', '.join(LANGUAGES)}."})
        _ = export.count, export.epsg
        self.refuse(export)


def needs_geometry(export: Export) -> None:
    """Refuse a table that has no place on a map."""
    if export.table.geometry is None:
        raise InputError({"f": "This table has no positions. Ask for csv, json, parquet or xlsx."})
