"""The process `screening`: FL, PL and the consequences, for every borehole and scenario."""

from collections.abc import Sequence

import polars as pl

from sandboil.analysis.screening import agreement
from sandboil.analysis.screening.indices import Indices
from sandboil.analysis.screening.slice_table import SliceTable
from sandboil.analysis.sweep import (
    outcome,
    scenario_inputs,
    scenarios,
    shake_map,
    summary,
    worst_holes,
)
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.blocks import BLOCK_SLICES, run_sweep
from sandboil.analysis.sweep.run_pieces import store_runs
from sandboil.analysis.sweep.scenario_table import ScenarioTable
from sandboil.analysis.sweep.stored_rows import IDENTITY, SCENARIO, SweepTable
from sandboil.analysis.sweep.study import DATASETS, Division, Study
from sandboil.core.arrays import Columns
from sandboil.core.inputs import Inputs, Signature
from sandboil.core.limits import Limits
from sandboil.engine.outputs import SUMMARY
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import Process, Sources
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Table, floats, texts
from sandboil.ground.conditions import Scenario
from sandboil.models.registry import METHODS
from sandboil.models.triggering.jra_motion import GROUND_TYPES

SCHEMA = {
    **IDENTITY,
    **SCENARIO,
    **floats("water_table_m", "logged_depth_m"),
    **texts("status", "reason"),
    **floats("pl", "pl_upper"),
    **texts("pl_class"),
    **floats("min_fl", "untested_thickness_m", "liquefied_thickness_m", "h1_m"),
    **texts("rank"),
    **floats("settlement_m", "lsn", "ldi_m", "dcy_m"),
    **floats("displacement_mine_m", "displacement_hamada_m"),
    **texts("flags"),
    **floats("slope_pct"),
    **texts("ground_type", "pl_upper_class", "test_type"),
    **floats("lpi_ish", "displacement_zhang_m", "p_manifestation"),
}
_AGREEMENT = Piece[pl.DataFrame](SCRATCH + "agreement/{}")
_COUNTED = {
    "pl_class": outcome.PL_CLASSES,
    "pl_upper_class": outcome.PL_CLASSES,
    "rank": outcome.RANKS,
}
_WORDS = {**_COUNTED, "ground_type": GROUND_TYPES}
# Rough seconds for one slice: to assess it, and for each acceleration after that.
_ASSESSING_S, _SHAKING_S = 200e-9, 30e-9
# From so many values of FL, at so many accelerations, a compiled loop pays for its compiling.
_LARGE_FL_VALUES, _LARGE_SHAKINGS = 100_000_000, 8


class Screening:
    """One run of the process."""

    def __init__(self, inputs: Inputs, sources: Sources, process: str = "screening") -> None:
        self.study, self._process = Study(inputs, sources), process
        self._compares = len(self.study.sweep.methods) > 1
        sweep, slices = self.study.sweep, sum(slices for _, slices in self.study.chunks.sizes)
        self._large = sweep.shakings >= _LARGE_SHAKINGS and slices * sweep.size >= _LARGE_FL_VALUES
        cost = _SHAKING_S + _ASSESSING_S / sweep.shakings
        self.stages: Sequence[Stage] = [
            *self.study.preparation(cost),
            Stage("screening", 1, self._screen),
            Stage("summing", 0.02, self._sum_up),
        ]

    def check(self, limits: Limits) -> None:
        """Refuse datasets that do not suit the inputs, and work that is too large."""
        self.study.check(limits)

    def boreholes(self, pieces: Pieces) -> SweepTable:
        """The main table."""
        table = SweepTable(self.study, pieces, "rows", SCHEMA, _WORDS)
        table.section = worst_holes.BY_PL
        return table

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        """`boreholes`, `slices`, `agreement` if there are several methods, and `scenarios`."""
        tables = {"boreholes": self.boreholes(pieces), "slices": SliceTable(self.study, pieces)}
        if self._compares:
            tables["agreement"] = SweepTable(
                self.study, pieces, "agreement", agreement.SCHEMA, agreement.WORDS, groups=1
            )
        return tables | {"scenarios": ScenarioTable(self.study.sweep)}

    def _evaluate(self, assessment: Assessment, shakings: Sequence[Scenario]) -> Columns:
        return Indices(assessment, self.study.mapped, self._large).at(shakings)

    def _screen(self, pieces: Pieces, step: int) -> int:
        study, sweep, division = self.study, self.study.sweep, Division.of(pieces)
        chunk, within = study.step(division, step)
        by_method, shares = [], []
        for method, ground in enumerate(study.grounds(pieces, chunk).values()):
            # Joining the blocks of a large sweep would cost more than their size saves.
            block_slices = len(ground.slices) if self._large else BLOCK_SLICES
            numbers = [method * sweep.per_method + each for each in within]
            results = run_sweep(ground, sweep, numbers, self._evaluate, block_slices)
            store_runs(pieces, f"rows/{method}", chunk, results, division, within)
            shares.append(summary.counts(results, numbers, _COUNTED))
            by_method.append({name: results[name] for name in agreement.KEPT})
        pieces[summary.COUNTS.of(step)] = summary.add_up(shares) if self._compares else shares[0]
        if self._compares:
            compared = agreement.compare(by_method)
            store_runs(pieces, "agreement/0", chunk, compared, division, within)
            pieces[_AGREEMENT.of(step)] = agreement.counts(compared, by_method, within)
        return 1

    def summarise(self, pieces: Pieces) -> dict[str, object]:
        """The summary, once every step is done."""
        steps = range(self.study.steps(Division.of(pieces)))
        totals = summary.add_up(pieces[summary.COUNTS.of(step)] for step in steps)
        found = summary.summarise(self._process, self.study, totals, _COUNTED)
        if self._compares:
            totals = summary.add_up(pieces[_AGREEMENT.of(step)] for step in steps)
            found["agreement"] = agreement.summarise(totals, self.study.sweep)
        return found

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        pieces[SUMMARY] = self.summarise(pieces)
        return 1


PROCESS = Process(
    id="screening",
    title="Screen boreholes for liquefaction",
    description="FL, PL, settlement, displacement and rank for every borehole, under every "
    "combination of the scenario inputs.",
    signature=Signature(
        swept=scenario_inputs.PARAMETERS,
        single=(shake_map.RADIUS,),
        datasets=DATASETS,
        tables=scenario_inputs.TABLES,
    ),
    rules=scenarios.rules,
    size=scenarios.size,
    needs_shaking=True,
    methods=tuple(METHODS),
    start=Screening,
    tables=("boreholes", "slices", "agreement", "scenarios"),
)
