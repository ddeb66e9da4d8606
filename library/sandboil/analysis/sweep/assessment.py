"""Everything about a screening that does not depend on the acceleration."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.analysis.sweep.scenarios import Scenario
from sandboil.core.arrays import Bits, Bools, Floats, Ints, Runs
from sandboil.core.flags import Flag
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground, effective_stress_kpa
from sandboil.ground.soils.classes import Soil
from sandboil.models.method import Site, Soils
from sandboil.models.registry import METHODS
from sandboil.models.triggering import hammer as spt

_COARSEST_D50_MM = 10
_LEAST_STRESS_KPA = 1e-6
_FINES_NOT_MEASURED = np.uint64(Flag.FINES_ASSUMED.bit | Flag.FINES_INTERPOLATED.bit)


class Assessment:
    """Boreholes under one or more scenarios that share their `choices`.

    The ground is laid out once for each scenario, and each copy of a borehole is a *case*: so a
    few boreholes under many scenarios make arrays as long as many boreholes under one.

    *Candidates* are the slices that get a resistance: the assessed ones, and those that only an
    unknown plasticity keeps out, which count towards `pl_upper`.
    """

    def __init__(
        self, ground: Ground, scenarios: Sequence[Scenario], water_shift_m: Floats | float = 0.0
    ) -> None:
        self.scenarios, self.boreholes = scenarios, len(ground)
        if len(scenarios) > 1:
            ground = ground.take(np.tile(np.arange(len(ground)), len(scenarios)))
        self.ground, self.method = ground, METHODS[scenarios[0].method]
        self._find_water(water_shift_m)
        self._choose_slices()
        self.runs = Runs(np.diff(np.searchsorted(self.candidates, ground.runs.offsets)))
        self.site, energy_flags = self._site()
        self.triggering = self.method.assess(self.site)
        self.candidate_flags: Bits = self.triggering.flags | energy_flags
        # FL = critical_pga_g / pga.
        self.critical_pga_g: Floats = self.triggering.resistance / self.triggering.demand_per_g

    def per_case(self, name: str) -> Floats:
        """A scenario input for each case; NaN where it was not given."""
        values = np.array([getattr(scenario, name) for scenario in self.scenarios], dtype=float)
        return np.repeat(values, self.boreholes)

    def of_candidates(self, name: str) -> NDArray[Any]:
        """A column of the ground, for the candidates."""
        if name not in self.ground:
            return self.ground[name][: len(self.candidates)]
        return self.ground[name].take(self.candidates)

    def _find_water(self, shift_m: Floats | float) -> None:
        ground, given_m = self.ground, self.per_case("water_table_m")
        logged_m = ground.per_borehole("water_table_m")
        # With no reading in the log, the user's level is a better guess than our default.
        keep = ground.per_borehole("water_table_known") | np.isnan(given_m)
        self._logged_water_m = np.where(keep, logged_m, given_m)
        risen_m = (logged_m - np.nan_to_num(self.per_case("water_table_rise_m"))).round(9)
        self.water_table_m: Floats = np.maximum(
            np.where(np.isnan(given_m), risen_m, given_m) + shift_m, 0
        )
        self._water_m: Floats = ground.runs.spread(self.water_table_m)
        self.sigma_v_eff_kpa = effective_stress_kpa(
            ground["sigma_v_kpa"], ground["depth_m"], self._water_m
        )
        # The part of each slice that counts: below the water table and above 20 m.
        self.from_m: Floats = np.maximum(ground["top_m"], self._water_m)
        self.to_m: Floats = np.minimum(ground["bottom_m"], DEPTH_LIMIT_M)

    def _choose_slices(self) -> None:
        ground, soil = self.ground, self.ground["soil"]
        soils = Soils(
            fines_pct=ground["fines_pct"],
            fines_measured=(ground["flags"] & _FINES_NOT_MEASURED) == 0,
            d10_mm=ground["d10_mm"],
            clay_pct=ground["clay_pct"],
            plasticity_index=ground["plasticity_index"],
            fill=ground["fill"],
            pre_holocene=ground["pre_holocene"],
            water_table_m=self._water_m,
        )
        plasticity = self.method.fine_grained(soils)
        too_deep = ground["top_m"] >= DEPTH_LIMIT_M
        others = {
            "dry": (self.from_m >= self.to_m) & ~too_deep,
            "deeper_than_20m": too_deep,
            "rock": soil == Soil.ROCK.value,
            "d50_above_10mm": ground["d50_mm"] > _COARSEST_D50_MM,
            **self.method.exclusions(soils),
        }
        self.untested: Bools = np.isnan(ground["n_value"])
        # Why a slice is not assessed. The first that holds is reported.
        self.reasons = others | {"fine_grained": plasticity.excluded, "untested": self.untested}
        in_play = ~np.logical_or.reduce(list(others.values()))
        named_cohesive = (soil == Soil.CLAY.value) | (soil == Soil.ORGANIC.value)
        self.plasticity_unknown: Bools = in_play & plasticity.unknown
        self.plasticity_unknown &= ~(plasticity.excluded & named_cohesive)
        self.could_liquefy: Bools = in_play & ~plasticity.excluded
        is_candidate = (self.could_liquefy | self.plasticity_unknown) & ~self.untested
        self.candidates: Ints = np.flatnonzero(is_candidate)
        self.assessed: Bools = self.could_liquefy.take(self.candidates)  # of the candidates

    def _energy_pct(self) -> tuple[Floats, Floats, Bits]:
        """The hammer energy as the Japanese and the other methods take it, and its flags."""
        stated_pct = self.per_case("energy_ratio_pct")
        customary_pct = self.ground.per_borehole("customary_energy_pct")
        by_slice = "energy_ratio_pct" in self.ground  # else the work is done once for each case
        if by_slice:
            own_pct, customary_pct = (
                self.of_candidates("energy_ratio_pct"),
                self.runs.spread(customary_pct),
            )
            stated_pct = np.where(np.isnan(own_pct), self.runs.spread(stated_pct), own_pct)
        unstated = np.isnan(stated_pct)
        energy_pct = np.where(unstated, customary_pct, stated_pct)
        unknown = np.isnan(energy_pct)
        flags = Flag.ENERGY_ASSUMED.where(unknown)
        if self.method.uses_n60:
            flags |= Flag.ENERGY_CUSTOMARY.where(unstated & ~unknown)
        japanese_pct = np.where(unknown, spt.JAPANESE_ENERGY_PCT, energy_pct)
        other_pct = np.where(unknown, spt.REFERENCE_ENERGY_PCT, energy_pct)
        if by_slice:
            return japanese_pct, other_pct, flags
        return self.runs.spread(japanese_pct), self.runs.spread(other_pct), self.runs.spread(flags)

    def _site(self) -> tuple[Site, Bits]:
        take, spread = self.of_candidates, self.runs.spread
        depth_m, n_value, sigma_v_kpa = take("depth_m"), take("n_value"), take("sigma_v_kpa")
        japanese_pct, other_pct, flags = self._energy_pct()
        cb_cs = spread(self.per_case("borehole_factor") * self.per_case("sampler_factor"))
        logged_kpa = effective_stress_kpa(sigma_v_kpa, depth_m, spread(self._logged_water_m))
        site = Site(
            depth_m=depth_m,
            n_value=n_value * (japanese_pct / spt.JAPANESE_ENERGY_PCT),
            n60=spt.n60(n_value, other_pct, depth_m, cb_cs),
            fines_pct=take("fines_pct"),
            d50_mm=take("d50_mm"),
            sigma_v_kpa=sigma_v_kpa,
            # A case with no effective stress is skipped; the floor only keeps its numbers finite.
            sigma_v_eff_kpa=np.maximum(self.sigma_v_eff_kpa[self.candidates], _LEAST_STRESS_KPA),
            sigma_v_eff_logged_kpa=np.maximum(logged_kpa, _LEAST_STRESS_KPA),
            magnitude=spread(self.per_case("magnitude")),
            k_sigma_exponent=spread(self.per_case("k_sigma_exponent")),
            alluvial=~(take("fill") | take("pre_holocene")),
            motion=self.scenarios[0].motion,
            dense_extension=self.scenarios[0].dense_extension,
        )
        return site, flags

    @cached_property
    def no_stress(self) -> Bools:
        """The cases in which the effective stress at some test is not above 0."""
        floating = (self.sigma_v_eff_kpa <= 0) & ~self.untested
        floated = self.site.sigma_v_eff_logged_kpa <= _LEAST_STRESS_KPA
        cases = np.zeros(len(self.ground), bool)
        for runs, where in ((self.ground.runs, floating), (self.runs, floated)):
            if where.any():
                cases |= runs.reduce(np.logical_or, where)
        return cases

    @cached_property
    def slice_flags(self) -> Bits:
        """Every slice's flags."""
        flags: Bits = self.ground["flags"] | Flag.PLASTICITY_UNKNOWN.where(self.plasticity_unknown)
        flags[self.candidates] |= self.candidate_flags * self.assessed
        return flags

    @cached_property
    def counted(self) -> tuple[Floats, Floats]:
        """The top and bottom of each candidate's counted part."""
        return self.from_m.take(self.candidates), self.to_m.take(self.candidates)

    @cached_property
    def pl_weight(self) -> Floats:
        """Each candidate's share of PL at FL = 0: the integral of 10 - 0.5 z."""
        from_m, to_m = self.counted
        return (to_m - from_m) * (10 - 0.25 * (from_m + to_m))
