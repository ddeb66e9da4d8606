"""Laying boreholes and scenarios out as arrays of a size that NumPy is quick with."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.scenarios import Scenario, Sweep
from sandboil.core.arrays import Columns
from sandboil.ground.insitu.registry import kind_names
from sandboil.ground.profiles import Ground

# Measured: smaller blocks lose more to the fixed cost of each than they gain from the cache.
BLOCK_SLICES = 72_000

# Given an assessment and scenarios that differ only in shaking: a row for each, a column per case.
Evaluate = Callable[[Assessment, Sequence[Scenario]], Columns]


def borehole_blocks(ground: Ground, slices: int = BLOCK_SLICES) -> Iterator[Ground]:
    """Runs of whole holes of one kind of test, with about so many slices."""
    blocks = -(-len(ground.slices) // max(slices, 1))
    block_of = ground.runs.offsets[:-1] * blocks // max(len(ground.slices), 1)
    changes = np.diff(block_of) | np.diff(kind_names(ground.boreholes).rle_id().to_numpy())
    if not changes.any():
        yield ground
        return
    starts = [0, *(np.flatnonzero(changes) + 1).tolist()]
    for start, stop in zip(starts, [*starts[1:], len(ground)], strict=True):
        yield ground.between(start, stop)


def state_groups(sweep: Sweep, numbers: Sequence[int], most: int) -> Iterator[list[list[Scenario]]]:
    """The scenarios, in order, as *states* (those that differ only in shaking), grouped where
    up to `most` states can be assessed in one pass."""
    numbered = zip(numbers, sweep.take(numbers), strict=True)
    states = [
        [scenario for _, scenario in run]
        for _, run in groupby(numbered, lambda pair: pair[0] // sweep.shakings)
    ]

    def kind(state: list[Scenario]) -> object:
        return state[0].choices, [(each.pga_g, each.pga_scale) for each in state]

    for _, alike in groupby(states, kind):
        group = list(alike)
        for start in range(0, len(group), most):
            yield group[start : start + most]


def run_sweep(ground: Ground, sweep: Sweep, numbers: Sequence[int], evaluate: Evaluate) -> Columns:
    """Results with a row for each of the numbered scenarios and a column for each borehole."""
    results: Columns = {}
    row = 0
    most = max(1, BLOCK_SLICES // max(len(ground.slices), len(ground), 1))
    for states in state_groups(sweep, numbers, most):
        rows, column = len(states) * len(states[0]), 0
        for block in borehole_blocks(ground):
            assessment = Assessment(block, [state[0] for state in states])
            place = np.s_[row : row + rows, column : column + len(block)]
            for name, values in evaluate(assessment, states[0]).items():
                if name not in results:
                    shape = len(numbers), len(ground)
                    results[name] = np.full(shape, outcome.blank(values), values.dtype)
                by_state = values.reshape(len(states[0]), len(states), len(block)).swapaxes(0, 1)
                results[name][place] = by_state.reshape(rows, len(block))
            column += len(block)
        row += rows
    return results
