"""The form that every fitted chance of liquefaction here has."""

import numpy as np

from sandboil.core.arrays import Floats


def lognormal_chance(value: Floats, log_median: float, deviation: float) -> Floats:
    """The chance that a lognormal quantity exceeds the value: Φ(-(ln value - ln median) / σ)."""
    from scipy.special import ndtr  # slow to import, and seldom needed

    with np.errstate(divide="ignore"):
        chance: Floats = ndtr((log_median - np.log(value)) / deviation)
    return chance
