"""A frame's geometry, in the forms that the formats need."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.geo.layer import GEOMETRY
from sandboil.geo.projection import WGS84, transform

_WKB_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("x", "<f8"), ("y", "<f8")])


def points(frame: pl.DataFrame, epsg: int) -> tuple[Floats, Floats]:
    """East and north of each row; NaN where it has no position, or the CRS does not reach."""
    return transform(frame["lon"].to_numpy(), frame["lat"].to_numpy(), WGS84, epsg)


def shapes(frame: pl.DataFrame, epsg: int) -> np.typing.NDArray[np.object_]:
    """The polygons of a frame, as shapely geometries; None where the CRS does not reach."""
    import shapely

    found: np.typing.NDArray[np.object_] = shapely.from_wkb(frame[GEOMETRY].to_numpy())
    corners, owner = shapely.get_coordinates(found, return_index=True)
    corners = np.column_stack(transform(corners[:, 0], corners[:, 1], WGS84, epsg))
    shapely.set_coordinates(found, np.nan_to_num(corners))
    found[owner[np.isnan(corners[:, 0])]] = None
    return found


def with_wkb(frame: pl.DataFrame, epsg: int) -> pl.DataFrame:
    """The frame with its geometry as WKB, in the last column."""
    if GEOMETRY in frame.columns:
        import shapely

        wkb = shapely.to_wkb(shapes(frame, epsg)).tolist()
        return frame.with_columns(pl.Series(GEOMETRY, wkb, pl.Binary))
    import pyarrow as pa

    records = np.ones(len(frame), _WKB_POINT)  # little-endian, and of type Point
    records["x"], records["y"] = points(frame, epsg)
    placed = pa.py_buffer(np.packbits(~np.isnan(records["x"]), bitorder="little"))
    buffers = [placed, pa.py_buffer(records.view(np.uint8))]
    array = pa.Array.from_buffers(pa.binary(_WKB_POINT.itemsize), len(frame), buffers)
    return frame.with_columns(pl.Series(GEOMETRY, array.cast(pa.large_binary())))


def as_plain_columns(frame: pl.DataFrame, epsg: int) -> pl.DataFrame:
    """For formats with no geometry: polygons as `wkt`, and in another CRS, `easting`, `northing`
    and the `crs` itself. They are not named x and y, which Japan's plane systems swap."""
    if GEOMETRY in frame.columns:
        import shapely

        wkt = shapely.to_wkt(shapes(frame, epsg), rounding_precision=8).tolist()
        frame = frame.drop(GEOMETRY).with_columns(pl.Series("wkt", wkt, pl.String))
    if epsg != WGS84 and "lon" in frame.columns:
        x, y = points(frame, epsg)
        frame = frame.with_columns(
            easting=pl.Series(x, nan_to_null=True), northing=pl.Series(y, nan_to_null=True)
        )
    return frame if epsg == WGS84 else frame.with_columns(crs=pl.lit(f"EPSG:{epsg}"))
