"""A stored log, handed back as a record."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sandboil
from sandboil.api.dataset import stored_form
from sandboil.core.flags import HOLE_FLAGS, TEST_FLAGS
from sandboil.writers.log_record import log_record
from tests.library.readers.survey.made_up import borehole_xml
from tests.outside import shared

SHAKING = {"method": ["jra2017", "boulanger_idriss2014"], "pga_g": 0.3}


def records_of(dataset):
    stored = stored_form(dataset)
    return [
        json.loads(json.dumps(log_record(stored, chunk, row), allow_nan=False))
        for chunk, (holes, _) in enumerate(stored.sizes)
        for row in range(holes)
    ]


def results(source, **options):
    dataset = source if isinstance(source, sandboil.Dataset) else sandboil.read(source, **options)
    return sandboil.screen(dataset, **SHAKING).boreholes.filter(status="ok").drop("source")


def test_a_scaled_n_and_a_shifted_datum_stay_with_the_log(tmp_path):
    xml = borehole_xml(tests=((1.15, 4, 30), (2.15, 50, 10)), datum=0)
    (path := tmp_path / "BED0001.XML").write_bytes(xml.encode("cp932"))
    (record,) = records_of(sandboil.read(path))
    assert "datum_shifted" in record["flags"]
    assert [test.get("flags") for test in record["tests"]] == [None, ["n_scaled"]]
    assert record["layers"] == [{"bottom_m": 3, "soil": "細砂"}, {"bottom_m": 6, "soil": "シルト"}]
    assert record["customary_energy_pct"] == 72
    assert results([record]).equals(results(path))


def some_of(flags):
    labels = [flag.label for flag in flags if flag.label != "n60_given"]
    return st.lists(st.sampled_from(labels), min_size=1, unique=True).map(
        lambda chosen: [label for label in labels if label in chosen]
    )


PERCENT, SOIL = st.integers(1, 99), st.sampled_from(["sand", "clay", "シルト質　砂", "fill"])
TEST = st.fixed_dictionaries(
    {"n_value": st.integers(0, 60)},
    optional={"fines_pct": PERCENT, "soil": SOIL, "flags": some_of(TEST_FLAGS)},
)
RECORD = st.fixed_dictionaries(
    {
        "borehole_id": st.just("B-1"),
        "tests": st.lists(TEST, min_size=1, max_size=4).map(
            lambda tests: [test | {"depth_m": 1.3 + z} for z, test in enumerate(tests)]
        ),
    },
    optional={
        "survey_name": st.just("Made-up survey"),
        "drilled_on": st.dates().filter(lambda day: 1950 < day.year < 2050).map(str),
        "elevation_m": st.integers(-5, 50),
        "water_table_m": st.integers(0, 5),
        "customary_energy_pct": st.integers(40, 90),
        "flags": some_of(HOLE_FLAGS),
        "layers": SOIL.map(lambda soil: [{"bottom_m": 9, "soil": soil}]),
        "samples": PERCENT.map(lambda fines: [{"depth_m": 1.4, "fines_pct": fines}]),
    },
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(RECORD)
def test_a_record_comes_back_as_it_went_in(record):
    assert records_of(sandboil.read([record])) == [record]


def test_details_are_kept_where_the_rest_of_a_record_needs_reading():
    tests = [{"Depth (ft)": 10, "N": 5}, {"Depth (ft)": 20, "N": 9, "flags": ["n_scaled"]}]
    samples = [{"depth_m": 3, "fines_pct": 20}]
    logs = [{"id": "A", "tests": tests[:1]}, {"id": "B", "tests": tests, "samples": samples}]
    logs[1]["flags"] = ["cone_pulley"]
    first, second = records_of(sandboil.read(logs))
    assert first.keys().isdisjoint({"flags", "samples"})
    assert (second["flags"], second["samples"]) == (["cone_pulley"], samples)
    assert second["tests"][1] == {"depth_m": 6.096, "n_value": 9, "flags": ["n_scaled"]}


def test_flags_and_samples_of_another_form_are_reported_as_unused():
    log = {"flags": "checked", "samples": [{"jar": 3}], "tests": [{"depth_m": 2, "n_value": 4}]}
    assert {"flags", "samples"} <= {*sandboil.read([log]).problems["column"]}


def test_each_record_is_cut_by_its_own_soil_table():
    log = {"water_table_m": 1, "tests": [{"depth_m": 2, "n_value": 4, "soil": "sand"}]}
    logs = [log | {"soil_table": f"soil,fines_pct\nsand,{fines}\n"} for fines in (30, 12, 30)]
    dataset = sandboil.read([logs[0], log, *logs[1:]], soil_table="soil,fines_pct\nsand,21\n")
    slices = sandboil.screen(dataset, method="jra2017", pga_g=0.3).slices
    assert slices["fines_pct"].to_list() == [30, 21, 12, 30]
    with pytest.raises(sandboil.ReadError, match="soil_table"):
        sandboil.read([log | {"soil_table": "colour\nred"}])


def test_a_row_with_soil_and_no_n_comes_back_as_a_stratum(tmp_path):
    (path := tmp_path / "a.csv").write_text("depth_m,n_value,soil\n2,4,clay\n3,,sand\n4,5,clay\n")
    (record,) = records_of(sandboil.read(path))
    strata = [(layer["bottom_m"], layer["soil"]) for layer in record["layers"]]
    assert strata == [(2.5, "clay"), (3.5, "sand"), (4, "clay")]
    assert results([record]).equals(results(path))


@pytest.mark.parametrize("name", ["fukui_deliveries.zip", "uk_ags4.zip", "cpt/cpt_formats.zip"])
def test_real_logs_give_the_same_results_and_flags_when_they_are_read_again(name):
    dataset = sandboil.read(shared(name))
    usable = dataset.boreholes["reason"].is_null()
    records = [x for x, is_usable in zip(records_of(dataset), usable, strict=True) if is_usable]
    assert results(records).equals(results(dataset))
