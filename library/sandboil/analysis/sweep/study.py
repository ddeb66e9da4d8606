"""A dataset under a sweep: what screening, fragility and hazard maps have in common."""

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import polars as pl

from sandboil.analysis.sources import layer_of
from sandboil.analysis.sweep import shake_map
from sandboil.analysis.sweep.scenarios import Sweep
from sandboil.core.errors import InputError
from sandboil.core.inputs import Inputs, LayerInput, LogsInput
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.pieces import Piece, Pieces
from sandboil.engine.process import Sources
from sandboil.engine.stages import Stage
from sandboil.geo.layer import Layer
from sandboil.ground.profiles import Ground
from sandboil.ground.stored import StoredDataset
from sandboil.models.method import MAGNITUDE
from sandboil.models.registry import METHODS
from sandboil.models.triggering.jra_motion import REGION

DATASETS: dict[str, LogsInput | LayerInput] = {
    "dataset": LogsInput("The boreholes"),
    "shake_map": shake_map.INPUT,
}
_DIVISION = Piece[dict[str, int]]("layout")
_MAPPED_PGA = Piece[pl.DataFrame]("pga/{}")
_RUN_ROWS = 100_000
_STEP_SECONDS = 0.5
_STEP_SCENARIOS = 500


@dataclass(frozen=True)
class Division:
    """How results are stored and work is divided. Each job keeps its own.

    A piece holds one chunk under a *run* of one method's scenarios. A step works out
    `step_runs` runs for every method, so that it can compare the methods.
    """

    run_length: int
    step_runs: int

    @classmethod
    def of(cls, pieces: Pieces) -> "Division":
        """The division that a job planned."""
        return cls(**pieces[_DIVISION])


class Study:
    """The boreholes, the scenarios, and the division of their product into steps."""

    def __init__(self, inputs: Inputs, sources: Sources) -> None:
        self.inputs, self.sources = inputs, sources
        self.datasets = {name: StoredDataset(pieces) for name, pieces in sources.datasets.items()}
        self.chunks, self.mapped = self.datasets["dataset"], "shake_map" in self.datasets
        self.map_magnitude: float | None = None
        if self.mapped and "magnitude" not in inputs:
            self.map_magnitude = self.datasets["shake_map"].report.get("magnitude")
        if self.map_magnitude is not None:
            inputs.take(MAGNITUDE, self.map_magnitude, swept=True)
            inputs.raise_errors()
        self.sweep = Sweep(inputs, list(self.chunks.test_types))

    @cached_property
    def first_rows(self) -> list[int]:
        """The number of each chunk's first borehole, and last the total."""
        return [0, *np.cumsum([boreholes for boreholes, _ in self.chunks.sizes]).tolist()]

    def check(self, limits: Limits, needs_shaking: bool = True) -> None:
        """Refuse missing shaking, and too many rows."""
        if needs_shaking and (unshaken := self.methods_without_shaking()):
            raise InputError({"pga_g": Message("input.no_shaking", methods=unshaken)})
        limits.check(
            "max_result_rows", self.first_rows[-1] * self.sweep.size, Message("limit.result_rows")
        )

    def methods_without_shaking(self) -> list[str]:
        """The methods for which nothing gives an acceleration."""
        if "pga_g" in self.inputs or self.mapped or self.chunks.report["with_pga"]:
            return []
        designed = REGION.name in self.inputs
        return [
            name for name in self.sweep.methods if not (designed and REGION in METHODS[name].inputs)
        ]

    def preparation(self, seconds_per_slice: float, following: int | None = None) -> list[Stage]:
        """The stages before the sweep's own, given what one slice costs in one scenario.

        `following` is how many steps the stage after these has, if that is not the sweep.
        """

        def plan(pieces: Pieces, step: int) -> int:
            division = self._division(seconds_per_slice)
            pieces[_DIVISION] = asdict(division)
            return len(self.chunks.sizes) if self.mapped else following or self.steps(division)

        def look_up(pieces: Pieces, chunk: int) -> int:
            radius_m = self.inputs.single[shake_map.RADIUS.name]
            pga_g = shake_map.mapped_pga_g(self._shake_map, self.chunks.boreholes(chunk), radius_m)
            pieces[_MAPPED_PGA.of(chunk)] = pl.DataFrame({"pga_g": pga_g})
            return following or self.steps(Division.of(pieces))

        lookups = [Stage("shake_map", 0.1, look_up)] if self.mapped else []
        return [Stage("planning", 0.01, plan), *lookups]

    def layer(self, name: str) -> Layer:
        """The layer of an input."""
        return layer_of(name, self.inputs, self.sources)

    @cached_property
    def _shake_map(self) -> Layer:
        return self.layer("shake_map")

    def _division(self, seconds_per_slice: float) -> Division:
        methods = len(self.sweep.methods)
        slices = max(max(size) for size in self.chunks.sizes)
        affordable = int(_STEP_SECONDS / (seconds_per_slice * slices * methods))
        scenarios = max(1, min(affordable, _STEP_SCENARIOS // methods, self.sweep.per_method))
        run_length = max(1, min(scenarios, _RUN_ROWS // self.first_rows[-1]))
        return Division(run_length, scenarios // run_length)

    def steps(self, division: Division) -> int:
        """How many steps the sweep takes."""
        blocks = -(-self.sweep.per_method // (division.run_length * division.step_runs))
        return blocks * len(self.chunks.sizes)

    def step(self, division: Division, step: int) -> tuple[int, range]:
        """A step's chunk, and its scenarios as numbered within one method."""
        block, chunk = divmod(step, len(self.chunks.sizes))
        length = division.run_length * division.step_runs
        return chunk, range(block * length, min((block + 1) * length, self.sweep.per_method))

    def grounds(self, pieces: Pieces, chunk: int) -> dict[str, Ground]:
        """A chunk as each method takes it, with the shake map's accelerations if there is one."""
        methods = self.sweep.methods
        grounds = self.chunks.grounds(chunk, [METHODS[name].test_types for name in methods])
        if self.mapped:
            pga_g = pieces[_MAPPED_PGA.of(chunk)]
            grounds = [Ground(x.boreholes.with_columns(pga_g), x.slices) for x in grounds]
        return dict(zip(methods, grounds, strict=True))
