"""A user's table of γL, such as a reading of Fig. 3 of Mine et al."""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sandboil.arrays import Bits, Floats
from sandboil.flags import Flag
from sandboil.ground.columns import GAMMA_L
from sandboil.parameters import Parameter

NAME = "gamma_l_table"
DESCRIPTION = "Rows of gamma_l over a full grid of relative density, FL and confining stress"
AXES = (
    Parameter("relative_density_pct", "Relative density", "%", 0, 150),
    Parameter("fl", "Safety factor against liquefaction", "", 0, 5),
    Parameter("confining_stress_kpa", "Effective confining stress", "kPa", 0, 1e4, above=True),
)
COLUMNS = tuple(replace(each, required=True) for each in (*AXES, GAMMA_L))
MOST_ROWS = 1000


class GammaLTable:
    """Interpolates linearly along each axis, and holds the values at the table's edges."""

    def __init__(self, rows: object) -> None:
        names = [each.name for each in COLUMNS]
        if not (
            isinstance(rows, list | tuple)
            and 0 < len(rows) <= MOST_ROWS
            and all(isinstance(row, Mapping) and set(row) == set(names) for row in rows)
        ):
            raise ValueError(f"Must be 1 to {MOST_ROWS} rows, each with {', '.join(names)}.")
        columns = []
        for column in COLUMNS:
            try:
                columns.append(np.array([column.check(row[column.name]) for row in rows], float))
            except ValueError as error:
                raise ValueError(f"{column.name}: {error}") from None
        self._axes = [np.unique(values) for values in columns[:3]]
        shape = [len(axis) for axis in self._axes]
        if np.prod(shape) != len(rows) or len(set(zip(*columns[:3], strict=True))) != len(rows):
            raise ValueError(f"Must give each combination of {', '.join(names[:3])} exactly once.")
        self._values = np.empty(shape)
        self._values[tuple(map(np.searchsorted, self._axes, columns))] = columns[3]

    def look_up(self, density_pct: Floats, fl: Floats, stress_kpa: Floats) -> tuple[Floats, Bits]:
        """γL, flagged where a point lies outside the table."""
        points = np.broadcast_arrays(density_pct, fl, stress_kpa)
        outside = np.zeros(points[0].shape, bool)
        neighbours = []
        for axis, values in zip(self._axes, points, strict=True):
            outside |= (values < axis[0]) | (values > axis[-1])
            position = np.interp(values, axis, np.arange(len(axis)))
            below = position.astype(np.int64)
            above = np.minimum(below + 1, len(axis) - 1)
            neighbours.append([(below, 1 - (position - below)), (above, position - below)])
        gamma_l = np.zeros(outside.shape)
        for (i, u), (j, v), (k, w) in itertools.product(*neighbours):
            gamma_l += self._values[i, j, k] * u * v * w
        return gamma_l, Flag.GAMMA_L_HELD.where(outside)
