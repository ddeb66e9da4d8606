"""A borehole's indices, from its slices' FL."""

from collections.abc import Sequence

import numpy as np

from sandboil.analysis.screening.displacement import Sliding
from sandboil.analysis.screening.verdicts import Verdicts
from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.analysis.sweep.scenarios import Scenario
from sandboil.analysis.sweep.shaking import Shaking
from sandboil.core.arrays import Columns, Floats
from sandboil.core.flags import FLAG_COLUMNS, Flag
from sandboil.models.consequences import mine
from sandboil.models.method import Shaken, Site

FL_CAP = 5.0
_BATCH_VALUES = 64_000  # FL values worked on at once


def safety_factor(assessment: Assessment, pga_g: Floats) -> Floats:
    """The candidates' FL, a row for each row of accelerations."""
    if pga_g.shape[-1] > 1:
        pga_g = assessment.runs.spread(pga_g)
    fl: Floats = assessment.critical_pga_g / pga_g
    return np.minimum(fl, FL_CAP, out=fl)


def severity(fl: Floats) -> Floats:
    """What PL integrates: 1 - FL, where that is positive."""
    shortfall: Floats = 1 - fl
    return np.maximum(shortfall, 0, out=shortfall)


def shaken(assessment: Assessment, pga_g: Floats, fl: Floats) -> Shaken[Site]:
    """What a method needs for its intermediates that depend on the acceleration."""
    if pga_g.shape[-1] > 1:
        pga_g = assessment.runs.spread(pga_g)
    demand = assessment.triggering.demand_per_g * pga_g
    return Shaken(site=assessment.site, triggering=assessment.triggering, demand=demand, fl=fl)


class Indices:
    """An assessment's weights, ready for any number of accelerations."""

    def __init__(self, assessment: Assessment, mapped: bool) -> None:
        self._assessment, self._mapped = assessment, mapped
        self._shaking, self._coverage = Shaking(assessment, mapped), Coverage(assessment)
        self._verdicts = Verdicts(assessment, self._coverage)
        assessed, (from_m, to_m) = assessment.assessed, assessment.candidates.counted
        self._thickness_m = (to_m - from_m) * assessed
        self._per_depth = 1000 * self._thickness_m / ((from_m + to_m) / 2)
        self._pl_weight = assessment.pl_weight * assessed
        self._top_m = np.where(assessed, from_m, np.inf)
        self._strains = assessment.kind.strain_curves(assessment.site, assessment.triggering)
        self._slope_pct = assessment.slope_pct
        self._sliding = None if np.isnan(self._slope_pct).all() else Sliding(assessment)

    def at(self, scenarios: Sequence[Scenario]) -> Columns:
        """The results, a row for each scenario's shaking and a column for each case."""
        pga_g = self._shaking.pga_g(scenarios)
        step = max(1, _BATCH_VALUES // max(len(self._top_m), 1))
        parts = [self._sums(pga_g[row : row + step]) for row in range(0, len(pga_g), step)]
        results = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        self._add_verdicts(results, pga_g)
        skip = np.broadcast_to(self._coverage.skip(pga_g, self._mapped), results["pl"].shape)
        if skip.any():
            for name, values in results.items():
                blank = outcome.blank(values)
                kept = self._assessment.ground.per_borehole(name) if name in FLAG_COLUMNS else blank
                results[name] = np.where(skip, kept, values)
        used: Columns = {
            "skip": skip,
            "pga_g": pga_g,
            "water_table_m": self._assessment.water_table_m,
            **({"slope_pct": self._slope_pct} if self._sliding else {}),
        }
        return {name: np.broadcast_to(each, skip.shape) for name, each in (results | used).items()}

    def _sums(self, pga_g: Floats) -> Columns:
        """Whatever is summed over slices. This is where a sweep spends its time."""
        assessment, thickness_m = self._assessment, self._thickness_m

        def total(values: Floats) -> Floats:
            return assessment.runs.reduce(np.add, values)

        fl = safety_factor(assessment, pga_g)
        liquefied, shortfall = fl <= 1, severity(fl)
        max_shear = self._strains.max_shear(fl)
        volumetric = self._strains.volumetric(fl, max_shear)
        sums: Columns = {
            "pl": total(shortfall * self._pl_weight),
            "liquefied_thickness_m": total(liquefied * thickness_m).round(9),
            "h1_m": assessment.runs.reduce(
                np.minimum, np.where(liquefied, self._top_m, np.inf), np.inf
            ),
            "settlement_m": total(volumetric * thickness_m),
            "lsn": total(volumetric * self._per_depth),
            "ldi_m": total(max_shear * thickness_m),
        }
        all_assessed = assessment.assessed.all()
        sums["pl_upper"] = sums["pl"] if all_assessed else total(shortfall * assessment.pl_weight)
        if assessment.procedure.gives("gamma_cy"):
            strain = assessment.procedure.shaken(shaken(assessment, pga_g, fl))["gamma_cy"]
            sums["dcy_m"] = total(strain * thickness_m)
        if self._sliding:
            _, strain, flags = self._sliding.strains(np.nan_to_num(fl, nan=FL_CAP), max_shear)
            level = np.isnan(self._slope_pct)
            sums["displacement_mine_m"] = np.where(level, np.nan, total(strain * thickness_m))
            sums["flags"] = assessment.runs.reduce(np.bitwise_or, flags)
        own = assessment.kind.indices(assessment.candidates, assessment.procedure, shortfall, sums)
        return sums | own

    def _add_verdicts(self, results: Columns, pga_g: Floats) -> None:
        assessment = self._assessment
        weakest_g = assessment.runs.reduce(
            np.fmin, np.where(assessment.assessed, assessment.critical_pga_g, np.nan), np.nan
        )
        results["min_fl"] = np.minimum(weakest_g / pga_g, FL_CAP)
        results["untested_thickness_m"] = self._coverage.untested_m
        for found in (self._verdicts.of(results, pga_g), self._shaking.ground_types):
            for name, values in found.items():
                results[name] = values | results.get(name, 0) if name in FLAG_COLUMNS else values
        if "dcy_m" in results:
            results["flags"] |= Flag.DCY_CHART.where(results["h1_m"] < np.inf)
        if self._sliding:
            results["displacement_hamada_m"] = mine.hamada_displacement_m(
                results["liquefied_thickness_m"], self._slope_pct
            )
