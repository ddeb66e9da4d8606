"""Everything about a screening that does not depend on the acceleration."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.ground.conditions import LEAST_STRESS_KPA, Conditions, Scenario, SomeSlices
from sandboil.ground.insitu.registry import kind_of
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground
from sandboil.models.demand import LinearDemand
from sandboil.models.method import Site
from sandboil.models.registry import METHODS, procedures_for


class Assessment(Conditions):
    """Holes of one kind of test, under one or more scenarios that share their choices.

    *Candidates* are the slices that get a resistance: the assessed ones, and the doubtful ones,
    which count only towards `pl_upper`.
    """

    def __init__(
        self, ground: Ground, scenarios: Sequence[Scenario], water_shift_m: Floats | float = 0.0
    ) -> None:
        self.scenario, self.kind = scenarios[0], kind_of(ground.boreholes)
        self.method = METHODS[self.scenario["method"]]
        own = self.method.procedure(self.kind.name)
        # A method that cannot use these holes assesses none of their slices. Another's procedure
        # then stands in, so that the empty results have the usual columns.
        self.unsuited = own is None
        self.procedure = own or next(iter(procedures_for(self.kind.name).values()))
        in_force = [{**self.procedure.defaults, **scenario} for scenario in scenarios]
        super().__init__(ground, in_force, water_shift_m)
        self._choose_slices()
        site, site_flags = self.kind.site(self.candidates, self.procedure, self.eligibility)
        self.site: Site = site
        self.triggering = self.procedure.assess(site)
        self._candidate_flags: Bits = self.triggering.flags | site_flags

    @cached_property
    def critical_pga_g(self) -> Floats | None:
        """The acceleration at which each candidate's FL is 1, if the demand is linear."""
        resistance, demand = self.triggering.resistance, self.triggering.demand
        return resistance / demand.per_g if isinstance(demand, LinearDemand) else None

    def _choose_slices(self) -> None:
        self.eligibility = soil = self.kind.eligibility(self, self.procedure)
        self._counts: Bools = self.from_m < self.to_m
        self.untested: Bools = np.isnan(self.ground[self.kind.measured])
        self.could_liquefy = self._counts & ~np.logical_or.reduce(list(soil.reasons.values()))
        self.doubtful: Bools = self._counts & soil.doubtful
        rows = np.flatnonzero(
            (self.could_liquefy | self.doubtful) & ~(self.untested | self.unsuited)
        )
        self.candidates = SomeSlices(self, rows)
        self.runs = self.candidates.runs
        self.assessed: Bools = self.could_liquefy.take(rows)  # of the candidates

    @cached_property
    def reasons(self) -> dict[str, Bools]:
        """Why a slice is not assessed. The first that holds is reported."""
        too_deep = self.ground["top_m"] >= DEPTH_LIMIT_M
        return {
            "dry": ~(self._counts | too_deep),
            "deeper_than_20m": too_deep,
            **self.eligibility.reasons,
            "untested": self.untested,
        }

    @cached_property
    def no_stress(self) -> Bools:
        """The cases in which the effective stress at some test is not above 0."""
        floating = (self.sigma_v_eff_kpa <= 0) & ~self.untested
        floated = self.site.sigma_v_eff_logged_kpa <= LEAST_STRESS_KPA
        cases = np.zeros(len(self.ground), bool)
        for runs, where in ((self.ground.runs, floating), (self.runs, floated)):
            if where.any():
                cases |= runs.reduce(np.logical_or, where)
        return cases

    @cached_property
    def slice_flags(self) -> Bits:
        """Every slice's flags."""
        flags: Bits = self.ground["flags"] | self.eligibility.flags * self._counts
        flags[self.candidates.rows] |= self._candidate_flags * self.assessed
        return flags

    @cached_property
    def pl_weight(self) -> Floats:
        """Each candidate's share of PL at FL = 0: the integral of 10 - 0.5 z."""
        from_m, to_m = self.candidates.counted
        return (to_m - from_m) * (10 - 0.25 * (from_m + to_m))
