"""Boreholes cut into slices, ready to be screened."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as cs
from numpy.typing import NDArray

from sandboil.core.arrays import Floats, Ints, Runs

WATER_KN_M3 = 9.80665
DEPTH_LIMIT_M = 20.0


class Ground:
    """Two tables: a row per borehole, and their slices from the surface down.

    `boreholes["slices"]` counts each borehole's rows in `slices`. Slice numbers use NaN for "no
    value", so that NumPy reads them without a copy, and a column with no value at all is absent.
    Datasets are stored in this form.
    """

    def __init__(self, boreholes: pl.DataFrame, slices: pl.DataFrame) -> None:
        self.boreholes, self.slices = boreholes, slices
        self._present = frozenset(slices.columns)
        # A call to polars costs as much as a pass over a block, so each is made once.
        self._of_slices: dict[str, NDArray[Any]] = {}
        self._of_boreholes: dict[str, NDArray[Any]] = {}
        self._whole: tuple[Ground, slice, slice] | None = None

    def __len__(self) -> int:
        return len(self.boreholes)

    def __contains__(self, name: str) -> bool:
        return name in self._present

    @cached_property
    def runs(self) -> Runs:
        """Which slices belong to which borehole."""
        return Runs(self.per_borehole("slices"))

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A column of the slices, to be read only; NaN if it is absent."""
        name = name if name in self else ""
        if name not in self._of_slices:
            if self._whole:
                column = self._whole[0][name][self._whole[2]]
            elif name:
                column = self.slices.get_column(name).to_numpy()
            else:
                column = np.full(len(self.slices), np.nan)
            self._of_slices[name] = column
        return self._of_slices[name]

    def per_borehole(self, name: str) -> NDArray[Any]:
        """A column of the boreholes, to be read only; NaN for null.

        A column of text gives true where a borehole has any text.
        """
        if name not in self._of_boreholes:
            if self._whole:
                column = self._whole[0].per_borehole(name)[self._whole[1]]
            else:
                found = self.boreholes.get_column(name)
                column = (found.is_not_null() if found.dtype == pl.String else found).to_numpy()
            self._of_boreholes[name] = column
        return self._of_boreholes[name]

    def between(self, start: int, stop: int) -> "Ground":
        """A range of boreholes, without a copy."""
        stop = min(stop, len(self))
        first, last = self.runs.offsets[[start, stop]].tolist()
        part = Ground(
            self.boreholes.slice(start, stop - start), self.slices.slice(first, last - first)
        )
        part._whole = self, slice(start, stop), slice(first, last)
        return part

    @classmethod
    def joined(cls, parts: Sequence["Ground"]) -> "Ground":
        """The parts one after another. A column that one lacks has no value there."""
        slices = pl.concat([part.slices for part in parts], how="diagonal", rechunk=True)
        blanks = cs.float().fill_null(np.nan), cs.boolean().fill_null(False)
        boreholes = pl.concat([part.boreholes for part in parts], how="diagonal", rechunk=True)
        return cls(boreholes, slices.with_columns(blanks))

    def take(self, boreholes: Ints) -> "Ground":
        """The given boreholes, in that order. One may be named many times."""
        return Ground(self.boreholes[boreholes], self.slices[self.runs.rows_of(boreholes)])


def effective_stress_kpa(sigma_v_kpa: Floats, depth_m: Floats, water_table_m: Floats) -> Floats:
    """Total stress less hydrostatic pore pressure."""
    return sigma_v_kpa - WATER_KN_M3 * np.maximum(depth_m - water_table_m, 0)


def depth_keys(owner: Ints, depth_m: Floats) -> Ints:
    """Integers that sort by owner, then by depth to the micrometre."""
    keys: Ints = (owner << 32) + np.rint(depth_m * 1e6).astype(np.int64)
    return keys
