"""Where each case's acceleration comes from."""

from collections.abc import Sequence

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.core.arrays import Columns, Floats, Ints
from sandboil.core.parameters import Parameter
from sandboil.ground.columns import PGA
from sandboil.ground.conditions import Scenario
from sandboil.models.triggering import jra_motion

PGA_SCALE = Parameter("pga_scale", "Factor on the acceleration", "", 0.001, 100, default=1.0)


class Shaking:
    """The accelerations of an assessment's cases.

    A scenario's `pga_g` comes first, then a shake map, then the JRA design motion if a region
    is given, and last the borehole's own value.
    """

    def __init__(self, assessment: Assessment, mapped: bool) -> None:
        self.ground_types: Columns = {}  # `ground_type` and its flags, for the JRA methods
        self._own_g: Floats = assessment.ground.per_borehole("pga_g")
        if jra_motion.REGION in assessment.method.inputs and assessment.kind.ground_types:
            motion, region = map(assessment.choice, (jra_motion.MOTION, jra_motion.REGION))
            if given_type := assessment.choice(jra_motion.GROUND_TYPE):
                code = jra_motion.GROUND_TYPES.index(given_type)
                self.ground_types = {"ground_type": np.full(len(self._own_g), code, np.uint8)}
            else:
                self.ground_types = assessment.kind.ground_types(assessment.ground)
            if motion and region and not mapped:
                kind = self.ground_types["ground_type"]
                khgl = jra_motion.design_coefficient(motion, region, kind)
                self._own_g = np.where(assessment.ground.runs.counts, khgl, np.nan)

    def pga_g(self, scenarios: Sequence[Scenario]) -> Floats:
        """A row for each scenario's shaking, with one column if all cases share it."""
        scale: Floats = np.array([[scenario[PGA_SCALE.name]] for scenario in scenarios])
        if PGA.name not in scenarios[0]:
            return scale * self._own_g
        given_g: Floats = np.array([[scenario[PGA.name]] for scenario in scenarios], dtype=float)
        return scale * given_g

    def case_pga_g(self, scenarios: Sequence[Scenario], scenario_of_case: Ints) -> Floats:
        """Each case's acceleration, where every case has a scenario of its own."""
        scale = np.array([scenario[PGA_SCALE.name] for scenario in scenarios])[scenario_of_case]
        given = np.array([x.get(PGA.name) for x in scenarios], dtype=float)[scenario_of_case]
        pga_g: Floats = scale * np.where(np.isnan(given), self._own_g, given)
        return pga_g
