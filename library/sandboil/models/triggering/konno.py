"""Konno, Furuta, Sawada and Sakuma: cyclic strength from N, grain size and stress.

Equation numbers are the paper's. It also prints the four earlier relations below.
"""

from collections.abc import Callable

import numpy as np

from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.demand import LinearDemand
from sandboil.models.method import Method, Triggering
from sandboil.models.spt import SptProcedure, SptSite
from sandboil.models.triggering import quantities
from sandboil.models.triggering.depth_reduction import linear_rd
from sandboil.models.units import KPA_PER_KGF_CM2

DENSE_EXTENSION = Parameter(
    "dense_extension", "Extend konno above N1 = 20", choices=(True, False), default=True
)
CITATION = (
    "Konno, M., Furuta, I., Sawada, S. and Sakuma, N. Relationship between cyclic undrained "
    "shear strength of soils and basic soil properties "
    "(非排水繰り返しせん断強度と各種土質定数の関係)."
)
RELATIVE_DENSITY = Parameter("relative_density_pct", "Relative density Dr*, from N", "%")

_A, _B, _N = 0.0042, 0.0162, 9.04  # eq. 4
_LOOSE_N1 = 20
_NO_COHESION_D50_MM = 2.43
_IWASAKI_FINEST_MM = 0.04
_YOKOTA_CLEANEST_PCT = 1.0
_LOW_CONFINEMENT_KPA = 0.5 * KPA_PER_KGF_CM2


