"""PWRI: liquefaction strength curves fitted to frozen samples.

Of its 214 specimens, 116 are from ground improved by sand compaction piles (Table 1).
"""

import numpy as np

from sandboil.core.arrays import Bools, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Range

CITATION = (
    "Public Works Research Institute (土木研究所): liquefaction strength curves fitted to 53 "
    "samples taken by in-situ freezing (液状化強度曲線、凍結サンプリング). "
    "Of the 214 specimens, 116 are from ground improved by sand compaction piles."
)
RANGE = Range("rl20", 0.13, 0.77, Flag.RL20_OUT_OF_RANGE)

# Table 2: c1 to c5, by double-amplitude strain in percent.
_COEFFICIENTS = {
    1: (0.539, 0.655, -0.139, -0.260, 2.74),
    2: (0.662, 0.765, -0.147, -0.319, 2.52),
    5: (1.000, 1.000, -0.171, -0.493, 1.85),
}
STRAINS_PCT = tuple(_COEFFICIENTS)


def curve(rl20: Floats, strain_pct: int) -> tuple[Floats, Floats]:
    """The stress ratio a at 20 cycles, and the exponent b of the strength curve: eq. 2."""
    c1, c2, c3, c4, c5 = _COEFFICIENTS[strain_pct]
    return c1 * rl20**c2, c3 + c4 * rl20**c5


def stress_ratio(a: Floats, b: Floats, cycles: Floats) -> Floats:
    """The cyclic stress ratio that reaches the strain in so many cycles: eq. 1."""
    return a * (cycles / 20) ** b


def cycles(a: Floats, b: Floats, stress_ratio: Floats) -> Floats:
    """Eq. 1, solved for the number of cycles; NaN for a soil with no strength."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.where(a > 0, 20 * (stress_ratio / a) ** (1 / b), np.nan)


def curves_cross(by_strain: list[Floats]) -> Bools:
    """Where stress ratios, or cycles, for 1, 2 and 5% strain are out of order."""
    one, two, five = by_strain
    return (one > two) | (two > five)
