"""The input formats. A new format is one module and one line here."""

import re

from sandboil.core.errors import ReadError
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats import gdal_layers, geopackage, parquet
from sandboil.readers.formats import json_records as records
from sandboil.readers.formats.ags import reader as ags
from sandboil.readers.formats.delimited import reader as delimited
from sandboil.readers.formats.exchange import attachments
from sandboil.readers.formats.exchange import reader as exchange
from sandboil.readers.formats.workbook import reader as workbook

# The first to claim a file reads it. Delimited text has no signature, so it comes last.
FORMATS: tuple[Format, ...] = (
    *gdal_layers.FORMATS,
    # These go before the table formats, so that a delivery's worksheets are not taken for logs.
    exchange.FORMAT,
    attachments.LABORATORY,
    attachments.INDEX,
    ags.FORMAT,
    attachments.ATTACHMENT,
    workbook.FORMAT,
    parquet.FORMAT,
    geopackage.FORMAT,
    records.FORMAT,
    delimited.FORMAT,
)

_READ = (
    "Sandboil reads CSV, TSV, xlsx, xls, ods, Parquet, JSON, GeoJSON, GeoPackage, Shapefile, "
    "FlatGeobuf, Japanese borehole XML and AGS4, loose or in a zip."
)
_TYPE_IT = "Put its numbers into a table."
_REPACK = "Unpack it, or pack it as a zip."
_NOT_READ = (
    (rb"%PDF", f"a PDF. {_TYPE_IT}"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP", f"an image. {_TYPE_IT}"),
    (rb"II[*+]\0|MM\0[*+]", "a TIFF image. Give a shake map as points, polygons or mesh codes."),
    (rb"\x1f\x8b", f"a gzip archive. {_REPACK}"),
    (rb"7z\xbc\xaf", f"a 7z archive. {_REPACK}"),
    (rb"Rar!\x1a", f"a RAR archive. {_REPACK}"),
    (rb"..-l[hz][0-9ds]-", f"an LZH archive. {_REPACK}"),
    (
        rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar",
        f"a tar, bzip2, xz or zstd archive. {_REPACK}",
    ),
    (rb"(?:\xef\xbb\xbf)?\s*<", "XML or HTML of another kind than borehole logs."),
)


def format_of(file: File) -> Format:
    """The format of a file, told from its content."""
    for candidate in FORMATS:
        if candidate.claims(file):
            return candidate
    for signature, what in _NOT_READ:
        if re.match(signature, file.head, re.DOTALL):
            raise ReadError(f"The file is {what} {_READ}")
    if file.path.casefold().endswith((".dbf", ".shx", ".prj")):
        raise ReadError("This is one part of a Shapefile: zip it with its .shp and the rest.")
    raise ReadError(f"The format is not known, or the text is not in columns. {_READ}")
