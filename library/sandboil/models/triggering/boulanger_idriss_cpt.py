"""Boulanger and Idriss (2014) on cone soundings. `boulanger_idriss.py` has the rest.

We have not seen the report, so no equation is numbered here.
"""

import math

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.parameters import Parameter
from sandboil.models.triggering.probability import lognormal_chance
from sandboil.models.units import ATMOSPHERE_KPA

CFC = Parameter(
    "cfc", "Boulanger and Idriss's CFC, which fits fines to Ic; 0 if not given", "", -1, 1
)

_CN_CAP = 1.7
_A, _B, _POWER = 1.338, 0.249, 0.264  # the exponent of CN is m = A - B·q^POWER
_LEAST_M, _MOST_M = (_A - _B * q**_POWER for q in (254, 21))
_ALWAYS_CAPPED = math.log(_CN_CAP) / _LEAST_M  # ln(Pa / stress) beyond which CN is 1.7
_NEWTON_STEPS = 4
_DENSEST = 211


def fines_pct(ic: Floats, cfc: Floats) -> Floats:
    """The fines content that Ic implies. CFC fits it to a site; 0.29 is one deviation."""
    fines: Floats = np.clip(80 * (ic + cfc) - 137, 0, 100)
    return fines


def normalised(qt_kpa: Floats, fines_pct: Floats, sigma_v_eff_kpa: Floats) -> dict[str, Floats]:
    """The factor `cn`, the normalised resistance `qc1n`, and its clean-sand equivalent `qc1ncs`.

    qc1Ncs = qc1N + (11.9 + qc1N / 14.6) · e sets the exponent m of CN, so m is solved for. Four
    Newton steps come within 1e-9. A fixed count keeps each result independent of its neighbours.
    """
    inverse = 1 / (fines_pct + 2)
    gain = np.exp(1.63 - 9.7 * inverse - (15.7 * inverse) ** 2)
    scaled, added = qt_kpa / ATMOSPHERE_KPA * (1 + gain / 14.6), 11.9 * gain
    log_stress = np.minimum(np.log(ATMOSPHERE_KPA / sigma_v_eff_kpa), _ALWAYS_CAPPED)
    m = np.full(len(qt_kpa), 0.5)
    for _ in range(_NEWTON_STEPS):
        part = scaled * np.exp(log_stress * m)
        q = part + added
        term = _B * np.exp(_POWER * np.log(q))
        slope = np.maximum(1 + _POWER * term * log_stress * part / q, 0.1)
        m = np.clip(m + (_A - term - m) / slope, _LEAST_M, _MOST_M)
    cn = np.minimum(np.exp(log_stress * m), _CN_CAP)
    return {"cn": cn, "qc1n": cn * qt_kpa / ATMOSPHERE_KPA, "qc1ncs": cn * scaled + added}


def cyclic_resistance(qc1ncs: Floats) -> Floats:
    """The cyclic resistance ratio CRR at M 7.5 and one atmosphere, with no unit."""
    k = np.minimum(qc1ncs, _DENSEST)
    # k/113 + (k/1000)^2 - (k/140)^3 + (k/137)^4, nested because powers are slow.
    exponent = k * (1 / 113 + k * (1 / 1000**2 + k * (-1 / 140**3 + k / 137**4)))
    crr: Floats = np.exp(exponent - 2.8)
    return crr


def greatest_magnitude_scaling(qc1ncs: Floats) -> Floats:
    """MSFmax, the magnitude scaling factor of the smallest earthquakes, before its cap."""
    ratio = qc1ncs / 180
    return 1.09 + ratio * ratio * ratio


def overburden_coefficient(qc1ncs: Floats) -> Floats:
    """Cσ, the coefficient of the overburden factor Kσ, before its cap."""
    c_sigma: Floats = 1 / (37.3 - 8.27 * np.exp(_POWER * np.log(np.minimum(qc1ncs, _DENSEST))))
    return c_sigma


def probability(fl: Floats) -> Floats:
    """The chance of liquefaction. The deterministic curve lies one deviation below the median."""
    return lognormal_chance(fl, -0.2, 0.2)
