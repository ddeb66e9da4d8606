"""Japan Road Association, Specifications for Highway Bridges (道路橋示方書), Part V."""

from collections.abc import Callable

import numpy as np

from sandboil.core.arrays import Bools, Floats
from sandboil.core.parameters import Parameter
from sandboil.models.demand import LinearDemand
from sandboil.models.method import Method, Shaken, Triggering
from sandboil.models.spt import Soils, SptProcedure, SptSite
from sandboil.models.triggering import quantities
from sandboil.models.triggering.depth_reduction import linear_rd
from sandboil.models.triggering.jra_motion import GROUND_TYPE, MOTION, REGION

_GRAVEL_D50_MM = 2


def normalised_n(n_value: Floats, sigma_v_eff_kpa: Floats) -> Floats:
    """N1, the blow count normalised to an effective stress of 100 kPa."""
    return 170 * n_value / (sigma_v_eff_kpa + 70)


def gravel_na(n1: Floats, d50_mm: Floats) -> Floats:
    """The blow count Na, corrected for grain size, where D50 is 2 mm or more."""
    na: Floats = (1 - 0.36 * np.log10(d50_mm / 2)) * n1
    return na


def sand_na_2012(n1: Floats, fines_pct: Floats) -> Floats:
    """The blow count corrected for fines in the 1996 to 2012 editions: Na = c1 · N1 + c2."""
    c1 = np.where(fines_pct < 60, np.maximum((fines_pct + 40) / 50, 1), fines_pct / 20 - 1)
    c2: Floats = np.maximum(fines_pct - 10, 0) / 18
    return c1 * n1 + c2


def sand_na_2017(n1: Floats, fines_pct: Floats) -> Floats:
    """The blow count corrected for fines in 2017: Na = cFC · (N1 + 2.47) - 2.47."""
    c_fc = np.where(fines_pct < 40, np.maximum((fines_pct + 20) / 30, 1), (fines_pct - 16) / 12)
    return c_fc * (n1 + 2.47) - 2.47


def rl_2012(na: Floats) -> Floats:
    """The cyclic triaxial strength ratio RL (繰返し三軸強度比), with no unit."""
    excess = np.maximum(na - 14, 0)
    rl: Floats = 0.0882 * np.sqrt(na / 1.7) + 1.6e-6 * (excess**2) ** 2 * np.sqrt(excess)  # ^4.5
    return rl


def rl_2017(na: Floats) -> Floats:
    """RL as in 2012, but very loose soil keeps some strength."""
    return np.where(na < 14, 0.0882 * np.sqrt((0.85 * na + 2.1) / 1.7), rl_2012(na))


def motion_factor(rl: Floats, motion: str | None) -> Floats:
    """The factor cw on RL: an inland earthquake's few cycles let dense soil bear more."""
    if motion != "level2_type2":
        return np.ones_like(rl)
    return np.select([rl <= 0.1, rl <= 0.4], [1, 3.3 * rl + 0.67], 2)


def reduction_factor(fl: Floats, resistance: Floats, depth_m: Floats) -> Floats:
    """DE, by which a liquefied layer's soil constants are reduced."""
    deep, strong = depth_m > 10, resistance > 0.3
    by_fl = [
        np.where(deep, 1 / 3, np.where(strong, 1 / 6, 0)),
        np.where(deep | strong, 2 / 3, 1 / 3),
        np.where(deep | strong, 1, 2 / 3),
    ]
    return np.select([fl <= 1 / 3, fl <= 2 / 3, fl <= 1], by_fl, 1)


def _exclusions(soils: Soils) -> dict[str, Bools]:
    return {
        "water_below_10m": soils.water_table_m > 10,
        "d10_above_1mm": soils.d10_mm > 1,
        "older_than_holocene": soils.pre_holocene,
    }


def _shaken(shaken: Shaken[SptSite]) -> dict[str, Floats]:
    return {"de": reduction_factor(shaken.fl, shaken.triggering.resistance, shaken.site.depth_m)}


def _edition(
    year: int,
    title: str,
    sand_na: Callable[[Floats, Floats], Floats],
    strength: Callable[[Floats], Floats],
) -> Method:
    def evaluate(site: SptSite) -> Triggering:
        n1 = normalised_n(site.n_value, site.sigma_v_eff_logged_kpa)
        gravel = site.d50_mm >= _GRAVEL_D50_MM
        na = np.where(gravel, gravel_na(n1, site.d50_mm), sand_na(n1, site.fines_pct))
        rl = strength(na)
        cw, rd = motion_factor(rl, site.input(MOTION)), linear_rd(site.depth_m)
        steps = {"n1": n1, "na": na, "rl20": rl, "cw": cw, "rd": rd}
        return Triggering(cw * rl, LinearDemand(site.stress_ratio * rd), steps)

    return Method(
        name=f"jra{year}",
        title=title,
        citation=f"Japan Road Association ({year}). Specifications for Highway Bridges, Part V "
        "(道路橋示方書 V). Not checked against the standard itself.",
        source="code",
        procedures=(
            SptProcedure(
                evaluate=evaluate,
                requires=frozenset({"n_value", "fines_pct", "d50_mm"}),
                inputs=(MOTION, REGION, GROUND_TYPE),
                intermediates=(
                    quantities.N1,
                    quantities.NA,
                    quantities.RL20,
                    Parameter("cw", "Correction for the kind of motion"),
                    quantities.RD,
                    Parameter("de", "Reduction factor DE for soil constants"),
                ),
                exclusions=_exclusions,
                shaken=_shaken,
            ),
        ),
    )


JRA2012 = _edition(2012, "JRA highway bridges, 1996 to 2012", sand_na_2012, rl_2012)
JRA2017 = _edition(2017, "JRA highway bridges, 2017", sand_na_2017, rl_2017)
