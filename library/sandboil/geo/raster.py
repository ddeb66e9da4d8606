"""Values on a regular grid, in the grid's own CRS."""

import struct
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Floats
from sandboil.geo import projection

# Stored with datasets: the EPSG code, rows, columns, the margin, and the six numbers of `placing`.
_HEADER = struct.Struct("<3q7d")
# Bilinear in the values, or in their logarithm; or the nearest node's, as classes need.
Interpolation = Literal["linear", "logarithmic", "nearest"]
_ROUNDING = 1e-6  # of a cell


@dataclass(frozen=True)
class Raster:
    """`placing` @ (column, row, 1) is a node's x and y. A node with no value is NaN.

    The raster reaches `margin` cells beyond its outer nodes: half a cell if they are the centres
    of pixels.
    """

    values: NDArray[np.float32]
    placing: Floats
    epsg: int
    margin: float

    def to_bytes(self) -> bytes:
        """The stored form."""
        header = _HEADER.pack(self.epsg, *self.values.shape, self.margin, *self.placing.flat)
        return header + self.values.astype("<f4", copy=False).tobytes()

    @classmethod
    def of_bytes(cls, stored: bytes) -> "Raster":
        """From the stored form."""
        epsg, rows, columns, margin, *placing = _HEADER.unpack_from(stored)
        values = np.frombuffer(stored, "<f4", offset=_HEADER.size).reshape(rows, columns)
        return cls(values, np.reshape(placing, (2, 3)), epsg, margin)

    @property
    def centre(self) -> Floats:
        """The x and y of the middle."""
        rows, columns = self.values.shape
        centre: Floats = self.placing @ np.array([(columns - 1) / 2, (rows - 1) / 2, 1])
        return centre

    @property
    def cell_square_degrees(self) -> float:
        """The size of a cell in the middle."""
        corners = self.centre[:, None] + self.placing[:, :2] @ np.array([[0, 1, 0], [0, 0, 1]])
        places = np.array(projection.transform(corners[0], corners[1], self.epsg, projection.WGS84))
        return float(abs(np.linalg.det(places[:, 1:] - places[:, :1])))

    def at(self, lon: Floats, lat: Floats, interpolation: Interpolation) -> Floats:
        """The values at WGS 84 positions.

        NaN outside, and where the nearest node has no value. Other such nodes are passed over.
        """
        place = self._column_and_row(lon, lat)
        last = np.array(self.values.shape)[::-1, None] - 1
        reach = self.margin + _ROUNDING
        inside = ((place >= -reach) & (place <= last + reach)).all(axis=0)
        place = np.clip(np.nan_to_num(place), 0, last)
        column, row = np.rint(place).astype(int)
        inside &= ~np.isnan(self.values[row, column])
        if interpolation == "nearest":
            return np.where(inside, self.values[row, column], np.nan).astype(np.float64)
        logarithmic = interpolation == "logarithmic"
        total, weights = np.zeros((2, len(lon)))
        for step in product((0, 1), repeat=2):
            node = place.astype(int) + np.array(step)[:, None]
            column, row = np.minimum(node, last)
            value = self.values[row, column].astype(np.float64)
            value = np.log(value) if logarithmic else value
            weight = (1 - np.abs(place - node)).prod(axis=0) * ~np.isnan(value)
            total += weight * np.nan_to_num(value)
            weights += weight
        mean: Floats = total / np.where(inside, weights, np.nan)
        return np.exp(mean) if logarithmic else mean

    def _column_and_row(self, lon: Floats, lat: Floats) -> Floats:
        x, y = projection.transform(lon, lat, projection.WGS84, self.epsg)
        if self.epsg == projection.WGS84 or projection.definition(self.epsg).is_geographic:
            # A grid may run past the 180th meridian, or count to 360.
            x = x + 360 * np.round((self.centre[0] - x) / 360)
        (a, b, east), (c, d, north) = self.placing
        # Written out, so that a position's result does not depend on how many come with it.
        x, y = x - east, y - north
        place: Floats = np.array([d * x - b * y, a * y - c * x]) / (a * d - b * c)
        return place
