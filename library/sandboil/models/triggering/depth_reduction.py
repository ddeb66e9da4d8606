"""The stress reduction with depth: what the methods share."""

from collections.abc import Callable
from functools import cache, wraps

import numpy as np

from sandboil.core.arrays import Floats

# Only given slice bounds can put an assessed test this deep; further down rd would turn negative.
DEEPEST_M = 30.0


def linear_rd(depth_m: Floats) -> Floats:
    """The reduction of the cyclic shear stress with depth z in m: rd = 1 - 0.015 z."""
    rd: Floats = 1 - 0.015 * np.minimum(depth_m, DEEPEST_M)
    return rd


def tabulated(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """A slow function of depth, looked up where the depth is whole millimetres, as in any log.

    Every value is the function's own, to the last bit. Depths run along its last axis.
    """
    grid_m = np.arange(1000 * DEEPEST_M + 1) / 1000
    table = cache(lambda: function(grid_m))

    @wraps(function)
    def looked_up(depth_m: Floats) -> Floats:
        place = (1000 * depth_m + 0.5).astype(np.intp)
        values = table().take(place, axis=-1, mode="clip")
        between = np.flatnonzero(grid_m.take(place, mode="clip") != depth_m)
        values[..., between] = function(depth_m[between])
        return values

    return looked_up
