"""(N1)60cs of Boulanger and Idriss (2014), which their method and every strain rest on."""

import math

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.models.units import ATMOSPHERE_KPA

_CN_CAP = 1.7
_A, _B = 0.784, 0.0768  # the exponent of CN is A - B·sqrt(n)
_ROOT_CAP = math.sqrt(46)
_ALWAYS_CAPPED = math.log(_CN_CAP) / (_A - _B * _ROOT_CAP)  # ln(Pa / stress) beyond which CN is 1.7
_NEWTON_STEPS = 3


def fines_increment(fines_pct: Floats) -> Floats:
    """Δ(N1)60, the blows added to (N1)60 for fines."""
    inverse = 1 / (fines_pct + 0.01)
    increment: Floats = np.exp(np.maximum(1.63 + 9.7 * inverse - (15.7 * inverse) ** 2, -200))
    return increment


def overburden_factor(n1_60cs: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """The factor CN that normalises N60 to one atmosphere, for a known (N1)60cs."""
    return _capped(np.log(ATMOSPHERE_KPA / sigma_v_eff_kpa), np.sqrt(np.minimum(n1_60cs, 46)))


def clean_sand_blow_count(n60: Floats, fines_pct: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """n = CN(n) · N60 + Δ, solved for n.

    In sqrt(n) the equation is nearly straight, so three Newton steps come within 1e-8 of the
    root up to 700 kPa (no soil above 20 m bears more) and 1e-3 up to 2,000 kPa. A fixed count
    keeps each result independent of its neighbours.
    """
    increment = fines_increment(fines_pct)
    log_stress = np.minimum(np.log(ATMOSPHERE_KPA / sigma_v_eff_kpa), _ALWAYS_CAPPED)
    root = np.minimum(np.sqrt(n60 + increment), _ROOT_CAP)
    half_rate = (_B / 2) * log_stress
    for _ in range(_NEWTON_STEPS):
        n1_60 = n60 * np.exp(log_stress * (_A - _B * root))
        implied = np.sqrt(n1_60 + increment)
        slope = np.maximum(1 + half_rate * n1_60 / implied, 0.1)
        root = np.minimum(root + (implied - root) / slope, _ROOT_CAP)
    return n60 * _capped(log_stress, root) + increment


def _capped(log_stress: Floats, root: Floats) -> Floats:
    factor: Floats = np.minimum(np.exp(log_stress * (_A - _B * root)), _CN_CAP)
    return factor
