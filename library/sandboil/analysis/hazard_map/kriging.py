"""Kriging of a quantity about the mean of each landform.

The quantity itself is kriged, since a transform would play down the few high values that matter
most. Kriging its square root gives the variance. Every system of equations is small, so that BLAS
solves it on one thread and the bytes are the same in any process.
"""

from dataclasses import fields

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map.covariance import Covariance, VecchiaLikelihood, distances_m
from sandboil.analysis.hazard_map.estimate import (
    CLASS_LIMITS,
    LEAST_SD,
    KrigingEstimate,
    expected_square,
)
from sandboil.analysis.hazard_map.sites import (
    SITE_RADIUS_M,
    Hidden,
    Neighbours,
    places_of,
    shuffled,
)
from sandboil.core.arrays import Floats, Ints

NEIGHBOURS = 48
_BATCH = 250
# A landform's variance is shrunk towards the pooled one, which weighs as this many sites.
_POOLED_SITES = 8
# Few boreholes may agree by chance. The band is that of two more sites, a class of PL apart.
_PRIOR_SITES, _PRIOR_VARIANCE = 2, (CLASS_LIMITS[1] ** 0.5 - CLASS_LIMITS[0] ** 0.5) ** 2
# The sill of a target's neighbours is shrunk towards the city's, which weighs as this many of them.
_CITY_BOREHOLES = NEIGHBOURS / 2


class _Trend:
    """Each landform's mean and variance, from sums by case and landform: of 1, x and x²."""

    def __init__(self, sums: Floats) -> None:
        sites, total, squares = np.moveaxis(sums, -1, 0)
        sites = np.where(sites > 1e-9, sites, 0)

        def sum_landforms(values: Floats) -> Floats:
            summed: Floats = values.sum(axis=1, keepdims=True)
            return summed

        self.sites = sum_landforms(sites)
        overall_mean = sum_landforms(total) / self.sites
        landform_mean = np.divide(total, sites, out=np.zeros_like(total), where=sites > 0)
        within_squares = np.maximum(squares - landform_mean * total, 0)
        between_variance = sum_landforms(sites * (landform_mean - overall_mean) ** 2) / self.sites
        # Each mean uses up a site. With one site to a landform, only their differences are left.
        pooled_variance = (sum_landforms(within_squares) + between_variance) / np.maximum(
            self.sites - sum_landforms(np.sign(sites)) + 1, 1
        )
        pooled_variance = np.maximum(pooled_variance, LEAST_SD**2)
        # The more landforms differ, the less each one's mean is shrunk towards the overall mean.
        shrinkage = pooled_variance / np.maximum(between_variance, pooled_variance)
        self.mean = (total + shrinkage * overall_mean) / (sites + shrinkage)
        variance = (within_squares + _POOLED_SITES * pooled_variance) / (sites + _POOLED_SITES)
        self.sd = np.sqrt(variance)
        # The error variance of each mean, as a share of the landform's variance.
        self.mean_variance = np.minimum(pooled_variance / (sites + shrinkage) / variance, 1e6)

    def residuals(self, values: Floats, case: Ints | int, landform: Ints) -> Floats:
        """Return the values less their landform's mean, over its standard deviation."""
        standardised: Floats = (values - self.mean[case, landform]) / self.sd[case, landform]
        return standardised


