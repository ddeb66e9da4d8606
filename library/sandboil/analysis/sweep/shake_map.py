"""Shaking that varies over the city: rasters, or polygons, mesh cells and points with a pga_g."""

from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.parameters import Parameter
from sandboil.geo import mesh
from sandboil.geo.raster import Raster
from sandboil.geo.sphere import earth_centred_m

RADIUS = Parameter(
    "shake_map_radius_m",
    "How far a point of a shake map reaches",
    "m",
    1,
    1e5,
    default=1000.0,
)


class ShakeMap:
    """Where areas overlap, the strongest counts. Points serve only where no area does."""

    def __init__(self, areas: pl.DataFrame, radius_m: float) -> None:
        self._areas, self._radius_m = areas.drop_nulls("pga_g"), radius_m
        self._rasters = [Raster.of_bytes(each) for each in areas["pga_grid"].drop_nulls()]

    def pga_g(self, boreholes: pl.DataFrame) -> Floats:
        """Each borehole's acceleration; NaN outside the map."""
        placed = boreholes["lon"].is_not_null().to_numpy()
        lon, lat = (boreholes[name].to_numpy()[placed] for name in ("lon", "lat"))
        found = self._by_mesh(lon, lat)
        for raster in self._rasters:
            found = np.fmax(found, raster.at(lon, lat))
        if self._areas["geometry"].count():
            found = np.fmax(found, self._by_polygon(lon, lat))
            found = np.where(np.isnan(found), self._by_point(lon, lat), found)
        pga_g = np.full(len(boreholes), np.nan)
        pga_g[placed] = found
        return pga_g

    def _by_mesh(self, lon: Floats, lat: Floats) -> Floats:
        cells = self._areas.drop_nulls("mesh_code").group_by("mesh_code").agg(pl.col("pga_g").max())
        found = np.full(len(lon), np.nan)
        for digits in cells["mesh_code"].str.len_chars().unique():
            codes = mesh.code_of(*mesh.cell_of(lon, lat, digits), digits)
            matched = codes.to_frame("mesh_code").join(
                cells, on="mesh_code", how="left", maintain_order="left"
            )
            found = np.fmax(found, matched["pga_g"].to_numpy())
        return np.where(mesh.covers(lon, lat), found, np.nan)

    @cached_property
    def _shapes(self) -> tuple[Any, Floats, Any]:
        """The geometries, strongest first; their accelerations; and which are points."""
        import shapely

        drawn = self._areas.drop_nulls("geometry").sort("pga_g", descending=True)
        shapes = shapely.from_wkb(drawn["geometry"].to_numpy())
        return shapes, drawn["pga_g"].to_numpy(), shapely.get_dimensions(shapes) == 0

    def _by_polygon(self, lon: Floats, lat: Floats) -> Floats:
        import shapely

        shapes, pga_g, is_point = self._shapes
        tree = shapely.STRtree(shapely.points(lon, lat))
        polygon, borehole = tree.query(shapes[~is_point], predicate="intersects")
        found = np.full(len(lon), np.nan)
        np.fmax.at(found, borehole, pga_g[~is_point][polygon])
        return found

    def _by_point(self, lon: Floats, lat: Floats) -> Floats:
        import shapely
        from scipy.spatial import KDTree

        shapes, pga_g, is_point = self._shapes
        places, owner = shapely.get_coordinates(shapes[is_point], return_index=True)
        places, first = np.unique(places, axis=0, return_index=True)
        if not len(places):
            return np.full(len(lon), np.nan)
        tree = KDTree(earth_centred_m(places[:, 0], places[:, 1]))
        _, nearest = tree.query(earth_centred_m(lon, lat), distance_upper_bound=self._radius_m)
        found: Floats = np.append(pga_g[is_point][owner[first]], np.nan)[nearest]
        return found
