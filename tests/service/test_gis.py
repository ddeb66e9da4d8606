"""Real GIS clients against the running server."""

import io
import json
import subprocess

import polars as pl
import pyogrio
import pytest
import rasterio
from owslib.ogcapi.features import Features
from polars.testing import assert_frame_equal

from tests.gis import real_qgis


@pytest.fixture(scope="module")
def dataset(api, city):
    return api.upload(city, ("empty.csv", b"borehole_id,depth_m,n_value\nno tests,,\n"))


@pytest.fixture(scope="module")
def job(api, dataset):
    # The first scenario has a PL of 0 everywhere, to mislead a client that guesses types.
    return api.run("screening", dataset=dataset, method="konno", pga_g=[0.01, 0.2, 0.3, 0.4])


def as_csv(api, job, table="boreholes", **query):
    found = pl.read_csv(io.BytesIO(api.download(job, table, **query)), infer_schema_length=None)
    return found.select(column for column in found if column.count()).drop("wkt", strict=False)


def assert_same(table, expected):
    found = pl.from_arrow(table.select(expected.columns))
    blank = pl.col(pl.String).replace("", None)  # which xlsx cannot tell from null
    assert_frame_equal(
        found.with_columns(blank), expected.with_columns(blank), check_dtypes=False, rel_tol=1e-14
    )


@pytest.mark.parametrize("f", ["gpkg", "fgb", "geojson", "xlsx"])
def test_gdal_reads_each_download_as_the_csv(api, job, tmp_path, f):
    placed = {"bbox": "-180,-90,180,90"} if f == "fgb" else {}
    (path := tmp_path / f"out.{f}").write_bytes(api.download(job, f=f, **placed))
    assert_same(pyogrio.read_arrow(path, layer="boreholes")[1], as_csv(api, job, **placed))


def test_parquet_and_json_equal_the_csv(api, job):
    expected = as_csv(api, job)
    assert_same(api.table(job).to_arrow(), expected)
    rows = api.get(f"/jobs/{job}/results/boreholes?f=json&columns=pl,flags").json()
    assert [row["pl"] for row in rows] == expected["pl"].to_list()
    assert list(rows[0]) == ["lon", "lat", "pl", "flags"]


def test_downloads_are_filtered(api, job):
    whole = api.table(job)
    found = api.table(job, scenario="1,3", bbox="135,37,135.03,37.03")
    inside = (pl.col("lon") <= 135.03) & (pl.col("lat") <= 37.03)
    assert_frame_equal(found, whole.filter(inside, pl.col("scenario").is_in([1, 3])))
    slices = api.table(job, "slices", borehole_id=["EX-007", "EX-100"], scenario=2)
    summed = slices.group_by("borehole_id", maintain_order=True).agg(pl.col("pl_part").sum())
    expected = whole.filter(pl.col("borehole_id").is_in(["EX-007", "EX-100"]), scenario=2)
    assert summed["pl_part"].to_list() == pytest.approx(expected["pl"].to_list())
    for query in ("scenario=4", "bbox=1,2,3", "f=dwg", "crs=EPSG:1", "columns=PL", "limit=1"):
        reply = api.get(f"/jobs/{job}/results/boreholes?{query}")
        assert (reply.status_code, reply.json()["errors"][0]["field"]) == (
            422,
            query.partition("=")[0],
        )


def test_a_large_file_is_built_by_the_workers(api, server, dataset, tmp_path):
    job = api.run(
        "screening", dataset=dataset, method="konno", pga_g={"start": 0.1, "stop": 0.5, "count": 9}
    )
    with server.redis() as redis:
        before = len(redis.keys("*:file"))
        (path := tmp_path / "out.gpkg").write_bytes(api.download(job, f="gpkg"))
        assert len(redis.keys("*:file")) == before + 1
    assert pyogrio.read_info(path, "slices")["features"] == 9 * 6000


def test_gdal_opens_a_job_as_a_live_layer(api, server, job):
    source, expected = f"OAPIF:{server.url}", as_csv(api, job)
    assert job in pyogrio.list_layers(source)[:, 0]
    info = pyogrio.read_info(source, job)
    assert (info["features"], info["geometry_type"]) == (4 * 301, "Point")
    assert dict(zip(info["fields"], info["dtypes"], strict=True))["dcy_m"] == "float64"
    assert_same(pyogrio.read_arrow(source, layer=job, PAGE_SIZE=250)[1], expected)
    found = pyogrio.read_arrow(source, layer=job, where="scenario = 2", bbox=(135, 37, 135.03, 38))[
        1
    ]
    assert_same(found, expected.filter(pl.col("lon") <= 135.03, scenario=2).drop("reason"))


OLD_GDAL = """
import json, sys
from osgeo import ogr
source = ogr.Open(sys.argv[1])
print(json.dumps({each.name: each.GetTypeName() for each in source.GetLayer(0).schema}))
"""


