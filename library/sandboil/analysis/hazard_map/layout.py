"""Which grid a map has, and which of its cells are worked out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.geo import mesh
from sandboil.geo.grids import Grid, utm_zone

CELL = ["column", "row"]
_MESH_LATITUDE_MARGIN = 0.5
_MESH_NARROW_FROM_LATITUDE = 50  # where its cells are a tenth narrower than their name says
# Landforms are shown this far around the boreholes, which cuts a national file to the city.
_SURROUNDINGS_M, _SURROUNDINGS_CELLS = 5000, 50
_SIZE_TOLERANCE, _MOST_SCALE = 0.01, 20


def choose_grid(settings: Mapping[str, Any], places: pl.DataFrame) -> Grid:
    """The mesh, or squares in the UTM zone of the median position."""
    if "mesh_m" in settings:
        return Grid.jis(settings["mesh_m"])
    lon, lat = places.select("lon", "lat").to_numpy().T
    zones, counts = np.unique(utm_zone(lon, lat), return_counts=True)
    zone = utm_zone(np.median(lon), np.median(lat))
    # Between two cities, or across the antimeridian, the median lies where no borehole does.
    epsg = int(zone if zone in zones else zones[counts.argmax()])
    return Grid(epsg, settings["grid_m"], settings["grid_m"])


def in_cells(points: pl.DataFrame, grid: Grid) -> pl.DataFrame:
    """The points that lie on the grid, with their `column` and `row`."""
    points = points.drop_nulls(["lon", "lat"])
    column, row = grid.cell_of(points["lon"].to_numpy(), points["lat"].to_numpy())
    placed = points.with_columns(column=column, row=row).filter(~np.isnan(column))
    return placed.with_columns(pl.col(CELL).cast(pl.Int64))


def centres(cells: pl.DataFrame, grid: Grid) -> tuple[Floats, Floats]:
    """The longitude and latitude of each cell's centre."""
    return grid.position(cells["column"].to_numpy() + 0.5, cells["row"].to_numpy() + 0.5)


def size_warnings(places: pl.DataFrame, grid: Grid) -> list[Message]:
    """Why some boreholes have cells of another size than was asked for, or none."""
    placed, found = in_cells(places, grid), []
    if grid.mesh_digits:
        if count := int((placed["lat"] > _MESH_NARROW_FROM_LATITUDE).sum()):
            found.append(Message("map.narrow_mesh", count=count))
    elif (error := 1 - 1 / _scale(placed, grid)).max(initial=0) > _SIZE_TOLERANCE:
        count, percent = int((error > _SIZE_TOLERANCE).sum()), round(100 * error.max())
        found.append(Message("map.small_cells", count=count, percent=percent, epsg=grid.epsg))
    if count := len(places) - len(placed):
        found.append(Message("map.off_the_grid", count=count))
    return found


def surroundings_m(settings: Mapping[str, Any]) -> float:
    """How far from the boreholes landforms are shown."""
    side_m = settings.get("mesh_m") or settings["grid_m"]
    margin_m = min(_SURROUNDINGS_M, _SURROUNDINGS_CELLS * side_m)
    return float(max(margin_m, settings["max_distance_m"]))


def cells_around(
    placed: pl.DataFrame, grid: Grid, distance_m: float, limits: Limits
) -> pl.DataFrame:
    """Every cell that may lie within a distance of these points, by row and column."""
    northmost = float(placed["lat"].to_numpy().max(initial=0)) + _MESH_LATITUDE_MARGIN
    occupied = placed.select(CELL).unique()
    # Far from its zone a grid's cells are smaller, so a distance spans more of them.
    scale = _scale(occupied, grid).round(2).clip(1, _MOST_SCALE)
    scale = np.where(scale > 1, np.ceil(scale), 1)
    parts = [
        _widened(occupied.filter(scale == each), grid.reach(distance_m * each, northmost), limits)
        for each in np.unique(scale)
    ]
    cells = pl.concat([occupied, *parts]).unique().sort("row", "column")
    _check(len(cells), limits)
    return cells.filter(mesh.covers(*centres(cells, grid))) if grid.mesh_digits else cells


def _scale(cells: pl.DataFrame, grid: Grid) -> Floats:
    return grid.scale(cells["column"].to_numpy(), cells["row"].to_numpy())


def _check(cells: int, limits: Limits) -> None:
    limits.check("max_map_cells", cells, Message("map.cells_in_reach"))


def _widened(cells: pl.DataFrame, reach: tuple[int, int], limits: Limits) -> pl.DataFrame:
    for axis, other, steps in (("column", "row", reach[0]), ("row", "column", reach[1])):
        # Stretches that do not overlap, so that the size is known before any cell is made.
        after_previous = pl.col(axis).shift().over(other) + steps + 1
        stretches = cells.sort(other, axis).select(
            other,
            start=pl.max_horizontal(pl.col(axis) - steps, after_previous),
            stop=pl.col(axis) + steps + 1,
        )
        _check(int((stretches["stop"] - stretches["start"]).sum()), limits)
        cells = stretches.select(other, pl.int_ranges("start", "stop").alias(axis)).explode(axis)
    return cells.select(CELL)
