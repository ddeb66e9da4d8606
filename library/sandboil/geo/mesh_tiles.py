"""One value for each 250 m cell of the JIS mesh, in tiles of 10 km.

A national file has 6 million cells. As tiles a class takes a byte for each, and a number four.
"""

import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.core.arrays import Floats, Ints
from sandboil.geo import landforms, mesh

TILE_CELLS = 1600
DIGITS = 10  # of a cell's mesh code
# Stored with datasets: the number of tiles, and the bytes of a value.
_HEADER = struct.Struct("<2q")
_TYPES = {1: "u1", 4: "<f4"}


@dataclass(frozen=True)
class MeshTiles:
    """`values` has a row for each tile: bytes of J-SHIS's JCODE, or numbers with NaN for none."""

    codes: Ints  # of the tiles, in order
    values: NDArray[Any]

    def to_bytes(self) -> bytes:
        """The stored form."""
        header = _HEADER.pack(len(self.codes), self.values.itemsize)
        values = self.values.astype(_TYPES[self.values.itemsize])
        return header + self.codes.astype("<i8").tobytes() + values.tobytes()

    @classmethod
    def of_bytes(cls, stored: bytes) -> "MeshTiles":
        """From the stored form."""
        count, size = _HEADER.unpack_from(stored)
        codes = np.frombuffer(stored, "<i8", count, _HEADER.size)
        values = np.frombuffer(stored, _TYPES[size], offset=_HEADER.size + codes.nbytes)
        return cls(codes, values.reshape(count, TILE_CELLS))

    def at(self, lon: Floats, lat: Floats) -> pl.Series:
        """The landform or number of the cell at each position; null where there is none."""
        cells = mesh.code_of(*mesh.cell_of(lon, lat, DIGITS), DIGITS).cast(pl.Int64).to_numpy()
        code, place = place_in_tile(cells)
        tile = np.searchsorted(self.codes, code).clip(max=len(self.codes) - 1)
        covered = mesh.covers(lon, lat) & (self.codes[tile] == code)
        values = self.values[tile, place * covered]
        if values.dtype == np.uint8:
            return pl.Series(landforms.CLASSES, dtype=pl.String).gather(values * covered)
        numbers = pl.Series(np.where(covered, values, np.float32("nan")), nan_to_null=True)
        return numbers.cast(pl.String).cast(pl.Float64)  # so that 1.3 stays 1.3


def place_in_tile(codes: Ints) -> tuple[Ints, Ints]:
    """The tile of each 250 m mesh code, and the cell's place among that tile's values."""
    tile, rest = np.divmod(codes, 10_000)
    return tile, rest // 100 * 16 + (rest // 10 % 10 - 1) * 4 + rest % 10 - 1