def normalised_n(n_value: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """N1, the blow count normalised to an effective stress of 1 kgf/cm2: eq. 3."""
    return 1.7 * n_value / (sigma_v_eff_kpa / KPA_PER_KGF_CM2 + 0.7)


def relative_density_pct(n1: Floats) -> Floats:
    """Meyerhof's relative density Dr* in percent: eq. 2, by way of eq. 3."""
    density: Floats = 21 * np.sqrt(n1 / 1.7)
    return density


def ishihara_rl20(density_pct: Floats) -> Floats:
    """Ishihara's cyclic strength ratio Rl20 of clean sand, with no unit: eq. 6."""
    return _A * density_pct


def dense_term(density_pct: Floats) -> Floats:
    """The second term of eq. 4: the cyclic mobility of dense sand."""
    return _A * (_B * density_pct) ** _N


def konno_rl20(density_pct: Floats, d50_mm: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """The cyclic strength ratio Rl20, with no unit: eq. 14, divided by the effective stress."""
    log_d50 = np.log10(d50_mm)
    cohesion_kgf_cm2 = -0.044 * (log_d50 - np.log10(_NO_COHESION_D50_MM))  # eq. 15
    friction = -0.100 * (log_d50 - np.log10(0.48))  # eq. 16
    stress_kgf_cm2 = sigma_v_eff_kpa / KPA_PER_KGF_CM2
    rl20: Floats = cohesion_kgf_cm2 / stress_kgf_cm2 + ishihara_rl20(density_pct) + friction
    return rl20


def dense_extension(density_pct: Floats) -> Floats:
    """Ours, not the paper's: the growth of eq. 4's second term beyond N1 = 20.

    The paper drops that term only because it keeps to loose soil. Without it, most dense sand
    would liquefy in a strong earthquake.
    """
    loose = dense_term(relative_density_pct(np.array([_LOOSE_N1], dtype=float)))
    growth: Floats = np.maximum(dense_term(density_pct) - loose, 0)
    return growth


def iwasaki_rl20(density_pct: Floats, d50_mm: Floats) -> Floats:
    """Iwasaki's Rl20: eq. 17a up to a D50 of 0.6 mm, and 17b above. They do not quite meet."""
    grading = np.where(d50_mm <= 0.6, 0.225 * np.log10(d50_mm / 0.35), 0.05)
    return ishihara_rl20(density_pct) - grading


def yokota_rl20(n_value: Floats, fines_pct: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """Yokota's cyclic strength ratio Rl20, with no unit: eq. 18."""
    stress_kgf_cm2 = sigma_v_eff_kpa / KPA_PER_KGF_CM2
    rl20: Floats = 0.164 * 1.012**n_value * fines_pct**0.0868 * stress_kgf_cm2**-0.441
    return rl20


def delta_r(measured_rl20: Floats, density_pct: Floats) -> Floats:
    """ΔR, eq. 7: how much stronger a soil is than clean sand of its density."""
    return measured_rl20 - ishihara_rl20(density_pct)


def delta_n1(measured_rl20: Floats, n1: Floats) -> Floats:
    """ΔN1, eq. 10: the same gain, as blows."""
    return 219 * measured_rl20**2 - n1


def corrected_rl20(n1: Floats, delta_n1: Floats) -> Floats:
    """Rl20 from N1 + ΔN1: eq. 9. With its printed constants it inverts eq. 10 to 0.1%."""
    rl20: Floats = 0.0676 * np.sqrt(np.maximum(n1 + delta_n1, 0))
    return rl20


Strength = tuple[Floats, Bits | np.uint64]


def _konno(site: SptSite, n1: Floats, density_pct: Floats) -> Strength:
    d50_mm = np.minimum(site.d50_mm, _NO_COHESION_D50_MM)
    rl20 = konno_rl20(density_pct, d50_mm, site.sigma_v_eff_kpa)
    flags = Flag.D50_HELD.where(d50_mm < site.d50_mm) | Flag.NOT_ALLUVIAL.where(~site.alluvial)
    if site.input(DENSE_EXTENSION):
        dense = n1 > _LOOSE_N1
        rl20[dense] += dense_extension(density_pct[dense])
        flags |= Flag.DENSE_EXTENSION.where(dense)
    return rl20, flags


def _iwasaki(site: SptSite, n1: Floats, density_pct: Floats) -> Strength:
    d50_mm = np.maximum(site.d50_mm, _IWASAKI_FINEST_MM)
    return iwasaki_rl20(density_pct, d50_mm), Flag.D50_HELD.where(d50_mm > site.d50_mm)


def _yokota(site: SptSite, n1: Floats, density_pct: Floats) -> Strength:
    fines_pct = np.maximum(site.fines_pct, _YOKOTA_CLEANEST_PCT)
    rl20 = yokota_rl20(site.n_value, fines_pct, site.sigma_v_eff_kpa)
    return rl20, Flag.FINES_HELD.where(fines_pct > site.fines_pct)


def _ishihara(site: SptSite, n1: Floats, density_pct: Floats) -> Strength:
    return ishihara_rl20(density_pct), np.uint64(0)


def _kokusho(site: SptSite, n1: Floats, density_pct: Floats) -> Strength:
    return ishihara_rl20(density_pct) + dense_term(density_pct), np.uint64(0)  # eq. 4


def _method(
    name: str,
    title: str,
    strength: Callable[[SptSite, Floats, Floats], Strength],
    *ranges: Range,
    requires: tuple[str, ...],
    inputs: tuple[Parameter, ...] = (),
) -> Method:
    def evaluate(site: SptSite) -> Triggering:
        n1 = normalised_n(site.n_value, site.sigma_v_eff_logged_kpa)
        density_pct = relative_density_pct(n1)
        rl20, flags = strength(site, n1, density_pct)
        rd = linear_rd(site.depth_m)
        steps = {
            "n1": n1,
            RELATIVE_DENSITY.name: density_pct,
            "rl20": np.maximum(rl20, 0),
            "rd": rd,
        }
        return Triggering(rl20, LinearDemand(site.stress_ratio * rd), steps, flags)

    return Method(
        name=name,
        title=title,
        citation=CITATION if name == "konno" else f"{title}, as printed in: {CITATION}",
        source="paper",
        procedures=(
            SptProcedure(
                evaluate=evaluate,
                requires=frozenset({"n_value", *requires}),
                inputs=inputs,
                intermediates=(quantities.N1, RELATIVE_DENSITY, quantities.RL20, quantities.RD),
                ranges=ranges,
            ),
        ),
    )


_LOOSE = Range("n1", None, _LOOSE_N1, Flag.N_OUT_OF_RANGE)
_CLEAN = Range("fines_pct", None, 5, Flag.FINES_OUT_OF_RANGE)
_CONFINED = Range("sigma_v_eff_kpa", _LOW_CONFINEMENT_KPA, None, Flag.LOW_CONFINEMENT)

KONNO = _method(
    "konno",
    "Konno et al.",
    _konno,
    _LOOSE,
    _CONFINED,
    requires=("d50_mm", "alluvial"),
    inputs=(DENSE_EXTENSION,),
)
IWASAKI = _method(
    "iwasaki1978",
    "Iwasaki, Tatsuoka and Tokida (1978)",
    _iwasaki,
    Range("d50_mm", _IWASAKI_FINEST_MM, 1.5, Flag.D50_OUT_OF_RANGE),
    requires=("d50_mm",),
)
YOKOTA = _method(
    "yokota1980",
    "Yokota and Imai (1980)",
    _yokota,
    Range("n_value", None, 39, Flag.N_OUT_OF_RANGE),
    Range("fines_pct", None, 53, Flag.FINES_OUT_OF_RANGE),
    _CONFINED,
    requires=("fines_pct",),
)
ISHIHARA = _method(
    "ishihara1977", "Ishihara (1977)", _ishihara, _LOOSE, _CLEAN, requires=("fines_pct",)
)
KOKUSHO = _method(
    "kokusho1984", "Kokusho, Yoshida and Nagasaki (1984)", _kokusho, _CLEAN, requires=("fines_pct",)
)
METHODS = (KONNO, IWASAKI, YOKOTA, ISHIHARA, KOKUSHO)
