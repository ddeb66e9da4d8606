"""Kriging of a quantity's square root, about the mean of each landform.

PL is skewed and often 0. Its root is taken to be normal, and what falls below 0 is a PL of 0. Of
the transforms tried, this gave the best chances and bands. Every system of equations is small, so
that BLAS solves it on one thread and the bytes are the same in any process.
"""

from dataclasses import dataclass, fields
from statistics import NormalDist

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map.covariance import Covariance, Likelihood, distances_m
from sandboil.analysis.hazard_map.sites import (
    SITE_RADIUS_M,
    Hidden,
    Neighbours,
    places_of,
    shuffled,
)
from sandboil.core.arrays import Floats, Ints

NEIGHBOURS = 48
CLASS_LIMITS = (5, 15)
_BATCH = 250
_BAND_SD = NormalDist().inv_cdf(0.95)
# A landform's scatter leans on that of all landforms as if that were this many sites.
_POOLED_SITES = 8
# Few boreholes may agree by chance. The band is that of two more sites, a class of PL apart.
_PRIOR_SITES, _PRIOR_VARIANCE = 2, (15**0.5 - 5**0.5) ** 2
_LEAST_SD = 1e-12


@dataclass(frozen=True)
class Forecast:
    """What a new borehole would find at each target. `mean` and variances are of the root."""

    mean: Floats
    variance: Floats
    cautious_variance: Floats  # for PL alone: wider where there are few sites
    shared: Floats  # the share of the variance that is common to the whole target
    farthest_m: Floats

    @property
    def value(self) -> Floats:
        """The expected value of the quantity itself."""
        sd = np.maximum(np.sqrt(self.variance), _LEAST_SD)
        above, density = _normal(self.mean / sd)
        expected = (self.mean**2 + sd**2) * above + self.mean * sd * density
        rounded: Floats = np.maximum(expected, 0).round(12)
        return rounded

    def band(self) -> tuple[Floats, Floats]:
        """The 5th and 95th percentiles of PL."""
        half = _BAND_SD * np.sqrt(self.cautious_variance)
        low, high = ((np.maximum(self.mean + side * half, 0) ** 2).round(12) for side in (-1, 1))
        return np.minimum(low, self.value), np.maximum(high, self.value)

    def chance_over(self, limit: float) -> Floats:
        """The chance that PL exceeds a limit."""
        sd = np.maximum(np.sqrt(self.cautious_variance), _LEAST_SD)
        return _normal((self.mean - limit**0.5) / sd)[0]

    def worth_of_a_borehole(self, gap: Floats) -> Floats:
        """How far one more borehole is expected to carry the target's root across a class limit.

        This is the expected value of sample information. `gap` is how much higher the root may
        be for want of tests, which the borehole would settle too.
        """
        shift = np.sqrt(self.shared**2 * self.cautious_variance + gap**2 / 12)
        shift = np.maximum(shift, _LEAST_SD)
        away = abs(np.sqrt(self.value) + gap / 2 - np.sqrt(CLASS_LIMITS)[:, None]) / shift
        beyond, density = _normal(-away)
        worth: Floats = (shift * np.maximum(density - away * beyond, 0)).sum(axis=0)
        return worth


def _normal(z: Floats) -> tuple[Floats, Floats]:
    """The standard normal distribution and its density."""
    from scipy.special import ndtr

    return ndtr(z), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


class _Trend:
    """Each landform's mean and scatter, from sums by case and landform: of 1, root and root²."""

    def __init__(self, sums: Floats) -> None:
        sites, total, squares = np.moveaxis(sums, -1, 0)
        sites = np.where(sites > 1e-9, sites, 0)

        def over_all(values: Floats) -> Floats:
            found: Floats = values.sum(axis=1, keepdims=True)
            return found

        self.sites = over_all(sites)
        overall = over_all(total) / self.sites
        own = np.divide(total, sites, out=np.zeros_like(total), where=sites > 0)
        within = np.maximum(squares - own * total, 0)
        between = over_all(sites * (own - overall) ** 2) / self.sites
        # Each mean uses up a site. With one site to a landform, only their differences are left.
        pooled = (over_all(within) + between) / np.maximum(
            self.sites - over_all(np.sign(sites)) + 1, 1
        )
        pooled = np.maximum(pooled, _LEAST_SD**2)
        # The more landforms differ, the less each one's mean leans on the overall mean.
        lean = pooled / np.maximum(between, pooled)
        self.mean = (total + lean * overall) / (sites + lean)
        variance = (within + _POOLED_SITES * pooled) / (sites + _POOLED_SITES)
        self.sd = np.sqrt(variance)
        self.doubt = np.minimum(pooled / (sites + lean) / variance, 1e6)  # of the mean, in sd²


