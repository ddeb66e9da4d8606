"""The output formats. A new one is one module and one line here."""

from collections.abc import Iterator
from pathlib import Path

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.writers import csv, gdal, geojson, geopackage, geotiff, kml, parquet, shapefile, xlsx
from sandboil.writers.disk import save_pieces, scratch_folder
from sandboil.writers.export import Export, Writer
from sandboil.writers.report import writer as report
from sandboil.writers.style import MARK

__all__ = ["WRITERS", "pieces_of", "save", "save_pieces", "sidecar_for", "writer_for"]

_PIECE_BYTES = 2**20

WRITERS: dict[str, Writer] = {
    writer.name: writer
    for writer in (
        csv.WRITER,
        geojson.WRITER,
        geojson.ROWS_WRITER,
        geopackage.WRITER,
        gdal.FLATGEOBUF,
        parquet.WRITER,
        xlsx.WRITER,
        shapefile.WRITER,
        kml.WRITER,
        geotiff.WRITER,
        geotiff.STYLE_WRITER,
        report.WRITER,
    )
}


def writer_for(path: Path) -> Writer:
    """The format that a path's extension names."""
    for writer in WRITERS.values():
        if path.name.lower().endswith(writer.extensions):
            return writer
    known = [writer.extensions[0] for writer in WRITERS.values()]
    raise InputError({"output": Message("export.extension", file=path.name, extensions=known)})


def pieces_of(writer: Writer, export: Export) -> Iterator[bytes]:
    """The bytes of a file, a piece at a time. Call `writer.check` first."""
    if writer.stream:
        yield from writer.stream(export)
    elif writer.write:
        with scratch_folder() as folder:
            path = folder / (export.name + writer.extensions[0])
            writer.write(export, path)
            with path.open("rb") as file:
                while piece := file.read(_PIECE_BYTES):
                    yield piece


def save(writer: Writer, export: Export, path: Path) -> None:
    """Write a file. One that is already there is replaced only when the new one is whole."""
    writer.check(export)
    save_pieces(pieces_of(writer, export), path)
    if sidecar := sidecar_for(path):
        save(writer_for(sidecar), export, sidecar)


def sidecar_for(path: Path) -> Path | None:
    """Where the QGIS style of a GeoTIFF goes, unless a style of the user's own is there."""
    if writer_for(path) is not geotiff.WRITER:
        return None
    style = path.with_suffix(".qml")
    return style if not style.exists() or style.read_bytes().startswith(MARK.encode()) else None
