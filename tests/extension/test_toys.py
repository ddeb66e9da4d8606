"""A method, a kind of test and a process, each added from one module.

The made-up logs have water at the surface and soil twice as heavy as water, so σv / σ'v is 2. Each
test stands for the top 4 m, whose weight in PL is 4 · (10 - 0.25 · 4) = 36.
"""

import io
import json

import polars as pl
import pyogrio
import pytest
from lxml import html

from tests.faults.workload import city_file
from tests.security.callers import FIRST_KEY, SECOND_KEY, area
from tests.service.stack import Api, eventually

PLACE = "0,2,0,4,19.6133,sand"
HEADERS = "borehole_id,water_table_m,depth_m,top_m,bottom_m,unit_weight_kn_m3,soil"
LOGS = f"""{HEADERS},n_value,speed_m_s (ft/s)
both,{PLACE},10,500
only_n,{PLACE},10,
only_speed,{PLACE},,500
""".encode()
SPEED_M_S = 152.4
RESISTANCE = {"toy_n": 0.2, "toy_speed": 0.1524}
BUILDINGS = "name,lon,lat,people,code\nhall,135.02,37.02,300,007\nfar,136,38,4,008\n"
MAP = {"method": "jra2017", "pga_g": 0.4, "mesh_m": 1000, "max_distance_m": 5000}


def safety_factor(method, softening, pga_g):
    return RESISTANCE[method] * (1 + softening * pga_g) / (2 * pga_g)


@pytest.fixture(scope="module")
def api(toy_server):
    return toy_server.api


@pytest.fixture(scope="module")
def logs(api):
    return api.upload(("logs.csv", LOGS))


@pytest.fixture(scope="module")
def screened(api, logs):
    sweep = {"toy_softening": [0, 1], "pga_g": [0.05, 0.4, 0.8]}
    return api.run("screening", dataset=logs, method=[*RESISTANCE, "jra2017"], **sweep)


def test_a_nonlinear_demand_gives_fl_pl_and_flags_under_the_methods_own_input(api, screened):
    rows = api.table(screened).filter(pl.col("method") != "jra2017", borehole_id="both")
    assert rows["toy_softening"].to_list() == [0, 0, 0, 1, 1, 1] * 2
    slices = api.table(screened, "slices", borehole_id="both").filter(pl.col("method") != "jra2017")
    for row, piece in zip(rows.to_dicts(), slices.to_dicts(), strict=True):
        fl = safety_factor(row["method"], row["toy_softening"], row["pga_g"])
        assert (row["min_fl"], piece["fl"]) == pytest.approx((fl, fl))
        assert row["pl"] == pytest.approx(36 * max(1 - fl, 0))
        assert piece["rd"] == pytest.approx(1 / (1 + row["toy_softening"] * row["pga_g"]))
        for flags in (row["flags"], piece["flags"]):
            assert ("magnitude_out_of_range" in flags) == (row["pga_g"] > 0.7)


def test_thresholds_of_a_nonlinear_demand_are_found_by_bisection(api, logs):
    job = api.run("fragility", dataset=logs, method=[*RESISTANCE], toy_softening=[0.5, 1])
    for row in api.table(job).filter(borehole_id="both").to_dicts():
        for name, pl_level in (("pga_first_g", 0), ("pga_pl5_g", 5), ("pga_pl15_g", 15)):
            linear_g = RESISTANCE[row["method"]] / 2 / (1 - pl_level / 36)
            assert row[name] == pytest.approx(
                linear_g / (1 - row["toy_softening"] * linear_g), 1e-9
            )


def test_monte_carlo_draws_by_the_kind_that_the_method_takes(api, logs):
    still = dict.fromkeys(("pga_sigma", "water_sigma_m"), 0)
    inputs = {"dataset": logs, "method": "toy_speed", "pga_g": 0.4, "draws": 4000} | still
    row = api.table(api.run("fragility", **inputs), borehole_id="both").row(0, named=True)
    fl = safety_factor("toy_speed", 0.5, 0.4)
    assert row["pl_p16"] == pytest.approx(36 * (1 - fl * 1.1052), abs=0.1)  # e to the 0.1


def test_the_input_is_offered_checked_and_said_to_be_idle_for_other_methods(api, logs):
    described = api.get("/processes/screening").json()
    assert described["inputs"]["toy_softening"]["title"] == "How fast rd falls with PGA"
    assert {x["name"]: x["uses"] for x in described["methods"]}["toy_n"] == ["toy_softening"]
    refused = api.execute("screening", dataset=logs, method="toy_n", pga_g=0.3, toy_softening=2)
    assert refused.json()["errors"][0]["field"] == "inputs.toy_softening"
    job = api.run("screening", dataset=logs, method="jra2017", pga_g=0.3, toy_softening=1)
    assert any(x.startswith("toy_softening has no effect") for x in api.summary(job)["warnings"])


