"""What earlier versions stored must still open, and mean the same."""

import json
import zipfile
from types import SimpleNamespace

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from sandboil.analysis.sweep import outcome, scenario_inputs
from sandboil.core.flags import Flag, HoleFlag
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering.jra_motion import GROUND_TYPES
from tests.data.stored.make import API_KEYS, KEY, restore
from tests.outside import DATA
from tests.service.stack import Api, Serve

PROCESSES = ("screening", "fragility", "hazard-map", "strength-curve")
# The columns that repeat what a dataset or a job's inputs hold.
AS_IMPORTED = """
    borehole_id name source lon lat logged_depth_m scenario method magnitude cell_id
    top_m bottom_m depth_m n_value soil soil_name fines_pct d50_mm unit_weight_kn_m3 sigma_v_kpa
    cycles qc_mpa fs_kpa qt_kpa
""".split()  # noqa: SIM905
# Stored data holds each name's place in its list. Only ever append.
FLAGS = """
    fines_assumed d50_assumed unit_weight_assumed fines_interpolated d50_interpolated lab_values
    soil_unknown n_borrowed n_refusal n_scaled soft_rock water_table_assumed
    water_table_doubtful water_table_spread water_at_surface datum_shifted datum_assumed
    no_position position_doubtful duplicate input_problem shallow_log energy_assumed
    energy_customary plasticity_unknown n_out_of_range fines_out_of_range d50_out_of_range
    magnitude_out_of_range not_alluvial d50_held fines_held dense_extension low_confinement
    resistance_floored dcy_chart base_not_reached soft_crust rank_withheld gamma_l_proxy
    gamma_l_held mine_out_of_range curves_cross rl20_out_of_range drained_held ratio_floored
    criteria_disagree stiffness_floored untested soft_below_base n60_given doubtful_soil
    slope_out_of_range fs_not_positive predrill_below_water n_from_rock
"""
HOLE_FLAGS = """
    dry_hole water_while_drilling water_sources_disagree cone_pulley inclined_hole
    datum_approximate crs_assumed artesian water_below_depth class_uncertain thresholds_uncertain
    thin_firm_layer area_ratio_assumed zhang_out_of_range no_hazard_curve below_hazard_curve
    above_hazard_curve units_doubtful
"""
SOILS = """
    unknown gravel gravel_with_fines coarse_sand sand fine_sand sand_with_fines silty_sand
    sandy_silt silt clay organic topsoil fill rock solid
"""
SKIPS = """
    not_skipped unusable_log no_stress no_pga outside_shake_map no_position other_kind_of_test
"""
SCENARIO_ORDER = """
    method motion region ground_type unknown_plasticity dense_extension energy_ratio_pct
    borehole_factor sampler_factor k_sigma_exponent stress_exponent ic_limit cfc free_face_height_m
    free_face_distance_m gamma_l ru strain_rate_pct_min magnitude water_table_m
    water_table_rise_m slope_pct pga_scale pga_g
"""


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored") / "data"
    with Serve(folder, "--workers", 1, api_keys=API_KEYS) as server, Api(server.url, KEY) as api:
        yield server, api


@pytest.fixture(
    scope="module", params=sorted((DATA / "stored").glob("*.zip")), ids=lambda x: x.stem
)
def stored(request, upgraded):
    server, api = upgraded
    with zipfile.ZipFile(request.param) as archive, server.redis() as store:
        restore(store, archive)
        yield SimpleNamespace(
            api=api, read=archive.read, **json.loads(archive.read("expected.json"))
        )


def assert_tables(stored, process, job_id, calculated_anew):
    """A later version may add columns, and may correct whatever it calculates anew."""
    for table in stored.jobs[process]["tables"]:
        expected = pl.read_parquet(stored.read(f"{process}/{table}.parquet"))
        if table == "slices" or calculated_anew:
            expected = expected.select(name for name in expected.columns if name in AS_IMPORTED)
        assert expected.height * expected.width
        found = stored.api.table(job_id, table).select(expected.columns)
        assert_frame_equal(found, expected, check_exact=True)


def test_there_is_a_stored_version():
    assert any((DATA / "stored").glob("*.zip"))


def test_stored_datasets_are_listed_with_their_problems(stored):
    listed = {each["id"]: each["status"] for each in stored.api.get("/datasets").json()["datasets"]}
    assert any(stored.datasets.values())
    for dataset, problems in stored.datasets.items():
        assert listed[dataset] == "ready"
        assert stored.api.get(f"/datasets/{dataset}/problems").json()["problems"] == problems


@pytest.mark.parametrize("process", PROCESSES)
def test_a_stored_job_serves_its_results(stored, process):
    job = stored.jobs[process]
    assert job["id"] in stored.api.get("/jobs", params={"processID": process}).text
    assert stored.api.summary(job["id"]) == job["summary"]
    assert_tables(stored, process, job["id"], calculated_anew=False)
    if "dataset" in job["inputs"]:
        assert stored.api.get(f"/collections/{job['id']}/items").json()["features"]


def test_a_job_of_the_first_version_has_null_in_new_columns_and_advice_in_its_report(stored):
    job = stored.jobs["screening"]
    first = job["summary"]["version"] == "0.1.0"
    assert stored.api.table(job["id"], "boreholes")["pl_upper_class"].is_null().all() == first
    report = stored.api.download(job["id"], "boreholes", f="html")
    assert ("Run the job again" in report.decode()) == first


@pytest.mark.parametrize("process", PROCESSES)
def test_a_new_job_on_stored_datasets_finds_what_was_imported(stored, process):
    job_id = stored.api.run(process, **stored.jobs[process]["inputs"])
    assert_tables(stored, process, job_id, calculated_anew=True)


@pytest.mark.parametrize(
    ("frozen", "codes"),
    [
        (FLAGS, {flag.bit.bit_length() - 1: flag.label for flag in Flag}),
        (HOLE_FLAGS, {flag.bit.bit_length() - 1: flag.label for flag in HoleFlag}),
        (SOILS, {soil.value: soil.label for soil in Soil}),
        (SKIPS, {skip.value: skip.name.lower() for skip in outcome.Skip}),
        ("very_low low high very_high undetermined", dict(enumerate(outcome.PL_CLASSES))),
        ("A B1 B2 B3 C", dict(enumerate(outcome.RANKS))),
        ("I II III", dict(enumerate(GROUND_TYPES))),
    ],
    ids=["flags", "hole flags", "soils", "skips", "classes", "ranks", "ground types"],
)
def test_stored_codes_keep_their_meaning(frozen, codes):
    assert dict(enumerate(frozen.split())).items() <= codes.items()
    assert outcome.NONE == 255


def test_scenarios_are_numbered_in_the_same_order():
    frozen = SCENARIO_ORDER.split()
    assert [each.name for each in scenario_inputs.PARAMETERS if each.name in frozen] == frozen
