"""The words that people read: the classes of PL and the rank. None calls unknown ground safe."""

import numpy as np

from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.core.arrays import Columns, Floats
from sandboil.core.flags import Flag, HoleFlag


class Verdicts:
    """What an assessment's verdicts rest on, ready for any number of accelerations."""

    def __init__(self, assessment: Assessment, coverage: Coverage) -> None:
        self._coverage, ground, soft = coverage, assessment.ground, assessment.eligibility.soft
        top_m = np.where(soft, ground["top_m"], np.inf)
        self._soft_from_m = ground.runs.reduce(np.minimum, top_m, np.inf)
        # Rank A must hold with the doubtful soil assessed, and with the soft crust taken away.
        near = _firm_crust_m(assessment) <= outcome.RANK_CRUST_M[-1]
        critical_g = np.where(near, assessment.critical_pga_g, np.inf)
        self._not_a_from_g = assessment.runs.reduce(np.minimum, critical_g, np.inf)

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
        withheld = (rank == 0) & (coverage.crust_unknown | (self._not_a_from_g <= pga_g))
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


def _firm_crust_m(assessment: Assessment) -> Floats:
    """How much soil that is not soft lies above each candidate's counted part."""
    ground, (from_m, _) = assessment.ground, assessment.candidates.counted
    soft, rows = np.flatnonzero(assessment.eligibility.soft), assessment.candidates.rows
    if not len(soft):
        return from_m
    # Whole nanometres add up exactly, so one running sum serves all the boreholes.
    thickness_nm = np.zeros(len(ground.slices) + 1, np.int64)
    thickness_nm[soft + 1] = np.rint(1e9 * (ground["bottom_m"][soft] - ground["top_m"][soft]))
    before_nm = np.cumsum(thickness_nm)
    above_nm = before_nm[rows] - assessment.runs.spread(before_nm[ground.runs.offsets[:-1]])
    # The dry part of a soft slice is soft crust too.
    top_m = np.where(assessment.eligibility.soft[rows], ground["top_m"][rows], from_m)
    firm_m: Floats = (top_m - above_nm / 1e9).round(9)
    return firm_m
