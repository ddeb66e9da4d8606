"""The cells of a hazard map: the JIS mesh, or squares in a projected CRS."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints
from sandboil.geo import mesh
from sandboil.geo.projection import WGS84, transform

_METRES_PER_DEGREE = 110_500  # the least, so that a reach in cells is never too short


@dataclass(frozen=True)
class Grid:
    """Cell (column, row) begins at (column · width, row · height) in its CRS, x being east."""

    epsg: int
    width: float
    height: float
    mesh_digits: int | None = None

    @classmethod
    def jis(cls, size_m: int) -> "Grid":
        """The standard mesh. JGD2011 and WGS 84 agree far more closely than a cell."""
        digits = mesh.DIGITS_BY_SIZE_M[size_m]
        across, up = mesh.CELLS_PER_DEGREE[digits]
        return cls(WGS84, 1 / across, 1 / up, digits)

    def cell_of(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Column and row at each position; NaN where the grid does not reach."""
        if self.mesh_digits:
            column, row = mesh.cell_of(lon, lat, self.mesh_digits)
            return np.where(mesh.covers(lon, lat), column, np.nan), row.astype(float)
        x, y = transform(lon, lat, WGS84, self.epsg)
        near = (abs(x) < 1e8) & (abs(y) < 1e8)
        return np.where(near, np.floor(x / self.width), np.nan), np.floor(y / self.height)

    def position(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude of a point given in cells: add a half for a centre."""
        return transform(column * self.width, row * self.height, self.epsg, WGS84)

    def reach(self, distance_m: float, lat: float) -> tuple[int, int]:
        """How many columns and rows a distance can span, up to that latitude."""
        across, up = self.width, self.height
        if self.mesh_digits:
            across, up = (
                across * _METRES_PER_DEGREE * np.cos(np.radians(lat)),
                up * _METRES_PER_DEGREE,
            )
        return int(distance_m / across) + 1, int(distance_m / up) + 1

    def extent(self, column: Ints, row: Ints) -> list[float] | None:
        """The bounds of all these cells together."""
        if not len(column):
            return None
        west, south, east, north = self.bounds(column, row)
        return [float(each) for each in (west.min(), south.min(), east.max(), north.max())]

    def bounds(self, column: Ints, row: Ints) -> list[Floats]:
        """West, south, east and north of each cell, in degrees."""
        x, y = column.astype(np.float64), row.astype(np.float64)
        corners = np.array(
            [self.position(x + east, y + north) for east in (0, 1) for north in (0, 1)]
        )
        return [*corners.min(axis=0), *corners.max(axis=0)]

    def ids(self, column: Ints, row: Ints) -> pl.Series:
        """Mesh codes, or `column_row`."""
        if self.mesh_digits:
            return mesh.code_of(column, row, self.mesh_digits)
        return pl.select(pl.format("{}_{}", pl.Series(column), pl.Series(row))).to_series()

    def polygons(self, column: Ints, row: Ints) -> Any:
        """The cells as shapely polygons in WGS 84, anticlockwise."""
        import shapely

        corners = self.position(
            (column[:, None] + [0.0, 1, 1, 0, 0]).ravel(),
            (row[:, None] + [0.0, 0, 1, 1, 0]).ravel(),
        )
        return shapely.polygons(np.column_stack(corners).reshape(-1, 5, 2))

    def area_km2(self, lat: Floats) -> Floats:
        """The area of cells at these latitudes."""
        if not self.mesh_digits:
            return np.full(len(lat), self.width * self.height / 1e6)
        sine = np.sin(np.radians(lat))
        # The product of the two radii of curvature of WGS 84, in km2.
        radii = 6356.752314**2 / (1 - 6.69437999014e-3 * sine**2) ** 2
        area: Floats = (
            radii * np.cos(np.radians(lat)) * np.radians(self.width) * np.radians(self.height)
        )
        return area


def utm_zone(lon: float, lat: float) -> int:
    """The EPSG code of the UTM zone at a position."""
    return (32601 if lat >= 0 else 32701) + min(int((lon + 180) // 6), 59)
