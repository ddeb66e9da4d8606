"""Mine, Yasuda, Nagase and Kiku: deformation of sand after liquefaction.

Strains are fractions. The paper does not say so, but only that reading gives displacements near
Hamada's, as it reports.
"""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.units import KPA_PER_KGF_CM2

CITATION = (
    "Mine, K., Yasuda, S., Nagase, H. and Kiku, H. A simple prediction of the deformation of "
    "sandy ground after liquefaction (砂地盤における液状化後の簡易変形予測)."
)
GAMMA_L = Parameter("gamma_l", "Strain of low resistance, gamma_L", "", 1e-6, 10)
RANGES = (
    Range("relative_density_pct", 0, 70, Flag.MINE_OUT_OF_RANGE),
    Range("fl", 0.9, 1, Flag.MINE_OUT_OF_RANGE),
    Range("confining_stress_kpa", 0.25 * KPA_PER_KGF_CM2, KPA_PER_KGF_CM2, Flag.MINE_OUT_OF_RANGE),
)
SLOPE_RANGE = Range("slope_pct", None, 5, Flag.SLOPE_OUT_OF_RANGE)  # compared with Hamada so far
LEAST_PROXY = 0.005


def moduli_kpa(gamma_l: Floats) -> tuple[Floats, Floats]:
    """The shear moduli of liquefied sand: G1 up to the strain γL, and G2 beyond it."""
    return 0.026 * gamma_l**-0.816 * KPA_PER_KGF_CM2, 0.333 * gamma_l**-1.134 * KPA_PER_KGF_CM2


def shear_stress_kpa(strain: Floats, gamma_l: Floats) -> Floats:
    """The shear stress at a strain, on the bilinear curve of liquefied sand."""
    g1, g2 = moduli_kpa(gamma_l)
    stress: Floats = g1 * np.minimum(strain, gamma_l) + g2 * np.maximum(strain - gamma_l, 0)
    return stress


def shear_strain(stress_kpa: Floats, gamma_l: Floats) -> Floats:
    """The bilinear curve, solved for the strain."""
    return mean_strain(stress_kpa, stress_kpa, gamma_l)


def mean_strain(low_kpa: Floats, high_kpa: Floats, gamma_l: Floats) -> Floats:
    """The exact mean strain of a layer through which the shear stress rises linearly."""
    g1, g2 = moduli_kpa(gamma_l)
    knee_kpa = g1 * gamma_l
    past_knee = np.clip((high_kpa - knee_kpa) / np.maximum(high_kpa - low_kpa, 1e-200), 0, 1)
    excess_kpa = past_knee * ((np.maximum(low_kpa, knee_kpa) + high_kpa) / 2 - knee_kpa)
    strain: Floats = ((low_kpa + high_kpa) / 2 - excess_kpa) / g1 + excess_kpa / g2
    return strain


def slope_shear_kpa(sigma_v_kpa: Floats, slope_pct: Floats) -> Floats:
    """τ = σv · sinθ · cosθ in an infinite slope."""
    tangent = slope_pct / 100
    return sigma_v_kpa * tangent / (1 + tangent**2)


def hamada_displacement_m(thickness_m: Floats, slope_pct: Floats) -> Floats:
    """Hamada et al. (1986), which the paper compares with. Not checked against its source."""
    displacement: Floats = 0.75 * np.sqrt(thickness_m) * np.cbrt(slope_pct)
    return displacement


def proxy_gamma_l(max_shear_strain: Floats) -> Floats:
    """Ours: γL stands only in a figure that we lack, so Yoshimine's γmax can stand in for it."""
    proxy: Floats = np.maximum(max_shear_strain, LEAST_PROXY)
    return proxy
