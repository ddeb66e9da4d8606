"""Kriging of a quantity about the mean of each landform.

The quantity itself is kriged, since a transform would play down the few high values that matter
most. Its root gives the scatter. Every system of equations is small, so that BLAS solves it on one
thread and the bytes are the same in any process.
"""

from dataclasses import fields

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map.covariance import Covariance, Likelihood, distances_m
from sandboil.analysis.hazard_map.forecast import CLASS_LIMITS, LEAST_SD, Forecast, expected_square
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
# A landform's scatter leans on that of all landforms as if that were this many sites.
_POOLED_SITES = 8
# Few boreholes may agree by chance. The band is that of two more sites, a class of PL apart.
_PRIOR_SITES, _PRIOR_VARIANCE = 2, (CLASS_LIMITS[1] ** 0.5 - CLASS_LIMITS[0] ** 0.5) ** 2
# The scatter among a target's neighbours leans on the city's as if that were this many boreholes.
_CITY_BOREHOLES = NEIGHBOURS / 2


class _Trend:
    """Each landform's mean and scatter, from sums by case and landform: of 1, x and x²."""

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
        pooled = np.maximum(pooled, LEAST_SD**2)
        # The more landforms differ, the less each one's mean leans on the overall mean.
        lean = pooled / np.maximum(between, pooled)
        self.mean = (total + lean * overall) / (sites + lean)
        variance = (within + _POOLED_SITES * pooled) / (sites + _POOLED_SITES)
        self.sd = np.sqrt(variance)
        self.doubt = np.minimum(pooled / (sites + lean) / variance, 1e6)  # of the mean, in sd²

    def residuals(self, values: Floats, case: Ints | int, landform: Ints) -> Floats:
        """How far values lie from their landform's mean, in its standard deviations."""
        found: Floats = (values - self.mean[case, landform]) / self.sd[case, landform]
        return found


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
        powers = np.column_stack([self.values, self._roots])[..., None] ** np.arange(3)
        self._terms = weight[:, None, None] * powers
        self._sums = np.zeros((1, landforms, *powers.shape[1:]))
        np.add.at(self._sums[0], self.landform, self._terms)
        self.sites = round(weight.sum())
        self.covariance = covariance or self._fitted()

    def _fitted(self) -> Covariance:
        residuals = _Trend(self._sums[:, :, 0]).residuals(self.values, 0, self.landform)
        return Likelihood(self.places, self.landform, residuals).best()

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
        trend, root_trend = _Trend(sums[:, :, 0]), _Trend(sums[:, :, 1])
        kinds, own = self.landform[near], (case[:, 0], landform)
        residuals = trend.residuals(self.values[near], case, kinds)
        root_residuals = np.where(absent, 0, root_trend.residuals(self._roots[near], case, kinds))

        places, correlation = self.places[near], self.covariance.at
        same = kinds[:, :, None] == kinds[:, None, :]
        doubt = trend.doubt[case, kinds]
        among = correlation(distances_m(places, places), same) + same * doubt[:, :, None]
        among[absent[:, :, None] | absent[:, None, :]] = 0
        np.einsum("gii->gi", among)[:] = 1 + doubt
        alike = kinds == landform[:, None]
        towards = correlation(distances_m(places, targets), alike[:, :, None]).mean(axis=2)
        towards = np.where(absent, 0, towards + alike * doubt)
        solved = np.linalg.solve(among, np.stack([towards, root_residuals], axis=2))
        weights, surprise = solved[..., 0], (solved[..., 1] * root_residuals).sum(axis=1)

        learnt = (weights * towards).sum(axis=1) - trend.doubt[own]
        common = correlation(distances_m(targets, targets)).mean(axis=(1, 2)) - learnt
        scale = (_CITY_BOREHOLES * self.covariance.scale + surprise) / (
            _CITY_BOREHOLES + (~absent).sum(axis=1)
        )
        root_sd = root_trend.sd[own] * np.sqrt(scale * (1 - learnt))
        root = root_trend.mean[own] + root_trend.sd[own] * (weights * root_residuals).sum(axis=1)
        value = trend.mean[own] + trend.sd[own] * (weights * residuals).sum(axis=1)
        sites = trend.sites[case[:, 0], 0]
        prior = _PRIOR_VARIANCE * (1 - learnt) * self._roots.any()
        cautious = (sites * root_sd**2 + _PRIOR_SITES * prior) / (sites + _PRIOR_SITES)
        return Forecast(
            # Negative weights can carry a value to 0 and below, which would read as certainly safe.
            value=np.maximum(value, expected_square(root, root_sd) / 2).round(12),
            root_sd=np.maximum(np.sqrt(cautious), root_sd),
            shared=common / (1 - learnt),
            farthest_m=np.where(absent, 0, distance_m).max(axis=1),
        )
