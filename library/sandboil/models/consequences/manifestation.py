"""Whether liquefaction shows at the surface: Maurer et al. (2015), Geyin and Maurer (2020).

We have not seen the papers, so no equation is numbered here.
"""

import math

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.models.triggering.probability import lognormal_chance

_SHALLOWEST_M = 0.4
_SCALE = 25.56


def ishihara_weight(top_m: Floats, bottom_m: Floats) -> Floats:
    """A slice's share of the index LPI_ISH at FL = 0: the integral of 25.56 / z below 0.4 m."""
    ratio = np.maximum(bottom_m, _SHALLOWEST_M) / np.maximum(top_m, _SHALLOWEST_M)
    weight: Floats = _SCALE * np.log(ratio)
    return weight


def least_severity(h1_m: Floats) -> Floats:
    """The least 1 - FL with which soil breaks through a crust H1 thick, and counts in LPI_ISH.

    It is H1 · (exp(5 / (25.56 · (1 - FL))) - 1) <= 3, solved for 1 - FL.
    """
    with np.errstate(divide="ignore"):  # nothing breaks through where nothing liquefies
        severity: Floats = 5 / (_SCALE * np.log1p(3 / np.maximum(h1_m, _SHALLOWEST_M)))
    return severity


def any_manifestation(pl: Floats) -> Floats:
    """The chance of any sign at the surface, from the PL of Boulanger and Idriss's CPT method.

    The median and the spread were seen in one program only.
    """
    return 1 - lognormal_chance(pl, math.log(4.095), 1.774)
