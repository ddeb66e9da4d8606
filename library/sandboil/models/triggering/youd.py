"""Youd et al. (2001): the NCEER workshops' procedure."""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.demand import LinearDemand
from sandboil.models.method import MAGNITUDE, Method, Triggering
from sandboil.models.spt import SptProcedure, SptSite, plastic_from_7
from sandboil.models.triggering import quantities
from sandboil.models.triggering.depth_reduction import DEEPEST_M
from sandboil.models.units import ATMOSPHERE_KPA

K_SIGMA_EXPONENT = Parameter(
    "k_sigma_exponent",
    "Exponent f of K_sigma in youd2001 and robertson1998",
    "",
    0.1,
    1,
    default=0.7,
)
MAGNITUDES = Range("magnitude", 5.5, 8.5, Flag.MAGNITUDE_OUT_OF_RANGE)
_TOO_DENSE = 30


def fines_coefficients(fines_pct: Floats) -> tuple[Floats, Floats]:
    """The fines corrections α, in blows, and β of (N1)60cs = α + β · (N1)60."""
    ends = [fines_pct <= 5, fines_pct >= 35]
    between = np.clip(fines_pct, 5, 35)
    alpha = np.select(ends, [0, 5], np.exp(1.76 - 190 / between**2))
    beta = np.select(ends, [1, 1.2], 0.99 + between**1.5 / 1000)
    return alpha, beta


def cyclic_resistance(n1_60cs: Floats) -> Floats:
    """The cyclic resistance ratio CRR at M 7.5; infinite from 30 blows, too dense to liquefy."""
    n = np.minimum(n1_60cs, _TOO_DENSE)
    crr = 1 / (34 - n) + n / 135 + 50 / (10 * n + 45) ** 2 - 1 / 200
    return np.where(n1_60cs < _TOO_DENSE, crr, np.inf)


def magnitude_scaling(magnitude: Floats) -> Floats:
    """The magnitude scaling factor MSF on CRR, with no unit."""
    msf: Floats = 10**2.24 / magnitude**2.56
    return msf


def overburden_correction(sigma_v_eff_kpa: Floats, exponent: Floats) -> Floats:
    """The overburden factor Kσ on CRR, with no unit. It never adds strength."""
    k_sigma: Floats = np.minimum(1, (sigma_v_eff_kpa / ATMOSPHERE_KPA) ** (exponent - 1))
    return k_sigma


def stress_reduction(depth_m: Floats) -> Floats:
    """The reduction rd of the cyclic shear stress with depth, with no unit."""
    deep = 1.174 - 0.0267 * np.minimum(depth_m, DEEPEST_M)
    return np.where(depth_m <= 9.15, 1 - 0.00765 * depth_m, deep)


def _evaluate(site: SptSite) -> Triggering:
    cn = np.minimum(1.7, np.sqrt(ATMOSPHERE_KPA / site.sigma_v_eff_logged_kpa))
    alpha, beta = fines_coefficients(site.fines_pct)
    steps = {"n60": site.n60, "cn": cn, "n1_60": cn * site.n60, "alpha": alpha, "beta": beta}
    steps["n1_60cs"] = alpha + beta * steps["n1_60"]
    steps["crr"] = cyclic_resistance(steps["n1_60cs"])
    steps["msf"] = magnitude_scaling(site.input(MAGNITUDE))
    steps["k_sigma"] = overburden_correction(site.sigma_v_eff_kpa, site.input(K_SIGMA_EXPONENT))
    steps["rd"] = stress_reduction(site.depth_m)
    resistance = steps["crr"] * steps["msf"] * steps["k_sigma"]
    return Triggering(resistance, LinearDemand(0.65 * site.stress_ratio * steps["rd"]), steps)


METHOD = Method(
    name="youd2001",
    title="Youd et al. (2001)",
    citation="Youd, T. L. et al. (2001). Liquefaction resistance of soils: summary report from "
    "the 1996 NCEER and 1998 NCEER/NSF workshops. Not checked against the paper itself.",
    source="code",
    procedures=(
        SptProcedure(
            evaluate=_evaluate,
            requires=frozenset({"n60", "fines_pct"}),
            inputs=(MAGNITUDE, K_SIGMA_EXPONENT),
            intermediates=(
                quantities.N60,
                quantities.CN,
                quantities.N1_60,
                Parameter("alpha", "Fines correction, added", "blows"),
                Parameter("beta", "Fines correction, multiplied"),
                quantities.N1_60CS,
                quantities.CRR,
                quantities.MSF,
                quantities.K_SIGMA,
                quantities.RD,
            ),
            ranges=(MAGNITUDES,),
            fine_grained=plastic_from_7,
        ),
    ),
)