def test_each_method_takes_its_own_test_of_a_borehole(api, logs, screened):
    assert api.get(f"/datasets/{logs}").json()["test_types"] == {"spt": 2, "toy": 2}
    rows = api.table(screened).filter(toy_softening=0, pga_g=0.4)
    found = {
        (x["method"], x["borehole_id"]): (x["test_type"], x["status"]) for x in rows.to_dicts()
    }
    assert found == {
        **{(x, hole): ("spt", "ok") for x in ("toy_n", "jra2017") for hole in ("both", "only_n")},
        **{(x, "only_speed"): ("toy", "skipped") for x in ("toy_n", "jra2017")},
        **{("toy_speed", hole): ("toy", "ok") for hole in ("both", "only_speed")},
        ("toy_speed", "only_n"): ("spt", "skipped"),
    }
    slices = api.table(screened, "slices", borehole_id="both", scenario="0,6")
    assert slices["n_value", "speed_m_s"].rows() == [(10, None), (None, pytest.approx(SPEED_M_S))]


def test_a_log_of_two_kinds_comes_back_whole_and_screens_alike(api, logs):
    record = api.get(f"/datasets/{logs}/boreholes/both").json()["borehole"]
    measured = [(test.get("n_value"), test.get("speed_m_s")) for test in record["tests"]]
    assert measured == [(10, None), (None, pytest.approx(SPEED_M_S))]
    reply = api.execute("borehole", borehole=record, method=[*RESISTANCE], pga_g=0.4).json()
    wanted = [36 * (1 - safety_factor(method, 0.5, 0.4)) for method in RESISTANCE]
    assert [row["pl"] for row in reply["boreholes"]] == pytest.approx(wanted)


def test_each_kind_of_a_borehole_has_a_sheet_with_its_own_panels(api, screened):
    sheets = api.download(screened, "slices", f="html", borehole_id="both", scenario="1,7")
    panels = [x.xpath(".//g/@data-column") for x in html.fromstring(sheets).find_class("sheet")]
    assert panels == [["n_value", "resistance", "fl"], ["speed_m_s", "resistance", "fl"]]


def test_the_library_and_the_command_take_all_three(python, tmp_path):
    (logs := tmp_path / "logs.csv").write_bytes(LOGS)
    options = ["--method", "toy_speed", "--pga", 0.4, "--toy-softening", 1, "-o", "-"]
    rows = pl.read_csv(io.StringIO(python("-m", "sandboil_cli", "screen", logs, *options).stdout))
    assert rows["pl"][0] == pytest.approx(36 * (1 - safety_factor("toy_speed", 1, 0.4)))
    assert "Toy exposure" in python("-m", "sandboil_cli", "--help").stdout

    (buildings := tmp_path / "buildings.csv").write_text(BUILDINGS)
    script = f"""
import sandboil
from sandboil.api.analyses import run
log = dict(lon=135.02, lat=37.02, water_table_m=0)
log["tests"] = [dict(depth_m=2, top_m=0, bottom_m=4, unit_weight_kn_m3=19.6133, speed_m_s=152.4)]
mapped = sandboil.hazard_map([log], method="toy_speed", pga_g=0.4, toy_softening=1)
given = dict(hazard_map=mapped, assets={str(buildings)!r})
print(sandboil.Result(run("toy-exposure", given)).table("assets").write_json())
"""
    hall, far = json.loads(python("-c", script).stdout)
    assert (hall["pl"], hall["people"], hall["code"]) == (pytest.approx(rows["pl"][0]), 300, "007")
    assert far["pl"] is None


@pytest.fixture(scope="module")
def city(api):
    return api.upload(city_file(20))


@pytest.fixture(scope="module")
def assets(api):
    return api.upload(("buildings.csv", BUILDINGS.encode()))


def pl_under_the_hall(api, mapped):
    (pl_value,) = api.table(mapped, "cells", bbox="135.0201,37.0201,135.0202,37.0202")["pl"]
    assert pl_value > 0
    return pl_value


