"""The process `fragility`: how much shaking each borehole can bear, and how sure PL is."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from sandboil.analysis.fragility import hazard_curves, monte_carlo, return_periods
from sandboil.analysis.fragility.thresholds import THRESHOLDS, thresholds_g
from sandboil.analysis.screening.indices import Indices
from sandboil.analysis.screening.safety import demand_flags
from sandboil.analysis.sources import warn
from sandboil.analysis.sweep import (
    outcome,
    scenario_inputs,
    scenarios,
    shake_map,
    summary,
    worst_holes,
)
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.blocks import run_sweep
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.analysis.sweep.run_pieces import store_runs
from sandboil.analysis.sweep.scenario_table import ScenarioTable
from sandboil.analysis.sweep.stored_rows import IDENTITY, SCENARIO, SweepTable
from sandboil.analysis.sweep.study import DATASETS, Division, Study
from sandboil.core.arrays import Columns
from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.inputs import Inputs, Signature
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.outputs import SUMMARY
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import Process, Sources
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Table, floats, texts
from sandboil.ground.conditions import Scenario
from sandboil.ground.profiles import Ground
from sandboil.models.registry import METHODS

SCHEMA = {
    **IDENTITY,
    **SCENARIO,
    **floats("water_table_m", "logged_depth_m"),
    **texts("status", "reason"),
    **floats(*THRESHOLDS, "untested_thickness_m", "pl"),
    **texts("pl_class"),
    **floats(*monte_carlo.OUTPUTS),
    **texts("flags"),
    **floats("pl_upper"),
    **texts("pl_upper_class", "test_type"),
    **floats(*return_periods.COLUMNS.values()),
}
_DRAWS = Piece[bytes](SCRATCH + "draws/{}/{}/{}")  # by chunk, state and first borehole
_WORDS = dict.fromkeys(("pl_class", "pl_upper_class"), outcome.PL_CLASSES)
_SCREENED = ("skip", "pga_g", "pl", "pl_upper", *_WORDS, HoleFlag.CLASS_UNCERTAIN.own_column)
_SLICE_S = 400e-9  # rough seconds for one slice in one draw
_STEP_SLICE_DRAWS = 2_000_000


class Fragility:
    """One run of the process.

    A chunk's draws would take too long for one step, so they are made first, by ranges of its
    boreholes, and gathered when the chunk's thresholds are solved.
    """

    def __init__(self, inputs: Inputs, sources: Sources) -> None:
        self._study = study = Study(inputs, sources)
        self._shaken = len(study.methods_without_shaking()) < len(study.sweep.methods)
        draws = inputs.single.setdefault("draws", monte_carlo.DEFAULT_DRAWS * self._shaken)
        self._draws = draws
        self._sampler = monte_carlo.MonteCarlo(draws, inputs.single)
        drawing = [
            Stage("planning_draws", 0.01, self._plan_draws),
            Stage("drawing", 20, self._draw),
        ]
        self.stages: Sequence[Stage] = [
            *study.preparation(_SLICE_S, following=1 if draws else None),
            *(drawing if draws else []),
            Stage("thresholds", 1, self._solve),
            Stage("summing", 0.02, self._sum_up),
        ]

    def check(self, limits: Limits) -> None:
        """Refuse datasets that do not suit the inputs, and work that is too large."""
        study = self._study
        study.check(limits, needs_shaking=self._shaken or self._draws > 0)
        draws = study.first_rows[-1] * study.sweep.size * self._draws
        limits.check("max_draws", draws, Message("limit.draws"))
        _ = self._curves

    @cached_property
    def _curves(self) -> hazard_curves.HazardCurves | None:
        if "hazard_curve" not in self._study.datasets:
            return None
        radius_m = self._study.inputs.single[hazard_curves.RADIUS.name]
        return hazard_curves.HazardCurves(self._study.layer("hazard_curve"), radius_m)

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        """`boreholes` and `scenarios`."""
        rows = SweepTable(self._study, pieces, "rows", SCHEMA, _WORDS)
        rows.section = worst_holes.BY_PL if self._shaken else worst_holes.BY_THRESHOLD
        if "hazard_curve" in self._study.datasets:
            rows.section = replace(rows.section, notes=(*rows.section.notes, "about_return_period"))
        return {"boreholes": rows, "scenarios": ScenarioTable(self._study.sweep)}

    def _ranges(self, chunk: int) -> range:
        """The first borehole of each range of a chunk that is drawn in one step."""
        boreholes, slices = self._study.chunks.sizes[chunk]
        # A further acceleration costs about a twentieth of the first.
        load = max(slices, boreholes) * self._draws * (1 + self._study.sweep.shakings / 20)
        return range(0, boreholes, max(1, int(boreholes * _STEP_SLICE_DRAWS / load)))

    @cached_property
    def _batches(self) -> list[tuple[int, int]]:
        """A chunk and a first borehole for each step of one state."""
        chunks = range(len(self._study.chunks.sizes))
        return [(chunk, first) for chunk in chunks for first in self._ranges(chunk)]

    def _plan_draws(self, pieces: Pieces, step: int) -> int:
        sweep = self._study.sweep
        return len(self._batches) * (sweep.size // sweep.shakings)

    def _draw(self, pieces: Pieces, step: int) -> int:
        study, sweep = self._study, self._study.sweep
        state, batch = divmod(step, len(self._batches))
        chunk, first = self._batches[batch]
        numbers = range(state * sweep.shakings, (state + 1) * sweep.shakings)
        ground = study.grounds(pieces, chunk)[sweep.method_of(numbers[0])]
        ground = ground.between(first, first + self._ranges(chunk).step)
        pga_g = run_sweep(ground, sweep, numbers, self._evaluate)["pga_g"]
        found = self._sampler.statistics(ground, sweep.take(numbers[:1])[0], pga_g)
        pieces[_DRAWS.of(chunk, state, first)] = np.stack(list(found.values())).tobytes()
        return study.steps(Division.of(pieces))

    def _drawn(self, pieces: Pieces, chunk: int, numbers: Sequence[int]) -> Columns:
        shakings, blocks = self._study.sweep.shakings, []
        for state, some in groupby(numbers, lambda number: number // shakings):
            rows = [number % shakings for number in some]
            stored = (pieces[_DRAWS.of(chunk, state, x)] for x in self._ranges(chunk))
            shape = len(monte_carlo.OUTPUTS), shakings, -1
            ranges = [np.frombuffer(each).reshape(shape)[:, rows] for each in stored]
            blocks.append(np.concatenate(ranges, axis=2))
        return dict(zip(monte_carlo.OUTPUTS, np.concatenate(blocks, axis=1), strict=True))

    def _evaluate(self, assessment: Assessment, shakings: Sequence[Scenario]) -> Columns:
        coverage = Coverage(assessment)
        skip = coverage.skip(None)
        results: Columns = {
            "skip": skip,
            "hole_flags": coverage.hole_flags,
            "water_table_m": assessment.water_table_m,
            "untested_thickness_m": np.where(skip, np.nan, coverage.untested_m),
            "flags": np.where(skip, coverage.logged_flags, coverage.flags),
        }
        if self._shaken:
            screened = Indices(assessment, self._study.mapped).at(shakings)
            results |= {name: screened[name] for name in _SCREENED}
        # Thresholds need no shaking, so a borehole that is skipped for lack of it keeps them.
        found = thresholds_g(assessment, assessment.assessed)
        results |= {name: np.where(skip, np.nan, values) for name, values in found.items()}
        if not assessment.assessed.all():
            upper = thresholds_g(assessment, np.ones_like(assessment.assessed))
            lower = np.any([upper[name] < results[name] * (1 - 1e-9) for name in upper], axis=0)
            uncertain = HoleFlag.THRESHOLDS_UNCERTAIN.where(lower)
            results["hole_flags"] = results["hole_flags"] | uncertain
        for pga_g in (results[name] for name in (*THRESHOLDS, "pga_g") if name in results):
            flags = demand_flags(assessment, np.where(np.isfinite(pga_g), pga_g, np.nan))
            if flags is not None:
                results["flags"] = results["flags"] | assessment.runs.reduce(np.bitwise_or, flags)
        shape = len(shakings), len(assessment.ground)
        return {name: np.broadcast_to(values, shape) for name, values in results.items()}

    def _results(self, pieces: Pieces, chunk: int, ground: Ground, numbers: list[int]) -> Columns:
        results = run_sweep(ground, self._study.sweep, numbers, self._evaluate)
        if self._curves:
            site_factor = self._study.sweep.in_force["pga_scale"].to_numpy()[numbers]
            return_periods.add_return_periods(results, self._curves, ground.boreholes, site_factor)
        if self._draws:
            drawn = self._drawn(pieces, chunk, numbers)
            # Where the screening cannot say that PL is 0, neither can a draw that leaves the cause
            # aside: untested soil always, and doubtful soil if it liquefies in hardly any draw.
            unsettled = results["pl_class"] == outcome.UNDETERMINED
            unsettled &= Flag.UNTESTED.is_in(results["flags"]) | (drawn["pl_p95"] == 0)
            for name, values in drawn.items():
                unknown = unsettled & (values == 0)
                results[name] = np.where((results["skip"] != 0) | unknown, np.nan, values)
        return results

    def _solve(self, pieces: Pieces, step: int) -> int:
        study, sweep, division = self._study, self._study.sweep, Division.of(pieces)
        chunk, within = study.step(division, step)
        shares = []
        for method, ground in enumerate(study.grounds(pieces, chunk).values()):
            numbers = [method * sweep.per_method + each for each in within]
            results = self._results(pieces, chunk, ground, numbers)
            store_runs(pieces, f"rows/{method}", chunk, results, division, within)
            reached = {
                f"reaching/{name}": np.isfinite(results[name]).sum(axis=1) for name in THRESHOLDS
            }
            shares.append(summary.counts(results, numbers, self._counted).with_columns(**reached))
        pieces[summary.COUNTS.of(step)] = summary.add_up(shares)
        return 1

    @property
    def _counted(self) -> dict[str, tuple[str, ...]]:
        return dict(_WORDS) if self._shaken else {}

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        steps = range(self._study.steps(Division.of(pieces)))
        totals = summary.add_up(pieces[summary.COUNTS.of(each)] for each in steps)
        counted = self._counted | {"reaching": THRESHOLDS}
        found = summary.summarise("fragility", self._study, totals, counted)
        if self._curves:
            if "pga_scale" not in self._study.inputs:
                warn(found, Message("warning.no_site_factor"))
            warn(found, Message("warning.return_periods"))
        pieces[SUMMARY] = found
        return 1


PROCESS = Process(
    id="fragility",
    title="Threshold accelerations and the uncertainty of PL",
    description="The acceleration at which each borehole first liquefies, and at which PL reaches "
    "5 and 15. Given shaking, also percentiles of PL and the chance that it exceeds 5 and 15. "
    "Given a hazard curve, also the return period of each threshold.",
    signature=Signature(
        swept=scenario_inputs.OF_TRIGGERING,
        single=(shake_map.RADIUS, monte_carlo.DRAWS, *monte_carlo.SETTINGS, hazard_curves.RADIUS),
        datasets=DATASETS | {"hazard_curve": hazard_curves.INPUT},
    ),
    rules=scenarios.rules,
    size=scenarios.size,
    methods=tuple(METHODS),
    start=Fragility,
    tables=("boreholes", "scenarios"),
)
