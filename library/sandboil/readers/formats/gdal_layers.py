"""Shapefile and FlatGeobuf, through GDAL.

GDAL gets bytes in memory under names of ours. They begin with the format's own signature and a
zero byte, which rules out the drivers that follow paths and addresses: those look for text.
"""

import codecs
import io
import posixpath
import re
import warnings
import zipfile
from contextlib import suppress

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.crs import code_of_wkt
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table import frames
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.text import check_encoding, doubt_of, encoding_of

_SHAPES = b"\x00\x00\x27\x0a"
_FLATGEOBUF = b"fgb\x03fgb"
_COMPANION = re.compile(
    r"\.(?:shx|dbf|prj|cpg|sbn|sbx|qix|qpj|qmd|qml|fix|shp\.xml)$", re.IGNORECASE
)
_MAX_DBF_BYTES = 256 * 2**20
_AS_BYTES = "ISO-8859-1"  # gives each byte back unchanged


def _is_companion(file: File) -> bool:
    shapes = _COMPANION.sub(".shp", file.path)
    return shapes != file.path and file.folder.find(shapes) is not None


def _read_shapefile(file: File, options: ReadOptions) -> Logs:
    parts = {"shp": file.content}
    for extension in ("shx", "dbf", "prj", "cpg"):
        found = file.folder.find(f"{posixpath.splitext(file.path)[0]}.{extension}")
        if found and found.entry.size > _MAX_DBF_BYTES:
            raise ReadError(
                Message("source.large_companion", extension=extension, most=_MAX_DBF_BYTES)
            )
        if found:
            parts[extension] = found.content
        elif extension in ("shx", "dbf"):
            raise ReadError(Message("source.no_companion", extension=extension))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for extension in ("shp", "shx", "dbf"):
            archive.writestr(f"layer.{extension}", parts[extension])
    frame, shapes, _ = _layer(packed.getvalue(), Message("source.a_shapefile"), _AS_BYTES)
    frame, doubt = _recoded(frame, _code_page(parts.get("cpg", b"")) or options.encoding)
    crs = code_of_wkt(parts.get("prj", b"").decode("utf-8-sig", "replace"))
    frame = frames.with_geometry(frame, shapes)
    logs = read_table(frames.table_of(frame, file.source, file.stem, options, crs), options)
    if doubt:
        logs.problems.add("warning", "encoding_guessed", doubt, file=file.source)
    return logs


def _read_flatgeobuf(file: File, options: ReadOptions) -> Logs:
    frame, shapes, stated = _layer(_FLATGEOBUF + b"\0" + file.content[8:], "FlatGeobuf")
    crs = stated if not stated or re.fullmatch(r"EPSG:\d+", stated) else code_of_wkt(stated)
    frame = frames.with_geometry(frame, shapes)
    return read_table(frames.table_of(frame, file.source, file.stem, options, crs), options)


def _layer(
    content: bytes, what: str, encoding: str | None = None
) -> tuple[pl.DataFrame, list[bytes | None], str | None]:
    """Attributes, WKB and CRS."""
    import pyogrio

    with parsing(what), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on winding order and the like
        about, table = pyogrio.read_arrow(content, encoding=encoding)
        table.validate(full=True)
        name = about["geometry_name"] or "wkb_geometry"
        shapes = table[name].to_pylist() if name in table.column_names else []
        frame = pl.DataFrame(
            {each: pl.Series(table[each]) for each in table.column_names if each != name}
        )
    return frame, shapes, about["crs"]


def _code_page(cpg: bytes) -> str | None:
    name = cpg.removeprefix(codecs.BOM_UTF8).decode("ascii", "ignore").strip().removeprefix("ANSI ")
    name = {"65001": "utf-8", "88591": "latin-1"}.get(name, f"cp{name}" if name.isdigit() else name)
    with suppress(ValueError):
        check_encoding(name)
        return name
    return None


def _recoded(frame: pl.DataFrame, encoding: str | None) -> tuple[pl.DataFrame, Message | None]:
    """Names and text in their true encoding, and any doubt of that. The format cuts both short."""
    texts = {
        each.name: each.drop_nulls().unique().sort().to_list()
        for each in frame
        if each.dtype == pl.String
    }
    raw = [
        each.encode(_AS_BYTES)
        for each in (*frame.columns, *(text for each in texts.values() for text in each))
    ]
    cut_utf8 = all(_is_cut_utf8(each) for each in raw) and any(
        not each.decode(errors="ignore").isascii() for each in raw
    )
    whole = [each for number, each in enumerate(raw) if number >= frame.width or len(each) < 10]
    used = (
        "utf-8"
        if cut_utf8
        else encoding_of(b"\n".join(raw if b"".join(whole).isascii() else whole), encoding)
    )

    def true_text(text: str) -> str:
        return text.encode(_AS_BYTES).decode(used, "replace").rstrip("\ufffd")

    frame = frame.with_columns(
        pl.col(name).replace(values, [true_text(each) for each in values])
        for name, values in texts.items()
    )
    with parsing(Message("source.a_shapefile")):
        return frame.rename(true_text), None if encoding else doubt_of(b"\n".join(raw), used)


def _is_cut_utf8(raw: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(raw)
    except UnicodeDecodeError:
        return False
    return True


FORMATS = (
    Format("shapefile_part", _is_companion, lambda file, options: Logs()),
    Format("shapefile", lambda file: file.head.startswith(_SHAPES), _read_shapefile),
    Format("flatgeobuf", lambda file: file.head.startswith(_FLATGEOBUF), _read_flatgeobuf),
)
