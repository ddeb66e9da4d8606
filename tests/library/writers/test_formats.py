import csv
import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import openpyxl
import polars as pl
import pyarrow.parquet as pq
import pyogrio
import pytest
import rasterio
import shapely
from lxml import etree
from polars.testing import assert_frame_equal
from pyproj import Transformer

import sandboil
from sandboil.writers import export, geopackage, xlsx
from tests.library.analysis.places import borehole, box, geojson

WORLD = (-180, -90, 180, 90)
AWKWARD = ["=1+1", "@SUM(A1)", "-2", '福井 "B,1"', "007"]


@pytest.fixture(scope="module")
def result():
    # The first twenty-five have a PL of 0, to mislead a reader that guesses types.
    logs = [borehole(f"firm {n}", 136.2 + n / 1000, 36.05, 50) for n in range(25)]
    logs += [borehole(name, 136.2 + n / 500, 36.06) for n, name in enumerate(AWKWARD)]
    logs += [borehole("nowhere", None, None), {"borehole_id": "empty", "tests": []}]
    return sandboil.screen(logs, method=["konno", "jra2017"], pga_g=0.2)


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    path = tmp_path_factory.mktemp("wards") / "wards.geojson"
    path.write_bytes(geojson(box(136.1, 36, 136.3, 36.1, name="中央")))
    logs = [borehole("a", 136.2, 36.06), borehole("b", 136.23, 36.05, 12)]
    return {
        name: sandboil.hazard_map(
            logs, method="jra2017", pga_g=[0.2, 0.4], districts=path, **{name: 250}
        )
        for name in ("mesh_m", "grid_m")
    }


def by_gdal(path, layer=None):
    meta, table = pyogrio.read_arrow(path, layer=layer)
    name = meta["geometry_name"] or "wkb_geometry"
    shapes = shapely.from_wkb(table[name].to_pylist())
    return pl.from_arrow(table.drop_columns(name)), shapes, meta["crs"]


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "geojson"])
@pytest.mark.parametrize("table", ["boreholes", "slices", "agreement"])
def test_gdal_reads_the_same_values_and_types(result, tmp_path, extension, table):
    bbox = WORLD if extension == "fgb" else None
    result.write(path := tmp_path / f"out.{extension}", table, bbox=bbox)
    (found, shapes, crs), expected = by_gdal(path, table), result.table(table, bbox=bbox)
    if extension == "geojson":  # which has no type for a column that is all null
        expected = expected.select(column for column in expected if column.count())
    assert_frame_equal(found.select(expected.columns), expected, check_exact=True)
    assert crs == "EPSG:4326"
    np.testing.assert_array_equal(shapely.get_x(shapes), expected["lon"].to_numpy())


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "geojson"])
def test_a_plane_system_is_written_east_first(result, tmp_path, extension):
    result.write(
        path := tmp_path / f"out.{extension}", crs="EPSG:6674", borehole_id="007", scenario=0
    )
    _, (point,), crs = by_gdal(path, "boreholes")
    north, east = Transformer.from_crs(4326, 6674).transform(36.06, 136.208)
    assert (crs, point.x, point.y) == ("EPSG:6674", pytest.approx(east), pytest.approx(north))


def unpacked(path, name):
    with zipfile.ZipFile(path) as archive:
        return pl.read_csv(archive.read(name))


def test_a_shapefile_keeps_every_value_and_says_which_column_each_field_is(result, tmp_path):
    result.write(path := tmp_path / "out.zip")
    (found, shapes, crs), expected = by_gdal(path), result.boreholes
    names = dict(unpacked(path, "columns.csv").iter_rows())
    assert list(names) == found.columns
    # The format cannot tell empty text from none.
    expected = expected.with_columns(pl.col(pl.String).replace("", None))
    assert_frame_equal(found.rename(names), expected, abs_tol=1e-14, rel_tol=1e-14)
    assert (crs, shapes[-1]) == ("EPSG:4326", None)


def test_a_shapefile_continues_long_text_in_further_fields(tmp_path):
    name = "福井市の長い地点名" * 20
    result = sandboil.screen([borehole(name, 136, 36)], method="jra2017", pga_g=0.2)
    result.write(path := tmp_path / "out.zip")
    fields = unpacked(path, "columns.csv").filter(column="borehole_id")["field"].to_list()
    assert fields == ["hole_id", "hole_id_2", "hole_id_3"]
    assert "".join(by_gdal(path)[0].select(fields).row(0)) == name


def test_a_shapefile_does_not_cut_a_huge_number_down_to_a_small_one(tmp_path):
    result = sandboil.screen([borehole("rock hard", 136, 36, 300)], method="aij2019", pga_g=0.2)
    result.write(path := tmp_path / "out.zip", "slices")
    assert result.slices["resistance"].max() > 1e8
    assert by_gdal(path)[0]["resistance"].to_list() == pytest.approx(
        result.slices["resistance"].to_list()
    )


