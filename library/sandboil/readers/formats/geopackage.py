"""GeoPackage, read as the SQLite database that it is: plain tables only, and no SQL of its own."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table import frames
from sandboil.readers.table.file_tables import chosen, read_sheets
from sandboil.readers.table.layout import MAX_CELLS, SourceTable, check_size

_WHAT = Message("source.a_geopackage")
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_EMPTY = 0x10
Values = dict[str, object]


def _read(file: File, options: ReadOptions) -> Sequence[Logs]:
    content = bytearray(file.content)
    content[18:20] = b"\x01\x01"  # a database in memory cannot be in write-ahead mode
    with closing(sqlite3.connect(":memory:")) as database:
        with parsing(_WHAT):
            database.deserialize(content)
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA cell_size_check = ON")
            database.text_factory = partial(bytes.decode, errors="replace")
            contents = _rows(database, "gpkg_contents")
            names = [
                str(each["table_name"])
                for each in contents
                if each["data_type"] in ("features", "attributes")
            ]
        layers = {
            f"{file.source}[{name}]": partial(_table, database, file, name, options)
            for name in chosen(names, options)
            if name != "layer_styles"
        }
        return read_sheets(layers, options)


def _table(
    database: sqlite3.Connection, file: File, name: str, options: ReadOptions
) -> list[SourceTable]:
    with parsing(_WHAT):
        rows = _rows(database, name)
        column, crs = _geometry_column(database, name)
        shapes = [_wkb(row.pop(column, None)) for row in rows]
        frame = frames.with_geometry(frames.frame_of_values(rows), shapes)
    if frame.is_empty():
        raise ReadError(Message("source.empty_layer"))
    source = f"{file.source}[{name}]"
    return [frames.table_of(frame.drop("fid", strict=False), source, name, options, crs)]


def _rows(database: sqlite3.Connection, table: str) -> list[Values]:
    """A stored table. Views, virtual tables and computed columns would run the file's own SQL."""
    stored = "SELECT 1 FROM sqlite_master WHERE name = ? AND type = 'table' AND rootpage > 0"
    if not database.execute(stored, [table]).fetchone():
        raise ReadError(Message("source.view", table=repr(table)))
    columns = [
        name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", [table])
    ]
    query = f"SELECT {', '.join(map(_quoted, columns))} FROM {_quoted(table)}"
    most = MAX_CELLS // 4
    rows = database.execute(query).fetchmany(most // len(columns) + 1)
    check_size(len(rows), len(columns), most)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _geometry_column(database: sqlite3.Connection, table: str) -> tuple[str, str | None]:
    """The column's name and CRS; an empty name for a table of attributes."""
    listed = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'")
    for layer in _rows(database, "gpkg_geometry_columns") if listed.fetchone() else []:
        if layer["table_name"] == table:
            codes = [
                f"EPSG:{each['organization_coordsys_id']}"
                for each in _rows(database, "gpkg_spatial_ref_sys")
                if each["srs_id"] == layer["srs_id"] and str(each["organization"]).upper() == "EPSG"
            ]
            return str(layer["column_name"]), codes[0] if codes else None
    return "", None


def _wkb(blob: object) -> bytes | None:
    """The WKB behind GeoPackage's own header, whose fourth byte gives its length."""
    if not isinstance(blob, bytes) or len(blob) < 8 or blob[3] & _EMPTY:
        return None
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]


FORMAT = Format("geopackage", lambda file: file.head.startswith(b"SQLite format 3\0"), _read)
