"""Codes of the Japanese standard mesh, JIS X 0410 (地域メッシュ)."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints

# How many cells span a degree of longitude and of latitude, by the length of their code.
CELLS_PER_DEGREE = {
    4: (1, 1.5),
    6: (8, 12),
    8: (80, 120),
    9: (160, 240),
    10: (320, 480),
    11: (640, 960),
}
DIGITS_BY_SIZE_M = {1000: 8, 500: 9, 250: 10, 125: 11}
BOUNDS = (100.0, 20.0, 180.0, 200 / 3)  # where codes have their full number of digits
# Positions written in whole seconds often lie on a border, which belongs to the cell beyond it.
_ON_BORDER = 1e-7


def cell_of(lon: Floats, lat: Floats, digits: int) -> tuple[Ints, Ints]:
    """Column and row of the cell at each position, counted from longitude and latitude 0."""
    across, up = CELLS_PER_DEGREE[digits]
    return (
        np.floor(lon * across + _ON_BORDER).astype(np.int64),
        np.floor(lat * up + _ON_BORDER).astype(np.int64),
    )


def code_of(column: Ints, row: Ints, digits: int) -> pl.Series:
    """The codes of cells."""
    code, place = np.zeros_like(column), 1
    for _ in range(digits - 8):  # quarters: 1 is south-west, 4 north-east
        code += place * (1 + column % 2 + 2 * (row % 2))
        column, row, place = column // 2, row // 2, place * 10
    for parts in (10, 8)[(8 - min(digits, 8)) // 2 :]:
        code += place * (10 * (row % parts) + column % parts)
        column, row, place = column // parts, row // parts, place * 100
    return pl.Series(code + place * (100 * row + column - 100)).cast(pl.String)


def covers(lon: Floats, lat: Floats) -> np.typing.NDArray[np.bool_]:
    """Which positions have a mesh code."""
    west, south, east, north = BOUNDS
    return (lon >= west) & (lon < east) & (lat >= south) & (lat < north)
