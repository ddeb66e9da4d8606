"""Laying boreholes and scenarios out as arrays of a size that NumPy is quick with."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.scenarios import Sweep, choices_of
from sandboil.analysis.sweep.shaking import PGA_SCALE
from sandboil.core.arrays import Columns, same_in_every_row
from sandboil.ground.columns import PGA
from sandboil.ground.conditions import Scenario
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
        return choices_of(state[0]), [(x.get(PGA.name), x[PGA_SCALE.name]) for x in state]

    for _, alike in groupby(states, kind):
        group = list(alike)
        for start in range(0, len(group), most):
            yield group[start : start + most]


def run_sweep(
    ground: Ground,
    sweep: Sweep,
    numbers: Sequence[int],
    evaluate: Evaluate,
    block_slices: int = BLOCK_SLICES,
) -> Columns:
    """Results with a row for each of the numbered scenarios and a column for each borehole."""
    most = max(1, BLOCK_SLICES // max(len(ground.slices), len(ground), 1))
    groups = []
    for states in state_groups(sweep, numbers, most):
        shakings, blocks = len(states[0]), []
        for block in borehole_blocks(ground, block_slices):
            found = evaluate(Assessment(block, [state[0] for state in states]), states[0])
            if len(states) > 1:  # a state's cases stand side by side, and now become its rows
                shape = shakings, len(states), len(block)
                found = {
                    name: values.reshape(shape).swapaxes(0, 1).reshape(-1, len(block))
                    for name, values in found.items()
                }
            blocks.append(found)
        groups.append(_joined(blocks, axis=1))
    return _joined(groups, axis=0)


def _joined(parts: Sequence[Columns], axis: int) -> Columns:
    """The parts side by side or one under another. A column that one lacks is blank there."""
    if len(parts) == 1:
        return parts[0]
    joined = {}
    for name, example in {name: x for part in parts for name, x in part.items()}.items():
        blank = outcome.blank(example)
        columns = [
            part[name] if name in part else np.broadcast_to(blank, part["skip"].shape)
            for part in parts
        ]
        if axis and all(map(same_in_every_row, columns)):
            row = np.concatenate([each[0] for each in columns])
            joined[name] = np.broadcast_to(row, (len(example), len(row)))
        else:
            joined[name] = np.concatenate(columns, axis)
    return joined
