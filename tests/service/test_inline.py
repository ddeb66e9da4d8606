"""Boreholes and soundings in a request's body."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from marshmallow import ValidationError

import sandboil
from sandboil_schemas.bulk_fields import check_objects
from sandboil_schemas.inline import FORMS, InlineHoles

SHAKING = {"method": "boulanger_idriss2014", "pga_g": 0.3}
LOGS = [
    {"tests": [{"n_value": 4, "depth_m": 2, "soil": "細砂"}], "water_table_m": 1, "borehole_id": 7},
    {"borehole_id": "B", "tests": [{"depth_m": 2.5, "n_value": 9.0, "fines_pct": None}]},
]
ROWS = [
    {"n_value": 4, "depth_m": 2, "borehole_id": "A"},
    {"depth_m": 3, "n_value": 5, "borehole_id": "A"},
]


@pytest.mark.parametrize("records", [LOGS, ROWS])
def test_inline_boreholes_have_the_hash_that_the_library_gives_them(api, records):
    job = api.run("screening", boreholes=records, **SHAKING)
    dataset = api.get(f"/jobs/{job}").json()["datasets"]["dataset"]
    assert api.get(f"/datasets/{dataset}").json()["hash"] == sandboil.read(records).report["hash"]
    assert api.summary(job) == sandboil.screen(records, **SHAKING).summary
    at_once = api.execute("borehole", boreholes=records[:1], **SHAKING).json()["summary"]["value"]
    assert at_once == sandboil.screen(records[:1], **SHAKING).summary


def test_a_failed_inline_job_keeps_its_quality_report_and_its_inputs(api):
    wrong = {"tests": [{"depth_m": 2, "n_value": 4, "top_m": 3, "bottom_m": 4}]}
    job = api.ended(f"/jobs/{api.submit('screening', boreholes=[wrong], **SHAKING)}")
    assert job["status"] == "failed"
    report = f"/datasets/{job['datasets']['dataset']}/problems"
    assert "bad_bounds" in [each["code"] for each in api.get(report).json()["problems"]]
    assert api.get(f"/jobs/{job['jobID']}/inputs").json()["inputs"] == SHAKING | job["datasets"]
    api.delete(f"/jobs/{job['jobID']}")
    assert api.get(report).status_code == 404


def test_a_repeated_request_is_known_by_its_boreholes(api):
    key = {"Idempotency-Key": "inline boreholes"}
    first, again, other = (
        api.execute("screening", key, boreholes=logs, **SHAKING) for logs in (LOGS, LOGS, LOGS[:1])
    )
    assert first.json()["jobID"] == again.json()["jobID"]
    assert other.json()["errors"][0]["field"] == "Idempotency-Key"


def test_a_bad_value_is_found_among_many_good_ones(api):
    logs = [{"tests": [{"depth_m": d + 1, "n_value": 5} for d in range(3)]} for _ in range(2500)]
    logs[7]["tests"] = [{"depth_m": 1 + d / 100, "n_value": 5} for d in range(2500)]
    logs[7]["tests"][2345]["n_value"] = logs[2431]["tests"][2]["n_value"] = True
    errors = api.execute("screening", boreholes=logs, **SHAKING).json()["errors"]
    assert [each["field"] for each in errors] == [
        "inputs.boreholes.7.tests.2345.n_value",
        "inputs.boreholes.2431.tests.2.n_value",
    ]


def test_checking_stops_soon_in_a_list_of_nothing_but_faults():
    seen, schema = [], FORMS["Borehole"]()
    with pytest.raises(ValidationError):
        check_objects([{}] * 100_000, lambda record: seen.append(record) or schema)
    assert len(seen) < 10_000


ODD = st.sampled_from(
    [None, True, -1, 0, 5, 2.5, 1e400, float("nan"), 10**400, "5", "dl_silt", "x" * 1001, [], {}]
)
TESTS = st.fixed_dictionaries(
    {"depth_m": st.just(2) | ODD},
    optional={"n_value": st.just(5) | ODD, "fines_pct": ODD, "soil": ODD, "post_cyclic_soil": ODD},
)


@given(st.lists(TESTS | st.just({"depth_m": 1, "n_value": 1}) | ODD, min_size=1, max_size=12))
def test_the_check_of_whole_columns_refuses_what_marshmallow_refuses_one_by_one(tests):
    one_by_one = FORMS["Borehole"]().fields["tests"].inner.schema
    expected = {2 * n for n, test in enumerate(tests) if test is None or one_by_one.validate(test)}
    logs = [{"tests": some} for test in tests for some in ([test], [])]
    try:
        assert json.dumps(InlineHoles("").deserialize(logs)) == json.dumps(logs)
        refused = set()
    except ValidationError as error:
        refused = set(error.messages)
    assert refused == expected
