"""Finding the boreholes near a place, with those of its own site hidden if a map is scored."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints
from sandboil.geo.sphere import earth_centred_m

SITE_RADIUS_M = 250.0


def places_of(points: pl.DataFrame) -> Floats:
    """Return the earth-centred coordinates, in metres, of a frame's `lon` and `lat`."""
    return earth_centred_m(*points.select("lon", "lat").to_numpy().T)


def shuffled(boreholes: pl.DataFrame, column: str) -> pl.DataFrame:
    """Shuffle the rows, whatever their given order, so that the first are a fair sample."""
    # NumPy keeps the stream of this old generator the same for ever.
    order = np.random.RandomState(0).permutation(len(boreholes))
    permuted: pl.DataFrame = boreholes.sort("lon", "lat", column)[order]
    return permuted


@dataclass(frozen=True)
class Hidden:
    """The boreholes that each target may not see: a row of their numbers, filled up with -1."""

    boreholes: Ints

    def __getitem__(self, targets: slice | Ints) -> "Hidden":
        return Hidden(self.boreholes[targets])

    def pairs(self) -> tuple[Ints, Ints]:
        """Return the indices of target and borehole for every hidden pair."""
        target, place = np.nonzero(self.boreholes >= 0)
        return target, self.boreholes[target, place]


class Neighbours:
    """A search tree of places."""

    def __init__(self, places: Floats) -> None:
        from scipy.spatial import KDTree

        self._tree, self._count = KDTree(places), len(places)

    def count_within(self, places: Floats, radius_m: float) -> Ints:
        """Count the boreholes within a distance of each place."""
        counts: Ints = self._tree.query_ball_point(places, radius_m, return_length=True)
        return counts

    def within(self, places: Floats, radius_m: float) -> Hidden:
        """Return the boreholes within a distance of each place, as those to hide from it."""
        near, distance_m = self.nearest(places, self.count_within(places, radius_m).max(initial=1))
        return Hidden(np.where(distance_m <= radius_m, near, -1))

    def nearest(
        self, places: Floats, count: int, hidden: Hidden | None = None
    ) -> tuple[Ints, Floats]:
        """Return boreholes and their distances, nearest first. A hidden one is infinitely far."""
        query_count = min(count + (hidden.boreholes.shape[1] if hidden else 0), self._count)
        distance_m, near = self._tree.query(places, np.arange(query_count) + 1)
        if not hidden:
            return near, distance_m
        target, borehole = hidden.pairs()
        pairs = np.arange(len(places))[:, None] * self._count + near
        distance_m[np.isin(pairs, target * self._count + borehole, kind="sort")] = np.inf
        by_distance = np.argsort(distance_m, axis=1, kind="stable")[:, :count]
        return np.take_along_axis(near, by_distance, 1), np.take_along_axis(
            distance_m, by_distance, 1
        )
