"""What a new borehole would find: from a kriged value and its scatter to a band and chances.

PL is skewed and often 0. Its root is taken to be normal, and what falls below 0 is a PL of 0.
"""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from sandboil.analysis.sweep.outcome import PL_BOUNDS
from sandboil.core.arrays import Floats

CLASS_LIMITS = PL_BOUNDS[1:]
LEAST_SD = 1e-12
_BAND_SD = NormalDist().inv_cdf(0.95)
_FARTHEST_SD, _BISECTIONS = 8, 40


@dataclass(frozen=True)
class Forecast:
    """For each target."""

    value: Floats  # the expected value
    root_sd: Floats  # the scatter of its root, if it is PL
    shared: Floats  # the share of the variance that is common to the whole target
    farthest_m: Floats

    @cached_property
    def _root_mean(self) -> Floats:
        """The one that gives the expected value."""
        low, high = -_FARTHEST_SD * self.root_sd, np.sqrt(self.value)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            under = expected_square(middle, self.root_sd) < self.value
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return low

    def band(self) -> tuple[Floats, Floats]:
        """The 5th and 95th percentiles of PL, widened to hold the value."""
        roots = self._root_mean + np.outer([-_BAND_SD, _BAND_SD], self.root_sd)
        low, high = (np.maximum(roots, 0) ** 2).round(12)
        return np.minimum(low, self.value), np.maximum(high, self.value)

    def chance_over(self, limit: float) -> Floats:
        """The chance that PL exceeds a limit."""
        return _normal((self._root_mean - limit**0.5) / self.root_sd)[0]

    def worth_of_a_borehole(self, gap: Floats) -> Floats:
        """How far one more borehole is expected to carry the target's root across a class limit.

        This is the expected value of sample information. `gap` is how much higher the root may
        be for want of tests, which the borehole would settle too.
        """
        shift = np.maximum(np.hypot(self.shared * self.root_sd, gap / 12**0.5), LEAST_SD)
        away = abs(np.sqrt(self.value) + gap / 2 - np.sqrt(CLASS_LIMITS)[:, None]) / shift
        beyond, density = _normal(-away)
        worth: Floats = (shift * np.maximum(density - away * beyond, 0)).sum(axis=0)
        return worth


def expected_square(mean: Floats, sd: Floats) -> Floats:
    """Of a normal variable that counts as 0 where it is negative."""
    above, density = _normal(mean / sd)
    expected: Floats = np.maximum((mean**2 + sd**2) * above + mean * sd * density, 0)
    return expected


def _normal(z: Floats) -> tuple[Floats, Floats]:
    """The standard normal distribution and its density."""
    from scipy.special import ndtr

    return ndtr(z), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
