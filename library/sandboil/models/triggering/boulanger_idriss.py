"""Boulanger and Idriss (2014): liquefaction triggering, report UCD/CGM-14/01.

We have not seen the report, so no equation is numbered here. The equations that differ for
cone soundings are in `boulanger_idriss_cpt.py`.
"""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.consequences.manifestation import any_manifestation
from sandboil.models.cpt import CptProcedure, CptSite
from sandboil.models.demand import LinearDemand
from sandboil.models.method import MAGNITUDE, Method, Shaken, Site, Triggering
from sandboil.models.spt import SptProcedure, SptSite, plastic_from_7
from sandboil.models.triggering import boulanger_idriss_cpt as cone
from sandboil.models.triggering import quantities
from sandboil.models.triggering.clean_sand import fines_increment, overburden_factor
from sandboil.models.triggering.depth_reduction import DEEPEST_M, tabulated
from sandboil.models.triggering.probability import lognormal_chance
from sandboil.models.units import ATMOSPHERE_KPA


def cyclic_resistance(n1_60cs: Floats) -> Floats:
    """The cyclic resistance ratio CRR at M 7.5 and one atmosphere, with no unit."""
    k = np.minimum(n1_60cs, 37.5)
    # k/14.1 + (k/126)^2 - (k/23.6)^3 + (k/25.4)^4, nested because powers are slow.
    exponent = k * (1 / 14.1 + k * (1 / 126**2 + k * (-1 / 23.6**3 + k / 25.4**4)))
    crr: Floats = np.exp(exponent - 2.8)
    return crr


def greatest_magnitude_scaling(n1_60cs: Floats) -> Floats:
    """MSFmax, the magnitude scaling factor of the smallest earthquakes, before its cap."""
    return 1.09 + (n1_60cs / 31.5) ** 2


def magnitude_scaling(greatest: Floats, magnitude: Floats) -> Floats:
    """The magnitude scaling factor MSF on CRR, with no unit, from MSFmax."""
    msf: Floats = 1 + (np.minimum(2.2, greatest) - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325)
    return msf


def overburden_coefficient(n1_60cs: Floats) -> Floats:
    """Cσ, before its cap. Without the limit of 46 blows, it would change sign at 55."""
    c_sigma: Floats = 1 / (18.9 - 2.55 * np.sqrt(np.minimum(n1_60cs, 46)))
    return c_sigma


def overburden_correction(c_sigma: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """The overburden factor Kσ on CRR, with no unit, from Cσ."""
    log_stress = np.log(sigma_v_eff_kpa / ATMOSPHERE_KPA)
    k_sigma: Floats = np.minimum(1.1, 1 - np.minimum(0.3, c_sigma) * log_stress)
    return k_sigma


def stress_reduction(depth_m: Floats, magnitude: Floats) -> Floats:
    """The reduction rd of the cyclic shear stress with depth, with no unit."""
    alpha, beta = _depth_terms(depth_m)
    rd: Floats = np.exp(alpha + beta * magnitude)
    return rd


@tabulated
def _depth_terms(depth_m: Floats) -> Floats:
    depth_m = np.minimum(depth_m, DEEPEST_M)
    alpha = -1.012 - 1.126 * np.sin(depth_m / 11.73 + 5.133)
    beta = 0.106 + 0.118 * np.sin(depth_m / 11.28 + 5.142)
    return np.stack([alpha, beta])


def probability(fl: Floats) -> Floats:
    """The chance of liquefaction. The deterministic curve lies one deviation below the median."""
    return lognormal_chance(fl, -0.13, 0.13)


def _scaled(site: Site, steps: dict[str, Floats], msf_max: Floats, c_sigma: Floats) -> Triggering:
    steps["msf"] = magnitude_scaling(msf_max, site.input(MAGNITUDE))
    steps["k_sigma"] = overburden_correction(c_sigma, site.sigma_v_eff_kpa)
    steps["rd"] = stress_reduction(site.depth_m, site.input(MAGNITUDE))
    resistance = steps["crr"] * steps["msf"] * steps["k_sigma"]
    return Triggering(resistance, LinearDemand(0.65 * site.stress_ratio * steps["rd"]), steps)


def _evaluate(site: SptSite) -> Triggering:
    n = site.n1_60cs
    steps = {"n60": site.n60, "n1_60cs": n, "crr": cyclic_resistance(n)}
    return _scaled(site, steps, greatest_magnitude_scaling(n), overburden_coefficient(n))


def _evaluate_cone(site: CptSite) -> Triggering:
    fines_pct = cone.fines_pct(site.ic, site.input(cone.CFC) + site.cfc_error)
    steps = cone.normalised(site.qt_kpa, fines_pct, site.sigma_v_eff_logged_kpa)
    q = steps["qc1ncs"]
    steps |= {"fines_pct": fines_pct, "crr": cone.cyclic_resistance(q)}
    return _scaled(site, steps, cone.greatest_magnitude_scaling(q), cone.overburden_coefficient(q))


def _shaken(shaken: Shaken[SptSite]) -> dict[str, Floats]:
    site = shaken.site
    cn = overburden_factor(site.n1_60cs, site.sigma_v_eff_logged_kpa)
    return {
        "cn": cn,
        "n1_60": cn * site.n60,
        "delta_n1_60": fines_increment(site.fines_pct).round(12),
        "probability": probability(shaken.fl),
    }


_MAGNITUDES = Range("magnitude", 5.9, 8.3, Flag.MAGNITUDE_OUT_OF_RANGE)  # of the case histories
_SCALING = (
    quantities.CRR,
    quantities.MSF,
    quantities.K_SIGMA,
    quantities.RD,
    quantities.PROBABILITY,
)
METHOD = Method(
    name="boulanger_idriss2014",
    title="Boulanger and Idriss (2014)",
    citation="Boulanger, R. W. and Idriss, I. M. (2014). CPT and SPT based liquefaction "
    "triggering procedures. Report UCD/CGM-14/01. Not checked against the report itself.",
    source="code",
    procedures=(
        SptProcedure(
            evaluate=_evaluate,
            requires=frozenset({"n60", "fines_pct"}),
            inputs=(MAGNITUDE,),
            intermediates=(
                quantities.N60,
                quantities.CN,
                quantities.N1_60,
                Parameter("delta_n1_60", "Increase of (N1)60 for fines", "blows"),
                quantities.N1_60CS,
                *_SCALING,
            ),
            ranges=(_MAGNITUDES,),
            fine_grained=plastic_from_7,
            shaken=_shaken,
        ),
        CptProcedure(
            evaluate=_evaluate_cone,
            requires=frozenset({"qt_kpa", "ic", "cfc_error"}),
            inputs=(MAGNITUDE, cone.CFC),
            defaults={"ic_limit": 2.6, "stress_exponent": "stepped", cone.CFC.name: 0.0},
            intermediates=(
                Parameter("fines_pct", "Fines content, from Ic", "%"),
                *(quantities.CN, quantities.QC1N, quantities.QC1NCS, *_SCALING),
            ),
            ranges=(_MAGNITUDES,),
            shaken=lambda shaken: {"probability": cone.probability(shaken.fl)},
            manifestation=any_manifestation,
        ),
    ),
)