def test_kml_has_a_folder_for_each_scenario_and_shows_one(result, tmp_path):
    result.write(path := tmp_path / "out.kml", language="ja")
    folders = etree.parse(path).findall(".//{*}Folder")
    assert [(x.findtext("{*}name"), x.findtext("{*}visibility")) for x in folders] == [
        ("#0 今野らの式 · 0.2 g", "0"),
        ("#1 道路橋示方書 (2017) · 0.2 g、cw = 1", "1"),
    ]
    (found, shapes, _), expected = by_gdal(path, 1), result.table("boreholes", scenario=1)
    for name in ("borehole_id", "pl", "pl_class"):
        assert found[name].to_list() == expected[name].to_list()
    np.testing.assert_array_equal(shapely.get_y(shapes), expected["lat"].to_numpy())


def test_kml_keeps_markup_in_a_name_as_text(tmp_path):
    name = "<b>A&B</b>]]>"
    result = sandboil.screen([borehole(f"{name}\x01", 136, 36)], method="jra2017", pga_g=0.2)
    result.write(path := tmp_path / "out.kml")
    assert etree.parse(path).findtext(".//{*}Placemark/{*}name") == f"{name}\ufffd"


def test_geoparquet_states_its_geometry_crs_and_settings(result, tmp_path):
    result.write(path := tmp_path / "out.parquet", crs="EPSG:6674")
    found, metadata = pl.read_parquet(path), pq.read_metadata(path).metadata
    assert_frame_equal(found.drop("geometry"), result.boreholes, check_exact=True)
    assert found["geometry"].is_null().to_list() == found["lon"].is_null().to_list()
    column = json.loads(metadata[b"geo"])["columns"]["geometry"]
    assert (column["encoding"], column["crs"]["id"]["code"]) == ("WKB", 6674)
    assert json.loads(metadata[b"sandboil"])["pga_g"] == "0.2"


def test_a_geopackage_holds_boreholes_first_then_slices_settings_and_scenarios(result, tmp_path):
    result.write(path := tmp_path / "out.gpkg")
    assert list(pyogrio.list_layers(path)[:4, 0]) == [
        "boreholes",
        "slices",
        "settings",
        "scenarios",
    ]
    with closing(sqlite3.connect(path)) as database:
        settings = dict(database.execute("select name, value from settings"))
        scenarios = database.execute("select scenario, method, pga_g from scenarios").fetchall()
    assert scenarios == [(0, "konno", 0.2), (1, "jra2017", 0.2)]
    assert settings["dataset_hash"] == result.summary["dataset"]["hash"]


def test_a_geopackage_says_when_it_leaves_the_slices_out(result, tmp_path, monkeypatch):
    monkeypatch.setattr(geopackage, "MOST_SLICES", 10)
    result.write(path := tmp_path / "out.gpkg")
    assert "slices" not in pyogrio.list_layers(path)[:, 0]
    assert "slices_left_out" in pyogrio.read_arrow(path, layer="settings")[1]["name"].to_pylist()


def test_csv_opens_in_japanese_excel_and_holds_no_formula(result, tmp_path):
    result.write(path := tmp_path / "out.csv", scenario=0)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfborehole_id,")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [row["borehole_id"] for row in rows[25:30]] == [
        "'=1+1",
        "'@SUM(A1)",
        "'-2",
        *AWKWARD[3:],
    ]
    assert (rows[0]["pl"], rows[-1]["pl"]) == ("0.0", "")
    assert [float(row["pl"]) for row in rows[:-1]] == result.boreholes["pl"][:31].to_list()


def test_xlsx_keeps_text_as_text(result, tmp_path):
    result.write(path := tmp_path / "out.xlsx", scenario=0)
    book = openpyxl.load_workbook(path)
    header, *rows = book["boreholes"].iter_rows()
    assert [(row[0].value, row[0].data_type) for row in rows[25:30]] == [(x, "s") for x in AWKWARD]
    column = [cell.value for cell in header].index("pl")
    assert rows[25][column].value == pytest.approx(result.boreholes["pl"][25], rel=1e-15)
    assert ("pga_g", "0.2") in book["settings"].values


def test_a_format_that_cannot_hold_a_result_says_so_and_spoils_no_file(
    result, tmp_path, monkeypatch
):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 10)
    (path := tmp_path / "out.xlsx").write_text("before")
    with pytest.raises(sandboil.InputError, match="holds 10 rows, and this has 64"):
        result.write(path)
    assert path.read_text() == "before"
    for name, options, cause in [
        ("out.tif", {}, "Only the cells"),
        ("out.fgb", {}, "the 4 rows that have no position"),
        ("out.shp", {}, "must end in one of"),
        ("out.kml", {"crs": "EPSG:6674"}, "always in longitude and latitude"),
        ("out.html", {"title": "x" * 201}, "title: Must be text of at most 200"),
        ("out.gpkg", {"crs": "+proj=merc"}, "EPSG code"),
    ]:
        with pytest.raises(sandboil.InputError, match=cause):
            result.write(tmp_path / name, **options)


