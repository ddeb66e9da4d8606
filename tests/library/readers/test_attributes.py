"""Layers keep their attributes, in every format. All are made up."""

import geopandas
import numpy as np
import polars as pl
import pytest
import rasterio
import shapely

import sandboil
from sandboil.api.dataset import stored_form
from sandboil.geo.sampling import sample
from tests.library.readers.made_up_tables import load, refusal, text, workbook, zipped

HEADERS = ["name", "code", "Floors (above ground)", "構造", "height"]
ROWS = [["hall", "007", 3, "木造", 9.5], ["hall", "012", 12, "RC", 40.0]]
KEPT = ["name", "code", "Floors_above_ground", "構造", "height"]
PLACES = [(136.2, 36.1), (136.3, 36.2)]
SHAPES = {
    "point": [shapely.Point(place) for place in PLACES],
    "line": [shapely.LineString([(x, y), (x + 0.01, y)]) for x, y in PLACES],
    "polygon": [shapely.box(x, y, x + 0.01, y + 0.01) for x, y in PLACES],
}
POINTS = text(
    [[*row, *place] for row, place in zip(ROWS, PLACES, strict=True)], [*HEADERS, "lon", "lat"]
)


def layer_of(dataset):
    return stored_form(dataset).layer()


def assert_kept(dataset, geometry):
    assert dataset.report["layer"]["geometries"] == [geometry]
    kept = layer_of(dataset).attributes.select(KEPT)
    assert kept.rows() == [tuple(row) for row in ROWS]
    assert kept.dtypes == [pl.String, pl.String, pl.Int64, pl.String, pl.Float64]
    assert dataset.report["unused_columns"] in ([], ["bbox"])  # a nested column is no attribute


@pytest.mark.parametrize("geometry", SHAPES)
@pytest.mark.parametrize("extension", ["geojson", "gpkg", "fgb", "parquet"])
def test_gis_formats_keep_every_attribute_with_its_type(tmp_path, extension, geometry):
    frame = geopandas.GeoDataFrame(ROWS, columns=HEADERS, geometry=SHAPES[geometry], crs=4326)
    path = tmp_path / f"layer.{extension}"
    if extension == "parquet":
        frame.to_parquet(path, write_covering_bbox=True)
    else:
        frame.to_file(path, **{"SPATIAL_INDEX": "NO"} if extension == "fgb" else {})
    assert_kept(sandboil.read(path), geometry)


def test_text_and_workbooks_keep_codes_as_text_and_numbers_as_numbers(tmp_path):
    assert_kept(load(tmp_path, POINTS), "point")
    rows = [[*row, *place] for row, place in zip(ROWS, PLACES, strict=True)]
    assert_kept(load(tmp_path, workbook({"Buildings": [[*HEADERS, "lon", "lat"], *rows]})), "point")
    coded = [[*row, code] for row, code in zip(ROWS, ("54361117", "54362214"), strict=True)]
    assert_kept(load(tmp_path, text(coded, [*HEADERS, "mesh_code"])), "mesh")


def test_codes_that_only_their_spelling_tells_apart_stay_text(tmp_path):
    dataset = load(tmp_path, "lon,lat,block\n136.2,36.1,1.1\n136.3,36.1,1.10\n")
    assert layer_of(dataset).attributes["block"].to_list() == ["1.1", "1.10"]


def test_columns_converts_a_quantity_and_ignores_a_column(tmp_path):
    content = "lon,lat,Pegel,owner\n136.2,36.1,10,Made Up\n136.3,36.1,20,Made Up\n"
    dataset = load(tmp_path, content, columns={"Pegel": "water_table_m:ft", "owner": "ignore"})
    attributes = layer_of(dataset).attributes
    assert attributes["water_table_m"].to_list() == [3.048, 6.096]
    assert ("Pegel" in attributes, "owner" in attributes) == (True, False)


def test_points_beside_logs_are_their_positions_and_their_other_columns_are_not_stored(tmp_path):
    places = "borehole_id,lon,lat,pga_g,Logged by\nA,136.2,36.1,0.3,Made Up\n"
    for listed in (places, places.replace(",pga_g", "").replace(",0.3", "")):
        files = {"places.csv": listed, "tests.csv": "borehole_id,depth_m,n_value\nA,2,4\n"}
        dataset = load(tmp_path, zipped(files))
        assert (dataset.report["kind"], dataset.boreholes["lon"].item()) == ("boreholes", 136.2)
        assert "Made Up" not in str(stored_form(dataset).pieces)


def test_points_beside_logs_that_cannot_be_read_do_not_hide_the_refusal(tmp_path):
    tests = "borehole_id,depth_m,Schläge\nA,2,4\nA,3,5\n"
    files = {"places.csv": "borehole_id,lon,lat\nA,136.2,36.1\n", "tests.csv": tests}
    assert "'Schläge'" in refusal(tmp_path, zipped(files))


def test_points_that_were_meant_as_logs_say_what_they_lack(tmp_path):
    dataset = load(tmp_path, "lon,lat,Schläge\n136.2,36.1,4\n")
    with pytest.raises(sandboil.InputError, match=r"not boreholes.*n_value.*'Schläge'.*`columns`"):
        sandboil.screen(dataset, method="jra2017", pga_g=0.3)


