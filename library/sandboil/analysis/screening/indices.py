"""A borehole's indices, from its slices' FL."""

from collections.abc import Sequence

import numpy as np

from sandboil.analysis.screening import safety
from sandboil.analysis.screening.displacement import Sliding
from sandboil.analysis.screening.verdicts import Verdicts
from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.analysis.sweep.shaking import Shaking
from sandboil.core.arrays import Columns, Floats
from sandboil.core.flags import FLAG_COLUMNS, Flag
from sandboil.ground.conditions import Scenario
from sandboil.models.consequences import mine
from sandboil.models.consequences.yoshimine import YoshimineStrains

_BATCH_VALUES = 64_000  # FL values worked on at once


class Indices:
    """An assessment's weights, ready for any number of accelerations.

    `large` says that the whole job is worth a compiled loop.
    """

    def __init__(self, assessment: Assessment, mapped: bool, large: bool = False) -> None:
        self._assessment, self._mapped, self._large = assessment, mapped, large
        self._shaking, self._coverage = Shaking(assessment, mapped), Coverage(assessment)
        self._weights = safety.Weights.of(assessment)
        self._strains = assessment.kind.strain_curves(assessment.site, assessment.triggering)
        self._sliding = None if np.isnan(assessment.slope_pct).all() else Sliding(assessment)

    def at(self, scenarios: Sequence[Scenario]) -> Columns:
        """The results, a row for each scenario's shaking and a column for each case.

        What does not vary with the shaking is one row, repeated without a copy.
        """
        assessment, pga_g = self._assessment, self._shaking.pga_g(scenarios)
        results = self._sums(pga_g)
        results["liquefied_thickness_m"] = results["liquefied_thickness_m"].round(9)
        self._add_verdicts(results, pga_g)
        skip = np.broadcast_to(self._coverage.skip(pga_g[0], self._mapped), len(assessment.ground))
        if skip.any():
            for name, values in results.items():
                logged = name in FLAG_COLUMNS
                kept = assessment.ground.per_borehole(name) if logged else outcome.blank(values)
                results[name] = np.where(skip, kept, values)
        results |= {"skip": skip, "pga_g": pga_g, "water_table_m": assessment.water_table_m}
        if self._sliding:
            results["slope_pct"] = assessment.slope_pct
        return {name: np.broadcast_to(x, (len(pga_g), len(skip))) for name, x in results.items()}

    def _sums(self, pga_g: Floats) -> Columns:
        """Whatever is summed over slices. This is where a sweep spends its time."""
        assessment, gives_dcy = self._assessment, self._assessment.procedure.gives("gamma_cy")
        critical_g = assessment.critical_pga_g
        if self._large and critical_g is not None and isinstance(self._strains, YoshimineStrains):
            from sandboil.analysis.screening import fused

            found = fused.sums(assessment.runs, critical_g, self._weights, self._strains, pga_g)
            if not (self._sliding or gives_dcy):
                return found
        else:
            found = {}
        step = max(1, _BATCH_VALUES // max(len(assessment.assessed), 1))
        batches = (pga_g[row : row + step] for row in range(0, len(pga_g), step))
        parts = [self._batch(each, usual=not found) for each in batches]
        if len(parts) > 1:
            parts[0] = {
                name: np.vstack([part[name] for part in parts]) if values.ndim > 1 else values
                for name, values in parts[0].items()
            }
        return parts[0] | found

    def _batch(self, pga_g: Floats, usual: bool) -> Columns:
        """The sums that only some methods and sites have, and if asked the `usual` ones."""
        assessment, thickness_m = self._assessment, self._weights.thickness_m
        fl = safety.safety_factor(assessment, pga_g)
        max_shear = self._strains.max_shear(fl)
        sums = self._usual_sums(fl, max_shear) if usual else {}
        if assessment.procedure.gives("gamma_cy"):
            strain = assessment.procedure.shaken(safety.shaken(assessment, pga_g, fl))["gamma_cy"]
            sums["dcy_m"] = self._total(strain * thickness_m)
        flags = safety.demand_flags(assessment, pga_g)
        if self._sliding:
            fl = np.nan_to_num(fl, nan=safety.FL_CAP)
            _, strain, sliding_flags = self._sliding.strains(fl, max_shear)
            flags = sliding_flags if flags is None else flags | sliding_flags
            level = np.isnan(assessment.slope_pct)
            sums["displacement_mine_m"] = np.where(level, np.nan, self._total(strain * thickness_m))
        if flags is not None:
            sums["flags"] = assessment.runs.reduce(np.bitwise_or, flags)
        return sums

    def _usual_sums(self, fl: Floats, max_shear: Floats) -> Columns:
        assessment, weights, total = self._assessment, self._weights, self._total
        liquefied, shortfall = fl <= 1, safety.severity(fl)
        volumetric = self._strains.volumetric(fl, max_shear)
        top_m = np.where(liquefied, weights.top_m, np.inf)
        sums: Columns = {
            "pl": total(shortfall * weights.pl),
            "liquefied_thickness_m": total(liquefied * weights.thickness_m),
            "h1_m": assessment.runs.reduce(np.minimum, top_m, np.inf),
            "settlement_m": total(volumetric * weights.thickness_m),
            "lsn": total(volumetric * weights.lsn),
            "ldi_m": total(max_shear * weights.thickness_m),
        }
        all_assessed = assessment.assessed.all()
        sums["pl_upper"] = sums["pl"] if all_assessed else total(shortfall * weights.pl_upper)
        own = assessment.kind.indices(assessment.candidates, assessment.procedure, shortfall, sums)
        return sums | own

    def _total(self, values: Floats) -> Floats:
        return self._assessment.runs.reduce(np.add, values)

    def _add_verdicts(self, results: Columns, pga_g: Floats) -> None:
        assessment = self._assessment
        results["min_fl"] = safety.least_fl(assessment, assessment.assessed, pga_g)
        results["untested_thickness_m"] = self._coverage.untested_m
        verdicts = Verdicts(assessment, self._coverage).of(results, pga_g)
        for found in (verdicts, self._shaking.ground_types):
            for name, values in found.items():
                results[name] = values | results.get(name, 0) if name in FLAG_COLUMNS else values
        if "dcy_m" in results:
            results[Flag.DCY_CHART.own_column] = results["h1_m"] < np.inf
        if self._sliding:
            results["displacement_hamada_m"] = mine.hamada_displacement_m(
                results["liquefied_thickness_m"], assessment.slope_pct
            )