@pytest.mark.parametrize(
    "extension", ["csv", "json", "geojson", "gpkg", "fgb", "parquet", "xlsx", "shp.zip", "kml"]
)
def test_files_are_repeatable_and_may_be_empty_or_in_many_frames(
    result, tmp_path, extension, monkeypatch
):
    monkeypatch.setattr(export, "_FRAME_ROWS", 16)
    paths = [tmp_path / f"{name}.{extension}" for name in ("a", "b", "empty")]
    result.write(paths[0], bbox=WORLD)
    result.write(paths[1], bbox=WORLD)
    result.write(paths[2], borehole_id="no such")
    assert paths[0].read_bytes() == paths[1].read_bytes()

    def rows(path):
        read = {"json": lambda p: json.loads(p.read_bytes()), "parquet": pl.read_parquet}.get(
            extension
        )
        if extension == "kml":
            return path.read_text("utf-8").count("<Placemark>")
        if extension == "xlsx":
            return openpyxl.load_workbook(path)["boreholes"].max_row - 1
        return len(read(path) if read else pyogrio.read_arrow(path, layer=0)[1])

    assert [rows(paths[0]), rows(paths[2])] == [60, 0]


@pytest.mark.parametrize("cells", ["mesh_m", "grid_m"])
def test_a_geotiff_has_each_cell_s_value_at_its_place_and_nothing_elsewhere(
    mapped, tmp_path, cells
):
    mapped[cells].write(path := tmp_path / "map.tif")
    table = mapped[cells].table("cells")
    with rasterio.open(path) as raster:
        assert raster.crs.to_epsg() == {"mesh_m": 4326, "grid_m": 32653}[cells]
        assert raster.descriptions == (
            "pl, scenario 0: jra2017, pga_g=0.2",
            "pl, scenario 1: jra2017, pga_g=0.4",
        )
        project = Transformer.from_crs(4326, raster.crs.to_epsg(), always_xy=True).transform
        for cell in table.iter_rows(named=True):
            (values,) = raster.sample([project(cell["lon"], cell["lat"])])
            assert values[cell["scenario"]] == pytest.approx(cell["value"], rel=1e-6)
        bands = raster.read(masked=True)
    assert bands.count() == len(table) < bands.size


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "geojson"])
@pytest.mark.parametrize("table", ["cells", "districts"])
def test_gdal_reads_polygons(mapped, tmp_path, extension, table):
    mapped["mesh_m"].write(path := tmp_path / f"out.{extension}", table)
    (found, shapes, _), expected = by_gdal(path, table), mapped["mesh_m"].table(table)
    # GeoJSON has no type for a column that is all null.
    typed = [x.name for x in expected.drop("geometry") if x.count() or extension != "geojson"]
    assert_frame_equal(found.select(typed), expected.select(typed))
    assert shapely.equals_exact(
        shapes, shapely.from_wkb(expected["geometry"].to_numpy()), 1e-12
    ).all()


def test_a_geotiff_s_style_is_renewed_unless_the_user_has_saved_their_own(mapped, tmp_path):
    style = tmp_path / "map.qml"
    for scenario, band in ((None, "2"), (0, "1")):
        mapped["mesh_m"].write(tmp_path / "map.tif", scenario=scenario)
        assert etree.parse(style).xpath("//rasterrenderer/@band") == [band]
    style.write_text("<qgis>mine</qgis>")
    mapped["mesh_m"].write(tmp_path / "map.tif")
    assert style.read_text() == "<qgis>mine</qgis>"


@pytest.mark.parametrize("extension", ["kml", "zip"])
def test_a_district_keeps_its_hole_and_its_japanese_name(tmp_path, extension):
    ring = shapely.box(136.1, 36, 136.3, 36.1).difference(shapely.box(136.15, 36.02, 136.2, 36.04))
    feature = {
        "type": "Feature",
        "properties": {"name": "中央"},
        "geometry": ring.__geo_interface__,
    }
    (wards := tmp_path / "wards.geojson").write_bytes(geojson(feature))
    result = sandboil.hazard_map(
        [borehole("a", 136.2, 36.06)], method="konno", pga_g=0.3, districts=wards
    )
    result.write(path := tmp_path / f"out.{extension}", "districts")
    found, (shape,), _ = by_gdal(path)
    assert found["district"].to_list() == ["中央"]
    assert shape.equals(ring)


def test_a_polygon_beyond_the_reach_of_the_crs_has_no_geometry(tmp_path):
    (wards := tmp_path / "wards.geojson").write_bytes(
        geojson(box(-50, -1, -49, 1), box(39, 0, 40, 1))
    )
    result = sandboil.hazard_map(
        [borehole("a", 136, 36)], method="konno", pga_g=0.3, districts=wards
    )
    result.write(path := tmp_path / "out.geojson", "districts", crs="EPSG:32637")
    features = json.loads(path.read_bytes())["features"]
    assert [each["geometry"] is None for each in features] == [True, False]