def value_at(dataset, attribute, lon, lat):
    return sample(layer_of(dataset), attribute, np.array([lon]), np.array([lat])).item()


@pytest.mark.parametrize("interleave", ["band", "pixel"])
def test_every_band_of_a_geotiff_is_an_attribute(tmp_path, interleave):
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1, 0, 135, 0, -1, 38)}
    size = {"width": 2, "height": 2, "count": 5, "dtype": "float32", "interleave": interleave}
    with rasterio.open(path := tmp_path / "site.tif", "w", "GTiff", **size, **place) as file:
        file.write(np.array([-10, 200, 250, 7, 9], np.float32)[:, None, None] * np.ones((5, 2, 2)))
        file.descriptions = "elevation_m", "PGA", "Vs30 (m/s)", "", ""
        file.units = "ft", "gal", "m/s", "", ""
    dataset = sandboil.read(path, columns={"band 5": "water_table_m:cm"})
    wanted = {"elevation_m": -3.048, "pga_g": 0.203943, "Vs30_m_s": 250, "band_4": 7}
    wanted["water_table_m"] = 0.09
    found = {
        name: value_at(dataset, name, 136, 37) for name in dataset.report["layer"]["attributes"]
    }
    assert found == pytest.approx(wanted, rel=1e-5)
    with pytest.raises(sandboil.ReadError, match="'yard' is not one of its units"):
        sandboil.read(path, columns={"band 5": "water_table_m:yard"})


def test_j_shis_keeps_its_velocities_beside_its_landforms(tmp_path):
    # Tokyo Station lies in the 250 m cell 5339461132.
    dataset = load(
        tmp_path, "# CODE, JCODE, AVS, ARV\n5339461132, 20, 185.3, 1.9267\n5339461131, 0, -, -\n"
    )
    found = [value_at(dataset, name, 139.767, 35.681) for name in ("landform", "AVS", "ARV")]
    assert found == ["filled_land", 185.3, 1.9267]
    assert value_at(dataset, "AVS", 139.764, 35.681) is None


def test_numbers_are_numbers_under_a_row_of_units_and_with_a_decimal_comma(tmp_path):
    for content in (
        "lon,lat,height\n-,-,-\n136.2,36.1,9.5\n136.3,36.1,40.25\n",
        "lon;lat;height\n136,2;36,1;9,5\n136,3;36,1;40,25\n",
    ):
        assert layer_of(load(tmp_path, content)).attributes["height"].to_list() == [9.5, 40.25]


def test_a_long_code_keeps_its_digits_beside_a_file_with_fractions(tmp_path):
    for name, code in (("a", 12345678901234567), ("b", 1.5)):
        frame = geopandas.GeoDataFrame({"code": [code]}, geometry=SHAPES["polygon"][:1], crs=4326)
        frame.to_parquet(tmp_path / f"{name}.parquet")
    codes = layer_of(sandboil.read(*sorted(tmp_path.iterdir()))).attributes["code"]
    assert codes.to_list() == ["12345678901234567", "1.5"]


def test_j_shis_numbers_may_be_full_width_and_others_are_reported(tmp_path):
    dataset = load(tmp_path, "CODE,JCODE,AVS\n5339461132,20,１８５．３\n5339461131,20,about 200\n")
    assert value_at(dataset, "AVS", 139.767, 35.681) == 185.3
    reported = dataset.problems.select("code", "row", "column", "value").rows()
    assert reported == [("unreadable_value", 3, "AVS", "about 200")]


@pytest.mark.parametrize(
    ("geometries", "attributes"),
    [
        (["point", "line", "polygon"], {"people": 3}),
        (["polygon"], {"N": 3}),
        (["line"], {"pga_g": 0.3}),
        (["line"], {"depth_m": 1.2}),
        (["point"], {"pga_g": 0.3, "water_table_m": 1.5}),
    ],
)
def test_assets_are_kept_whatever_their_geometry_and_attributes(tmp_path, geometries, attributes):
    shapes = [shape for geometry in geometries for shape in SHAPES[geometry]]
    frame = geopandas.GeoDataFrame([attributes] * len(shapes), geometry=shapes, crs=4326)
    frame.to_file(tmp_path / "assets.geojson")
    dataset = sandboil.read(tmp_path / "assets.geojson")
    assert dataset.report["layer"]["geometries"] == geometries
    kept = layer_of(dataset).attributes.select(*attributes)
    assert kept.to_dicts() == [attributes] * len(shapes)


@pytest.mark.parametrize("geometry", SHAPES)
def test_counts_beside_a_growing_number_are_no_log_where_each_row_has_its_own_place(
    tmp_path, geometry
):
    census = {"AREA": np.arange(1.5, 13), "schools": [2, 7, 4] * 4, "clinics": [3, 1, 9, 6] * 3}
    shapes = [shapely.affinity.translate(SHAPES[geometry][0], x / 50) for x in range(12)]
    geopandas.GeoDataFrame(census, geometry=shapes, crs=4326).to_file(tmp_path / "census.gpkg")
    dataset = sandboil.read(tmp_path / "census.gpkg")
    assert layer_of(dataset).attributes["schools"].to_list() == census["schools"]
    headers = dataset.report["reading"][0]["headers"]
    assert {*census} <= {x["header"] for x in headers if x.get("attribute")}
