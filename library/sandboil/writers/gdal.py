"""FlatGeobuf, and the path through GDAL that GeoPackage shares."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.layer import GEOMETRY
from sandboil.writers.disk import cut_short
from sandboil.writers.export import Export, Writer, needs_geometry
from sandboil.writers.geometry import with_wkb

_GDAL_SETTINGS = {
    "OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z",  # so that the same result gives the same bytes
    "OGR_GPKG_MAX_RAM_USAGE_RTREE": str(64 * 2**20),
    "OGR_SQLITE_SYNCHRONOUS": "OFF",
    "OGR_SQLITE_JOURNAL": "OFF",
}


def write_layer(frames: Iterator[pl.DataFrame], path: Path, **options: Any) -> None:
    """Stream frames into one layer of a file in a scratch folder."""
    import pyarrow as pa
    import pyogrio

    pyogrio.set_gdal_config_options(_GDAL_SETTINGS)
    failures: list[BaseException] = []
    sizes: list[int] = []

    def batches(tables: Iterator[Any]) -> Iterator[Any]:
        # GDAL would turn an exception into its own, and hide the cause.
        try:
            for table in tables:
                sizes.append(len(table))
                yield from table.to_batches()
        except BaseException as error:
            failures.append(error)

    tables = (frame.to_arrow() for frame in frames)
    first = next(tables)
    reader = pa.RecordBatchReader.from_batches(
        first.schema, batches(itertools.chain([first], tables))
    )
    try:
        pyogrio.write_arrow(reader, path, **options)
        # GDAL reports no error when a full disk cuts a file short as it is closed.
        with pyogrio.open_arrow(path, layer=options["layer"], use_pyarrow=True) as (_, written):
            found = sum(map(len, written))
    except (RuntimeError, OSError, ValueError) as error:
        raise cut_short(path.parent, error) from error
    if failures:
        raise failures[0]
    if found != sum(sizes):
        raise cut_short(path.parent, Message("export.rows_missing", found=found, count=sum(sizes)))


def with_geometry(export: Export) -> Iterator[pl.DataFrame]:
    """An export's frames, as GDAL takes them."""
    return (with_wkb(frame, export.epsg) for frame in export.frames())


def write_table(export: Export, frames: Iterator[pl.DataFrame], path: Path, **options: Any) -> None:
    """Write an export's frames as a layer named after its table."""
    write_layer(
        frames,
        path,
        layer=export.name,
        geometry_name=GEOMETRY,
        geometry_type=export.table.geometry,
        crs=f"EPSG:{export.epsg}",
        **options,
    )


def _refuse(export: Export) -> None:
    """FlatGeobuf can store a row with no geometry, but GDAL's Arrow reader then garbles it."""
    needs_geometry(export)
    placed = replace(export.selection, bbox=export.selection.bbox or (-180, -90, 180, 90))
    if unplaced := export.count - export.table.count(placed):
        raise InputError({"f": Message("export.unplaced", count=unplaced)})


def _placed(frame: pl.DataFrame) -> pl.DataFrame:
    if frame[GEOMETRY].has_nulls():
        raise InputError({"crs": Message("export.beyond_crs")})
    return frame


def _write(export: Export, path: Path) -> None:
    frames = map(_placed, with_geometry(export))
    # An index would reorder the rows, and hold them all in memory.
    write_table(export, frames, path, driver="FlatGeobuf", layer_options={"SPATIAL_INDEX": "NO"})


FLATGEOBUF = Writer(
    name="fgb",
    media_type="application/vnd.flatgeobuf",
    extensions=(".fgb",),
    write=_write,
    refuse=_refuse,
)
