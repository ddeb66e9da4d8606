"""Robertson and Wride (1998), and Robertson (2009): triggering from cone soundings.

We have not seen the papers, so no equation is numbered here. The scaling for magnitude, stress
and depth is that of Youd et al. (2001).
"""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.parameters import Parameter
from sandboil.models.cpt import CptProcedure, CptSite
from sandboil.models.demand import LinearDemand
from sandboil.models.method import MAGNITUDE, Method, Shaken, Triggering
from sandboil.models.triggering import quantities, youd
from sandboil.models.triggering.probability import lognormal_chance
from sandboil.models.units import ATMOSPHERE_KPA

_TOO_DENSE = 160
_INTERMEDIATES = (
    *(quantities.CN, quantities.QC1N, Parameter("kc", "Correction of qc1N for fines")),
    *(quantities.QC1NCS, quantities.CRR, quantities.MSF, quantities.K_SIGMA, quantities.RD),
    quantities.PROBABILITY,
)


def fines_factor(ic: Floats, friction_ratio_pct: Floats) -> Floats:
    """Kc, which turns qc1N into that of an equally strong clean sand. It has no unit."""
    clean = (ic <= 1.64) | ((ic < 2.36) & (friction_ratio_pct < 0.5))
    return np.where(clean, 1, (((-0.403 * ic + 5.581) * ic - 21.63) * ic + 33.75) * ic - 17.88)


def fines_factor_2009(ic: Floats, friction_ratio_pct: Floats) -> Floats:
    """Kc as in 1998, but rising steeply between sand-like and clay-like soil."""
    return np.where(ic > 2.5, 6e-7 * ic**16.76, fines_factor(ic, friction_ratio_pct))


def cyclic_resistance(qc1ncs: Floats) -> Floats:
    """The cyclic resistance ratio CRR at M 7.5; infinite from 160, too dense to liquefy."""
    q = qc1ncs / 1000
    crr = np.where(qc1ncs < 50, 0.833 * q + 0.05, 93 * q * q * q + 0.08)
    return np.where(qc1ncs < _TOO_DENSE, crr, np.inf)


def probability(fl: Floats) -> Floats:
    """The chance of liquefaction, from Ku et al. (2012)."""
    return lognormal_chance(fl, -0.102, 0.276)


def _triggering(site: CptSite, resistance_kpa: Floats, kc: Floats, k_sigma: Floats) -> Triggering:
    # One source caps the factor in 2009 too. Without the cap, PL falls by about 7%.
    cn = np.minimum(1.7, (ATMOSPHERE_KPA / site.sigma_v_eff_logged_kpa) ** site.n_exponent)
    steps = {"cn": cn, "qc1n": cn * resistance_kpa / ATMOSPHERE_KPA, "kc": kc, "k_sigma": k_sigma}
    steps["qc1ncs"] = kc * steps["qc1n"]
    steps["crr"] = cyclic_resistance(steps["qc1ncs"])
    steps["msf"] = youd.magnitude_scaling(site.input(MAGNITUDE))
    steps["rd"] = youd.stress_reduction(site.depth_m)
    resistance = steps["crr"] * steps["msf"] * k_sigma
    return Triggering(resistance, LinearDemand(0.65 * site.stress_ratio * steps["rd"]), steps)


def _evaluate_1998(site: CptSite) -> Triggering:
    k_sigma = youd.overburden_correction(site.sigma_v_eff_kpa, site.input(youd.K_SIGMA_EXPONENT))
    return _triggering(site, site.qt_kpa, fines_factor(site.ic, site.friction_ratio_pct), k_sigma)


def _evaluate_2009(site: CptSite) -> Triggering:
    net_kpa = np.maximum(site.qt_kpa - site.sigma_v_kpa, 1e-6)
    kc = fines_factor_2009(site.ic, site.friction_ratio_pct)
    return _triggering(site, net_kpa, kc, np.ones_like(kc))


def _shaken(shaken: Shaken[CptSite]) -> dict[str, Floats]:
    return {"probability": probability(shaken.fl)}


_REQUIRES = frozenset({"qt_kpa", "ic", "n_exponent", "friction_ratio_pct"})
ROBERTSON1998 = Method(
    name="robertson1998",
    title="Robertson and Wride (1998)",
    citation="Robertson, P. K. and Wride, C. E. (1998). Evaluating cyclic liquefaction potential "
    "using the cone penetration test. Not checked against the paper itself.",
    source="code",
    procedures=(
        CptProcedure(
            evaluate=_evaluate_1998,
            requires=_REQUIRES,
            inputs=(MAGNITUDE, youd.K_SIGMA_EXPONENT),
            defaults={"ic_limit": 2.6, "stress_exponent": "stepped"},
            intermediates=_INTERMEDIATES,
            ranges=(youd.MAGNITUDES,),
            shaken=_shaken,
        ),
    ),
)
ROBERTSON2009 = Method(
    name="robertson2009",
    title="Robertson (2009)",
    citation="Robertson, P. K. (2009). Performance based earthquake design using the CPT. "
    "Not checked against the paper itself.",
    source="code",
    procedures=(
        CptProcedure(
            evaluate=_evaluate_2009,
            requires=_REQUIRES,
            inputs=(MAGNITUDE,),
            defaults={"ic_limit": 2.7, "stress_exponent": "continuous"},
            intermediates=_INTERMEDIATES,
            ranges=(youd.MAGNITUDES,),
            shaken=_shaken,
        ),
    ),
)
