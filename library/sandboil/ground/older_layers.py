"""The layers of versions before 0.3, which kept every kind in one closed table, `areas`."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from sandboil.geo import layer
from sandboil.geo.layer import Band, Contents, Layer
from sandboil.geo.mesh_tiles import TILE_CELLS, MeshTiles
from sandboil.geo.raster import Raster

# Their reports give only a kind. This is all that a dataset of each kind may hold.
CONTENTS: dict[str, Contents] = {
    "shake_map": {"geometries": ["point", "polygon", "mesh", "raster"], "attributes": [layer.PGA]},
    "landforms": {"geometries": ["line", "polygon", "mesh"], "attributes": [layer.LANDFORM]},
    "districts": {"geometries": ["line", "polygon"], "attributes": [layer.NAME]},
    "hazard_curve": {
        "geometries": ["point"],
        "attributes": [layer.CURVE_LEVELS, layer.CURVE_RATES],
    },
}
_RENAMED = {"mesh_code": layer.MESH_CODE, "source": layer.SOURCE, "row": layer.SOURCE_ROW}
# Version 0.1.0 lacked these. A row with a grid is a whole raster, or a tile of landforms.
_LATER = pl.Schema(
    {"pga_grid": pl.Binary(), "landform_grid": pl.Binary(), "magnitude": pl.Float64()}
)


def layer_of_areas(parts: Sequence[pl.DataFrame]) -> Layer:
    """The layer that the pieces of `areas` hold."""
    areas = pl.concat([_LATER.to_frame(), *parts], how="diagonal")
    bands = [Band.of(layer.PGA, Raster.of_bytes(x)) for x in areas["pga_grid"].drop_nulls()]
    # Two sections of a file may each have a part of one tile, and a band holds a tile only once.
    tiles = areas.drop_nulls("landform_grid").sort("mesh_code")
    for _, band in tiles.group_by(pl.int_range(pl.len()).over("mesh_code"), maintain_order=True):
        jcodes = np.frombuffer(b"".join(band["landform_grid"]), np.uint8).reshape(-1, TILE_CELLS)
        codes = band["mesh_code"].cast(pl.Int64).to_numpy()
        bands.append(Band.of(layer.LANDFORM, MeshTiles(codes, jcodes)))
    features = areas.filter(pl.all_horizontal(pl.col("pga_grid", "landform_grid").is_null()))
    # A feature with no name was given its row's number.
    named = pl.when(pl.col("name").ne_missing(pl.col("row").cast(pl.String))).then("name")
    features = features.with_columns(named).drop(_LATER).rename(_RENAMED)
    return Layer.of([features.select(column for column in features if column.count())], bands)
