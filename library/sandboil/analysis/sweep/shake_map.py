"""Shaking that varies over the city: a layer with the attribute `pga_g`."""

import operator

import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.inputs import LayerInput
from sandboil.core.parameters import Parameter
from sandboil.geo.layer import PGA, Layer
from sandboil.geo.sampling import sample

INPUT = LayerInput(
    "A shake map that gives each borehole its pga_g", ("raster", "mesh", "polygon", "point"), (PGA,)
)
RADIUS = Parameter(
    "shake_map_radius_m", "How far a point of a shake map reaches", "m", 1, 1e5, default=1000.0
)


def mapped_pga_g(shake_map: Layer, holes: pl.DataFrame, radius_m: float) -> Floats:
    """Each hole's acceleration; NaN outside the map. Where areas overlap, the strongest counts."""
    lon, lat = (holes[name].cast(pl.Float64).to_numpy() for name in ("lon", "lat"))
    pga_g = sample(
        shake_map,
        PGA,
        lon,
        lat,
        reach_m=radius_m,
        interpolation="logarithmic",
        precedence=operator.neg,
    )
    return pga_g.cast(pl.Float64).to_numpy()
