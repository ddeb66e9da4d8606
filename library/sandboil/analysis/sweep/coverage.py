"""What a log leaves unknown, so that missing data never reads as safe."""

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.outcome import RANK_CRUST_M, Skip
from sandboil.core.arrays import Bits, Bools, Codes, Floats
from sandboil.core.flags import Flag
from sandboil.ground.profiles import DEPTH_LIMIT_M
from sandboil.ground.soils.classes import Soil

TOLERATED_UNTESTED_M = 1.0
_NEAR_SURFACE_M = RANK_CRUST_M[-1]


class Coverage:
    """Each case's untested ground, its flags, and whether it can be screened at all."""

    def __init__(self, assessment: Assessment) -> None:
        ground, runs = assessment.ground, assessment.ground.runs
        gap = assessment.untested | Flag.N_FROM_ROCK.is_in(ground["flags"])
        gap &= assessment.could_liquefy | assessment.doubtful
        open_from_m = np.maximum(ground.per_borehole("open_below_m"), assessment.water_table_m)
        within_m, shallow_gap = np.zeros(len(ground)), np.zeros(len(ground), bool)
        if gap.any():
            within_m = runs.reduce(np.add, (assessment.to_m - assessment.from_m) * gap)
            shallow_gap = runs.reduce(np.logical_or, gap & (assessment.from_m < _NEAR_SURFACE_M))
        self.untested_m: Floats = (within_m + np.maximum(DEPTH_LIMIT_M - open_from_m, 0)).round(9)
        self.too_little_tested: Bools = self.untested_m > TOLERATED_UNTESTED_M
        shallow = ground["top_m"] < DEPTH_LIMIT_M
        tested = ~assessment.untested & (ground["depth_m"] < DEPTH_LIMIT_M)
        tested &= ~Flag.N_BORROWED.is_in(ground["flags"])
        has_soil = runs.reduce(np.logical_or, shallow & (ground["soil"] != Soil.ROCK.value))
        # Too little is known of the top 5 m for rank A.
        self.crust_unknown: Bools = shallow_gap | (open_from_m < _NEAR_SURFACE_M)
        self.crust_unknown |= has_soil & ~runs.reduce(np.logical_or, tested)

        relevant = assessment.slice_flags * shallow
        self.hole_flags: Bits = ground.per_borehole("hole_flags")
        self.logged_flags: Bits = ground.per_borehole("flags")
        self.flags: Bits = self.logged_flags | runs.reduce(np.bitwise_or, relevant)
        self.flags |= Flag.UNTESTED.where(self.too_little_tested)
        unusable = ground.per_borehole("reason")
        self._skip = np.select(
            [unusable, np.full(len(ground), assessment.unsuited), assessment.no_stress],
            [Skip.UNUSABLE_LOG, Skip.OTHER_KIND_OF_TEST, Skip.NO_STRESS],
        )
        self._unplaced = np.isnan(ground.per_borehole("lon"))

    def skip(self, pga_g: Floats | None, mapped: bool = False) -> Codes:
        """A `Skip` for each case, and for each row of accelerations if they are needed."""
        if pga_g is None:
            return self._skip.astype(np.uint8)
        outside = np.where(self._unplaced, Skip.NO_POSITION, Skip.OUTSIDE_SHAKE_MAP)
        unshaken = np.where(self._skip, self._skip, outside if mapped else Skip.NO_PGA)
        return np.where(np.isnan(pga_g), unshaken.astype(np.uint8), self._skip.astype(np.uint8))
