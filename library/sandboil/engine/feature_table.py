"""A table of features that is small enough to be one piece."""

from collections.abc import Iterator
from functools import cached_property

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.pieces import Piece, Pieces
from sandboil.engine.tables import ROW, Geometry, Section, Selection, Table, with_schema
from sandboil.geo.layer import GEOMETRY

BOUNDS = ("west", "south", "east", "north")  # stored beside a `geometry`, and not shown
_FRAME_ROWS = 15_000


class FeatureTable(Table):
    """The piece has `lon` and `lat`, or a `geometry` with its `BOUNDS`."""

    def __init__(
        self,
        pieces: Pieces,
        piece: Piece[pl.DataFrame],
        geometry: Geometry,
        section: Section | None = None,
    ) -> None:
        self._pieces, self._piece = pieces, piece
        self.geometry, self.section = geometry, section

    @cached_property
    def _rows(self) -> pl.DataFrame:
        return self._pieces[self._piece]

    @cached_property
    def schema(self) -> dict[str, pl.DataType]:  # type: ignore[override]
        """The columns of the piece, with any `geometry` last."""
        names = sorted(self._rows.columns, key=lambda name: name == GEOMETRY)
        return {name: self._rows[name].dtype for name in names if name not in BOUNDS}

    def _selected(self, selection: Selection) -> pl.DataFrame:
        rows = self._rows.with_row_index(ROW)
        if selection.borehole_id is not None:
            if "borehole_id" not in rows.columns:
                raise InputError({"borehole_id": Message("map.no_borehole_filter")})
            rows = rows.filter(pl.col("borehole_id").is_in(list(selection.borehole_id)))
        if selection.scenario is not None and "scenario" in rows.columns:
            rows = rows.filter(pl.col("scenario").is_in(list(selection.scenario)))
        bounds = BOUNDS if GEOMETRY in rows.columns else ("lon", "lat", "lon", "lat")
        return rows.filter(selection.overlaps(*map(pl.col, bounds)))

    def count(self, selection: Selection) -> int:
        return len(self._selected(selection))

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        for part in self._selected(selection)[offset:].iter_slices(_FRAME_ROWS):
            yield with_schema(part, self.schema)
