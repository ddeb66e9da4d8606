"""Boreholes cut into slices, ready to be screened."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.arrays import Floats, Ints, Runs

WATER_KN_M3 = 9.80665
DEPTH_LIMIT_M = 20.0


@dataclass(frozen=True)
class Ground:
    """Two tables: a row per borehole, and their slices from the surface down.

    `boreholes["slices"]` counts each borehole's rows in `slices`. Slice numbers use NaN for "no
    value", so that NumPy reads them without a copy, and a column with no value at all is absent.
    Datasets are stored in this form.
    """

    boreholes: pl.DataFrame
    slices: pl.DataFrame

    def __len__(self) -> int:
        return len(self.boreholes)

    @cached_property
    def runs(self) -> Runs:
        """Which slices belong to which borehole."""
        return Runs(self.boreholes["slices"].to_numpy())

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A column of the slices; NaN if it is absent."""
        if name not in self.slices.columns:
            return np.full(len(self.slices), np.nan)
        return self.slices.get_column(name).to_numpy()

    def per_borehole(self, name: str) -> NDArray[Any]:
        """A column of the boreholes; NaN for null."""
        return self.boreholes.get_column(name).to_numpy()

    def between(self, start: int, stop: int) -> "Ground":
        """A range of boreholes, without a copy."""
        stop = min(stop, len(self))
        first, last = self.runs.offsets[[start, stop]].tolist()
        return Ground(self.boreholes[start:stop], self.slices[first:last])

    def take(self, boreholes: Ints) -> "Ground":
        """The given boreholes, in that order. One may be named many times."""
        return Ground(self.boreholes[boreholes], self.slices[self.runs.rows_of(boreholes)])


def effective_stress_kpa(sigma_v_kpa: Floats, depth_m: Floats, water_table_m: Floats) -> Floats:
    """Total stress less hydrostatic pore pressure."""
    return sigma_v_kpa - WATER_KN_M3 * np.maximum(depth_m - water_table_m, 0)
