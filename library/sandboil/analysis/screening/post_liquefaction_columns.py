"""Each slice's strains, pore pressure, weakening and drainage after it is shaken."""

import numpy as np
import polars as pl

from sandboil.analysis.screening.displacement import Sliding
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.core.flags import Flag
from sandboil.engine.tables import floats, texts
from sandboil.ground.profiles import Ground
from sandboil.models.consequences import pwri, saitou, song
from sandboil.models.method import Shaken, Site

SCHEMA = {
    **floats("max_shear_strain", "volumetric_strain"),
    **floats(*(f"cycles_{strain}pct" for strain in pwri.STRAINS_PCT)),
    **floats("ru", "gamma_l", "slope_shear_strain"),
    **floats("post_cyclic_strength_ratio", "post_cyclic_stiffness_ratio"),
    **texts("drainage_regime"),
    **floats("drainage_strength_ratio"),
}


def of_assessed(assessment: Assessment, shaken: Shaken[Site]) -> tuple[dict[str, Floats], Bits]:
    """Strains, cycles and pore pressure of the candidates."""
    strains = assessment.kind.strain_curves(assessment.site, assessment.triggering)
    max_shear = strains.max_shear(shaken.fl)
    gamma_l, sliding, flags = Sliding(assessment).strains(shaken.fl, max_shear)
    columns = {
        "max_shear_strain": max_shear,
        "volumetric_strain": strains.volumetric(shaken.fl, max_shear),
        "ru": song.pore_pressure_ratio(shaken.fl),
        "gamma_l": gamma_l,
        "slope_shear_strain": np.where(np.isnan(gamma_l), np.nan, sliding),
    }
    if (rl20 := assessment.triggering.intermediates.get("rl20")) is not None:
        # cw credits a motion with few cycles. The demand as 20 cycles keeps these beside FL.
        demand = shaken.demand / assessment.triggering.intermediates.get("cw", 1)
        cycles = [pwri.cycles(*pwri.curve(rl20, each), demand) for each in pwri.STRAINS_PCT]
        columns |= {f"cycles_{a}pct": b for a, b in zip(pwri.STRAINS_PCT, cycles, strict=True)}
        flags |= pwri.RANGE.flags(rl20) | Flag.CURVES_CROSS.where(pwri.curves_cross(cycles))
    return columns, flags


def of_all(
    assessment: Assessment, own_ru: Floats, skipped: Bools
) -> tuple[dict[str, Floats | pl.Series], Bits]:
    """Weakening and drainage, which soil with no FL can have too."""
    ground, spread = assessment.ground, assessment.ground.runs.spread
    saturated = ~(assessment.reasons["dry"] | skipped)
    plastic = assessment.eligibility.plastic & saturated
    ru = np.where(plastic, spread(assessment.per_case(song.RU)), own_ru)
    lambda0, c, cc, cs = _song_constants(ground)
    stiffness, flags = song.stiffness_ratio(ru, c, cc, cs)
    strength = song.strength_ratio(ru, lambda0, cc, cs)
    rate = saitou.relative_rate(
        spread(assessment.per_case(saitou.STRAIN_RATE)), ground["cv_m2_min"]
    )
    ratio, drainage_flags = saitou.strength_ratio(rate)
    known = np.flatnonzero(~np.isnan(rate))
    regime = pl.Series(dtype=pl.String).clear(len(rate))
    columns: dict[str, Floats | pl.Series] = {
        "ru": ru,
        "post_cyclic_strength_ratio": np.where(np.isnan(stiffness), np.nan, strength),
        "post_cyclic_stiffness_ratio": stiffness,
        "drainage_regime": regime.scatter(known, saitou.regime(rate[known]))
        if len(known)
        else regime,
        "drainage_strength_ratio": ratio,
    }
    return columns, flags | drainage_flags


def _song_constants(ground: Ground) -> list[Floats]:
    """A slice's own constants, else those of the soil that it names."""
    constants = [ground[name] for name in song.CONSTANTS]
    if "post_cyclic_soil" in ground:
        for soil, preset in song.SOILS.items():
            named = ground.slices["post_cyclic_soil"].eq_missing(soil).to_numpy()
            constants = [
                np.where(named & np.isnan(own), value, own)
                for own, value in zip(constants, preset, strict=True)
            ]
    return constants
