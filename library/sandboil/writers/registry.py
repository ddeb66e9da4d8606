"""The output formats. A new one is one module and one line here."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.writers import csv, gdal, geojson, geopackage, geotiff, parquet, xlsx
from sandboil.writers.export import Export, Writer
from sandboil.writers.report import writer as report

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
        geotiff.WRITER,
        report.WRITER,
    )
}


def writer_for(path: Path) -> Writer:
    """The format that a path's extension names."""
    for writer in WRITERS.values():
        if path.suffix.lower() in writer.extensions:
            return writer
    known = [writer.extensions[0] for writer in WRITERS.values()]
    raise InputError({"output": Message("export.extension", file=path.name, extensions=known)})


def pieces_of(writer: Writer, export: Export) -> Iterator[bytes]:
    """The bytes of a file, a piece at a time. Call `writer.check` first."""
    if writer.stream:
        yield from writer.stream(export)
    elif writer.write:
        with TemporaryDirectory(prefix="sandboil-") as folder:
            path = Path(folder, export.name + writer.extensions[0])
            writer.write(export, path)
            with path.open("rb") as file:
                while piece := file.read(_PIECE_BYTES):
                    yield piece


def save(writer: Writer, export: Export, path: Path) -> None:
    """Write a file. One that is already there is replaced only when the new one is whole."""
    writer.check(export)
    save_pieces(pieces_of(writer, export), path)


def save_pieces(pieces: Iterator[bytes], path: Path) -> None:
    """Write bytes to a path, all or nothing."""
    with TemporaryDirectory(prefix=".sandboil-", dir=path.parent) as folder:
        with (draft := Path(folder, "draft")).open("wb") as file:
            file.writelines(pieces)
        shutil.move(draft, path)
