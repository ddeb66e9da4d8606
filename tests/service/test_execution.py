import json

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.models.registry import METHODS
from tests.library.analysis.places import box, geojson
from tests.outside import DATA

ROWS = pl.read_csv(DATA / "worked_borehole.csv")
EXPECTED = pl.read_csv(DATA / "worked_borehole_expected.csv")
OWN = ["borehole_id", "lon", "lat", "water_table_m"]
BOREHOLE = ROWS.select(OWN).row(0, named=True) | {"tests": ROWS.drop(OWN).to_dicts()}


def fields(reply, status=422):
    assert (reply.status_code, reply.headers["Content-Type"]) == (
        status,
        "application/problem+json",
    )
    return {each["field"]: each["message"] for each in reply.json()["errors"]}


@pytest.mark.parametrize("given", [{"borehole": BOREHOLE}, {"boreholes": ROWS.to_dicts()}])
def test_one_borehole_is_answered_at_once_with_the_worked_values(api, given):
    expected = EXPECTED.filter(pga_g=0.35)
    inputs = {
        "method": expected["method"].to_list(),
        "pga_g": 0.35,
        "magnitude": 7,
        "water_table_m": 3,
    }
    reply = api.execute("borehole", **given, **inputs).json()
    assert [row["pl"] for row in reply["boreholes"]] == pytest.approx(
        expected["pl"].to_list(), abs=1e-4
    )
    fl = [value for row in expected.select("^fl_at.*$").rows() for value in row]
    assert [row["fl"] for row in reply["slices"]] == pytest.approx(fl, abs=1e-4)


def test_inline_boreholes_make_a_job_and_go_when_it_does(api):
    job = api.run("screening", boreholes=[BOREHOLE], method="konno", pga_g=0.2)
    assert api.table(job)["pl"].item() == pytest.approx(EXPECTED["pl"][0], abs=1e-4)
    dataset = api.get(f"/jobs/{job}").json()["datasets"]["dataset"]
    assert api.get(f"/datasets/{dataset}/problems").status_code == 200
    assert dataset not in api.get("/datasets").text
    api.delete(f"/jobs/{job}")
    assert api.get(f"/datasets/{dataset}").status_code == 404


@pytest.mark.parametrize(
    ("process", "function", "inputs"),
    [
        (
            "screening",
            sandboil.screen,
            {"method": list(METHODS), "pga_g": [0.2, 0.4], "slope_pct": 1},
        ),
        ("fragility", sandboil.fragility, {"method": "jra2017", "pga_g": 0.3, "draws": 400}),
        ("hazard-map", sandboil.hazard_map, {"method": ["konno", "youd2001"], "pga_g": 0.3}),
    ],
)
def test_workers_give_exactly_what_the_library_gives(
    api, city, tmp_path, process, function, inputs
):
    job, local = api.run(process, dataset=api.upload(city), **inputs), function(city, **inputs)
    assert api.summary(job) == local.summary
    for table in local.tables:
        local.write(tmp_path / "local.parquet", table)
        assert api.download(job, table, f="parquet") == (tmp_path / "local.parquet").read_bytes()


def test_a_shake_map_and_districts_are_datasets_too(api, city):
    shaking = api.upload(("map.geojson", geojson(box(134, 36, 135.03, 38, pga_g=0.3))))
    wards = api.upload(("wards.geojson", geojson(box(134, 36, 136, 38, name="全域"))))
    job = api.run(
        "hazard-map", dataset=api.upload(city), method="konno", shake_map=shaking, districts=wards
    )
    assert [api.get(f"/datasets/{each}").json()["kind"] for each in (shaking, wards)] == [
        "shake_map",
        "districts",
    ]
    rows = api.table(job)
    assert (rows["status"] == "ok").to_list() == (rows["lon"] <= 135.03).to_list()
    assert api.table(job, "districts")["boreholes"].item() == rows["pl"].count()


def test_every_bad_field_is_listed_with_its_cure(api):
    log = {"water_table_m": "1.5", "tests": [{"depth_m": 1, "n_value": 3}, {"depth_m": -1, "N": 3}]}
    found = fields(api.execute("screening", boreholes=[log], pga=0.3, magnitude=[7, 70]))
    assert set(found) == {
        *("inputs.method", "inputs.pga", "inputs.magnitude", "inputs.boreholes.0.water_table_m"),
        *(f"inputs.boreholes.0.tests.1.{name}" for name in ("depth_m", "n_value", "N")),
    }
    assert all(method in found["inputs.method"] for method in METHODS)
    assert "Did you mean pga_g?" in found["inputs.pga"]


