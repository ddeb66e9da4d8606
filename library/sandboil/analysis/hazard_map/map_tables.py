"""The tables `cells` and `districts` of a hazard map."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import polars as pl

from sandboil.analysis.hazard_map import districts
from sandboil.analysis.hazard_map.surfaces import UNCERTAINTY
from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.scenarios import Sweep
from sandboil.analysis.sweep.stored_rows import spelt
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.feature_table import BOUNDS
from sandboil.engine.pieces import Piece, Pieces
from sandboil.engine.tables import (
    ROW,
    Section,
    Selection,
    Table,
    floats,
    integers,
    skipping,
    texts,
    with_schema,
)
from sandboil.geo.grids import Grid
from sandboil.geo.landforms import TENDENCIES
from sandboil.geo.layer import GEOMETRY

MAP = Piece[dict[str, Any]]("map")  # the grid, and how many cells each scenario has
CELLS = Piece[pl.DataFrame]("cells/{}")  # by scenario
DISTRICTS = Piece[pl.DataFrame]("districts")
DISTRICT_TOTALS = Piece[pl.DataFrame]("districts/{}")  # by scenario
OUTLINES = Piece[pl.DataFrame]("outlines")
_FRAME_ROWS = 15_000
_CELL_COLUMNS = {
    **texts("cell_id"),
    **integers("scenario"),
    **texts("method"),
    **floats("pga_g", "lon", "lat", "value", "pl"),
    **texts("pl_class"),
    **floats("pl_max"),
    **integers("boreholes", "boreholes_used"),
    **floats("nearest_m"),
    **integers("column", "row"),
    **floats("pl_upper", *UNCERTAINTY, "survey_priority"),
    **texts("landform", "landform_tendency"),
    **floats("farthest_m"),
}


class _MapTable(Table):
    """Reads a stored frame for each scenario."""

    def __init__(self, sweep: Sweep, pieces: Pieces, columns: Mapping[str, pl.DataType]) -> None:
        self._sweep, self._pieces, self._columns = sweep, pieces, sweep.schema_with_inputs(columns)
        self._inputs = self._columns.keys() - columns.keys()

    @cached_property
    def schema(self) -> dict[str, pl.DataType]:  # type: ignore[override]
        """Its own columns, the given inputs, the attributes of its layer, and the geometry."""
        return {**self._columns, **self._attributes().schema, GEOMETRY: pl.Binary()}

    def _attributes(self) -> pl.DataFrame:
        return pl.DataFrame()

    @abstractmethod
    def _stored(self, scenario: int, selection: Selection) -> pl.DataFrame:
        """A scenario's selected rows, numbered within the whole table."""

    def _finished(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame

    def _scenarios(self, selection: Selection) -> list[int]:
        _refuse_boreholes(selection)
        return list(selection.scenarios(self._sweep.size))

    def count(self, selection: Selection) -> int:
        return sum(len(self._stored(each, selection)) for each in self._scenarios(selection))

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        numbers = self._scenarios(selection)
        frames = (
            self._stored(number, selection).with_columns(
                scenario=number,
                method=pl.lit(scenario["method"]),
                pga_g=pl.lit(scenario.get("pga_g"), pl.Float64) * scenario["pga_scale"],
            )
            for number, scenario in zip(numbers, self._sweep.take(numbers), strict=True)
        )
        for frame in skipping(frames, offset):
            for part in frame.iter_slices(_FRAME_ROWS):
                named = self._sweep.with_inputs(part, self._inputs)
                yield with_schema(self._finished(named), self.schema)


class CellTable(_MapTable):
    """Only cells with data have a row."""

    geometry = "Polygon"
    grid: Grid

    def __init__(self, sweep: Sweep, pieces: Pieces) -> None:
        super().__init__(sweep, pieces, _CELL_COLUMNS)
        self._map = pieces[MAP]
        self.grid = Grid(**self._map["grid"])

    def _stored(self, scenario: int, selection: Selection) -> pl.DataFrame:
        cells = self._pieces[CELLS.of(scenario)]
        first = sum(self._map["cells"][:scenario])
        cells = cells.with_columns(pl.int_range(first, first + len(cells)).alias(ROW))
        if selection.bbox is None:
            return cells
        bounds = self.grid.bounds(cells["column"].to_numpy(), cells["row"].to_numpy())
        west, south, east, north = (pl.lit(pl.Series(each)) for each in bounds)
        # A cell on the antimeridian is also found from its other side.
        turn = 360 * ((west < -180).cast(pl.Int64) - (east > 180).cast(pl.Int64))
        turned = selection.overlaps(west + turn, south, east + turn, north)
        return cells.filter(selection.overlaps(west, south, east, north) | turned)

    def _finished(self, frame: pl.DataFrame) -> pl.DataFrame:
        import shapely

        column, row = frame["column"].to_numpy(), frame["row"].to_numpy()
        lon, lat = self.grid.position(column + 0.5, row + 0.5)
        shapes = shapely.to_wkb(self.grid.polygons(column, row)).tolist()
        if "landform" in frame.columns:
            tendency = pl.col("landform").replace_strict(TENDENCIES, default=None)
            frame = frame.with_columns(landform_tendency=tendency)
        return frame.with_columns(
            pl.Series(GEOMETRY, shapes, pl.Binary),
            cell_id=self.grid.ids(column, row),
            lon=lon,
            lat=lat,
            pl_class=spelt(frame["pl_class"], outcome.PL_CLASSES),
        )


class DistrictTable(_MapTable):
    """A row for each scenario and district."""

    geometry = "MultiPolygon"

    def __init__(self, sweep: Sweep, pieces: Pieces) -> None:
        super().__init__(sweep, pieces, districts.SCHEMA)

    @cached_property
    def _polygons(self) -> pl.DataFrame:
        return self._pieces[DISTRICTS]

    def _attributes(self) -> pl.DataFrame:
        return self._polygons.drop(*BOUNDS, GEOMETRY, "district", "area_km2")

    @cached_property
    def section(self) -> Section:  # type: ignore[override]
        """Where names repeat, the attribute that best tells the districts apart stands beside."""
        names = self._polygons["district"]
        distinct = {
            column.name: pl.DataFrame([names, column]).n_unique()
            for column in self._attributes()
            if not column.dtype.is_float()
        }
        telling = [name for name, count in distinct.items() if count > names.n_unique()]
        return Section(
            name="districts",
            label="district",
            detail=max(telling, key=distinct.__getitem__, default=None),
            columns=("boreholes", "boreholes_undetermined", "pl_mean", "pl_max"),
            ranking=(pl.col("pl_max"),),
        )

    def _stored(self, scenario: int, selection: Selection) -> pl.DataFrame:
        polygons = self._polygons
        first = scenario * len(polygons)
        frame = polygons.hstack(self._pieces[DISTRICT_TOTALS.of(scenario)])
        frame = frame.with_columns(pl.int_range(first, first + len(frame)).alias(ROW))
        return frame.filter(selection.overlaps(*map(pl.col, BOUNDS)))


def _refuse_boreholes(selection: Selection) -> None:
    if selection.borehole_id is not None:
        raise InputError({"borehole_id": Message("map.no_borehole_filter")})
