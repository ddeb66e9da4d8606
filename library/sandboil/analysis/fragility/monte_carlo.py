"""PL under uncertain test results, soil, water table and shaking."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.fragility.thresholds import PL_LEVELS
from sandboil.analysis.screening.safety import FL_CAP, safety_factor, severity
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.blocks import BLOCK_SLICES, borehole_blocks
from sandboil.core import noise
from sandboil.core.arrays import Columns, Floats, Ints
from sandboil.core.errors import InputError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground.columns import WATER_TABLE
from sandboil.ground.conditions import Scenario
from sandboil.ground.insitu.registry import KINDS, kind_of
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground

DRAWS = Parameter(
    "draws",
    "Monte Carlo draws; 1000 if not given and there is shaking, and 0 turns them off",
    "",
    0,
    10_000,
    whole=True,
)
DEFAULT_DRAWS = 1000
# The spreads are our own judgement of usual scatter, not fitted to data.
SETTINGS = (
    Parameter("seed", "Seed of the draws", "", 0, 2**32, default=0, whole=True),
    *(each for kind in KINDS.values() for each in kind.spreads),
    Parameter("water_sigma_m", "Standard deviation of the water table", "m", 0, 10, default=0.5),
    Parameter(
        "water_sigma_assumed_m",
        "Standard deviation of the water table, if assumed or doubtful",
        "m",
        0,
        10,
        default=1.5,
    ),
    Parameter("pga_sigma", "Standard deviation of ln pga_g", "", 0, 2, default=0.3),
    Parameter("layer_correlation", "Correlation of errors within a layer", "", 0, 1, default=0.7),
)
_PERCENTILES = (5, 16, 50, 84, 95)
OUTPUTS = (
    "pl_mean",
    *(f"pl_p{percent:02}" for percent in _PERCENTILES),
    *(f"p_pl_over_{level}" for level in PL_LEVELS),
)
_MOST_SLICE_DRAWS = 50_000_000  # of one hole, whose draws are all made in one step
_UNSURE_WATER = np.uint64(
    Flag.WATER_TABLE_ASSUMED.bit | Flag.WATER_TABLE_DOUBTFUL.bit | Flag.WATER_TABLE_SPREAD.bit
)


class MonteCarlo:
    """Draws copies of each borehole, and screens them as any others."""

    def __init__(self, draws: int, settings: Mapping[str, Any]) -> None:
        self._draws, self._settings = draws, settings

    def statistics(self, ground: Ground, scenario: Scenario, pga_g: Floats) -> Columns:
        """The `OUTPUTS`, for each row of the boreholes' median accelerations."""
        shallow = ground["top_m"] < DEPTH_LIMIT_M
        counts = ground.runs.reduce(np.add, shallow.astype(np.int64))
        if (most := int(counts.max(initial=0))) * self._draws > _MOST_SLICE_DRAWS:
            allowed = _MOST_SLICE_DRAWS // most
            cause = Message("input.too_many_draws", slices=most, allowed=allowed)
            raise InputError({"draws": cause})
        ground = Ground(ground.boreholes.with_columns(slices=counts), ground.slices.filter(shallow))
        parts, first = [], 0
        for block in borehole_blocks(ground, BLOCK_SLICES // self._draws):
            parts.append(self._of_block(block, scenario, pga_g[:, first : first + len(block)]))
            first += len(block)
        return dict(zip(OUTPUTS, np.concatenate(parts, axis=-1), strict=True))

    def _of_block(self, ground: Ground, scenario: Scenario, pga_g: Floats) -> Floats:
        """A sounding has so many slices that its draws are made a few at a time."""
        step = max(1, 2 * BLOCK_SLICES // max(len(ground.slices), 1))
        batches = [np.arange(self._draws)[x : x + step] for x in range(0, self._draws, step)]
        rows: Iterable[Floats] = self._pl(ground, scenario, pga_g, batches[0])
        if len(batches) > 1:
            parts = [list(self._pl(ground, scenario, pga_g, draws)) for draws in batches]
            rows = map(np.hstack, zip(*parts, strict=True))
        return np.stack([_summed_up(row) for row in rows], axis=1)

    def _pl(
        self, ground: Ground, scenario: Scenario, pga_g: Floats, draws: Ints
    ) -> Iterator[Floats]:
        """For each row of accelerations, PL with a row for each hole and a column for each draw."""
        settings, borehole = self._settings, np.repeat(np.arange(len(ground)), len(draws))
        keys = noise.keys_of(ground.boreholes["borehole_id"], settings["seed"])
        keys = noise.branch(keys[borehole], np.tile(draws, len(ground)))
        copies = ground.take(borehole)
        dice = noise.Dice(keys, copies.runs)
        soil = kind_of(ground.boreholes).draw(copies, dice, {**scenario, **settings})
        drawn = Ground(copies.boreholes, copies.slices.with_columns(pl.DataFrame(soil)))
        unsure = (drawn.per_borehole("flags") & _UNSURE_WATER) != 0
        unsure &= WATER_TABLE.name not in scenario
        sigma_m = np.where(unsure, settings["water_sigma_assumed_m"], settings["water_sigma_m"])
        assessment = Assessment(drawn, [scenario], sigma_m * dice.per_hole(noise.Quantity.WATER))
        factor = np.exp(settings["pga_sigma"] * dice.per_hole(noise.Quantity.PGA))
        weight = assessment.pl_weight * assessment.assessed
        for median_g in pga_g:
            fl = np.nan_to_num(safety_factor(assessment, median_g[borehole] * factor), nan=FL_CAP)
            yield assessment.runs.reduce(np.add, severity(fl) * weight).reshape(-1, len(draws))


def _summed_up(pl_values: Floats) -> Floats:
    """The `OUTPUTS`, a row each, of a row of draws for each borehole."""
    exceeding: Sequence[Floats] = [(pl_values > level).mean(axis=1) for level in PL_LEVELS]
    percentiles = np.percentile(pl_values, _PERCENTILES, axis=1)
    return np.vstack([pl_values.mean(axis=1), percentiles, *exceeding])
