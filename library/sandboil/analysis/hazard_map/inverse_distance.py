"""From boreholes to cells: inverse-distance weighting within a stated distance, and no further."""

from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.sweep import outcome
from sandboil.core.arrays import Floats, Ints
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.geo.grids import Grid
from sandboil.geo.sphere import earth_centred_m

NEIGHBOURS = 12
_LEAST_DISTANCE_M = 1.0
_BATCH = 100_000


def candidate_cells(occupied: pl.DataFrame, reach: tuple[int, int], limits: Limits) -> pl.DataFrame:
    """Every `column` and `row` within so many columns and rows of an occupied cell."""
    cells = occupied.select("column", "row").unique()
    for axis, other, steps in (("column", "row", reach[0]), ("row", "column", reach[1])):
        # Stretches that do not overlap, so that the size is known before any cell is made.
        after_previous = pl.col(axis).shift().over(other) + steps + 1
        stretches = cells.sort(other, axis).select(
            other,
            start=pl.max_horizontal(pl.col(axis) - steps, after_previous),
            stop=pl.col(axis) + steps + 1,
        )
        size = (stretches["stop"] - stretches["start"]).sum()
        limits.check("max_map_cells", int(size), Message("map.cells_in_reach"))
        cells = stretches.select(other, pl.int_ranges("start", "stop").alias(axis)).explode(axis)
    return cells.sort("row", "column")


class InverseDistance:
    """Boreholes with `lon`, `lat`, `column`, `row`, `pl` and `value`."""

    def __init__(self, boreholes: pl.DataFrame, max_distance_m: float) -> None:
        from scipy.spatial import KDTree

        # Sorted, so that a tie for the last neighbour does not depend on the input's order.
        self._boreholes = boreholes.sort("lon", "lat", "pl", "value")
        self._places = earth_centred_m(*self._boreholes.select("lon", "lat").to_numpy().T)
        self._tree, self._max_distance_m = KDTree(self._places), max_distance_m
        self._values = np.vstack([self._boreholes.select("pl", "value").to_numpy(), [0, 0]])

    def cells(self, grid: Grid, candidates: pl.DataFrame) -> pl.DataFrame:
        """The candidates with their `pl`, `value` and neighbours; `pl` is null out of reach."""
        column, row = candidates["column"].to_numpy(), candidates["row"].to_numpy()
        centres = earth_centred_m(*grid.position(column + 0.5, row + 0.5))
        estimates, used, nearest_m = self._estimate(centres, leave_out=False)
        inside = self._boreholes.group_by("column", "row", maintain_order=True).agg(
            inside_pl=pl.col("pl").mean(),
            inside_value=pl.col("value").mean(),
            inside=pl.len(),
            pl_max=pl.col("pl").max(),
        )
        cells = candidates.with_columns(
            pl=pl.Series(estimates[:, 0], nan_to_null=True),
            value=pl.Series(estimates[:, 1], nan_to_null=True),
            boreholes_used=used,
            nearest_m=nearest_m,
        ).join(inside, on=["column", "row"], how="left", maintain_order="left")
        # In a large cell, a borehole can lie out of reach of the centre.
        far = cells["pl"].is_null() & cells["inside"].is_not_null()
        if far.any():
            rows = far.arg_true()
            distances_m = self._tree.query(centres[rows.to_numpy()])[0]
            cells = cells.with_columns(nearest_m=cells["nearest_m"].scatter(rows, distances_m))
        return cells.with_columns(
            pl=pl.coalesce("pl", "inside_pl"),
            value=pl.coalesce("value", "inside_value"),
            boreholes_used=pl.when(far).then("inside").otherwise("boreholes_used"),
        ).drop("inside", "inside_pl", "inside_value")

    def leave_one_out(self) -> dict[str, Any]:
        """How well each borehole is foretold by the others within reach."""
        estimates, used, _ = self._estimate(self._places, leave_out=True)
        estimates, known = estimates[used > 0], self._values[:-1][used > 0]
        if not len(known):
            return {"boreholes": 0} | dict.fromkeys(("mae", "rmse", "bias", "same_class_share"))
        errors = estimates[:, 1] - known[:, 1]
        same = outcome.pl_class(estimates[:, 0]) == outcome.pl_class(known[:, 0])
        return {
            "boreholes": len(known),
            "mae": float(abs(errors).mean()),
            "rmse": float(np.sqrt((errors**2).mean())),
            "bias": float(errors.mean()),
            "same_class_share": float(same.mean()),
        }

    def _estimate(self, places: Floats, leave_out: bool) -> tuple[Floats, Ints, Floats]:
        estimates, nearest_m = np.full((len(places), 2), np.nan), np.full(len(places), np.nan)
        used = np.zeros(len(places), np.int64)
        for start in range(0, len(places), _BATCH):
            rows = slice(start, start + _BATCH)
            distance_m, index = self._tree.query(
                places[rows], NEIGHBOURS + leave_out, distance_upper_bound=self._max_distance_m
            )
            if leave_out:
                distance_m[index == np.arange(start, start + len(index))[:, None]] = np.inf
            weight = np.maximum(distance_m, _LEAST_DISTANCE_M)[..., None] ** -2
            total = weight.sum(axis=1)
            sums = (weight * self._values[index]).sum(axis=1)
            np.divide(sums, total, out=estimates[rows], where=total > 0)
            used[rows], nearest_m[rows] = (
                np.isfinite(distance_m).sum(axis=1),
                distance_m.min(axis=1),
            )
        return estimates, used, nearest_m
