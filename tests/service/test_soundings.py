"""Made-up cone soundings in a request's body."""

import pytest

import sandboil
from tests.library.soundings import CLAY, SAND, sounding

SHAKING = {"method": "boulanger_idriss2014", "pga_g": 0.3}
TABLE = sounding((3, CLAY), (12, SAND), (20, CLAY), step_m=0.01, predrill_m=0.5)
READINGS = TABLE.select("depth_m", "qc_mpa", "fs_kpa").to_dicts()
HEAD = {"sounding_id": "S", "water_table_m": 1, "predrill_m": 0.5}
BOREHOLE = {"borehole_id": "B", "tests": [{"depth_m": 2, "n_value": 4}]}


@pytest.fixture(scope="module")
def pl_of_table():
    found = sandboil.screen(TABLE, **SHAKING).boreholes["pl"].item()
    assert (len(READINGS), found > 5) == (2000, True)
    return found


@pytest.mark.parametrize(
    "given",
    [
        {"borehole": HEAD | {"readings": READINGS}},
        {"boreholes": [HEAD | {"tests": READINGS}]},
        {"boreholes": TABLE.to_dicts()},
    ],
    ids=["readings", "tests", "rows"],
)
def test_two_thousand_readings_are_answered_at_once(api, given, pl_of_table):
    (row,) = api.execute("borehole", **given, **SHAKING).json()["boreholes"]
    assert (row["borehole_id"], row["test_type"], row["pl"]) == ("S", "cpt", pl_of_table)


def test_a_job_takes_both_kinds_and_gives_a_sounding_back(api, pl_of_table):
    void = {"depth_m": 0, "qc_mpa": None, "fs_kpa": -9999, "u2_kpa": None}
    job = api.run(
        "screening", boreholes=[BOREHOLE, HEAD | {"readings": [void, *READINGS]}], **SHAKING
    )
    rows = api.table(job)
    assert (rows["test_type"].to_list(), rows["pl"][1]) == (["spt", "cpt"], pl_of_table)
    dataset = api.get(f"/jobs/{job}").json()["datasets"]["dataset"]
    assert api.get(f"/datasets/{dataset}").json()["test_types"] == {"spt": 1, "cpt": 1}
    reply = api.get(f"/datasets/{dataset}/boreholes/S").json()
    assert reply["warnings"] == []
    again = api.execute("borehole", borehole=reply["borehole"], **SHAKING).json()
    assert again["boreholes"][0]["pl"] == pytest.approx(pl_of_table)


def test_a_bad_reading_is_named(api):
    readings = [{"depth_m": 1, "qc_mpa": 4, "fs_kpa": 20}, {"depth_m": 2, "qc": 4, "fs_kpa": "20"}]
    reply = api.execute("screening", boreholes=[HEAD | {"readings": readings}], **SHAKING).json()
    assert {each["field"].removeprefix("inputs.boreholes.0.") for each in reply["errors"]} == {
        "readings.1.qc",
        "readings.1.fs_kpa",
    }


def test_a_hazard_curve_is_a_dataset_of_a_fragility_job(api):
    curve = api.upload(("curve.csv", b"pga_g,annual_rate\n0.01,0.1\n0.1,0.01\n1,0.001\n"))
    assert api.ended(f"/datasets/{curve}")["kind"] == "hazard_curve"
    job = api.run("fragility", boreholes=[BOREHOLE], hazard_curve=curve, method="jra2017")
    row = api.table(job).row(0, named=True)
    # The made-up curve is a rate of 0.001 / pga_g.
    assert row["return_period_first_yr"] == pytest.approx(1000 * row["pga_first_g"])
    assert api.get(f"/jobs/{job}/results").json()["scenarios"]["href"].endswith("/scenarios")
    assert api.table(job, "scenarios")["method"].to_list() == ["jra2017"]