class Kriging:
    """Simple kriging of one column of the boreholes, with the means' errors in the covariance.

    The boreholes have `lon`, `lat` and `landform`, which is a number below `landforms`.
    """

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
        powers = np.column_stack([self.values, self._roots])[..., None] ** np.arange(3)
        self._terms = weight[:, None, None] * powers
        self._sums = np.zeros((1, landforms, *powers.shape[1:]))
        np.add.at(self._sums[0], self.landform, self._terms)
        self.sites = round(weight.sum())
        self.covariance = covariance or self._fit_covariance()

    def _fit_covariance(self) -> Covariance:
        residuals = _Trend(self._sums[:, :, 0]).residuals(self.values, 0, self.landform)
        return VecchiaLikelihood(self.places, self.landform, residuals).maximise()

    def cross_validate(self, boreholes: Ints, hidden: Hidden) -> KrigingEstimate:
        """Estimate at some of the boreholes, leaving out the data that are hidden from each."""
        return self.estimate(self.places[boreholes, None], self.landform[boreholes], hidden)

    def estimate(
        self, targets: Floats, landform: Ints, hidden: Hidden | None = None
    ) -> KrigingEstimate:
        """Estimate at targets of one or more points each: an array by target, point and axis."""
        parts = [
            self._estimate_batch(targets[rows], landform[rows], hidden and hidden[rows])
            for rows in (slice(start, start + _BATCH) for start in range(0, len(targets), _BATCH))
        ]
        return KrigingEstimate(
            *(
                np.concatenate([getattr(part, field.name) for part in parts])
                for field in fields(KrigingEstimate)
            )
        )

    def _estimate_batch(
        self, targets: Floats, landform: Ints, hidden: Hidden | None
    ) -> KrigingEstimate:
        near, distance_m = self.neighbours.nearest(targets.mean(axis=1), NEIGHBOURS, hidden)
        absent, sums, case = np.isinf(distance_m), self._sums, np.zeros((len(near), 1), int)
        if hidden:
            case = np.arange(len(near))[:, None]
            sums = np.repeat(sums, len(near), axis=0)
            target, borehole = hidden.pairs()
            np.subtract.at(sums, (target, self.landform[borehole]), self._terms[borehole])
        trend, root_trend = _Trend(sums[:, :, 0]), _Trend(sums[:, :, 1])
        near_landform, at_target = self.landform[near], (case[:, 0], landform)
        residuals = trend.residuals(self.values[near], case, near_landform)
        root_residuals = np.where(
            absent, 0, root_trend.residuals(self._roots[near], case, near_landform)
        )

        places, correlation = self.places[near], self.covariance.at
        same_landform = near_landform[:, :, None] == near_landform[:, None, :]
        mean_variance = trend.mean_variance[case, near_landform]
        cov_data = (
            correlation(distances_m(places, places), same_landform)
            + same_landform * mean_variance[:, :, None]
        )
        cov_data[absent[:, :, None] | absent[:, None, :]] = 0
        np.einsum("gii->gi", cov_data)[:] = 1 + mean_variance
        same_as_target = near_landform == landform[:, None]
        cov_points = correlation(distances_m(places, targets), same_as_target[:, :, None])
        cov_target = np.where(absent, 0, cov_points.mean(axis=2) + same_as_target * mean_variance)
        solved = np.linalg.solve(cov_data, np.stack([cov_target, root_residuals], axis=2))
        weights, mahalanobis_sq = solved[..., 0], (solved[..., 1] * root_residuals).sum(axis=1)

        variance_reduction = (weights * cov_target).sum(axis=1) - trend.mean_variance[at_target]
        block_variance = (
            correlation(distances_m(targets, targets)).mean(axis=(1, 2)) - variance_reduction
        )
        sill = (_CITY_BOREHOLES * self.covariance.scale + mahalanobis_sq) / (
            _CITY_BOREHOLES + (~absent).sum(axis=1)
        )
        root_sd = root_trend.sd[at_target] * np.sqrt(sill * (1 - variance_reduction))
        root_residual = (weights * root_residuals).sum(axis=1)
        root = root_trend.mean[at_target] + root_trend.sd[at_target] * root_residual
        value = trend.mean[at_target] + trend.sd[at_target] * (weights * residuals).sum(axis=1)
        sites = trend.sites[case[:, 0], 0]
        prior_variance = _PRIOR_VARIANCE * (1 - variance_reduction) * self._roots.any()
        variance_with_prior = (sites * root_sd**2 + _PRIOR_SITES * prior_variance) / (
            sites + _PRIOR_SITES
        )
        return KrigingEstimate(
            # Negative weights can carry a value to 0 and below, which would read as certainly safe.
            value=np.maximum(value, expected_square(root, root_sd) / 2).round(12),
            root_sd=np.maximum(np.sqrt(variance_with_prior), root_sd),
            block_share=block_variance / (1 - variance_reduction),
            farthest_m=np.where(absent, 0, distance_m).max(axis=1),
        )
