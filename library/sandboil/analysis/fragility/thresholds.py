"""The accelerations at which a borehole first liquefies, and reaches a given PL."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sandboil.analysis.screening.safety import least_fl, safety_factor, severity
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.outcome import PL_BOUNDS
from sandboil.core.arrays import Bools, Floats

PL_LEVELS = PL_BOUNDS[1:]
THRESHOLDS = ("pga_first_g", *(f"pga_pl{level}_g" for level in PL_LEVELS))
# Where a nonlinear demand's thresholds are sought. The count is fixed, so that a hole's result does
# not depend on its neighbours; it leaves a relative error below 1e-12.
_SEARCHED_G, _BISECTIONS = (1e-6, 5.0), 44


def thresholds_g(assessment: Assessment, among: Bools) -> dict[str, Floats]:
    """Each case's thresholds, from some of the candidates; infinite if it never gets there."""
    if assessment.critical_pga_g is None:
        return _by_bisection(assessment, among)
    return _in_closed_form(assessment, assessment.critical_pga_g, among)


def _by_bisection(assessment: Assessment, among: Bools) -> dict[str, Floats]:
    weight, cases = assessment.pl_weight * among, len(assessment.ground)

    def liquefies(pga_g: Floats) -> Bools:
        reached: Bools = least_fl(assessment, among, pga_g[np.newaxis])[0] <= 1
        return reached

    def pl_reaches(level: int, pga_g: Floats) -> Bools:
        pl = assessment.runs.reduce(np.add, severity(safety_factor(assessment, pga_g)) * weight)
        return pl >= level

    criteria: list[Callable[[Floats], Bools]] = [
        liquefies,
        *(partial(pl_reaches, level) for level in PL_LEVELS),
    ]
    return {name: _least_pga_g(x, cases) for name, x in zip(THRESHOLDS, criteria, strict=True)}


def _least_pga_g(is_reached: Callable[[Floats], Bools], cases: int) -> Floats:
    low_g, high_g = (np.full(cases, end_g) for end_g in _SEARCHED_G)
    ever_reached = is_reached(high_g)
    for _ in range(_BISECTIONS):
        middle_g = np.sqrt(low_g * high_g)
        reached = is_reached(middle_g)
        low_g, high_g = np.where(reached, low_g, middle_g), np.where(reached, middle_g, high_g)
    return np.where(ever_reached, high_g, np.inf)


def _in_closed_form(assessment: Assessment, critical_g: Floats, among: Bools) -> dict[str, Floats]:
    """The thresholds of a linear demand.

    With K a slice's critical acceleration and w its weight, PL(a) = Σ w · max(1 - K/a, 0). That
    is the greatest, over the j weakest slices, of Σw - Σ(w·K)/a. So PL reaches T at the least,
    over j, of Σ(w·K) / (Σw - T).
    """
    runs = assessment.runs
    can_liquefy = among & np.isfinite(critical_g)
    critical_g = np.where(can_liquefy, critical_g, np.inf)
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
