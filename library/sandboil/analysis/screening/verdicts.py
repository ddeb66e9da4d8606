"""The words that people read: the classes of PL and the rank. None calls unknown ground safe."""

import numpy as np

from sandboil.analysis.screening.safety import least_fl
from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.core.arrays import Columns, Floats
from sandboil.core.flags import Flag, HoleFlag
from sandboil.ground.conditions import SomeSlices


class Verdicts:
    """What an assessment's verdicts rest on, ready for any number of accelerations."""

    def __init__(self, assessment: Assessment, coverage: Coverage) -> None:
        self._assessment, self._coverage = assessment, coverage
        soft = SomeSlices(assessment, np.flatnonzero(assessment.eligibility.soft))
        self._soft_from_m = soft.runs.reduce(np.minimum, soft["top_m"], np.inf)
        # Rank A must hold with the doubtful soil assessed, and with the soft crust taken away.
        from_m, _ = assessment.candidates.counted
        self._in_crust = from_m <= assessment.runs.spread(_firm_crust_ends_m(soft))

    def of(self, sums: Columns, pga_g: Floats) -> Columns:
        """The classes, the rank and the flags, from `pl`, `pl_upper` and `h1_m`."""
        coverage, h1_m = self._coverage, sums["h1_m"]
        lower, upper = outcome.pl_class(sums["pl"]), outcome.pl_class(sums["pl_upper"])
        differ = lower != upper
        # Sums, since they are quicker than masks. The classes and the rank that they replace are 0.
        unknown = np.uint8(outcome.UNDETERMINED)
        lower += unknown * ((lower == 0) & (differ | coverage.too_little_tested))
        upper += unknown * ((upper == 0) & coverage.too_little_tested)
        rank = outcome.rank(h1_m, sums["pl"])
        crust_liquefies = least_fl(self._assessment, self._in_crust, pga_g) <= 1
        withheld = (rank == 0) & (coverage.crust_unknown | crust_liquefies)
        rank += np.uint8(outcome.NONE) * withheld
        return {
            "pl_class": lower,
            "pl_upper_class": upper,
            "rank": rank,
            "flags": coverage.flags,
            "hole_flags": coverage.hole_flags,
            Flag.RANK_WITHHELD.own_column: withheld,
            Flag.SOFT_CRUST.own_column: (self._soft_from_m < h1_m) & (h1_m < np.inf),
            HoleFlag.CLASS_UNCERTAIN.own_column: differ,
        }


def _firm_crust_ends_m(soft: SomeSlices) -> Floats:
    """The depth in each case down to which the soil that is not soft is too thin for rank A."""
    # Whole nanometres add up exactly, so one running sum serves all the boreholes.
    top_nm, bottom_nm = (np.rint(1e9 * soft[end]).astype(np.int64) for end in ("top_m", "bottom_m"))
    crust_nm, before_nm = 10**9 * outcome.RANK_CRUST_M[-1], np.zeros(len(top_nm) + 1, np.int64)
    np.cumsum(bottom_nm - top_nm, out=before_nm[1:])
    soft_above_nm = before_nm[:-1] - soft.runs.spread(before_nm[soft.runs.offsets[:-1]])
    within_nm = (bottom_nm - top_nm) * (top_nm - soft_above_nm <= crust_nm)
    ends_m: Floats = (crust_nm + soft.runs.reduce(np.add, within_nm) + 0.5) / 1e9
    return ends_m