def test_a_job_waits_for_the_job_that_it_takes_and_is_served_in_every_way(
    api, city, assets, tmp_path
):
    mapped = api.submit("hazard-map", dataset=city, **MAP)
    job = api.run("toy-exposure", hazard_map=mapped, assets=assets)
    wanted = [("hall", pl_under_the_hall(api, mapped), 300), ("far", None, 4)]
    assert api.table(job, "assets")["name", "pl", "people"].rows() == wanted
    assert api.get(f"/jobs/{job}").json()["jobs"] == {"hazard_map": mapped}
    inherited = [f"hazard_map: {text}" for text in api.summary(mapped)["warnings"]]
    assert api.summary(job)["warnings"] == inherited != []
    features = api.get(f"/collections/{job}/items").json()["features"]
    assert [feature["properties"]["code"] for feature in features] == ["007", "008"]
    for f in ("gpkg", "kml", "fgb"):
        (path := tmp_path / f"assets.{f}").write_bytes(api.download(job, "assets", f=f))
        assert pyogrio.read_info(path, layer=0)["features"] == 2
    page = html.fromstring(api.download(job, "assets", f="html"))
    assert "Buildings at risk" in page.xpath("//h2/text()")
    assert page.xpath("//table[@id='toy_assets']/tr/th/text()") == ["hall", "far"]
    assert "JRA highway bridges, 2017" in page.get_element_by_id("settings").text_content()


def test_the_command_of_a_process_takes_a_job_on_a_server(python, toy_server, api, city, tmp_path):
    (buildings := tmp_path / "buildings.csv").write_text(BUILDINGS)
    mapped = api.run("hazard-map", dataset=city, **MAP)
    command = ["-m", "sandboil_cli", "toy-exposure", "--hazard-map", mapped, "--assets", buildings]
    assert "give --server" in python(*command, code=2).stderr
    printed = python(*command, "--server", toy_server.url, "--api-key", FIRST_KEY, "-o", "-").stdout
    assert pl.read_csv(io.StringIO(printed))["pl"][0] == pl_under_the_hall(api, mapped)


def test_a_job_or_layer_that_does_not_suit_is_refused(toy_server, api, city, assets, screened):
    def causes(client=api, **inputs):
        reply = client.execute("toy-exposure", **inputs)
        assert reply.status_code == 422
        return {error["field"]: error["message"] for error in reply.json()["errors"]}

    mapped, wards = api.run("hazard-map", dataset=city, **MAP), api.upload(area(people=5))
    for dataset in (assets, wards):
        api.ended(f"/datasets/{dataset}")
    assert causes().keys() == {"inputs.assets", "inputs.hazard_map"}
    wrong = causes(hazard_map=screened, assets=wards)
    assert "one of hazard-map is needed" in wrong["inputs.hazard_map"]
    assert "has polygons, but points are needed" in wrong["inputs.assets"]
    assert "No job of yours" in causes(hazard_map=city, assets=assets)["inputs.hazard_map"]
    with Api(toy_server.url, SECOND_KEY) as other:
        own = other.upload(("buildings.csv", BUILDINGS.encode()))
        assert causes(other, hazard_map=mapped, assets=own).keys() == {"inputs.hazard_map"}
    api.delete(f"/jobs/{mapped}")
    assert causes(hazard_map=mapped, assets=assets).keys() == {"inputs.hazard_map"}


def test_a_dismissed_job_is_kept_for_as_long_as_another_builds_on_it(toy_server, api, assets):
    city = api.upload(city_file(21))
    mapped = api.run("hazard-map", dataset=city, **MAP)
    jobs = [api.run("toy-exposure", hazard_map=mapped, assets=assets) for _ in range(2)]
    before = api.table(jobs[1], "assets")
    for path in (f"/datasets/{city}", f"/jobs/{mapped}", f"/jobs/{mapped}", f"/jobs/{jobs[0]}"):
        api.delete(path)
    assert api.get(f"/jobs/{mapped}/results").status_code == 404
    with toy_server.redis() as store:
        store.zadd("sandboil:1:expiry", {mapped: 0})  # as if the week of a dismissed job had passed
        eventually(lambda: store.zscore("sandboil:1:expiry", mapped) != 0)
        assert api.table(jobs[1], "assets").equals(before)
        api.delete(f"/jobs/{jobs[1]}")
        assert [store.keys(f"sandboil:1:piece:{gone}:*") for gone in (mapped, city)] == [[], []]


@pytest.mark.parametrize("ending", ["fails", "is dismissed"])
def test_a_job_fails_with_the_cause_if_the_job_that_it_waits_for(ending, toy_server, api, assets):
    workers = [x for x in toy_server.family() if "worker" in " ".join(x.cmdline()[1:]).split()]
    workers = [x for x in workers if x.pid != toy_server.process.pid]
    for worker in workers:
        worker.suspend()
    try:
        mapped = api.submit("hazard-map", dataset=api.upload(("bad.csv", b"a,b\n1,2\n")), **MAP)
        job = api.submit("toy-exposure", hazard_map=mapped, assets=assets)
        if ending == "is dismissed":
            api.delete(f"/jobs/{mapped}")
    finally:
        for worker in workers:
            worker.resume()
    ended = api.ended(f"/jobs/{job}")
    assert ended["status"] == "failed"
    assert ("bad.csv" if ending == "fails" else "Dismissed") in ended["message"]
