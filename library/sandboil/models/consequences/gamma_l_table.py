"""A user's table of γL, such as a reading of Fig. 3 of Mine et al."""

import itertools
from dataclasses import replace

import numpy as np

from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter, TableParameter
from sandboil.models.consequences.mine import GAMMA_L

AXES = (
    Parameter("relative_density_pct", "Relative density", "%", 0, 150),
    Parameter("fl", "Safety factor against liquefaction", "", 0, 5),
    Parameter("confining_stress_kpa", "Effective confining stress", "kPa", 0, 1e4, above=True),
)


class GammaLTable:
    """Interpolates linearly along each axis, and holds the values at the table's edges."""

    def __init__(self, columns: list[Floats]) -> None:
        self._axes = [np.unique(values) for values in columns[:3]]
        shape = [len(axis) for axis in self._axes]
        if {np.prod(shape), len(set(zip(*columns[:3], strict=True)))} != {len(columns[0])}:
            raise ValueError(Message("input.full_grid", columns=[each.name for each in AXES]))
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


INPUT = TableParameter(
    "gamma_l_table",
    "Rows of gamma_l over a full grid of relative density, FL and confining stress",
    tuple(replace(each, required=True) for each in (*AXES, GAMMA_L)),
    1000,
    GammaLTable,
)
