"""The landform at any place, from J-SHIS tiles, mesh cells or polygons."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map.districts import HAS_NAME
from sandboil.core.arrays import Floats
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.tables import GEOMETRY
from sandboil.geo import landforms, mesh

_CELL_DIGITS = 10
_FOUND = pl.Schema({"point": pl.Int64(), "landform": pl.String(), "size": pl.Float64()})


def landforms_at(areas: pl.DataFrame, lon: Floats, lat: Floats) -> pl.Series:
    """Null where there is none. Of several, the stronger tendency counts, then the smaller area."""
    areas = _with_classes(areas)
    found = pl.concat(
        [_FOUND.to_frame(), *_on_the_mesh(areas, lon, lat), *_in_polygons(areas, lon, lat)],
        how="vertical_relaxed",
    ).drop_nulls("landform")
    names = found["landform"].unique().to_list()
    precedence = pl.col("landform").replace_strict(
        names, list(map(landforms.precedence, names)), return_dtype=pl.Int8
    )
    chosen = found.sort(precedence, "size", "landform").unique("point", keep="first")
    points = pl.DataFrame({"point": np.arange(len(lon))})
    return points.join(chosen, "point", "left", maintain_order="left")["landform"]


def has_classes(areas: pl.DataFrame) -> bool:
    """Whether the import found a column of classes."""
    return bool(areas["landform"].count() or areas["landform_grid"].count())


def _with_classes(areas: pl.DataFrame) -> pl.DataFrame:
    """Polygons that have only names are classed by those. A row's number is no name."""
    if has_classes(areas):
        return areas
    named = areas.filter(HAS_NAME)
    if named.is_empty():
        raise InputError({"landforms": Message("map.no_classes")})
    classes = {name: landforms.class_named(name) for name in named["name"].unique()}
    return named.with_columns(landform=pl.col("name").replace(classes))


def _on_the_mesh(areas: pl.DataFrame, lon: Floats, lat: Floats) -> Iterator[pl.DataFrame]:
    point = np.flatnonzero(mesh.covers(lon, lat))

    def codes(digits: int) -> pl.Series:
        return mesh.code_of(*mesh.cell_of(lon[point], lat[point], digits), digits)

    def square_degrees(digits: int) -> float:
        return 1 / float(np.prod(mesh.CELLS_PER_DEGREE[digits]))

    cells = areas.drop_nulls(["mesh_code", "landform"])
    for digits in cells["mesh_code"].str.len_chars().unique():
        found = pl.DataFrame({"point": point, "mesh_code": codes(digits)}).join(cells, "mesh_code")
        yield found.select("point", "landform", size=square_degrees(digits))
    tiles = areas.drop_nulls("landform_grid")
    if len(tiles):
        tile, place = landforms.place_in_tile(codes(_CELL_DIGITS).cast(pl.Int64).to_numpy())
        tiles = tiles.select("landform_grid", tile=pl.col("mesh_code").cast(pl.Int64))
        tiles = tiles.filter(pl.col("tile").is_in(np.unique(tile).tolist()))
        jcodes = np.frombuffer(b"".join(tiles["landform_grid"]), np.uint8)
        found = pl.DataFrame({"point": point, "tile": tile, "place": place}).join(
            tiles.select("tile", start=pl.int_range(pl.len()) * landforms.TILE_CELLS), "tile"
        )
        jcode = jcodes[(found["start"] + found["place"]).to_numpy()]
        classes = pl.Series(landforms.CLASSES, dtype=pl.String).gather(jcode)
        yield found.select("point", landform=classes, size=square_degrees(_CELL_DIGITS))


def _in_polygons(areas: pl.DataFrame, lon: Floats, lat: Floats) -> Iterator[pl.DataFrame]:
    import shapely

    drawn = areas.drop_nulls([GEOMETRY, "landform"])
    if len(drawn):
        shapes = shapely.from_wkb(drawn[GEOMETRY].to_numpy())
        shape, point = shapely.STRtree(shapely.points(lon, lat)).query(shapes, "intersects")
        landform, size = drawn["landform"].gather(shape), shapely.area(shapes)[shape]
        yield pl.DataFrame({"point": point, "landform": landform, "size": size}).filter(size > 0)
