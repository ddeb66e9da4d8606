"""What a cone's readings say of the soil, after Robertson. Stresses are in kPa.

We have not seen the papers: Robertson and Wride (1998), Robertson (2009), and Robertson and Cabal
(2010). So no equation is numbered here.
"""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.units import GRAVITY_M_S2
from sandboil.models.units import ATMOSPHERE_KPA

STRESS_EXPONENTS = ("stepped", "continuous")
_CLAY_LIKE_IC = 2.6


def corrected_resistance_kpa(qc_kpa: Floats, u2_kpa: Floats, area_ratio: Floats) -> Floats:
    """The cone resistance qt, with the pore pressure that acts behind the cone added."""
    qt_kpa: Floats = np.maximum(1, qc_kpa + (1 - area_ratio) * u2_kpa)
    return qt_kpa


def unit_weight_kn_m3(qt_kpa: Floats, fs_kpa: Floats) -> Floats:
    """The soil's unit weight, from Robertson and Cabal. The floor is too heavy for peat."""
    friction_pct = np.maximum(0.1, 100 * fs_kpa / qt_kpa)
    ratio = 0.27 * np.log10(friction_pct) + 0.36 * np.log10(qt_kpa / ATMOSPHERE_KPA) + 1.236
    weight: Floats = GRAVITY_M_S2 * np.maximum(1.5, ratio)
    return weight


def behaviour_index(
    qt_kpa: Floats, fs_kpa: Floats, sigma_v_kpa: Floats, sigma_v_eff_kpa: Floats, exponent: str
) -> dict[str, Floats]:
    """The soil behaviour type index `ic`, the stress exponent n in it, and the friction ratio F.

    Ic = sqrt((3.47 - log Q)² + (1.22 + log F)²), with Q = (qt - σv) / Pa · (Pa / σ'v)^n.
    """
    net_kpa = np.maximum(qt_kpa - sigma_v_kpa, 1e-6)
    friction_pct = np.maximum(0.1, 100 * fs_kpa / net_kpa)
    log_net = np.log10(net_kpa / ATMOSPHERE_KPA)
    log_stress = np.log10(ATMOSPHERE_KPA / sigma_v_eff_kpa)
    friction_term = (1.22 + np.log10(friction_pct)) ** 2

    def index(n: Floats | float) -> Floats:
        ic: Floats = np.sqrt((3.47 - np.maximum(log_net + n * log_stress, 0)) ** 2 + friction_term)
        return ic

    if exponent == "stepped":
        sandy = np.where(index(0.5) <= _CLAY_LIKE_IC, 0.5, 0.75)
        n = np.where(index(1) > _CLAY_LIKE_IC, 1, sandy)
    else:
        n = _continuous_exponent(log_net, log_stress, friction_term, sigma_v_eff_kpa)
    return {"ic": index(n), "n_exponent": n, "friction_ratio_pct": friction_pct}


def _continuous_exponent(
    log_net: Floats, log_stress: Floats, friction_term: Floats, sigma_v_eff_kpa: Floats
) -> Floats:
    """n = min(1, 0.381 · Ic + 0.05 · σ'v / Pa - 0.15).

    Put into the equation for Ic, it gives a quadratic, whose root is where the usual iteration
    ends. Under 0.3 kPa that iteration does not settle, so the stress is held there.
    """
    log_stress = np.clip(log_stress, -2.5, 2.5)
    offset, slope = 0.05 * sigma_v_eff_kpa / ATMOSPHERE_KPA - 0.15, 0.381 * log_stress
    rest = 3.47 - log_net - offset * log_stress
    ic = (rest**2 + friction_term) / (
        rest * slope + np.sqrt(rest**2 + (1 - slope**2) * friction_term)
    )
    n: Floats = np.minimum(1, 0.381 * ic + offset)
    return n
