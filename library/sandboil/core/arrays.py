"""Array types, and arithmetic over runs of rows that belong to one borehole.

Every result here depends on its own run alone, to the last bit. That is what makes results
independent of chunking; a global `cumsum` less an offset would not be.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]
Codes = NDArray[np.uint8]
Columns = dict[str, NDArray[Any]]


def same_in_every_row(values: NDArray[Any]) -> bool:
    """Whether an array is one row that is repeated without a copy."""
    return len(values) > 1 and values.strides[0] == 0


class Runs:
    """Consecutive runs of rows, some of which may be empty."""

    def __init__(self, counts: NDArray[np.integer[Any]]) -> None:
        self.counts: Ints = counts.astype(np.int64, copy=False)
        self.offsets: Ints = np.concatenate([[0], np.cumsum(self.counts)])
        self._filled = np.flatnonzero(self.counts)
        self._starts = self.offsets[self._filled]

    @classmethod
    def of(cls, owner: NDArray[np.integer[Any]], runs: int) -> "Runs":
        """The runs that a column of run numbers has once it is sorted."""
        return cls(np.bincount(owner, minlength=runs))

    def __len__(self) -> int:
        return len(self.counts)

    @cached_property
    def owner(self) -> Ints:
        """The run that each row belongs to."""
        return self.spread(np.arange(len(self)))

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Repeat a value per run for each of its rows, along the last axis."""
        return np.repeat(values, self.counts, axis=-1)

    def reduce(self, operation: np.ufunc, values: NDArray[Any], empty: float = 0) -> NDArray[Any]:
        """One value per run, along the last axis; `empty` for a run with no rows."""
        if len(self._filled) == len(self) > 0:
            return operation.reduceat(values, self._starts, axis=-1)
        result = np.full((*values.shape[:-1], len(self)), empty, dtype=values.dtype)
        if len(self._filled):
            result[..., self._filled] = operation.reduceat(values, self._starts, axis=-1)
        return result

    def accumulate(self, operation: np.ufunc, values: Floats) -> Floats:
        """A running sum, minimum or the like that starts again with each run."""
        result = values.copy()
        if len(self._filled) < self.counts.max(initial=0):  # few long runs: the same, run by run
            for run in np.split(result, self._starts[1:]):
                operation.accumulate(run, out=run)
            return result
        rows, ends = self._starts + 1, self.offsets[self._filled + 1]
        while len(rows := rows[(inside := rows < ends)]):
            ends = ends[inside]
            result[rows] = operation(result.take(rows - 1), result.take(rows))
            rows += 1
        return result

    def before(self, values: Floats, first: float) -> Floats:
        """Each row's predecessor in its run; `first` where it has none."""
        result = np.empty_like(values)
        result[1:] = values[:-1]
        result[self._starts] = first
        return result

    def after(self, values: Floats, last: float) -> Floats:
        """Each row's successor in its run; `last` where it has none."""
        result = np.empty_like(values)
        result[:-1] = values[1:]
        result[self.offsets[self._filled + 1] - 1] = last
        return result

    def last(self, values: NDArray[Any], empty: float) -> NDArray[Any]:
        """The last value of each run; `empty` for a run with no rows."""
        result = np.full(len(self), empty, dtype=values.dtype)
        result[self._filled] = values[self.offsets[self._filled + 1] - 1]
        return result

    def rows_of(self, runs: Ints) -> Ints:
        """The rows of the given runs, in that order. A run may be named many times."""
        taken = Runs(self.counts[runs])
        shift: Ints = taken.spread(self.offsets[runs] - taken.offsets[:-1])
        return np.arange(len(shift)) + shift
