"""The safety factor FL of an assessment's slices, and the weight of each in a borehole's sums."""

from typing import NamedTuple

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.models.demand import LinearDemand
from sandboil.models.method import Shaken, Site

FL_CAP = 5.0


def capped_fl(resistance: Floats, demand: Floats) -> Floats:
    """FL: resistance over demand, or a critical acceleration over PGA."""
    fl: Floats = np.minimum(resistance / demand, FL_CAP)
    return fl


def severity(fl: Floats) -> Floats:
    """What PL integrates: 1 - FL, where that is positive."""
    shortfall: Floats = np.maximum(1 - fl, 0)
    return shortfall


def safety_factor(assessment: Assessment, pga_g: Floats) -> Floats:
    """The candidates' FL, a row for each row of the cases' accelerations."""
    pga_g, triggering = _per_slice(assessment, pga_g), assessment.triggering
    if assessment.critical_pga_g is None:
        return capped_fl(triggering.resistance, triggering.demand.at(pga_g))
    return capped_fl(assessment.critical_pga_g, pga_g)


def least_fl(assessment: Assessment, among: Bools, pga_g: Floats) -> Floats:
    """Each case's least FL among some candidates, for each row of accelerations; NaN with none."""

    def least(values: Floats) -> Floats:
        return assessment.runs.reduce(np.fmin, np.where(among, values, np.nan), np.nan)

    if assessment.critical_pga_g is None:
        return np.stack([least(safety_factor(assessment, row)) for row in pga_g])
    return capped_fl(least(assessment.critical_pga_g), pga_g)


def demand_flags(assessment: Assessment, pga_g: Floats) -> Bits | None:
    """The flags that the acceleration sets on the assessed candidates, if it can set any."""
    demand = assessment.triggering.demand
    if isinstance(demand, LinearDemand) or demand.flags is None:
        return None
    flags: Bits = demand.flags(_per_slice(assessment, pga_g)) * assessment.assessed
    return flags


def shaken(assessment: Assessment, pga_g: Floats, fl: Floats) -> Shaken[Site]:
    """What a method needs for its intermediates that depend on the acceleration."""
    pga_g, triggering = _per_slice(assessment, pga_g), assessment.triggering
    demand = triggering.demand.at(pga_g)
    return Shaken(site=assessment.site, triggering=triggering, pga_g=pga_g, demand=demand, fl=fl)


def _per_slice(assessment: Assessment, pga_g: Floats) -> Floats:
    return assessment.runs.spread(pga_g) if pga_g.shape[-1] > 1 else pga_g


class Weights(NamedTuple):
    """What each candidate brings to the sums. A doubtful one counts only in `pl_upper`."""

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
            pl=assessment.pl_weight * assessed,
            pl_upper=assessment.pl_weight,
            thickness_m=thickness_m,
            top_m=np.where(assessed, from_m, np.inf),
            lsn=2000 * thickness_m / (from_m + to_m),
        )
