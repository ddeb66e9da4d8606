"""A zipped Shapefile in UTF-8, with a QGIS style and the full names of its columns."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.layer import GEOMETRY
from sandboil.writers import gdal, style
from sandboil.writers.csv import csv_pieces
from sandboil.writers.export import Export, Writer, needs_geometry
from sandboil.writers.settings import settings_table

MOST_ROWS = 500_000  # with every column, more could pass the format's 2 GB
_NAME_BYTES, _TEXT_BYTES, _MOST_PARTS = 10, 254, 9
_LARGEST = 1e22  # a number is stored as 24 characters of text
# Where the first ten letters of a name would mislead, or be those of another column.
_SHORT_NAMES = {
    "borehole_id": "hole_id",
    "boreholes_used": "holes_used",
    "boreholes_very_low": "n_very_low",
    "boreholes_low": "n_low",
    "boreholes_high": "n_high",
    "boreholes_very_high": "n_very_hi",
    "boreholes_undetermined": "n_undeterm",
    "displacement_mine_m": "d_mine_m",
    "displacement_hamada_m": "d_hamada_m",
    "displacement_zhang_m": "d_zhang_m",
    "landform_tendency": "tendency",
    "p_pl_over_5": "p_pl_5",
    "p_pl_over_15": "p_pl_15",
    "post_cyclic_strength_ratio": "su_ratio",
    "post_cyclic_stiffness_ratio": "g_ratio",
    "return_period_first_yr": "rp_first",
    "return_period_pl5_yr": "rp_pl5",
    "return_period_pl15_yr": "rp_pl15",
    "sigma_v_eff_logged_kpa": "sv_eff_log",
    "water_table_rise_m": "water_rise",
}


def _refuse(export: Export) -> None:
    needs_geometry(export)
    if export.count > MOST_ROWS:
        raise InputError({"f": Message("export.many_shapes", most=MOST_ROWS, count=export.count)})


def _parts(name: str, texts: Iterable[tuple[int, int]]) -> list[pl.Expr]:
    """A text column in as many fields as it needs, given its greatest sizes in bytes and letters.
    GDAL would cut it off, and a borehole's `flags` are often too long."""
    size, letters = map(max, zip(*texts, strict=True))
    if size <= _TEXT_BYTES:
        return [pl.col(name)]
    step = _TEXT_BYTES if name == "flags" else _TEXT_BYTES // 4  # a letter takes up to 4 bytes
    if letters > step * _MOST_PARTS:
        raise InputError({"f": Message("export.long_text", column=name, letters=letters)})
    return [pl.col(name).str.slice(start, step) for start in range(0, letters, step)]


def _fields(export: Export) -> dict[str, tuple[str, pl.Expr]]:
    """Each field's column and values, by its short name."""
    schema = {x: export.table.schema[x] for x in export.kept_columns if x != GEOMETRY}
    sizes: dict[str, list[tuple[int, int]]] = {x: [] for x in schema if schema[x] == pl.String}
    for frame in export.frames():
        for name, seen in sizes.items():
            lengths = frame[name].str.len_bytes(), frame[name].str.len_chars()
            size, letters = (int(x.fill_null(0).to_numpy().max(initial=0)) for x in lengths)
            seen.append((size, letters))
    fields: dict[str, tuple[str, pl.Expr]] = {}
    for name, kind in schema.items():
        parts = _parts(name, sizes[name]) if name in sizes else [pl.col(name)]
        if kind == pl.Float64:
            parts = [pl.col(name).clip(-_LARGEST, _LARGEST)]
        for part in parts:
            short = stem = _cut(_SHORT_NAMES.get(name, name), _NAME_BYTES)
            number = 1
            while short.casefold() in map(str.casefold, fields):
                number += 1
                short = f"{_cut(stem, _NAME_BYTES - 1 - len(str(number)))}_{number}"
            fields[short] = name, part
    return fields


def _cut(name: str, size: int) -> str:
    return name.encode()[:size].decode(errors="ignore")


def _write(export: Export, path: Path) -> None:
    fields, folder = _fields(export), path.parent
    values = {short: part for short, (_, part) in fields.items()}
    frames = (frame.select(GEOMETRY, **values) for frame in gdal.with_geometry(export))
    options = {"ENCODING": "UTF-8", "RESIZE": "YES", "DBF_DATE_LAST_UPDATE": "2000-01-01"}
    layer = folder / f"{export.name}.shp"
    gdal.write_table(export, frames, layer, driver="ESRI Shapefile", layer_options=options)
    if export.columns is None:
        layer.with_suffix(".qml").write_bytes(style.vector_style(export).encode())
    notes = {
        "columns": [pl.DataFrame({"field": [*fields], "column": [x for x, _ in fields.values()]})],
        "settings": [settings_table(export.outputs.summary)],
    }
    if "scenarios" in export.outputs.tables:
        notes["scenarios"] = list(export.outputs.table("scenarios").frames())
    for name, table in notes.items():
        (folder / f"{name}.csv").write_bytes(b"".join(csv_pieces(table)))
    _pack(sorted(folder.iterdir()), path)


def _pack(files: list[Path], path: Path) -> None:
    with ZipFile(path, "w") as archive:
        for file in files:
            entry = ZipInfo(file.name)  # with a fixed date: the same result, the same bytes
            entry.compress_type, entry.external_attr = ZIP_DEFLATED, 0o644 << 16
            with file.open("rb") as source, archive.open(entry, "w") as packed:
                shutil.copyfileobj(source, packed)


WRITER = Writer(
    name="shp",
    media_type="application/zip",
    extensions=(".shp.zip", ".zip"),
    write=_write,
    refuse=_refuse,
    load=lambda export: 10 * export.count,  # every number is written as text, and then packed
)
