"""The process `screening`: FL, PL and the consequences, for every borehole and scenario."""

from collections.abc import Sequence

from sandboil.analysis import agreement, outcome, scenarios, shake_map, summary
from sandboil.analysis.assessment import Assessment
from sandboil.analysis.blocks import run_sweep
from sandboil.analysis.indices import Columns, Indices
from sandboil.analysis.slice_table import SliceTable
from sandboil.analysis.study import DATASETS, Layout, Study, store_runs
from sandboil.analysis.sweep_table import IDENTITY, SCENARIO, SweepTable
from sandboil.inputs import Inputs, Signature
from sandboil.limits import Limits
from sandboil.models.jra_motion import GROUND_TYPES
from sandboil.models.registry import METHODS
from sandboil.process import Datasets, Process
from sandboil.stages import SCRATCH, Pieces, Stage
from sandboil.tables import Table, floats, texts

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
    **texts("ground_type"),
}
_COUNTED = {"pl_class": outcome.PL_CLASSES, "rank": outcome.RANKS}
_WORDS = {**_COUNTED, "ground_type": GROUND_TYPES}
# Rough seconds for one slice: to assess it, and for each acceleration after that.
_ASSESSING_S, _SHAKING_S = 200e-9, 30e-9


class Screening:
    """One run of the process."""

    def __init__(self, inputs: Inputs, datasets: Datasets, process: str = "screening") -> None:
        self.study, self._process = Study(inputs, datasets), process
        self._compares = len(self.study.sweep.methods) > 1
        cost = _SHAKING_S + _ASSESSING_S / self.study.sweep.shakings
        self.stages: Sequence[Stage] = [
            *self.study.preparation(cost),
            Stage("Screening", 1, self._screen),
            Stage("Summing up", 0.02, self._sum_up),
        ]

    def check(self, limits: Limits) -> None:
        """Refuse datasets that do not suit the inputs, and work that is too large."""
        self.study.check(limits)

    def boreholes(self, pieces: Pieces) -> SweepTable:
        """The main table."""
        return SweepTable(self.study, pieces, "rows", SCHEMA, _WORDS)

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        """`boreholes`, `slices`, and `agreement` if there are several methods."""
        tables = {"boreholes": self.boreholes(pieces), "slices": SliceTable(self.study, pieces)}
        if self._compares:
            tables["agreement"] = SweepTable(
                self.study, pieces, "agreement", agreement.SCHEMA, agreement.WORDS, groups=1
            )
        return tables

    def _evaluate(self, assessment: Assessment, shakings: Sequence[scenarios.Scenario]) -> Columns:
        return Indices(assessment, self.study.mapped, self.study.inputs.gamma_l_table).at(shakings)

    def _screen(self, pieces: Pieces, step: int) -> int:
        study, sweep, layout = self.study, self.study.sweep, Layout(**pieces["layout"])
        chunk, within = study.step(layout, step)
        ground = study.ground(pieces, chunk)
        by_method, shares = [], []
        for method in range(len(sweep.methods)):
            numbers = [method * sweep.per_method + each for each in within]
            results = run_sweep(ground, sweep, numbers, self._evaluate)
            store_runs(pieces, f"rows/{method}", chunk, results, layout, within)
            shares.append(summary.counts(results, numbers, _COUNTED))
            by_method.append({name: results[name] for name in agreement.KEPT})
        pieces[f"{SCRATCH}counts/{step}"] = summary.add_up(shares) if self._compares else shares[0]
        if self._compares:
            compared = agreement.compare(by_method)
            store_runs(pieces, "agreement/0", chunk, compared, layout, within)
            pieces[f"{SCRATCH}agreement/{step}"] = agreement.counts(compared, by_method, within)
        return 1

    def summarise(self, pieces: Pieces) -> dict[str, object]:
        """The summary, once every step is done."""
        steps = range(self.study.steps(Layout(**pieces["layout"])))
        totals = summary.add_up(pieces[f"{SCRATCH}counts/{step}"] for step in steps)
        found = summary.summarise(self._process, self.study, totals, _COUNTED)
        if self._compares:
            totals = summary.add_up(pieces[f"{SCRATCH}agreement/{step}"] for step in steps)
            found["agreement"] = agreement.summarise(totals, self.study.sweep)
        return found

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        pieces["summary"] = self.summarise(pieces)
        return 1


PROCESS = Process(
    id="screening",
    title="Screen boreholes for liquefaction",
    description="FL, PL, settlement, displacement and rank for every borehole, under every "
    "combination of the scenario inputs.",
    signature=Signature(
        swept=scenarios.PARAMETERS,
        single=(shake_map.RADIUS,),
        datasets=DATASETS,
        takes_gamma_l_table=True,
    ),
    rules=scenarios.rules,
    size=scenarios.size,
    needs_shaking=True,
    methods=tuple(METHODS.values()),
    start=Screening,
    tables=("boreholes", "slices", "agreement"),
)
