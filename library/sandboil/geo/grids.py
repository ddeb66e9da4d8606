"""The cells of a hazard map: the JIS mesh, or squares in a projected CRS."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints
from sandboil.geo import mesh
from sandboil.geo.projection import WGS84, transform
from sandboil.geo.sphere import earth_centred_m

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

    def scale(self, column: Ints, row: Ints) -> Floats:
        """How many times a square's stated side is its side on the ground. The mesh has 1."""
        if self.mesh_digits:
            return np.ones(len(column))
        x, y = column.astype(np.float64), row.astype(np.float64) + 0.5
        across = earth_centred_m(*self.position(x + 1, y)) - earth_centred_m(*self.position(x, y))
        scale: Floats = np.nan_to_num(self.width / np.linalg.norm(across, axis=1), nan=1)
        return scale

    def extent(self, column: Ints, row: Ints) -> list[float] | None:
        """The bounds of all these cells together. Across the antimeridian, west exceeds east."""
        if not len(column):
            return None
        west, south, east, north = self.bounds(column, row)
        first, last = west.min(), east.max()
        turned = 360 * (west < 0)
        if last - first > 180 > (east + turned).max() - (west + turned).min():
            first, last = (west + turned).min(), (east + turned).max()
        first, last = (x - 360 * np.sign(x) * (abs(x) > 180) for x in (first, last))
        return [float(each) for each in (first, south.min(), last, north.max())]

    def bounds(self, column: Ints, row: Ints) -> list[Floats]:
        """West, south, east and north of each cell, in degrees."""
        rings = self._rings(column, row)
        return [*rings.min(axis=1).T, *rings.max(axis=1).T]

    def ids(self, column: Ints, row: Ints) -> pl.Series:
        """Mesh codes, or `column_row`."""
        if self.mesh_digits:
            return mesh.code_of(column, row, self.mesh_digits)
        return pl.select(pl.format("{}_{}", pl.Series(column), pl.Series(row))).to_series()

    def polygons(self, column: Ints, row: Ints) -> Any:
        """The cells as shapely polygons in WGS 84, anticlockwise."""
        import shapely

        return shapely.polygons(self._rings(column, row))

    def _rings(self, column: Ints, row: Ints) -> Floats:
        """By cell, corner and axis. A cell on the antimeridian reaches a little past 180."""
        corners = self.position(
            (column[:, None] + [0.0, 1, 1, 0]).ravel(), (row[:, None] + [0.0, 0, 1, 1]).ravel()
        )
        lon, lat = (each.reshape(-1, 4)[:, [0, 1, 2, 3, 0]] for each in corners)
        if (torn := np.ptp(lon, axis=1) > 180).any():
            centre, _ = self.position(column[torn] + 0.5, row[torn] + 0.5)
            lon[torn] += 360 * np.round((centre[:, None] - lon[torn]) / 360)
        return np.stack([lon, lat], axis=-1)

    def area_km2(self, column: Ints, row: Ints) -> Floats:
        """The area of each cell. A square within half a percent of its stated side counts as so."""
        if not self.mesh_digits:
            return self.width * self.height / 1e6 / self.scale(column, row).round(2) ** 2
        lat = np.radians((row + 0.5) * self.height)
        # The product of the two radii of curvature of WGS 84, in km2.
        radii = 6356.752314**2 / (1 - 6.69437999014e-3 * np.sin(lat) ** 2) ** 2
        area: Floats = radii * np.cos(lat) * np.radians(self.width) * np.radians(self.height)
        return area


def utm_zone(lon: Floats, lat: Floats) -> Ints:
    """The EPSG code of the UTM zone at each position."""
    zone: Ints = np.where(lat >= 0, 32601, 32701) + np.minimum((lon + 180) // 6, 59).astype(int)
    return zone
