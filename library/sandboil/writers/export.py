"""What is to be written, and what an output format declares."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.inputs import unknown_name
from sandboil.core.messages import LANGUAGES, Message
from sandboil.engine.outputs import Outputs
from sandboil.engine.tables import EVERYTHING, Selection, Table
from sandboil.geo.layer import GEOMETRY
from sandboil.geo.projection import WGS84, epsg_number

_FRAME_ROWS = 15_000  # as GeoJSON they are 12 MB, held several times over
HEADINGS = ("title", "date", "dataset_name")
MOST_HEADING_LETTERS = 200


@dataclass(frozen=True)
class Export:
    """Some rows of one table, in a CRS."""

    outputs: Outputs
    name: str
    selection: Selection = EVERYTHING
    crs: str | None = None
    columns: Sequence[str] | None = None  # besides the position, which is always kept
    # What heads a report or a sheet, in the user's words.
    title: str | None = None
    date: str | None = None
    dataset_name: str | None = None

    @property
    def language(self) -> str:
        """The language of its words."""
        return self.selection.language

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
            return WGS84 if self.crs is None else epsg_number(self.crs)
        except ValueError as error:
            raise InputError({"crs": Message.of(error)}) from None

    @cached_property
    def kept_columns(self) -> list[str]:
        """The names of the columns to write."""
        names = list(self.table.schema)
        if self.columns is None:
            return names
        if unknown := [name for name in self.columns if name not in names]:
            cause = unknown_name(unknown[0], names)
            raise InputError({"columns": Message("text.field", name=unknown[0][:60], causes=cause)})
        return [name for name in names if name in (*self.columns, "lon", "lat", GEOMETRY)]

    def of_scenarios(self, numbers: Sequence[int]) -> "Export":
        """The same, for these scenarios."""
        return replace(self, selection=replace(self.selection, scenario=numbers))

    def frames(self) -> Iterator[pl.DataFrame]:
        """The rows, in frames of one size however they were stored, so that a file's bytes do
        not depend on the chunking. There is always at least one."""
        held, rows, started = [], 0, False
        for frame in self.table.frames(self.selection):
            held.append(frame.select(self.kept_columns))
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
    picks_columns: bool = True
    # Raises `InputError` if the format cannot hold the export.
    refuse: Callable[[Export], None] = lambda export: None
    # How many rows it handles, where that is not simply the table's.
    load: Callable[[Export], int] = lambda export: export.count

    def check(self, export: Export) -> None:
        """Raise every error that writing would, before anything is written."""
        if export.language not in LANGUAGES:
            raise InputError({"language": Message("input.one_of", choices=LANGUAGES)})
        if export.columns is not None and not self.picks_columns:
            raise InputError({"columns": Message("export.every_column", format=self.name)})
        if export.crs is not None and export.table.geometry is None:
            raise InputError({"crs": Message("export.no_positions")})
        for name in HEADINGS:
            text = getattr(export, name) or ""
            if not isinstance(text, str) or len(text) > MOST_HEADING_LETTERS:
                raise InputError({name: Message("export.heading", most=MOST_HEADING_LETTERS)})
        _ = export.count, export.epsg, export.kept_columns
        self.refuse(export)


def needs_geometry(export: Export) -> None:
    """Refuse a table that has no place on a map."""
    if export.table.geometry is None:
        raise InputError({"f": Message("export.needs_positions")})


def export_of(outputs: Outputs, spec: Mapping[str, Any]) -> Export:
    """An export from its JSON form: `table`, the filters, and the other fields."""
    filters = {x: spec[x] for x in ("scenario", "borehole_id", "bbox", "language") if x in spec}
    choices = {name: spec[name] for name in ("crs", "columns", *HEADINGS) if name in spec}
    return Export(outputs, spec["table"], Selection(**filters), **choices)
