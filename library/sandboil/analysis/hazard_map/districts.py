"""A user's own shapes on a hazard map: districts with their totals, and outlines."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl
from polars.dataframe.group_by import GroupBy

from sandboil.analysis.hazard_map.layout import centres
from sandboil.analysis.sweep import outcome
from sandboil.core.arrays import Ints
from sandboil.core.errors import InputError
from sandboil.core.inputs import LayerInput
from sandboil.core.messages import Message
from sandboil.engine.feature_table import BOUNDS
from sandboil.engine.tables import floats, integers, texts, with_attributes
from sandboil.geo.grids import Grid
from sandboil.geo.layer import GEOMETRY, NAME, SOURCE_ROW, Layer

DISTRICTS = LayerInput("Polygons to give totals for", ("polygon",))
OUTLINES = LayerInput("Lines or polygons with names, to draw over the map", ("line", "polygon"))
_CLASSES = outcome.PL_CLASSES
SCHEMA = {
    **texts("district"),
    **integers("scenario"),
    **texts("method"),
    **floats("pga_g"),
    **integers("boreholes", *(f"boreholes_{name}" for name in _CLASSES)),
    **floats("pl_mean", "pl_max", "area_km2", *(f"{name}_km2" for name in _CLASSES), "no_data_km2"),
}


def polygons_of(layer: Layer, taken: Iterable[str]) -> pl.DataFrame:
    """A layer's polygons, as multipolygons with their bounds, area and attributes.

    `taken` are the names of further columns that the table will have.
    """
    import shapely
    from pyproj import Geod

    parts, owner = shapely.get_parts(
        shapely.make_valid(layer.shapes, method="structure"), return_index=True
    )
    flat = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    if not flat.any():
        raise InputError({"districts": Message("map.no_polygons")})
    kept, owner = np.unique(owner[flat], return_inverse=True)
    shapes = shapely.orient_polygons(shapely.multipolygons(parts[flat], indices=owner))
    earth = Geod(ellps="WGS84")
    numbers = layer.features[SOURCE_ROW].gather(kept).fill_null(pl.Series(kept + 1))
    polygons = _stored(shapes).with_columns(
        district=_names(layer, kept).fill_null(numbers.cast(pl.String)),
        area_km2=pl.Series([earth.geometry_area_perimeter(shape)[0] / 1e6 for shape in shapes]),
    )
    return with_attributes(polygons, _attributes(layer, kept), (*SCHEMA, *taken))


def lines_of(layer: Layer) -> pl.DataFrame:
    """A layer's lines and the borders of its polygons, with their bounds, names and attributes."""
    import shapely

    parts, owner = shapely.get_parts(layer.shapes, return_index=True)
    lines, part = shapely.get_parts(
        np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts),
        return_index=True,
    )
    drawn = (shapely.get_dimensions(lines) == 1) & ~shapely.is_empty(lines)
    if not drawn.any():
        raise InputError({"outlines": Message("map.no_lines")})
    kept, owner = np.unique(owner[part][drawn], return_inverse=True)
    outlines = _stored(shapely.multilinestrings(lines[drawn], indices=owner))
    return with_attributes(outlines.with_columns(_names(layer, kept)), _attributes(layer, kept), ())


def _names(layer: Layer, rows: Ints) -> pl.Series:
    nameless = pl.Series(NAME, dtype=pl.String).clear(len(layer.features))
    return layer.features.get_column(NAME, default=nameless).gather(rows)


def _attributes(layer: Layer, rows: Ints) -> pl.DataFrame:
    return pl.DataFrame([column.gather(rows) for column in layer.attributes if column.name != NAME])


def _stored(shapes: Any) -> pl.DataFrame:
    import shapely

    bounds = pl.DataFrame(shapely.bounds(shapes), BOUNDS, orient="row")
    return bounds.with_columns(pl.Series(GEOMETRY, shapely.to_wkb(shapes).tolist(), pl.Binary))


def totals(
    districts: pl.DataFrame, boreholes: pl.DataFrame, cells: pl.DataFrame, grid: Grid
) -> pl.DataFrame:
    """A row for each district. A cell counts where its centre lies."""
    lon, lat = centres(cells, grid)
    area_km2 = grid.area_km2(cells["column"].to_numpy(), cells["row"].to_numpy())
    cells = cells.select("pl_class").with_columns(lon=lon, lat=lat, area=area_km2)
    is_class = {name: pl.col("pl_class") == code for code, name in enumerate(_CLASSES)}
    determined = pl.col("pl").filter(~is_class["undetermined"]).sort()
    of_boreholes = _within(districts, boreholes).agg(
        boreholes=pl.len(),
        **{f"boreholes_{name}": where.sum() for name, where in is_class.items()},
        pl_mean=determined.mean(),
        pl_max=determined.max(),
    )
    of_cells = _within(districts, cells).agg(
        **{f"{name}_km2": pl.col("area").filter(where).sum() for name, where in is_class.items()}
    )
    mapped_km2 = pl.col(f"{name}_km2" for name in _CLASSES)
    return (
        districts.select("area_km2")
        .with_columns(index=np.arange(len(districts)))
        .join(of_boreholes, on="index", how="left", maintain_order="left")
        .join(of_cells, on="index", how="left", maintain_order="left")
        .with_columns(pl.col("^boreholes.*$").fill_null(0), mapped_km2.fill_null(0).round(9))
        .with_columns(no_data_km2=(pl.col("area_km2") - pl.sum_horizontal(mapped_km2)).clip(0))
        .drop("index", "area_km2")
    )


def _within(districts: pl.DataFrame, points: pl.DataFrame) -> GroupBy:
    import shapely

    tree = shapely.STRtree(shapely.points(points["lon"].to_numpy(), points["lat"].to_numpy()))
    shapes = shapely.from_wkb(districts[GEOMETRY].to_numpy())
    district, point = tree.query(shapes, predicate="intersects")
    inside: pl.DataFrame = points[point]
    return inside.with_columns(index=district).group_by("index")
