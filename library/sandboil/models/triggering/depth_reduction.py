"""The stress reduction with depth that the Japanese methods share."""

import numpy as np

from sandboil.core.arrays import Floats

# Only given slice bounds can put an assessed test this deep; further down rd would turn negative.
DEEPEST_M = 30.0


def linear_rd(depth_m: Floats) -> Floats:
    """The reduction of the cyclic shear stress with depth z in m: rd = 1 - 0.015 z."""
    rd: Floats = 1 - 0.015 * np.minimum(depth_m, DEEPEST_M)
    return rd
