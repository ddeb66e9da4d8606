"""GeoParquet 1.1; plain Parquet for a table with no positions."""

import io
import json
from collections.abc import Iterator
from typing import Any

import polars as pl

from sandboil.geo.layer import GEOMETRY
from sandboil.geo.projection import WGS84, definition
from sandboil.writers.export import Export, Writer
from sandboil.writers.geometry import with_wkb
from sandboil.writers.settings import settings_of

# Rows are not ordered by their results, so only the ranges of these let a reader skip any.
_FILTERED_BY = ("scenario", "method", "pga_g", "borehole_id", "lon", "lat")
_SAMPLE_ROWS = 1000


class _Sink(io.RawIOBase):
    """Takes what is written, to hand it on piece by piece."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, piece: bytes) -> int:  # type: ignore[override]
        self._pieces.append(bytes(piece))
        return len(piece)

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def _metadata(export: Export) -> dict[str, str]:
    metadata = {"sandboil": json.dumps(dict(settings_of(export.outputs.summary)))}
    if export.table.geometry:
        column: dict[str, object] = {"encoding": "WKB", "geometry_types": [export.table.geometry]}
        if export.epsg != WGS84:  # with no `crs`, the standard means longitude and latitude
            column["crs"] = definition(export.epsg).to_json_dict()
        geo = {"version": "1.1.0", "primary_column": GEOMETRY, "columns": {GEOMETRY: column}}
        metadata["geo"] = json.dumps(geo)
    return metadata


def _encodings(frame: pl.DataFrame) -> dict[str, Any]:
    """Values that hardly repeat gain nothing from a dictionary, nor such floats from packing."""
    sample = frame.head(_SAMPLE_ROWS)
    distinct = {x.name: x.dtype for x in sample if 2 * x.n_unique() > len(sample)}
    words = [x.name for x in sample if x.dtype in (pl.String, pl.Int32)]
    return {
        "use_dictionary": [name for name in words if name not in distinct],
        "compression": {
            name: "none" if distinct.get(name) == pl.Float64 else "snappy" for name in frame.columns
        },
        "write_statistics": [name for name in _FILTERED_BY if name in frame.columns],
    }


def _stream(export: Export) -> Iterator[bytes]:
    import pyarrow.parquet as pq

    sink, writer = _Sink(), None
    for frame in export.frames():
        rows = with_wkb(frame, export.epsg) if export.table.geometry else frame
        table = rows.to_arrow()
        if writer is None:
            schema = table.schema.with_metadata(_metadata(export))
            writer = pq.ParquetWriter(sink, schema, **_encodings(rows))
        writer.write_table(table)
        yield sink.take()
    assert writer is not None, "there is always a frame"
    writer.close()
    yield sink.take()


WRITER = Writer(
    name="parquet",
    media_type="application/vnd.apache.parquet",
    extensions=(".parquet", ".geoparquet"),
    stream=_stream,
)
