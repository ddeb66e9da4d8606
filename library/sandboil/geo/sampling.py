"""The value of any layer's attribute at any places."""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints
from sandboil.geo import mesh, mesh_tiles
from sandboil.geo.layer import MESH_CODE, SHAPES, Layer
from sandboil.geo.raster import Interpolation, Raster
from sandboil.geo.sphere import earth_centred_m

Precedence = Callable[[pl.Series], pl.Series]  # of values; the lowest counts

_POINT, _LINE, _POLYGON = range(len(SHAPES))
_SQUARE_DEGREES = {digits: 1 / (x * y) for digits, (x, y) in mesh.CELLS_PER_DEGREE.items()}


def sample(
    layer: Layer,
    attribute: str,
    lon: Floats,
    lat: Floats,
    *,
    reach_m: float = 0,
    interpolation: Interpolation = "linear",
    precedence: Precedence | None = None,
) -> pl.Series:
    """The attribute at each WGS 84 position; null where the layer gives none. NaN is no position.

    Rasters, polygons and cells of the mesh cover a place. Where none does, the nearest point or
    line within `reach_m` serves. Of several values, the first by `precedence` counts, then that of
    the smallest area, and then the lowest, so that the order of the features never matters.
    """
    placed = np.flatnonzero(~np.isnan(lon))
    matches = [*_of_bands(layer, attribute, lon[placed], lat[placed], interpolation)]
    everywhere = None
    if attribute in layer.features.columns:
        features = _Features(layer, attribute)
        matches += features.matches(lon[placed], lat[placed], reach_m)
        everywhere = features.everywhere()
    matched = pl.concat([_matches([], pl.Series([]), 0), *matches], how="vertical_relaxed")
    matched = matched.drop_nulls("value")
    order = [precedence(matched["value"])] if precedence and len(matched) else []
    chosen = matched.sort("distance_m", *order, "size", "value").unique("place", keep="first")
    chosen = chosen.select("value", place=placed[chosen["place"].to_numpy()])
    places = pl.DataFrame({"place": np.arange(len(lon))})
    values = places.join(chosen, "place", "left", maintain_order="left")["value"].alias(attribute)
    return values if everywhere is None else values.fill_null(everywhere)


def _matches(
    place: Ints | list[int], value: pl.Series, size: Floats | float, distance_m: Floats | float = -1
) -> pl.DataFrame:
    """Values for some places. `size` is in square degrees. What covers a place is the nearest."""
    count = len(value)
    return pl.DataFrame(
        {
            "place": np.asarray(place, np.int64),
            "value": value,
            "size": np.broadcast_to(size, count).astype(np.float64),
            "distance_m": np.broadcast_to(distance_m, count).astype(np.float64),
        }
    )


def _of_bands(
    layer: Layer, attribute: str, lon: Floats, lat: Floats, interpolation: Interpolation
) -> Iterator[pl.DataFrame]:
    for grid in (band.grid for band in layer.bands if band.attribute == attribute):
        if isinstance(grid, Raster):
            values = pl.Series(grid.at(lon, lat, interpolation), nan_to_null=True)
            size = grid.cell_square_degrees
        else:
            values, size = grid.at(lon, lat), _SQUARE_DEGREES[mesh_tiles.DIGITS]
        yield _matches(np.flatnonzero(values.is_not_null()), values.drop_nulls(), size)


class _Features:
    """The features that have a value of one attribute."""

    def __init__(self, layer: Layer, attribute: str) -> None:
        self._layer, self._values = layer, layer.features[attribute]
        self._valued = self._values.is_not_null().to_numpy()
        self._shapeless = self._valued & (layer.dimensions < 0)

    def everywhere(self) -> pl.Series | None:
        """The value of a feature that has no place."""
        placeless = self._shapeless & self._layer.features[MESH_CODE].is_null().to_numpy()
        return self._values.filter(placeless).sort().head(1) if placeless.any() else None

    def matches(self, lon: Floats, lat: Floats, reach_m: float) -> Iterator[pl.DataFrame]:
        """Each value that may serve each place."""
        yield from self._on_the_mesh(lon, lat)
        finders = {_POLYGON: self._in_polygons, _POINT: self._by_points, _LINE: self._by_lines}
        for dimensions, finder in finders.items():
            rows = np.flatnonzero(self._valued & (self._layer.dimensions == dimensions))
            if len(rows) and len(lon):
                yield finder(rows, lon, lat).filter(pl.col("distance_m") < reach_m)

    def _on_the_mesh(self, lon: Floats, lat: Floats) -> Iterator[pl.DataFrame]:
        cells = pl.DataFrame({"code": self._layer.features[MESH_CODE], "value": self._values})
        cells = cells.filter(self._shapeless).drop_nulls()
        place = np.flatnonzero(mesh.covers(lon, lat))
        for digits in cells["code"].str.len_chars().unique():
            codes = mesh.code_of(*mesh.cell_of(lon[place], lat[place], digits), digits)
            inside = pl.DataFrame({"place": place, "code": codes}).join(cells, "code")
            yield _matches(inside["place"].to_numpy(), inside["value"], _SQUARE_DEGREES[digits])

    def _in_polygons(self, rows: Ints, lon: Floats, lat: Floats) -> pl.DataFrame:
        import shapely

        shapes = self._layer.shapes[rows]
        shape, place = shapely.STRtree(shapely.points(lon, lat)).query(shapes, "intersects")
        return _matches(place, self._values.gather(rows[shape]), shapely.area(shapes)[shape])

    def _by_points(self, rows: Ints, lon: Floats, lat: Floats) -> pl.DataFrame:
        import shapely
        from scipy.spatial import KDTree

        points, owner = shapely.get_coordinates(self._layer.shapes[rows], return_index=True)
        sites, site_of = np.unique(points, axis=0, return_inverse=True)
        distance_m, nearest = KDTree(earth_centred_m(*sites.T)).query(earth_centred_m(lon, lat))
        # Several features may stand at the nearest site.
        pairs = pl.DataFrame({"site": nearest, "place": np.arange(len(lon))}).join(
            pl.DataFrame({"site": site_of, "row": rows[owner]}), "site"
        )
        place = pairs["place"].to_numpy()
        return _matches(place, self._values.gather(pairs["row"]), 0, distance_m[place])

    def _by_lines(self, rows: Ints, lon: Floats, lat: Floats) -> pl.DataFrame:
        import shapely

        # At the layer's middle latitude, this makes a degree east as long as a degree north.
        _, south, _, north = shapely.total_bounds(self._layer.shapes[rows])
        scale = np.array([np.cos(np.radians((south + north) / 2)), 1])
        lines = shapely.transform(self._layer.shapes[rows], lambda points: points * scale)
        points = shapely.points(lon * scale[0], lat)
        place, line = shapely.STRtree(lines).query_nearest(points)
        ends = shapely.get_coordinates(shapely.shortest_line(points[place], lines[line])) / scale
        apart_m = earth_centred_m(*ends[::2].T) - earth_centred_m(*ends[1::2].T)
        return _matches(place, self._values.gather(rows[line]), 0, np.linalg.norm(apart_m, axis=1))
