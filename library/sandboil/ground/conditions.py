"""Ground under the water tables and choices of some scenarios."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Floats, Ints, Runs
from sandboil.core.parameters import Parameter
from sandboil.ground.columns import SLOPE, WATER_TABLE
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground, effective_stress_kpa
from sandboil.models.method import Procedure

WATER_TABLE_RISE = Parameter(
    "water_table_rise_m",
    "Rise of the logged water table",
    "m",
    -100,
    100,
    excludes=(WATER_TABLE.name,),
)
LEAST_STRESS_KPA = 1e-6

Scenario = Mapping[str, Any]  # one value of each input that is in force, by name


class Conditions:
    """The ground is laid out once for each scenario, and each copy of a borehole is a *case*. So
    a few boreholes under many scenarios make arrays as long as many boreholes under one.

    The scenarios must agree on the inputs that are choices.
    """

    def __init__(
        self, ground: Ground, scenarios: Sequence[Scenario], water_shift_m: Floats | float
    ) -> None:
        self._scenarios, self._boreholes = scenarios, len(ground)
        if len(scenarios) > 1:
            ground = ground.take(np.tile(np.arange(len(ground)), len(scenarios)))
        self.ground, given_m = ground, self.per_case(WATER_TABLE)
        logged_m = ground.per_borehole("water_table_m")
        # With no reading in the log, the user's level is a better guess than our default.
        keep = ground.per_borehole("water_table_known") | np.isnan(given_m)
        self.logged_water_m: Floats = np.where(keep, logged_m, given_m)
        risen_m = (logged_m - np.nan_to_num(self.per_case(WATER_TABLE_RISE))).round(9)
        self.water_table_m: Floats = np.maximum(
            np.where(np.isnan(given_m), risen_m, given_m) + water_shift_m, 0
        )
        self.slice_water_m: Floats = ground.runs.spread(self.water_table_m)
        self.sigma_v_eff_kpa = effective_stress_kpa(
            ground["sigma_v_kpa"], ground["depth_m"], self.slice_water_m
        )
        # The part of each slice that counts: below the water table and above 20 m.
        self.from_m: Floats = np.maximum(ground["top_m"], self.slice_water_m)
        self.to_m: Floats = np.minimum(ground["bottom_m"], DEPTH_LIMIT_M)

    def per_case(self, parameter: Parameter) -> Floats:
        """A numeric scenario input for each case; NaN where it was not given."""
        values = np.array(
            [scenario.get(parameter.name) for scenario in self._scenarios], dtype=float
        )
        return np.repeat(values, self._boreholes)

    @cached_property
    def slope_pct(self) -> Floats:
        """Each case's slope: the scenario's, else the borehole's, else NaN."""
        given = self.per_case(SLOPE)
        return np.where(np.isnan(given), self.ground.per_borehole("slope_pct"), given)

    def choice(self, parameter: Parameter) -> Any:
        """An input that all the cases share; None where it was not given."""
        return self._scenarios[0].get(parameter.name)


class SomeSlices:
    """The slices with the given row numbers, which are in order."""

    def __init__(self, conditions: Conditions, rows: Ints) -> None:
        self.conditions, self.rows = conditions, rows
        self.runs = Runs(np.diff(np.searchsorted(rows, conditions.ground.runs.offsets)))

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A column of the ground."""
        ground = self.conditions.ground
        return ground[name].take(self.rows) if name in ground else ground[name][: len(self.rows)]

    @cached_property
    def counted(self) -> tuple[Floats, Floats]:
        """The top and bottom of each slice's counted part."""
        return self.conditions.from_m.take(self.rows), self.conditions.to_m.take(self.rows)

    def scenario_input(self, parameter: Parameter) -> Floats:
        """A numeric scenario input for each slice, or one value that serves them all."""
        values = self.conditions.per_case(parameter)
        return values[:1] if (values == values[:1]).all() else self.runs.spread(values)

    def site_fields(self, procedure: Procedure[Any]) -> dict[str, Any]:
        """The fields that the site of every kind of test has."""
        conditions, depth_m, total_kpa = self.conditions, self["depth_m"], self["sigma_v_kpa"]
        effective_kpa = logged_kpa = conditions.sigma_v_eff_kpa.take(self.rows)
        if (conditions.logged_water_m != conditions.water_table_m).any():
            logged_m = self.runs.spread(conditions.logged_water_m)
            logged_kpa = effective_stress_kpa(total_kpa, depth_m, logged_m)
        return {
            "depth_m": depth_m,
            "sigma_v_kpa": total_kpa,
            # A case with no effective stress is skipped; the floor only keeps its numbers finite.
            "sigma_v_eff_kpa": np.maximum(effective_kpa, LEAST_STRESS_KPA),
            "sigma_v_eff_logged_kpa": np.maximum(logged_kpa, LEAST_STRESS_KPA),
            "inputs": {
                x.name: conditions.choice(x) if x.choices else self.scenario_input(x)
                for x in procedure.inputs
            },
        }
