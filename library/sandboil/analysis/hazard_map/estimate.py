"""From a kriged mean and variance to a prediction interval and probabilities of exceedance.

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
class KrigingEstimate:
    """The mean, and the standard deviation of the square root, at each target."""

    value: Floats  # the expected value
    root_sd: Floats  # the standard deviation of its square root, if it is PL
    block_share: Floats  # the block kriging variance, as a share of that at a point
    farthest_m: Floats  # to the farthest borehole used

    @cached_property
    def _root_mean(self) -> Floats:
        """The mean of the square root that gives the expected value, by bisection."""
        low, high = -_FARTHEST_SD * self.root_sd, np.sqrt(self.value)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            under = expected_square(middle, self.root_sd) < self.value
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return low

    def prediction_interval(self) -> tuple[Floats, Floats]:
        """Return the 5th and 95th percentiles of PL, widened to hold the value."""
        roots = self._root_mean + np.outer([-_BAND_SD, _BAND_SD], self.root_sd)
        low, high = (np.maximum(roots, 0) ** 2).round(12)
        return np.minimum(low, self.value), np.maximum(high, self.value)

    def exceedance_probability(self, limit: float) -> Floats:
        """Return the probability that PL exceeds a limit."""
        return _normal_cdf_pdf((self._root_mean - limit**0.5) / self.root_sd)[0]

    def value_of_information(self, gap: Floats) -> Floats:
        """Return how far one more borehole is expected to carry the root across a class limit.

        This is the expected value of sample information. `gap` is how much higher the root may
        be for want of tests, which the borehole would settle too.
        """
        preposterior_sd = np.maximum(
            np.hypot(self.block_share * self.root_sd, gap / 12**0.5), LEAST_SD
        )
        z = abs(np.sqrt(self.value) + gap / 2 - np.sqrt(CLASS_LIMITS)[:, None]) / preposterior_sd
        tail, density = _normal_cdf_pdf(-z)
        information: Floats = (preposterior_sd * np.maximum(density - z * tail, 0)).sum(axis=0)
        return information


def expected_square(mean: Floats, sd: Floats) -> Floats:
    """Return E[max(X, 0)²] of a normal variable X."""
    positive_share, density = _normal_cdf_pdf(mean / sd)
    expected: Floats = np.maximum((mean**2 + sd**2) * positive_share + mean * sd * density, 0)
    return expected


def _normal_cdf_pdf(z: Floats) -> tuple[Floats, Floats]:
    """Return the standard normal distribution function and density."""
    from scipy.special import ndtr

    return ndtr(z), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
