"""The input formats. A new format is one module and one line here."""

import re

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats import (
    gdal_layers,
    geopackage,
    geotiff,
    jshis_surface_ground,
    memory_frame,
    parquet,
)
from sandboil.readers.formats import json_records as records
from sandboil.readers.formats.ags import reader as ags
from sandboil.readers.formats.cone import bro, gef, usgs
from sandboil.readers.formats.delimited import reader as delimited
from sandboil.readers.formats.fieldwork.xml_document import root_name
from sandboil.readers.formats.japan_boring_xml import attachments
from sandboil.readers.formats.japan_boring_xml import reader as japan_boring_xml
from sandboil.readers.formats.shaking import grid_xml, openquake, usgs_curves
from sandboil.readers.formats.workbook import reader as workbook

# The first to claim a file reads it. Delimited text has no signature, so it comes last.
FORMATS: tuple[Format, ...] = (
    memory_frame.FORMAT,
    *gdal_layers.FORMATS,
    # These go before the table formats, so that a delivery's worksheets are not taken for logs.
    japan_boring_xml.FORMAT,
    attachments.LABORATORY,
    attachments.INDEX,
    *ags.FORMATS,
    gef.FORMAT,
    bro.FORMAT,
    usgs.FORMAT,
    grid_xml.FORMAT,
    attachments.ATTACHMENT,
    geotiff.FORMAT,
    openquake.FORMAT,
    usgs_curves.FORMAT,
    workbook.FORMAT,
    parquet.FORMAT,
    geopackage.FORMAT,
    records.FORMAT,
    jshis_surface_ground.FORMAT,
    delimited.FORMAT,
)

# What is known by its first bytes but is not read, by its entry in the catalogue's `refusal`.
_NOT_READ = {
    "pdf": rb"%PDF",
    "image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP",
    "gzip": rb"\x1f\x8b",
    "7z": rb"7z\xbc\xaf",
    "rar": rb"Rar!\x1a",
    "lzh": rb"..-l[hz][0-9ds]-",
    "tar": rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar",
    "gint": rb"\0\x01\0\0Standard (?:Jet|ACE) DB",
    "markup": rb"(?:\xef\xbb\xbf)?\s*<",
}


def format_of(file: File) -> Format:
    """The format of a file, told from its content."""
    # A database holds so much UTF-16 that it could pass for a text table.
    for candidate in () if re.match(_NOT_READ["gint"], file.head) else FORMATS:
        if candidate.claims(file):
            return candidate
    if file.path.casefold().endswith((".dbf", ".shx", ".prj")):
        raise ReadError(Message("refusal.shapefile_part"))
    cause = Message(f"refusal.{_what_it_is(file)}")
    raise ReadError(Message.sentences(cause, Message("refusal.what_is_read")))


def _what_it_is(file: File) -> str:
    if (root_name(file.head) or "").rpartition(":")[2].casefold() == "diggs":
        return "diggs"
    known = (what for what, start in _NOT_READ.items() if re.match(start, file.head, re.DOTALL))
    return next(known, "unknown")