def test_what_is_known_to_fail_is_refused_before_any_job(api, city):
    dataset = api.ended(f"/datasets/{api.upload(city)}")["id"]
    before = api.get("/jobs").json()["jobs"]
    for inputs, field in [
        ({"dataset": dataset}, "pga_g"),
        ({"boreholes": [BOREHOLE]}, "pga_g"),
        ({"dataset": "0" * 32, "pga_g": 0.3}, "dataset"),
        ({"pga_g": 0.3}, "dataset"),
        ({"dataset": dataset, "shake_map": dataset}, "shake_map"),
        ({"dataset": dataset, "pga_g": 300}, "pga_g"),
        (
            {"dataset": dataset, "pga_g": 0.3, "water_table_m": 1, "water_table_rise_m": 1},
            "water_table_rise_m",
        ),
    ]:
        assert list(fields(api.execute("screening", method="konno", **inputs))) == [
            f"inputs.{field}"
        ]
    span = {"start": 0.1, "stop": 1, "count": 1000}
    huge = api.execute("screening", dataset=dataset, method="konno", pga_g=span, water_table_m=span)
    assert (huge.status_code, huge.json()["limit"]) == (422, "max_scenarios")
    assert "1,000,000 scenarios" in huge.json()["detail"]
    assert api.get("/jobs").json()["jobs"] == before


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"null", b'{"inputs": 3}', b'{"inputs": {"ru": NaN}}', b"\xff"]
)
def test_a_broken_body_is_a_problem(api, body):
    reply = api.post("/processes/post-cyclic/execution", content=body)
    assert reply.status_code in (400, 422)
    assert reply.json()["detail"]


@pytest.mark.parametrize(
    ("process", "inputs", "output", "expected"),
    [
        (
            "cyclic-strength",
            {
                "method": "iwasaki1978",
                "n_value": 1.7 * (50 / 21) ** 2,
                "sigma_v_eff_kpa": 98.0665,
                "d50_mm": 0.35,
            },
            "rl20",
            0.21,
        ),
        ("strength-curve", {"rl20": 0.3, "cycles": 20}, "stress_ratio", 0.3),
        (
            "partial-drainage",
            {"strain_rate_pct_min": 2.2, "cv_m2_min": 1e-3},
            "strength_ratio",
            2.644,
        ),
        (
            "post-liquefaction",
            {"gamma_l": 1, "shear_strain": 1},
            "shear_stress_kpa",
            0.026 * 98.0665,
        ),
        ("post-cyclic", {"ru": 0.5, "soil": "keuper_marl"}, "stiffness_ratio", 0.614),
    ],
)
def test_calculators_answer_at_once(api, process, inputs, output, expected):
    (row,) = api.execute(process, **inputs).json()["rows"]
    assert row[output] == pytest.approx(expected, abs=5e-4)
    assert row.items() >= inputs.items()
    assert row["flags"] == []


def test_a_large_sweep_of_a_calculator_needs_a_job(api):
    inputs = {
        "rl20": {"start": 0.1, "stop": 0.8, "count": 500},
        "cycles": {"start": 1, "stop": 100, "count": 500},
        "combine": "product",
    }
    refused = api.execute("strength-curve", **inputs).json()
    assert (refused["limit"], "250,000 rows" in refused["detail"]) == ("max_sync_rows", True)
    job = api.run("strength-curve", **inputs)
    assert_frame_equal(api.table(job, "rows"), sandboil.strength_curve(**inputs), check_exact=True)
    assert api.summary(job)["flags"]["rl20_out_of_range"] == 500 * (22 + 22)
    assert api.get(f"/jobs/{job}/results/rows?f=gpkg").status_code == 422


def test_a_value_that_only_the_calculation_can_refuse_names_its_field(api):
    constants = {"lambda0": 0.9, "c": 0, "cc": 0.2, "cs": 0.05}
    assert list(fields(api.execute("post-cyclic", ru=0.5, **constants))) == ["inputs.lambda0"]


def test_descriptions_give_units_ranges_and_citations(api):
    curve = api.get("/processes/strength-curve").json()
    assert curve["ranges"] == [
        {"quantity": "rl20", "minimum": 0.13, "maximum": 0.77, "flag": "rl20_out_of_range"}
    ]
    assert "Public Works Research Institute" in curve["citation"]
    screening = api.get("/processes/screening").json()
    assert screening["inputs"]["pga_g"]["unit"] == "g"
    assert [each["name"] for each in screening["methods"]] == list(METHODS)
    kinds = {each["name"]: each["test_types"] for each in screening["methods"]}
    assert (kinds["jra2017"], kinds["boulanger_idriss2014"]) == (["spt"], ["spt", "cpt"])
    assert "NaN" not in json.dumps(screening)
