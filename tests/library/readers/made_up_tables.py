"""Two made-up boreholes, and ways to write them."""

import io
import json
import zipfile

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from sandboil.api.dataset import stored_form
from sandboil.api.reading import read
from sandboil.core.errors import ReadError

HEADERS = [
    *("borehole_id", "lon", "lat", "water_table_m", "depth_m", "n_value", "fines_pct", "d50_mm"),
    *("unit_weight_kn_m3", "soil"),
]
JAPANESE = [
    *("孔番", "経度", "緯度", "地下水位(m)", "深度（ｍ）", "Ｎ値", "細粒分含有率 Fc(%)"),
    *("平均粒径D50(mm)", "単位体積重量(kN/m³)", "土質名"),
]
ROWS = [
    ["007", 136.22, 36.06, 1.5, 1.3, 4, 15.0, 0.2, 17.5, "sand"],
    ["007", 136.22, 36.06, 1.5, 2.3, 0, 8.0, 0.125, 18.5, "sand"],
    ["007", 136.22, 36.06, 1.5, 3.3, 17, 65.5, 0.04, 18.0, "silt"],
    ["B-2", 136.25, 36.075, 2.25, 1.8, 6, 12.0, 0.3, 19.0, "sand"],
    ["B-2", 136.25, 36.075, 2.25, 4.8, 50, 5.0, 1.234, 20.0, "gravel"],
]


def text(rows=ROWS, headers=HEADERS, separator=",", end="\n", above=()):
    lines = [*above, headers, *rows]
    return "".join(
        separator.join("" if cell is None else str(cell) for cell in line) + end for line in lines
    )


def changed(rows=ROWS, **changes):
    """The rows with a function applied to each named column."""
    functions = [changes.get(name, lambda cell: cell) for name in HEADERS]
    return [[apply(cell) for apply, cell in zip(functions, row, strict=True)] for row in rows]


def renamed(**names):
    return [names.get(name, name) for name in HEADERS]


def first_rows_only(rows=ROWS):
    return [
        row if not at or row[0] != rows[at - 1][0] else [None] * 4 + row[4:]
        for at, row in enumerate(rows)
    ]


def frame(rows=ROWS, headers=HEADERS):
    return pl.DataFrame(rows, headers, orient="row")


def workbook(sheets, finish=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if finish:
        finish(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def parquet(table=None, **settings):
    (frame() if table is None else table).write_parquet(content := io.BytesIO(), **settings)
    return content.getvalue()


def geojson(features, **members):
    listed = [{"type": "Feature", "geometry": each, "properties": own} for each, own in features]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def point_features(rows=ROWS):
    records = [dict(zip(HEADERS, row, strict=True)) for row in rows]
    return [
        ({"type": "Point", "coordinates": [each.pop("lon"), each.pop("lat")]}, each)
        for each in records
    ]


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def load(folder, content, name="log.dat", **options):
    """The name says nothing of the format, which is told from the content."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read(path, **options)


def refusal(folder, content, **options):
    with pytest.raises(ReadError) as caught:
        load(folder, content, **options)
    return str(caught.value)


def slices(dataset):
    return stored_form(dataset).ground(0).slices


def of_holes(dataset):
    """Each borehole's water table, and the depth and N of its tests."""
    ground = stored_form(dataset).ground(0)
    tested = ground.slices.with_columns(hole=ground.runs.owner).drop_nans("n_value")
    return {
        name: (water_m, tested.filter(hole=at).select("depth_m", "n_value").rows())
        for at, (name, water_m) in enumerate(
            ground.boreholes["borehole_id", "water_table_m"].rows()
        )
    }


def problems(dataset, **matching):
    return dataset.problems.filter(**matching).to_dicts()


def assert_same(dataset, clean, but=(), tolerance=1e-9):
    """The same boreholes and slices, and nothing left out."""
    ignored = ["source", "name", *but]
    close = {"rel_tol": 0, "abs_tol": tolerance}
    assert_frame_equal(dataset.boreholes.drop(ignored), clean.boreholes.drop(ignored), **close)
    assert_frame_equal(slices(dataset), slices(clean), **close)
    assert problems(dataset, severity="error") == []


def clean(folder):
    return load(folder, text(), "clean.csv")