class Kriging:
    """A column of boreholes with `lon`, `lat` and `landform`, a number below `landforms`."""

    def __init__(
        self,
        boreholes: pl.DataFrame,
        column: str,
        landforms: int = 1,
        covariance: Covariance | None = None,
    ) -> None:
        self.boreholes = shuffled(boreholes, column)
        self.values = self.boreholes[column].to_numpy()
        self.places = places_of(self.boreholes)
        self.neighbours = Neighbours(self.places)
        self.landform = self.boreholes["landform"].to_numpy().astype(np.int64)
        self._roots = np.sqrt(np.maximum(self.values, 0))
        # A site counts once in a mean, however many boreholes it has.
        site = pl.DataFrame(self.places // (2 * SITE_RADIUS_M), ["x", "y", "z"], orient="row")
        weight = 1 / site.select(pl.len().over("x", "y", "z")).to_series().to_numpy()
        self._terms = weight[:, None] * self._roots[:, None] ** np.arange(3)
        self._sums = np.zeros((1, landforms, 3))
        np.add.at(self._sums[0], self.landform, self._terms)
        self.sites = round(weight.sum())
        self.covariance = covariance or self._fitted()

    def _fitted(self) -> Covariance:
        trend, landform = _Trend(self._sums), self.landform
        residuals = (self._roots - trend.mean[0, landform]) / trend.sd[0, landform]
        return Likelihood(self.places, landform, residuals).best()

    def foretell(self, boreholes: Ints, hidden: Hidden) -> Forecast:
        """For some of its own boreholes, each as if those hidden from it were not drilled."""
        return self.forecast(self.places[boreholes, None], self.landform[boreholes], hidden)

    def forecast(self, targets: Floats, landform: Ints, hidden: Hidden | None = None) -> Forecast:
        """For targets that are each one or more places, in an array of target, place and axis."""
        parts = [
            self._forecast(targets[rows], landform[rows], hidden and hidden[rows])
            for rows in (slice(start, start + _BATCH) for start in range(0, len(targets), _BATCH))
        ]
        return Forecast(
            *(np.concatenate([getattr(x, each.name) for x in parts]) for each in fields(Forecast))
        )

    def _forecast(self, targets: Floats, landform: Ints, hidden: Hidden | None) -> Forecast:
        near, distance_m = self.neighbours.nearest(targets.mean(axis=1), NEIGHBOURS, hidden)
        absent, sums, case = np.isinf(distance_m), self._sums, np.zeros((len(near), 1), int)
        if hidden:
            case = np.arange(len(near))[:, None]
            sums = np.repeat(sums, len(near), axis=0)
            target, borehole = hidden.pairs()
            np.subtract.at(sums, (target, self.landform[borehole]), self._terms[borehole])
        trend, kinds = _Trend(sums), self.landform[near]
        own = case[:, 0], landform
        residuals = (self._roots[near] - trend.mean[case, kinds]) / trend.sd[case, kinds]

        places, correlation = self.places[near], self.covariance.at
        same = kinds[:, :, None] == kinds[:, None, :]
        doubt = trend.doubt[case, kinds]
        among = correlation(distances_m(places, places), same) + same * doubt[:, :, None]
        among[absent[:, :, None] | absent[:, None, :]] = 0
        np.einsum("gii->gi", among)[:] = 1 + doubt
        alike = kinds == landform[:, None]
        towards = correlation(distances_m(places, targets), alike[:, :, None]).mean(axis=2)
        towards = np.where(absent, 0, towards + alike * doubt)
        weights = np.linalg.solve(among, towards[..., None])[..., 0]

        learnt = (weights * towards).sum(axis=1) - trend.doubt[own]
        common = correlation(distances_m(targets, targets)).mean(axis=(1, 2)) - learnt
        variance = self.covariance.scale * trend.sd[own] ** 2 * (1 - learnt)
        sites = trend.sites[case[:, 0], 0]
        prior = _PRIOR_VARIANCE * (1 - learnt) * self._roots.any()
        cautious = (sites * variance + _PRIOR_SITES * prior) / (sites + _PRIOR_SITES)
        return Forecast(
            mean=trend.mean[own] + trend.sd[own] * (weights * residuals).sum(axis=1),
            variance=variance,
            cautious_variance=np.maximum(cautious, variance),
            shared=common / (1 - learnt),
            farthest_m=np.where(absent, 0, distance_m).max(axis=1),
        )
