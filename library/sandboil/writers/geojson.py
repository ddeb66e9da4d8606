"""GeoJSON, and plain JSON rows."""

import json
from collections.abc import Iterable, Iterator

import polars as pl

from sandboil.core.flags import with_flag_lists
from sandboil.engine.tables import ROW
from sandboil.geo.layer import GEOMETRY
from sandboil.geo.projection import WGS84
from sandboil.writers import geometry
from sandboil.writers.export import Export, Writer, needs_geometry

MEDIA_TYPE = "application/geo+json"


def features(frame: pl.DataFrame, epsg: int = WGS84) -> pl.Series:
    """Each row as the text of a feature, whose id is its `ROW` if it has one.

    Floats keep their point (`0.0`), because GDAL guesses types from the first features.
    """
    if GEOMETRY in frame.columns:
        import shapely

        shape = pl.Series(
            shapely.to_geojson(geometry.shapes(frame, epsg)).tolist(), dtype=pl.String
        )
    else:
        x, y = (pl.Series(each, nan_to_null=True) for each in geometry.points(frame, epsg))
        point = pl.concat_str(
            pl.lit('{"type":"Point","coordinates":['), x, pl.lit(","), y, pl.lit("]}")
        )
        shape = pl.select(point).to_series()
    identity = [pl.lit('"id":'), pl.col(ROW), pl.lit(",")] if ROW in frame.columns else []
    feature = pl.concat_str(
        pl.lit('{"type":"Feature",'),
        *identity,
        pl.lit('"geometry":'),
        shape.fill_null("null"),
        pl.lit(',"properties":'),
        pl.struct(pl.exclude(GEOMETRY, ROW)).struct.json_encode(),
        pl.lit("}"),
    )
    return frame.select(feature).to_series()


def _array(texts: Iterable[pl.Series]) -> Iterator[bytes]:
    yield b"[\n"
    for number, some in enumerate(texts):
        yield (b",\n" if number else b"") + some.str.join(",\n").item().encode()
    yield b"\n]"


def _stream(export: Export) -> Iterator[bytes]:
    head: dict[str, object] = {"type": "FeatureCollection", "name": export.name}
    if export.epsg != WGS84:  # RFC 7946 knows only WGS 84, but GDAL and QGIS heed this
        head["crs"] = {
            "type": "name",
            "properties": {"name": f"urn:ogc:def:crs:EPSG::{export.epsg}"},
        }
    yield json.dumps(head)[:-1].encode() + b', "features": '
    yield from _array(features(frame, export.epsg) for frame in export.frames())
    yield b"}\n"


def _rows(export: Export) -> Iterator[bytes]:
    frames = (geometry.as_plain_columns(frame, export.epsg) for frame in export.frames())
    return _array(with_flag_lists(frame).to_struct().struct.json_encode() for frame in frames)


WRITER = Writer(
    name="geojson",
    media_type=MEDIA_TYPE,
    extensions=(".geojson",),
    stream=_stream,
    refuse=needs_geometry,
)
ROWS_WRITER = Writer(
    name="json", media_type="application/json", extensions=(".json",), stream=_rows
)
