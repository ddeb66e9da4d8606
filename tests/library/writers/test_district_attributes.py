"""Districts and outlines carry the attributes of their layer into every format."""

import geopandas
import polars as pl
import pytest
from lxml import html

import sandboil
from tests.library.analysis.places import borehole, box, geojson

CODES = ["01102", "27127"]
# Names that a format, a spreadsheet or the table itself would take for something else.
AWKWARD = {"fid": 7, "PL_MAX": "x", "=SUM(A1)": "=1+1", 'a"{b}<': "y", "^.*$": "z", "scenario": 9}
AWKWARD |= {"OGC_FID": "text", "世帯数（推計）": 120, "世帯数（実数）": 130}


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    wards = [
        box(west, 35, west + 0.1, 36, name="北区", prefecture="made up", code=code, **AWKWARD)
        for west, code in zip((139.6, 139.7), CODES, strict=True)
    ]
    (path := tmp_path_factory.mktemp("wards") / "wards.geojson").write_bytes(geojson(*wards))
    logs = [borehole("loose", 139.65, 35.6, 3), borehole("dense", 139.75, 35.6, 50)]
    return sandboil.hazard_map(logs, method="jra2017", pga_g=0.3, districts=path, outlines=path)


def test_two_districts_of_one_name_are_told_apart_by_their_code(mapped, tmp_path):
    districts = mapped.table("districts")
    assert districts["district", "code"].rows() == [("北区", code) for code in CODES]
    assert (districts["pl_max"] > 15).to_list() == [True, False]
    assert mapped.table("outlines")["code"].to_list() == CODES
    mapped.write(tmp_path / "report.html")
    rows = html.parse(tmp_path / "report.html").xpath("//table[@id='districts']/tr/th")
    assert [row.text_content() for row in rows] == [f"北区 {code}" for code in CODES]


def test_an_attribute_never_replaces_a_result_or_becomes_a_formula(mapped, tmp_path):
    mapped.write(tmp_path / "districts.csv", "districts")
    row = pl.read_csv(tmp_path / "districts.csv").row(0, named=True)
    assert (row["scenario"], row["scenario_2"], row["PL_MAX_2"]) == (0, 9, "x")
    assert (row["SUM_A1"], row["a_b"], row["column"]) == ("'=1+1", "y", "z")


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "geojson", "shp.zip", "parquet"])
def test_gis_formats_hold_the_attributes(mapped, tmp_path, extension):
    mapped.write(path := tmp_path / f"districts.{extension}", "districts")
    if extension == "parquet":
        found = geopandas.read_parquet(path)
    else:
        found = geopandas.read_file(path, layer=0)
    assert found["code"].tolist() == CODES
    assert [found[name][0] for name in found if name.startswith("世帯")] == [120, 130]
