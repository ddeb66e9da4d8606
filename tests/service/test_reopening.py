"""What a page needs to show a dataset or a job again, and to let its user correct a borehole."""

from datetime import UTC, datetime
from urllib.parse import quote

import polars as pl
import pytest
import shapely

from tests.library.analysis.places import box, geojson
from tests.outside import shared

TITLE = '<b>=第1案 "A"</b>'
SHAKING = {"method": ["jra2017", "youd2001"], "pga_g": 0.3}


def test_a_title_is_kept_and_heads_the_report(api, city):
    dataset = api.upload(city, title=TITLE)
    assert api.ended(f"/datasets/{dataset}")["title"] == TITLE
    body = {"inputs": {"dataset": dataset, **SHAKING}, "title": "North ward"}
    job = api.post("/processes/screening/execution", json=body).json()["jobID"]
    assert api.ended(f"/jobs/{job}")["title"] == "North ward"
    assert api.get(f"/collections/{job}").json()["title"] == "North ward"
    assert api.get(f"/jobs/{job}/inputs").json() == body
    report = api.download(job, f="html", date="1 April 2031").decode()
    assert all(text in report for text in ("North ward", "&lt;b&gt;=第1案", "1 April 2031"))
    assert "North ward" not in api.download(job, f="html", title="Other").decode()
    long = api.post("/processes/screening/execution", json=body | {"title": "x" * 201})
    assert long.json()["errors"][0]["field"] == "title"
    api.delete(f"/jobs/{job}")
    assert api.get(f"/jobs/{job}/inputs").status_code == 404


def test_replies_say_when_data_expires(lone, api, city):
    dataset = lone.api.upload(city)
    job = lone.api.run("screening", dataset=dataset, **SHAKING)
    for path in (f"/datasets/{dataset}", f"/jobs/{job}"):
        left = datetime.fromisoformat(lone.api.get(path).json()["expires"]) - datetime.now(UTC)
        assert left.total_seconds() == pytest.approx(9000, abs=200)
    assert api.ended(f"/datasets/{api.upload(city)}")["expires"] is None


def test_a_datasets_shapes_and_positions_come_as_geojson(api, city):
    wards = api.upload(("wards.geojson", geojson(box(134, 36, 136, 38, name="全域"))))
    logs, bad = api.upload(city), api.upload(("bad.csv", b"a,b\n1,2\n"))
    for each in (wards, logs, bad):
        api.ended(f"/datasets/{each}")
    (ward,) = api.get(f"/datasets/{wards}/features").json()["features"]
    assert ward["properties"] == {"name": "全域"}
    assert shapely.geometry.shape(ward["geometry"]).equals(shapely.box(134, 36, 136, 38))
    points = api.get(f"/datasets/{logs}/features").json()["features"]
    found = [(x["properties"]["borehole_id"], *x["geometry"]["coordinates"]) for x in points]
    assert (
        found == pl.read_csv(city)["borehole_id", "lon", "lat"].unique(maintain_order=True).rows()
    )
    assert api.get(f"/datasets/{bad}/features").status_code == 422


def test_a_layer_says_what_it_holds_and_an_input_what_it_needs(api):
    wards = api.upload(("wards.geojson", geojson(box(134, 36, 136, 38, name="北区", code="01102"))))
    layer = {"geometries": ["polygon"], "attributes": ["name", "code"]}
    assert api.ended(f"/datasets/{wards}")["layer"] == layer
    (ward,) = api.get(f"/datasets/{wards}/features").json()["features"]
    assert ward["properties"] == {"name": "北区", "code": "01102"}
    inputs = api.get("/processes/hazard-map").json()["inputs"]
    assert inputs["districts"]["layer"] == {"geometries": ["polygon"], "attributes": []}
    assert inputs["shake_map"]["layer"]["attributes"] == ["pga_g"]


def test_outlines_may_be_lines_and_go_into_a_map_job(api, city):
    line = {"type": "LineString", "coordinates": [[135, 37], [135.05, 37.05]]}
    river = {"type": "Feature", "properties": {"name": "川"}, "geometry": line}
    outlines = api.upload(("river.geojson", geojson(river)))
    job = api.run("hazard-map", dataset=api.upload(city), outlines=outlines, **SHAKING)
    assert api.get(f"/jobs/{job}").json()["datasets"]["outlines"] == outlines
    (found,) = api.get(f"/datasets/{outlines}/features").json()["features"]
    assert shapely.geometry.shape(found["geometry"]).equals(shapely.geometry.shape(line))


def record_of(api, dataset, borehole_id):
    return api.get(f"/datasets/{dataset}/boreholes/{quote(borehole_id, safe='')}")


