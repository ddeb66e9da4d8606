"""Corrections of the blow count for the equipment."""

import numpy as np

from sandboil.core.arrays import Floats

JAPANESE_ENERGY_PCT = 72.0
REFERENCE_ENERGY_PCT = 60.0
_STICK_UP_M = 1.5
_ROD_LENGTHS_M = (3, 4, 6, 10)
_ROD_FACTORS = np.array([0.75, 0.80, 0.85, 0.95, 1.0])


def rod_factor(depth_m: Floats) -> Floats:
    """The factor CR on N for short rods, for a rod that stands 1.5 m above the ground."""
    length_m = depth_m + _STICK_UP_M
    return _ROD_FACTORS.take(sum((length_m >= limit).view(np.int8) for limit in _ROD_LENGTHS_M))


def n60(n_value: Floats, energy_ratio_pct: Floats, depth_m: Floats, cb_cs: Floats) -> Floats:
    """The blow count at 60% hammer energy: N60 = N · (ER / 60) · CR · CB · CS."""
    return n_value * (energy_ratio_pct / REFERENCE_ENERGY_PCT) * rod_factor(depth_m) * cb_cs
