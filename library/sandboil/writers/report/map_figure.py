"""A map as SVG paths, one for each colour, of a size that does not grow with the city."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from sandboil.geo.grids import Grid

SIDE = 400
_MARGIN = 16
_MOST_PLACES = 5_000
_MERGED_STEP = 4
_METRES_PER_DEGREE = 111_195
_LEAST_SPAN_M = 500
_CORNERS = ((0, 0), (1, 0), (1, 1), (0, 1))


@dataclass(frozen=True)
class MapFigure:
    """`paths` are by level, the worst last. They are dots unless `dot` is 0."""

    paths: dict[int, str]
    dot: float
    merged: bool
    bar: float
    bar_m: int
    centre: tuple[float, float]


class _Plane:
    """Degrees to the figure's units, true to scale at its middle."""

    def __init__(self, places: pl.DataFrame, margin_m: float) -> None:
        lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
        self.centre = (lon.min() + lon.max()) / 2, (lat.min() + lat.max()) / 2
        self._narrowing = math.cos(math.radians(self.centre[1]))
        span_m = max(np.ptp(lon) * self._narrowing, np.ptp(lat)) * _METRES_PER_DEGREE
        self.per_m = (SIDE - 2 * _MARGIN) / max(span_m + margin_m, _LEAST_SPAN_M)

    def xy(self, lon: pl.Expr, lat: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
        scale = self.per_m * _METRES_PER_DEGREE
        x = SIDE / 2 + (lon - self.centre[0]) * self._narrowing * scale
        return x.round(1), (SIDE / 2 - (lat - self.centre[1]) * scale).round(1)


def map_figure(places: pl.DataFrame, grid: Grid | None) -> MapFigure:
    """Draw `lon`, `lat` and `level`. Cells of a grid also have `column` and `row`."""
    cell_m = grid.height * (_METRES_PER_DEGREE if grid.mesh_digits else 1) if grid else 0
    plane, merged = _Plane(places, cell_m), len(places) > _MOST_PLACES
    dot = 6.0 if len(places) <= 500 else 4.5
    if grid and not merged:
        dot, shapes = 0, _cells(places, grid, plane)
    else:
        x, y = plane.xy(pl.col("lon"), pl.col("lat"))
        dots = places.select("level", x=x, y=y)
        if merged:
            dot = max(_MERGED_STEP, math.ceil(cell_m * plane.per_m))
            snapped = (pl.col("x", "y") / dot).round().cast(pl.Int32) * dot
            dots = dots.with_columns(snapped).group_by("x", "y").agg(pl.max("level")).sort("x", "y")
        shapes = dots.select("level", shape=pl.format("M{} {}h0", "x", "y"))
    paths = shapes.group_by("level").agg(pl.col("shape").str.join("")).sort("level")
    bar_m = _round_below(SIDE / 4 / plane.per_m)
    return MapFigure(dict(paths.iter_rows()), dot, merged, bar_m * plane.per_m, bar_m, plane.centre)


def _cells(cells: pl.DataFrame, grid: Grid, plane: _Plane) -> pl.DataFrame:
    column, row = (cells[name].to_numpy().astype(float) for name in ("column", "row"))
    corners: list[pl.Expr] = []
    for east, north in _CORNERS:
        lon, lat = grid.position(column + east, row + north)
        corners += plane.xy(pl.lit(pl.Series(lon)), pl.lit(pl.Series(lat)))
    return cells.select("level", shape=pl.format("M{} {} {} {} {} {} {} {}z", *corners))


def _round_below(length_m: float) -> int:
    power: int = 10 ** math.floor(math.log10(length_m))
    return max(step * power for step in (1, 2, 5) if step * power <= length_m)
