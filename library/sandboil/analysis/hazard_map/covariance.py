"""The spatial covariance model, fitted to a job's own boreholes by maximum likelihood."""

from dataclasses import dataclass, replace

import numpy as np

from sandboil.core.arrays import Bools, Floats, Ints

# Vecchia's likelihood: each borehole is conditioned on its nearest among those before it.
_NEIGHBOURS = 16
_TERMS = 1000
_SEARCHED = 100_000
# The numbers that `Covariance.of` takes, where nothing is known: three equal shares, a range of a
# building site and one of a plain, and landforms half alike. It decides only among few boreholes.
_PRIOR = np.array([0, 0, np.log(100), np.log(2000), 0])
_PRIOR_SD = 1.5
_PRIOR_TERMS = 10


@dataclass(frozen=True)
class Covariance:
    """A nugget and two exponential structures, as shares of the whole variance."""

    nugget_share: float
    short_share: float
    short_range_m: float
    long_range_m: float
    across_landforms: float  # the factor on the correlation where the landforms differ
    scale: float = 1.0  # the factor on the variance that suits these shares best

    @classmethod
    def of(cls, unbounded: Floats) -> "Covariance":
        """Return a valid covariance from five unbounded parameters."""
        short, long, first_m, second_m, odds = np.exp(unbounded).tolist()
        (short_m, short), (long_m, long) = sorted([(first_m, short), (second_m, long)])
        total = 1 + short + long
        return cls(1 / total, short / total, short_m, long_m, odds / (1 + odds))

    def at(self, distance_m: Floats, same_landform: Bools | bool = True) -> Floats:
        """Return the correlation of two different boreholes."""
        correlation = self.short_share * np.exp(distance_m * (-1 / self.short_range_m))
        long_share = 1 - self.nugget_share - self.short_share
        correlation += long_share * np.exp(distance_m * (-1 / self.long_range_m))
        if not np.all(same_landform):
            correlation *= np.where(same_landform, 1, self.across_landforms)
        return correlation


def distances_m(origins: Floats, ends: Floats) -> Floats:
    """Return the matrix of distances from origins to ends, for each group on the first axis."""
    origins, ends = (np.moveaxis(points, -1, 0).copy() for points in (origins, ends))  # by axis
    squares = np.zeros((*origins.shape[1:], ends.shape[-1]))
    for origin, end in zip(origins, ends, strict=True):
        offset = origin[:, :, None] - end[:, None, :]
        squares += np.square(offset, out=offset)
    return np.sqrt(squares, out=squares)


class VecchiaLikelihood:
    """The likelihood of residuals under a covariance. The boreholes must be in a shuffled order."""

    def __init__(self, places: Floats, landform: Ints, residuals: Floats) -> None:
        count = min(len(places), _SEARCHED)
        # The first ones lie far apart and tell of the long range; later ones, of the short.
        later = np.linspace(0, count - 1, _TERMS).astype(int)
        terms = (
            np.union1d(np.arange(_TERMS // 2), later[::2]) if count > _TERMS else np.arange(count)
        )
        x, y, z = places[:count].T.copy()
        groups = np.full((len(terms), _NEIGHBOURS + 1), -1)
        for group, term in zip(groups, terms, strict=True):
            squares = (
                (x[:term] - x[term]) ** 2 + (y[:term] - y[term]) ** 2 + (z[:term] - z[term]) ** 2
            )
            before = min(term, _NEIGHBOURS)
            group[: before + 1] = term, *(np.argpartition(squares, before - 1)[:before])
        absent = groups < 0
        self._distance_m = distances_m(places[groups], places[groups])
        self._distance_m[absent[:, :, None] | absent[:, None, :]] = np.inf
        self._same_landform = landform[groups][:, :, None] == landform[groups][:, None, :]
        self._residuals = np.where(absent, 0, residuals[groups])

    def maximise(self) -> Covariance:
        """Return the covariance with the greatest likelihood times prior."""
        from scipy.optimize import minimize

        def cost(unbounded: Floats) -> float:
            scale, log_determinant = self._evaluate(Covariance.of(unbounded))
            mahalanobis_sq = (((unbounded - _PRIOR) / _PRIOR_SD) ** 2).sum()
            terms = len(self._residuals) + _PRIOR_TERMS
            return float(np.log(scale) + (log_determinant + mahalanobis_sq) / terms)

        bounds = np.column_stack([_PRIOR - 3 * _PRIOR_SD, _PRIOR + 3 * _PRIOR_SD])
        optimum = minimize(cost, _PRIOR, bounds=bounds, options={"ftol": 1e-4, "maxfun": 120})
        best = Covariance.of(optimum.x)
        return replace(best, scale=self._evaluate(best)[0])

    def _evaluate(self, covariance: Covariance) -> tuple[float, float]:
        matrix = covariance.at(self._distance_m, self._same_landform)
        np.einsum("gii->gi", matrix)[:] = 1
        weights = np.linalg.solve(matrix[:, 1:, 1:], matrix[:, 1:, :1])[..., 0]
        variance = 1 - (weights * matrix[:, 1:, 0]).sum(axis=1)
        errors = self._residuals[:, 0] - (weights * self._residuals[:, 1:]).sum(axis=1)
        scale = ((errors**2 / variance).sum() + _PRIOR_TERMS) / (len(errors) + _PRIOR_TERMS)
        return float(scale), float(np.log(variance).sum())
