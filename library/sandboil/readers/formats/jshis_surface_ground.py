"""The surface-ground CSV of J-SHIS: a landform class, AVS and more for each 250 m mesh cell."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.core.names import column_names
from sandboil.geo import landforms
from sandboil.geo.layer import LANDFORM, RESERVED, Band, Layer
from sandboil.geo.mesh_tiles import TILE_CELLS, MeshTiles, place_in_tile
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format, Section, Splitting
from sandboil.readers.options import ReadOptions
from sandboil.readers.text import marked_encoding

_HEADER = re.compile(
    r'^[\ufeff#" ]*CODE[" ]*([,;\t])[" ]*JCODE\b(.*)', re.MULTILINE | re.IGNORECASE
)
_ROW = (
    r'^[" ]*(?<mesh>[3-9][0-9][0-7][0-9][0-7]{2}[0-9]{2}[1-4]{2})(?:\.0+)?[" ]*[,;\t]'
    r'[" ]*(?<jcode>[0-9]{1,2}|-)(?:\.0+)?[" ]*(?:[,;\t](?<rest>.*)|$)'
)
_NOT_A_ROW = r'(?i)^[\ufeff\x1a",;\s]*(?:#|CODE|$)'
_LONGEST_LINE, _MOST_NUMBERS = 4096, 20
# Of two classes for one cell, the one later in this list counts.
_BY_PRECEDENCE = sorted(
    range(len(landforms.CLASSES)),
    key=lambda jcode: (not jcode, landforms.precedence(x := landforms.CLASSES[jcode]), x),
    reverse=True,
)


def _text(file: File, content: bytes) -> str:
    # The encoding of the comments does not matter.
    text = content.decode(marked_encoding(file.head) or "utf-8", "replace")
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def _header(file: File) -> re.Match[str] | None:
    return _HEADER.search(_text(file, file.head).replace("\r", "\n"))


def _read(file: File, options: ReadOptions) -> Logs:
    logs = _tiles(file, _text(file, file.content), 1)
    if logs.layer is None and logs.problems.frame().is_empty():
        raise ReadError(Message("source.header_alone"))
    return logs


def _split(file: File, options: ReadOptions, size: int) -> list[Section]:
    if marked_encoding(file.head) not in (None, "utf-8"):
        raise ReadError(Message("areas.too_wide"))
    sections, start, line = [], 0, 1
    with file.entry.open() as stream:
        while block := stream.read(size) + stream.readline(_LONGEST_LINE):
            sections.append({"start": start, "bytes": len(block), "line": line})
            start, line = start + len(block), line + block.count(b"\n")
    return sections


def _read_section(file: File, options: ReadOptions, section: Section) -> Logs:
    with file.entry.open() as stream:
        stream.seek(section["start"])
        return _tiles(file, _text(file, stream.read(section["bytes"])), section["line"])


def _tiles(file: File, text: str, first_line: int) -> Logs:
    lines = pl.DataFrame({"value": text.replace("\r\n", "\n").replace("\r", "\n").split("\n")})
    rows = (
        lines.with_row_index("row", first_line)
        .with_columns(pl.col("value").str.extract_groups(_ROW).struct.unnest())
        .with_columns(pl.col("mesh").cast(pl.Int64), pl.col("jcode").replace("-", "0").cast(int))
    )
    known = (pl.col("jcode") < len(landforms.CLASSES)).fill_null(False)
    wrong = rows.filter(~known).filter(~pl.col("value").str.contains(_NOT_A_ROW))
    rows = rows.filter(known)
    problems, cause = Problems(), Message("areas.not_a_landform_row")
    problems.add_each(wrong, "error", "broken_row", cause, file=file.source)
    bands = _bands(rows["mesh"], rows["jcode"], _numbers(file, rows, problems)) if len(rows) else ()
    layer = Layer(bands=bands) if bands else None
    return Logs(layer=layer, layer_source=file.source, problems=problems)


def _numbers(file: File, rows: pl.DataFrame, problems: Problems) -> Iterator[pl.Series]:
    """Each column after JCODE that has a number. Its other cells are reported."""
    separator, rest = header.groups() if (header := _header(file)) else (",", "")
    names = column_names(rest.split(separator)[1:][:_MOST_NUMBERS], RESERVED)
    if not names:
        return
    texts = rows["rest"].str.split_exact(separator, len(names) - 1).struct.unnest()
    texts = texts.select(pl.all().str.strip_chars('" '))
    numbers = pl.all() if separator == "," else pl.all().str.replace(",", ".", literal=True)
    for name, text, column in zip(
        names, texts, texts.select(numbers.cast(pl.Float32, strict=False)), strict=True
    ):
        unread = ~column.is_finite().fill_null(False)
        if not unread.all():
            said = rows.select("row", value=text, column=pl.lit(name)).filter(unread)
            said = said.filter(~pl.col("value").is_in(["", "-"]))
            cause = Message("areas.not_a_number")
            problems.add_each(said, "warning", "unreadable_value", cause, file=file.source)
            yield column.set(unread, None).alias(name)


def _bands(mesh: pl.Series, jcode: pl.Series, numbers: Iterable[pl.Series]) -> list[Band]:
    """The landforms, and each further column as numbers. Of two for a cell, the greater counts."""
    tile, place = place_in_tile(mesh.to_numpy())
    codes, tile = np.unique(tile, return_inverse=True)
    ranks = np.zeros((len(codes), TILE_CELLS), np.uint8)
    np.maximum.at(
        ranks, (tile, place), np.argsort(_BY_PRECEDENCE).astype(np.uint8)[jcode.to_numpy()]
    )
    bands = [Band.of(LANDFORM, MeshTiles(codes, np.array(_BY_PRECEDENCE, np.uint8)[ranks]))]
    for column in numbers:
        values = np.full(ranks.shape, np.nan, np.float32)
        np.fmax.at(values, (tile, place), column.to_numpy())
        bands.append(Band.of(column.name, MeshTiles(codes, values)))
    return bands


FORMAT = Format(
    "jshis_landforms", lambda file: bool(_header(file)), _read, Splitting(_split, _read_section)
)
