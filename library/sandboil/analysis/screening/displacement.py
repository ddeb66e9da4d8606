"""The displacement of sloping ground in a screening, after Mine et al."""

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.models.consequences import mine
from sandboil.models.consequences.gamma_l_table import INPUT, GammaLTable


class Sliding:
    """The candidates' static shear stresses and γL, ready for any FL."""

    def __init__(self, assessment: Assessment) -> None:
        site, spread = assessment.site, assessment.runs.spread
        slope = spread(assessment.slope_pct)
        weight = assessment.candidates["unit_weight_kn_m3"]
        self._shear_kpa = [
            mine.slope_shear_kpa(site.sigma_v_kpa + weight * (end_m - site.depth_m), slope)
            for end_m in assessment.candidates.counted
        ]
        self._steep = mine.SLOPE_RANGE.flags(slope)
        self._active = assessment.assessed & ~np.isnan(slope)
        own = assessment.candidates["gamma_l"]
        self._given = np.where(np.isnan(own), spread(assessment.per_case(mine.GAMMA_L)), own)
        self._table: GammaLTable | None = assessment.scenario.get(INPUT.name)
        self._stress_kpa = site.sigma_v_eff_kpa
        self._density_pct = assessment.kind.density_pct(site, assessment.triggering)

    def strains(self, fl: Floats, max_shear: Floats) -> tuple[Floats, Floats, Bits]:
        """γL, the mean strain over the counted part, and flags. No strain unless liquefied."""
        lacking = np.isnan(self._given)
        if self._table:
            stand_in, flags = self._table.look_up(self._density_pct, fl, self._stress_kpa)
        else:
            stand_in, flags = mine.proxy_gamma_l(max_shear), Flag.GAMMA_L_PROXY.where(lacking)
        gamma_l, flags = np.where(lacking, stand_in, self._given), flags * lacking | self._steep
        for limit, values in zip(
            mine.RANGES, (self._density_pct, fl, self._stress_kpa), strict=True
        ):
            flags = flags | limit.flags(values)
        slides = self._active & (fl <= 1)
        low_kpa, high_kpa = self._shear_kpa
        strain = np.where(slides, mine.mean_strain(low_kpa, high_kpa, gamma_l), 0)
        return np.where(slides, gamma_l, np.nan), strain, flags * slides
