"""Random numbers that depend only on what they are for.

Each is a hash of the seed, the borehole's id, the quantity, the place in the log and the draw.
A stream from a generator would change with the chunking and with the order of the boreholes.
"""

from enum import IntEnum

import numpy as np
import polars as pl

from sandboil.core.arrays import Bits, Bools, Floats, Ints, Runs

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def _mix(state: Bits) -> Bits:
    """The finaliser of SplitMix64."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


def branch(keys: Bits, numbers: Ints | int) -> Bits:
    """An independent key for each key and number."""
    return _mix(keys + (np.atleast_1d(numbers).astype(np.uint64) + np.uint64(1)) * _GOLDEN)


def keys_of(ids: pl.Series, seed: int) -> Bits:
    """A key for each text. Unlike polars' hashes, it is the same in every version."""
    letters = np.frombuffer(ids.str.join().item().encode(), np.uint8).astype(np.int64)
    runs = Runs(ids.str.len_bytes().to_numpy())
    place = np.arange(len(letters)) - runs.spread(runs.offsets[:-1])
    hashes = runs.reduce(np.add, branch(np.zeros(1, np.uint64), 256 * place + letters))
    return branch(_mix(hashes), seed)


def uniform(keys: Bits) -> Floats:
    """A number between 0 and 1 for each key."""
    numbers: Floats = ((keys >> np.uint64(12)).astype(np.int64) + 0.5) * 2.0**-52
    return numbers


def normal(keys: Bits) -> Floats:
    """A standard normal number for each key."""
    from scipy.special import ndtri

    numbers: Floats = ndtri(uniform(keys))
    return numbers


class Quantity(IntEnum):
    """What is drawn. A seed gives the same draws in every version: only ever append."""

    RESISTANCE = 0
    FINES = 1
    WATER = 2
    PGA = 3
    PLASTICITY = 4
    FRICTION = 5


class Dice:
    """Standard normal errors for holes, each with its key, and for the runs of their slices."""

    def __init__(self, keys: Bits, runs: Runs) -> None:
        self._keys, self._runs = keys, runs
        self._place = np.arange(runs.offsets[-1]) - runs.spread(runs.offsets[:-1])

    def per_hole(self, quantity: Quantity) -> Floats:
        """One error for each hole."""
        return normal(branch(self._keys, quantity))

    def layered(self, quantity: Quantity, starts_layer: Bools, correlation: float) -> Floats:
        """An error for each slice, correlated with the others of its layer."""
        own, starts = self._runs.spread(branch(self._keys, quantity)), np.flatnonzero(starts_layer)
        of_layers = normal(branch(own[starts], 2 * self._place[starts]))
        mixed: Floats = np.sqrt(correlation) * of_layers[np.cumsum(starts_layer) - 1]
        if correlation < 1:
            mixed += np.sqrt(1 - correlation) * normal(branch(own, 2 * self._place + 1))
        return mixed

    def smooth(self, quantity: Quantity, place: Floats) -> Floats:
        """An error for each slice that changes smoothly with its place, which is at least 0.

        Independent errors stand one unit apart, from a random start. Between two of them the
        weights are a cosine and a sine, so that the variance stays 1.
        """
        keys, knots = branch(self._keys, quantity), int(place.max(initial=0)) + 3
        at_knots = normal(branch(keys[:, None], np.arange(knots)))
        knot, part = np.divmod(place + self._runs.spread(uniform(keys)), 1)
        owner, knot, angle = self._runs.owner, knot.astype(np.int64), part * (np.pi / 2)
        errors: Floats = at_knots[owner, knot] * np.cos(angle)
        errors += at_knots[owner, knot + 1] * np.sin(angle)
        return errors
