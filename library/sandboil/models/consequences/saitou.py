"""Saitou: the strength of intermediate soils under partial drainage."""

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range

CITATION = (
    "Saitou, O. A study on evaluation of mechanical characteristics of intermediate soils "
    "(中間土の力学特性評価に関する研究)."
)
STRAIN_RATE = Parameter("strain_rate_pct_min", "Axial strain rate", "%/min", 1e-12, 1e9)
DRAINED_BELOW, UNDRAINED_ABOVE = 1e3, 1e5
RANGE = Range("relative_rate", DRAINED_BELOW, None, Flag.DRAINED_HELD)
SOIL_TYPES = ("clay", "intermediate", "sand")

# Table 1 in SI units (it prints cm/s and cm2/min): clay up to the first, sand from the second.
_BORDERS = {"sand_pct": (50, 80), "permeability_m_s": (1e-9, 1e-6), "cv_m2_min": (1e-5, 1e-3)}
CRITERIA = (*_BORDERS, "plasticity_index")


def relative_rate(strain_rate_pct_min: Floats, cv_m2_min: Floats) -> Floats:
    """The loading rate over cv. The rate is in percent a minute, as in Table 4."""
    return strain_rate_pct_min / cv_m2_min


def regime(rate: Floats) -> NDArray[np.str_]:
    """`drained`, `partial` or `undrained`."""
    ends = [rate < DRAINED_BELOW, rate > UNDRAINED_ABOVE]
    return np.select(ends, ["drained", "undrained"], "partial")


def strength_ratio(rate: Floats) -> tuple[Floats, Bits]:
    """Partially drained over undrained strength, eq. 1, held at both ends; and its flags."""
    fitted = 6.03 - 0.44 * np.log(np.maximum(rate, DRAINED_BELOW))
    floored = Flag.RATIO_FLOORED.where((fitted < 1) & (rate <= UNDRAINED_ABOVE))
    return np.maximum(fitted, 1), RANGE.flags(rate) | floored


def allowed_types(criterion: str, values: Floats) -> Bools:
    """Which of `SOIL_TYPES`, a row each, one criterion of Table 1 allows."""
    if criterion == "plasticity_index":  # non-plastic soil may be sand or intermediate
        return np.stack([values >= 25, values < 25, values == 0])
    clay, sand = _BORDERS[criterion]
    return np.stack([values <= clay, (values > clay) & (values < sand), values >= sand])


def soil_type(allowed: list[Bools]) -> tuple[NDArray[np.str_], Bits]:
    """The type that most criteria allow, `intermediate` on a tie; flagged unless all do."""
    votes = np.sum(allowed, axis=0)
    most = votes.max(axis=0)
    index = np.where((votes == most).sum(axis=0) > 1, 1, votes.argmax(axis=0))
    return np.array(SOIL_TYPES)[index], Flag.CRITERIA_DISAGREE.where(most < len(allowed))
