"""The accelerations at which a borehole first liquefies, and reaches a given PL."""

import numpy as np

from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.outcome import PL_BOUNDS
from sandboil.core.arrays import Bools, Floats

PL_LEVELS = PL_BOUNDS[1:]
THRESHOLDS = ("pga_first_g", *(f"pga_pl{level}_g" for level in PL_LEVELS))


def thresholds_g(assessment: Assessment, among: Bools) -> dict[str, Floats]:
    """Each case's thresholds, from some of the candidates; infinite where it never gets there.

    With K a slice's critical acceleration and w its weight, PL(a) = Σ w · max(1 - K/a, 0). That
    is the greatest, over the j weakest slices, of Σw - Σ(w·K)/a. So PL reaches T at the least,
    over j, of Σ(w·K) / (Σw - T).
    """
    runs = assessment.runs
    can_liquefy = among & np.isfinite(assessment.critical_pga_g)
    critical_g = np.where(can_liquefy, assessment.critical_pga_g, np.inf)
    order = np.lexsort((critical_g, runs.owner))
    weight = (assessment.pl_weight * can_liquefy)[order]
    weights = runs.accumulate(np.add, weight)
    moments = runs.accumulate(np.add, weight * np.where(can_liquefy, critical_g, 0)[order])
    found = {"pga_first_g": runs.reduce(np.minimum, critical_g, np.inf)}
    for level in PL_LEVELS:
        reached_g = np.full(len(weights), np.inf)
        np.divide(moments, weights - level, out=reached_g, where=weights > level)
        found[f"pga_pl{level}_g"] = runs.reduce(np.minimum, reached_g, np.inf)
    return found