@pytest.fixture(scope="module")
def late(api):
    """A job whose first twelve rows have neither a position nor a result."""
    untested = [f"E{number},,,," for number in range(12)]
    lines = ["borehole_id,lon,lat,depth_m,n_value", *untested, "A,135,37,2,4", "B,135.1,37,2,9"]
    dataset = api.upload(("late.csv", "\n".join(lines).encode()))
    return api.run("screening", dataset=dataset, method="jra2017", pga_g=0.3)


def test_qgis_and_gdal_get_the_types_of_null_columns_and_only_real_rows(api, server, late):
    expected = api.table(late).drop("geometry")
    assert (expected["pl"].head(12).count(), expected["slope_pct"].count()) == (0, 0)
    names = {pl.Float64: "Real", pl.Int32: "Integer", pl.String: "String"}
    types = {name: names[type(kind)] for name, kind in expected.schema.items()}
    own, gdals = f"typename='{late}' url='{server.url}'", f"OAPIF:{server.url}/collections/{late}"
    options = ("", "pagingEnabled='true' pageSize='10'", "maxNumFeatures='10'")
    layers = real_qgis.open_in_qgis(
        *({"source": f"{each} {own}", "provider": "OAPIF"} for each in options), {"source": gdals}
    )
    assert [layer["types"] for layer in layers[:3]] == [types] * 3
    assert layers[0]["renderer"] == "singleSymbol"
    for layer, count in zip(layers, (14, 14, 10, 14), strict=True):
        assert [row["pl"] for row in layer["rows"]] == pytest.approx(list(expected["pl"][:count]))
    command = [real_qgis.PYTHON, "-c", OLD_GDAL, gdals]
    assert json.loads(subprocess.check_output(command, env={})) == types


def test_the_specimen_is_for_the_sample_of_qgis_alone_and_never_looks_safe(api, late):
    path = f"/collections/{late}/items?limit=10"
    qgis = {
        "User-Agent": "Mozilla/5.0 QGIS/32216",
        "Accept": "application/geo+json, application/json",
    }
    for other in ({"User-Agent": "GDAL/3.6.2"}, {"Accept": "*/*"}, {"Pragma": "no-cache"}):
        assert len(api.get(path, headers=qgis | other).json()["features"]) == 10
    assert len(api.get(f"{path}&offset=0", headers=qgis).json()["features"]) == 10
    sample = api.get(path, headers=qgis)
    specimen = sample.json()["features"][10]["properties"]
    assert sample.headers["Cache-Control"] == "no-store"
    assert (specimen["pl"] > 15, specimen["min_fl"] < 1) == (True, True)


def test_features_are_paged_and_can_be_fetched_by_id(api, server, job):
    page = Features(server.url).collection_items(job, limit=7, offset=3, scenario=1)
    assert (page["numberMatched"], page["numberReturned"]) == (301, 7)
    feature = page["features"][0]
    assert (feature["id"], feature["properties"]["borehole_id"]) == (304, "EX-004")
    assert api.get(f"/collections/{job}/items/304").json().items() >= feature.items()
    following = api.get(
        next(each["href"] for each in page["links"] if each["rel"] == "next")
    ).json()
    assert following["features"][0]["id"] == 311
    assert api.get(f"/collections/{job}/items?offset=5000").json()["features"] == []
    assert api.get(f"/collections/{job}/items/1204").status_code == 404
    for query in ("scenario=9", "limit=0", "bbox=a", "colour=red"):
        assert api.get(f"/collections/{job}/items?{query}").status_code == 400


def test_hazard_maps_and_fragility_are_layers_too(api, server, dataset):
    cells = api.run("hazard-map", dataset=dataset, method="jra2017", pga_g=0.3)
    meta, table = pyogrio.read_arrow(f"OAPIF:{server.url}/collections/{cells}")
    assert meta["geometry_type"] == "Polygon"
    expected = as_csv(api, cells, "cells").drop("cell_id")
    assert_same(table, expected)
    west, south, east, north = api.get(f"/collections/{cells}").json()["extent"]["spatial"]["bbox"][
        0
    ]
    assert expected["lon"].is_between(west, east).all()
    assert expected["lat"].is_between(south, north).all()
    with rasterio.open(io.BytesIO(api.download(cells, "cells", f="tif"))) as raster:
        assert raster.read(1, masked=True).max() == pytest.approx(expected["value"].max())
    weak = api.run("fragility", dataset=dataset, method="jra2017")
    assert_same(pyogrio.read_arrow(f"OAPIF:{server.url}/collections/{weak}")[1], as_csv(api, weak))
    rows = api.run("post-cyclic", ru=0.5, soil="dl_silt")
    assert api.get(f"/collections/{rows}").status_code == 404
