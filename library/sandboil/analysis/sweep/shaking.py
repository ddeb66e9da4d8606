"""Where each case's acceleration comes from."""

from collections.abc import Sequence

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.scenarios import Scenario
from sandboil.core.arrays import Bits, Bools, Codes, Floats, Ints
from sandboil.core.flags import Flag
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering import jra_motion

_COHESIVE_FINES_PCT = 50
_SOFT_N = 10


def is_cohesive(ground: Ground) -> Bools:
    """Slices that are more fines than not (粘性土)."""
    cohesive: Bools = ground["fines_pct"] > _COHESIVE_FINES_PCT
    return cohesive


def ground_types(ground: Ground) -> tuple[Codes, Bits]:
    """Each borehole's JRA ground type, flagged where its seismic base is missing or in doubt."""
    runs, cohesive, n_value = ground.runs, is_cohesive(ground), ground["n_value"]
    rock = ground["soil"] == Soil.ROCK.value
    base = jra_motion.is_base(n_value, cohesive) | (rock & np.isnan(n_value))
    base_m = runs.reduce(np.minimum, np.where(base, ground["top_m"], np.inf), np.inf)
    # Untested soil is taken to be as soft as the softest test of its borehole.
    softest = runs.spread(runs.reduce(np.fmin, n_value))
    velocity_m_s = jra_motion.shear_wave_velocity_m_s(np.fmax(n_value, softest), cohesive)
    thickness_m = (ground["bottom_m"] - ground["top_m"]) * (ground["top_m"] < runs.spread(base_m))
    travel_time_s = runs.reduce(np.add, thickness_m / velocity_m_s)
    soft_below = runs.reduce(np.logical_or, (thickness_m == 0) & (n_value < _SOFT_N))
    flags = Flag.BASE_NOT_REACHED.where(np.isinf(base_m)) | Flag.SOFT_BELOW_BASE.where(soft_below)
    return jra_motion.ground_type(travel_time_s), flags


class Shaking:
    """The accelerations of an assessment's cases.

    A scenario's `pga_g` comes first, then a shake map, then the JRA design motion if a region
    is given, and last the borehole's own value.
    """

    def __init__(self, assessment: Assessment, mapped: bool) -> None:
        first = assessment.scenarios[0]
        self.ground_type: tuple[Codes, Bits] | None = None
        self._own_g: Floats = assessment.ground.per_borehole("pga_g")
        if assessment.method.gives_design_motion:
            self.ground_type = ground_types(assessment.ground)
            if first.motion and first.region and not mapped:
                kind = self.ground_type[0]
                khgl = jra_motion.design_coefficient(first.motion, first.region, kind)
                self._own_g = np.where(assessment.ground.runs.counts, khgl, np.nan)

    def pga_g(self, scenarios: Sequence[Scenario]) -> Floats:
        """A row for each scenario's shaking, with one column if all cases share it."""
        scale: Floats = np.array([[scenario.pga_scale] for scenario in scenarios])
        if scenarios[0].pga_g is None:
            return scale * self._own_g
        given_g: Floats = np.array([[scenario.pga_g] for scenario in scenarios], dtype=float)
        return scale * given_g

    def case_pga_g(self, scenarios: Sequence[Scenario], scenario_of_case: Ints) -> Floats:
        """Each case's acceleration, where every case has a scenario of its own."""
        scale = np.array([scenario.pga_scale for scenario in scenarios])[scenario_of_case]
        given = np.array([scenario.pga_g for scenario in scenarios], dtype=float)[scenario_of_case]
        pga_g: Floats = scale * np.where(np.isnan(given), self._own_g, given)
        return pga_g