def test_a_borehole_comes_back_as_it_was_logged_with_nothing_assumed(api):
    log = {
        "borehole_id": "No.1/北 #2",
        "tests": [{"depth_m": 2, "n_value": 4, "fines_pct": 12}, {"depth_m": 5, "n_value": 9}],
        "layers": [
            {"bottom_m": 3, "soil": "細砂"},
            {"bottom_m": 3.5, "soil": "粘土"},
            {"bottom_m": 9, "soil": "砂", "age": "Pleistocene"},
        ],
    }
    job = api.run("screening", boreholes=[log], **SHAKING)
    dataset = api.get(f"/jobs/{job}/inputs").json()["inputs"]["dataset"]
    reply = record_of(api, dataset, log["borehole_id"]).json()
    assert reply == {"borehole": log, "warnings": [], "coded_warnings": []}
    assert record_of(api, dataset, "other").status_code == 404


def assert_records_give_the_jobs_results(api, dataset, shaking, most):
    job = api.run("screening", dataset=dataset, **shaking)
    rows = api.table(job).filter(pl.col("status") == "ok")
    ids = rows["borehole_id"].unique(maintain_order=True)
    assert len(ids)
    for borehole_id in ids.gather_every(max(len(ids) // most, 1)):
        reply = record_of(api, dataset, borehole_id).json()
        assert reply["warnings"] == []
        again = api.execute("borehole", borehole=reply["borehole"], **shaking).json()["boreholes"]
        expected = rows.filter(borehole_id=borehole_id)
        assert [row["pl"] for row in again] == expected["pl"].to_list()
        assert [";".join(row["flags"]) for row in again] == expected["flags"].to_list()


def test_records_of_the_made_up_city_give_the_jobs_results(api, city):
    assert_records_give_the_jobs_results(api, api.upload(city), SHAKING, 3)


def test_records_of_real_logs_give_the_jobs_results(api):
    dataset = api.upload(shared("fukui_deliveries.zip"))
    assert_records_give_the_jobs_results(api, dataset, SHAKING, 8)


def test_a_record_keeps_a_blow_count_that_was_given_as_n60(api):
    dataset = api.upload(("a.csv", b"depth_m,N60,soil\n2,6,sand\n3,9,sand\n"))
    assert_records_give_the_jobs_results(api, dataset, SHAKING, 1)
    assert [test["n60"] for test in record_of(api, dataset, "a").json()["borehole"]["tests"]] == [
        6,
        9,
    ]
    raw = {"borehole_id": "b", "tests": [{"depth_m": 2, "n_value": 6, "soil": "sand"}]}
    records = [record_of(api, dataset, "a").json()["borehole"], raw]
    kept = api.table(api.run("screening", boreholes=records, **SHAKING))
    given = kept.filter(kept["flags"].str.contains("n60_given"))["borehole_id"]
    assert (set(given), set(kept["borehole_id"])) == ({"a"}, {"a", "b"})


def test_the_reading_of_a_table_is_reported_even_if_its_import_failed(api):
    dataset = api.upload(("odd.csv", b"depth_m,colour\n2,4\n3,5\n"))
    assert api.ended(f"/datasets/{dataset}")["status"] == "failed"
    (table,) = api.get(f"/datasets/{dataset}/problems").json()["report"]["reading"]
    assert [each["header"] for each in table["headers"]] == ["depth_m", "colour"]


def test_a_record_takes_the_reader_options_that_it_rests_on(api):
    table = "soil,unit_weight_kn_m3,fines_pct,d50_mm\nsand,15,33,0.1\n"
    logs = ("a.csv", b"depth_m,n_value,soil\n2,4,sand\n")
    dataset = api.upload(logs, soil_table=table, default_water_table_m=0.4)
    assert_records_give_the_jobs_results(api, dataset, SHAKING, 1)
    assert record_of(api, dataset, "a").json()["borehole"] == {
        "borehole_id": "a",
        "default_water_table_m": 0.4,
        "tests": [{"depth_m": 2, "n_value": 4, "soil": "sand"}],
        "soil_table": table,
    }


def test_a_log_that_the_dataset_skips_comes_back_with_the_reason(api):
    rows = "A,135,37,2,4\nA,136,37,3,5\nB,135,37,2,4\n"
    dataset = api.upload(("a.csv", f"borehole_id,lon,lat,depth_m,n_value\n{rows}".encode()))
    api.ended(f"/datasets/{dataset}")
    reply = record_of(api, dataset, "A").json()
    assert len(reply["borehole"]["tests"]) == 2
    (warning,) = reply["coded_warnings"]
    assert warning["values"]["cause"]["code"] == "log.two_places"


def test_a_flag_that_no_import_sets_is_refused(api):
    log = {"flags": ["untested"], "tests": [{"depth_m": 2, "n_value": 4, "flags": ["dry_hole"]}]}
    for inputs in ({"borehole": log}, {"boreholes": [log]}):
        errors = api.execute("borehole", **inputs, **SHAKING).json()["errors"]
        assert [error["field"].rpartition(".flags")[2] for error in errors] == [".0", ".0"]
