"""How often an acceleration is exceeded at each hole, by the nearest site's hazard curve."""

from typing import NamedTuple

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Floats, Ints, Runs
from sandboil.core.errors import InputError
from sandboil.core.inputs import LayerInput
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.geo.layer import CURVE_LEVELS, CURVE_RATES, GEOMETRY, SOURCE, Layer
from sandboil.geo.sampling import sample

INPUT = LayerInput(
    "Hazard curves, which turn thresholds into return periods", ("point",), (CURVE_RATES,)
)
# National models give curves 0.05 or 0.1 degrees apart, so the nearest lies within 8 km.
RADIUS = Parameter(
    "hazard_curve_radius_m",
    "How far the site of a hazard curve reaches",
    "m",
    1,
    1e6,
    default=10_000.0,
)
NO_CURVE = -1


class ReturnPeriods(NamedTuple):
    """Return periods, which are NaN beyond a curve's ends, and which end was passed."""

    years: Floats
    below_curve: Bools  # exceeded more often than the curve's weakest level
    above_curve: Bools  # exceeded less often than its strongest level


class HazardCurves:
    """The curves of a dataset: one for each site, or a single one that has no position."""

    def __init__(self, layer: Layer, radius_m: float) -> None:
        curves = layer.features.drop_nulls(CURVE_RATES).unique(
            [GEOMETRY, CURVE_LEVELS, CURVE_RATES], maintain_order=True
        )
        sites = curves[GEOMETRY]
        rivals = sites.is_duplicated() | (sites.has_nulls() and len(curves) > 1)
        if rivals.any():
            files = curves[SOURCE].filter(rivals).unique(maintain_order=True).head(3).to_list()
            raise InputError({"hazard_curve": Message("curve.rivals", files=files)})
        self._sites = Layer.of([curves.select(GEOMETRY, curve=pl.int_range(pl.len()))])
        self._radius_m = radius_m
        self._points = Runs(curves[CURVE_RATES].list.len().to_numpy())
        self._ln_pga, self._ln_rate = (
            np.log(curves[name].explode().to_numpy()) for name in (CURVE_LEVELS, CURVE_RATES)
        )

    def nearest(self, boreholes: pl.DataFrame) -> Ints:
        """The number of each hole's curve; `NO_CURVE` if none is in reach."""
        lon, lat = (boreholes[name].cast(pl.Float64).to_numpy() for name in ("lon", "lat"))
        curve = sample(self._sites, "curve", lon, lat, reach_m=self._radius_m)
        return curve.cast(pl.Int64).fill_null(NO_CURVE).to_numpy()

    def return_periods(self, curve: Ints, pga_g: Floats) -> ReturnPeriods:
        """One over the annual rate of exceeding `pga_g`, interpolated log-log on each `curve`.

        The two are broadcast together. With no curve or no finite acceleration, no end is passed.
        """
        curve, pga_g = np.broadcast_arrays(curve, pga_g)
        known = (curve != NO_CURVE) & np.isfinite(pga_g)
        ln_pga = np.log(np.where(known, np.maximum(pga_g, np.finfo(float).tiny), np.nan))
        low, high = self._points.offsets[:-1][curve], self._points.offsets[1:][curve] - 1
        below, above = ln_pga < self._ln_pga[low], ln_pga > self._ln_pga[high]
        # Curves differ in their levels, so all are bisected at once.
        while (high - low > 1).any():
            middle = (low + high) // 2
            passed = (self._ln_pga[middle] <= ln_pga) | (middle == low)
            low, high = np.where(passed, middle, low), np.where(passed, high, middle)
        share = (ln_pga - self._ln_pga[low]) / (self._ln_pga[high] - self._ln_pga[low])
        share = np.where(below | above, np.nan, share)
        ln_rate = self._ln_rate[low] + share * (self._ln_rate[high] - self._ln_rate[low])
        return ReturnPeriods(np.exp(-ln_rate), below, above)
