"""From boreholes to cells: inverse-distance weighting within a stated distance, and no further."""

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map.layout import CELL, centres
from sandboil.analysis.hazard_map.sites import places_of
from sandboil.core.arrays import Floats
from sandboil.geo.grids import Grid
from sandboil.geo.sphere import earth_centred_m

NEIGHBOURS = 12
_LEAST_DISTANCE_M = 1.0
_BATCH = 100_000


def weighted_mean(distance_m: Floats, values: Floats) -> Floats:
    """Average values by place, neighbour and column over the neighbours. NaN if there are none."""
    weight = np.maximum(distance_m, _LEAST_DISTANCE_M)[..., None] ** -2
    sums, total = (weight * values).sum(axis=1), weight.sum(axis=1)
    mean: Floats = np.divide(sums, total, out=np.full_like(sums, np.nan), where=total > 0)
    return mean


class InverseDistance:
    """Interpolates boreholes that have `lon`, `lat`, `column`, `row`, `pl` and `value`."""

    def __init__(self, boreholes: pl.DataFrame, max_distance_m: float) -> None:
        from scipy.spatial import KDTree

        # Sorted, so that a tie for the last neighbour does not depend on the input's order.
        self._boreholes = boreholes.sort("lon", "lat", "pl", "value")
        self._places = places_of(self._boreholes)
        self._tree, self._max_distance_m = KDTree(self._places), max_distance_m
        self._values = np.vstack([self._boreholes.select("pl", "value").to_numpy(), [0, 0]])

    def cells(self, grid: Grid, candidates: pl.DataFrame) -> pl.DataFrame:
        """Add `pl`, `value` and the neighbours to the candidates; `pl` is null out of reach."""
        places = earth_centred_m(*centres(candidates, grid))
        own_centres = earth_centred_m(*centres(self._boreholes, grid))
        inside = (
            self._boreholes.with_columns(off_m=np.linalg.norm(self._places - own_centres, axis=1))
            .group_by(CELL, maintain_order=True)
            .agg(
                inside_pl=pl.col("pl").mean(),
                inside_value=pl.col("value").mean(),
                inside_m=pl.col("off_m").max(),
                inside=pl.len(),
                pl_max=pl.col("pl").max(),
            )
        )
        cells = candidates.hstack(self._estimate(places, leave_out=False))
        cells = cells.join(inside, on=CELL, how="left", maintain_order="left")
        # In a large cell, a borehole can lie out of reach of the centre.
        far = cells["pl"].is_null() & cells["inside"].is_not_null()
        if far.any():
            rows = far.arg_true()
            distances_m = self._tree.query(places[rows.to_numpy()])[0]
            cells = cells.with_columns(nearest_m=cells["nearest_m"].scatter(rows, distances_m))
        return cells.with_columns(
            pl=pl.coalesce("pl", "inside_pl"),
            value=pl.coalesce("value", "inside_value"),
            farthest_m=pl.coalesce("farthest_m", "inside_m"),
            boreholes_used=pl.when(far).then("inside").otherwise("boreholes_used"),
        ).drop("^inside.*$")

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Return predicted and observed `pl` and `value` of the boreholes with others in reach."""
        estimates = self._estimate(self._places, leave_out=True)
        reached = estimates["boreholes_used"].to_numpy() > 0
        return estimates.select("pl", "value").to_numpy()[reached], self._values[:-1][reached]

    def _estimate(self, places: Floats, leave_out: bool) -> pl.DataFrame:
        parts = []
        for start in range(0, max(len(places), 1), _BATCH):
            distance_m, index = self._tree.query(
                places[start : start + _BATCH],
                NEIGHBOURS + leave_out,
                distance_upper_bound=self._max_distance_m,
            )
            if leave_out:
                distance_m[index == np.arange(start, start + len(index))[:, None]] = np.inf
            used, means = np.isfinite(distance_m), weighted_mean(distance_m, self._values[index])
            columns = {
                "pl": means[:, 0],
                "value": means[:, 1],
                "boreholes_used": used.sum(axis=1),
                "nearest_m": distance_m.min(axis=1),
                "farthest_m": np.fmax.reduce(np.where(used, distance_m, np.nan), axis=1),
            }
            parts.append(pl.DataFrame(columns, nan_to_null=True))
        return pl.concat(parts)
