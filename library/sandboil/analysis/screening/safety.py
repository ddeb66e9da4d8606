"""The safety factor FL of an assessment's slices, and the weight of each in a borehole's sums."""

from typing import NamedTuple

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.core.arrays import Floats
from sandboil.models.method import Shaken, Site

FL_CAP = 5.0


def capped_fl(critical_pga_g: Floats, pga_g: Floats) -> Floats:
    """FL, from the acceleration at which it would be 1."""
    fl: Floats = np.minimum(critical_pga_g / pga_g, FL_CAP)
    return fl


def severity(fl: Floats) -> Floats:
    """What PL integrates: 1 - FL, where that is positive."""
    shortfall: Floats = np.maximum(1 - fl, 0)
    return shortfall


def safety_factor(assessment: Assessment, pga_g: Floats) -> Floats:
    """The candidates' FL, a row for each row of the cases' accelerations."""
    return capped_fl(assessment.critical_pga_g, _per_slice(assessment, pga_g))


def shaken(assessment: Assessment, pga_g: Floats, fl: Floats) -> Shaken[Site]:
    """What a method needs for its intermediates that depend on the acceleration."""
    demand = assessment.triggering.demand_per_g * _per_slice(assessment, pga_g)
    return Shaken(site=assessment.site, triggering=assessment.triggering, demand=demand, fl=fl)


def _per_slice(assessment: Assessment, pga_g: Floats) -> Floats:
    return assessment.runs.spread(pga_g) if pga_g.shape[-1] > 1 else pga_g


class Weights(NamedTuple):
    """What each candidate brings to the sums. A doubtful one counts only in `pl_upper`."""

    critical_pga_g: Floats
    pl: Floats
    pl_upper: Floats
    thickness_m: Floats
    top_m: Floats
    lsn: Floats

    @classmethod
    def of(cls, assessment: Assessment) -> "Weights":
        """The weights of an assessment's candidates."""
        assessed, (from_m, to_m) = assessment.assessed, assessment.candidates.counted
        thickness_m = (to_m - from_m) * assessed
        return cls(
            critical_pga_g=assessment.critical_pga_g,
            pl=assessment.pl_weight * assessed,
            pl_upper=assessment.pl_weight,
            thickness_m=thickness_m,
            top_m=np.where(assessed, from_m, np.inf),
            lsn=2000 * thickness_m / (from_m + to_m),
        )
