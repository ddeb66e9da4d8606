"""What earlier versions stored must still open, and mean the same."""

import json
import zipfile
from functools import cache, partial
from types import SimpleNamespace

import polars as pl
import pyogrio
import pytest
from polars.testing import assert_frame_equal

from sandboil.analysis.sweep import outcome, scenario_inputs
from sandboil.core.flags import Flag, HoleFlag
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering.jra_motion import GROUND_TYPES
from sandboil.processes import PROCESSES as DECLARED
from tests.data.stored.forms import GRID_MAGNITUDE, SURVEY
from tests.data.stored.make import API_KEYS, KEY, restore
from tests.outside import DATA
from tests.service.stack import Api, Serve

PROCESSES = ("screening", "fragility", "hazard-map", "strength-curve")
WITHOUT_LOGS = ("0.1.0", "0.2.0")  # their datasets keep only slices
# The columns that repeat what a dataset or a job's inputs hold.
AS_IMPORTED = """
    borehole_id name source lon lat logged_depth_m scenario method magnitude cell_id
    top_m bottom_m depth_m n_value soil soil_name fines_pct d50_mm unit_weight_kn_m3 sigma_v_kpa
    cycles qc_mpa fs_kpa qt_kpa
""".split()  # noqa: SIM905
# The columns that a layer decides.
FROM_LAYERS = """
    pga_g landform landform_tendency district boreholes area_km2 geometry code people share
    return_period_first_yr return_period_pl5_yr return_period_pl15_yr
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


def member(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name)


SAMPLES = {
    path: json.loads(member(path, "expected.json"))
    for path in sorted((DATA / "stored").glob("*.zip"))
}


def samples_with(part):
    return [pytest.param(path, id=path.stem) for path in SAMPLES if part in SAMPLES[path]]


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """A function that puts a sample into the server, once."""
    folder = tmp_path_factory.mktemp("stored") / "data"
    with Serve(folder, "--workers", 1, api_keys=API_KEYS) as server, Api(server.url, KEY) as api:

        @cache
        def opened(path):
            with zipfile.ZipFile(path) as archive, server.redis() as store:
                restore(server, store, archive)
            return {"api": api, "read": partial(member, path)}

        yield opened


@pytest.fixture(params=samples_with("jobs"))
def stored(request, upgraded):
    return SimpleNamespace(**upgraded(request.param), **SAMPLES[request.param])


@pytest.fixture(params=samples_with("forms"))
def forms(request, upgraded):
    return SimpleNamespace(**upgraded(request.param), **SAMPLES[request.param]["forms"])


@pytest.fixture(
    params=[
        pytest.param((path, name), id=f"{path.stem}-{name}")
        for path, expected in SAMPLES.items()
        for name in expected.get("forms", {}).get("jobs", ())
    ]
)
def form_job(request, upgraded):
    path, name = request.param
    job = SAMPLES[path]["forms"]["jobs"][name]
    served = {x: pl.read_parquet(member(path, f"forms/{name}/{x}.parquet")) for x in job["tables"]}
    return SimpleNamespace(api=upgraded(path)["api"], served=served, **job)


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
    assert samples_with("jobs")
    assert samples_with("forms")


def test_stored_datasets_are_listed_with_their_problems(stored):
    page = stored.api.get("/datasets", params={"limit": 1000}).json()["datasets"]
    listed = {each["id"]: each["status"] for each in page}
    assert any(stored.datasets.values())
    for dataset, problems in stored.datasets.items():
        assert listed[dataset] == "ready"
        assert stored.api.get(f"/datasets/{dataset}/problems").json()["problems"] == problems


@pytest.mark.parametrize("process", PROCESSES)
def test_a_stored_job_serves_its_results(stored, process):
    job = stored.jobs[process]
    assert job["id"] in stored.api.get("/jobs", params={"processID": process, "limit": 1000}).text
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


@pytest.mark.parametrize("path", [x for x in samples_with("forms") if x.id != "0.1.0-forms"])
def test_a_sample_since_the_bulk_store_holds_blobs_and_a_narrowed_frame(path):
    with zipfile.ZipFile(path) as archive:
        pieces = [x for x in archive.namelist() if x.startswith(("strings/", "bulk/"))]
        found = {(name.split("/")[0], archive.read(name)[-1:]) for name in pieces}
        keys = json.loads(archive.read("keys.json"))
        in_blobs = {
            key.split(":")[3]
            for key, (kind, name) in keys.items()
            if kind == "string" and archive.read(name).endswith(b"P")
        }
    assert {("strings", b"N"), ("bulk", b"B")} <= found  # by the last byte of a piece
    forms = SAMPLES[path]["forms"]
    assert {forms["datasets"]["pga_geotiff"]["id"], forms["jobs"]["sweep"]["id"]} <= in_blobs


def test_a_job_of_each_form_serves_its_tables(form_job):
    assert form_job.api.summary(form_job.id) == form_job.summary
    for table, served in form_job.served.items():
        names = [name for name in served.columns if table != "slices" or name in AS_IMPORTED]
        found = form_job.api.table(form_job.id, table, **form_job.tables[table])
        assert served.height
        assert_frame_equal(found.select(names), served.select(names), check_exact=True)


def test_a_job_of_each_form_gives_its_report_and_geopackage(form_job, tmp_path):
    api, query = form_job.api, form_job.tables["boreholes"]
    table = "cells" if "cells" in form_job.served else "boreholes"
    report = api.download(form_job.id, table, f="html", **query).decode()
    assert form_job.summary["dataset"]["hash"][:12] in report
    assert report.rstrip().endswith("</html>")
    for table in form_job.served.keys() - {"slices"}:
        path = tmp_path / f"{table}.gpkg"
        path.write_bytes(api.download(form_job.id, table, f="gpkg", **form_job.tables[table]))
        assert pyogrio.read_info(path, table)["features"] == form_job.served[table].height


def test_a_new_job_finds_the_same_in_each_form_of_dataset(form_job):
    job_id = form_job.api.run(form_job.process, **form_job.inputs)
    for table, served in form_job.served.items():
        names = [name for name in served.columns if name in (*AS_IMPORTED, *FROM_LAYERS)]
        found = form_job.api.table(job_id, table, **form_job.tables[table])
        # Logarithms and geodesics may differ in their last bits between machines.
        assert_frame_equal(found.select(names), served.select(names), rel_tol=1e-12, abs_tol=0)
    if form_job.sources.get("shake_map") == "pga_grid_xml":
        assert form_job.api.summary(job_id)["settings"]["magnitude"] == GRID_MAGNITUDE


def test_a_stored_dataset_gives_the_same_features(forms):
    # 0.1.0 had no such route, so its datasets must give what 0.2.0 gave for the same files.
    second = SAMPLES[DATA / "stored" / "0.2.0-forms.zip"]["forms"]["datasets"]
    for name, dataset in forms.datasets.items():
        expected = (second[name] if forms.version == "0.1.0" else dataset)["features"]
        found = forms.api.get(f"/datasets/{dataset['id']}/features").json()["features"]
        assert [x["geometry"] for x in found] == [x["geometry"] for x in expected], name
        for feature, before in zip(found, expected, strict=True):
            assert before["properties"].items() <= feature["properties"].items(), name


def test_a_stored_layer_is_listed_as_suiting_each_input_that_it_served(forms):
    listed = forms.api.get("/datasets", params={"limit": 1000}).json()["datasets"]
    layers = {each["id"]: each["layer"] for each in listed}
    for job in forms.jobs.values():
        assert layers[job["inputs"]["dataset"]] is None
        for name in job["sources"].keys() - {"dataset"}:
            dataset = forms.datasets[job["sources"][name]]
            layer, wanted = layers[dataset["id"]], DECLARED[job["process"]].signature.datasets[name]
            assert {*dataset["geometries"]} <= {*layer["geometries"]}
            assert {*wanted.geometries} & {*layer["geometries"]}
            assert not wanted.attributes or {*wanted.attributes} & {*layer["attributes"]}
            assert dataset["layer"] in (None, layer)  # versions before 0.3 did not say


def log_of(forms, dataset, borehole_id):
    path = f"/datasets/{forms.datasets[dataset]['id']}/boreholes/{borehole_id}"
    reply = forms.api.get(path).raise_for_status().json()
    assert reply["warnings"] == []
    return reply["borehole"]


def test_a_stored_log_carries_its_survey_details_and_import_flags(forms):
    log, shifted = (log_of(forms, "surveyed", name) for name in ("BH1", "tokyo_datum"))
    assert [test.get("flags") for test in log["tests"]] == [None, None, None, ["n_scaled"]]
    assert shifted["flags"] == ["datum_shifted"]
    if forms.version != "0.1.0":  # which kept no survey details
        assert SURVEY.items() <= log.items()
    if forms.version not in WITHOUT_LOGS:
        assert [sample["fines_pct"] for sample in log["samples"]] == [12, 80]


def test_a_stored_log_gives_the_pl_of_its_job_and_the_flags_of_a_new_one(forms):
    # A rebuilt log has its samples' values in its tests.
    lost = {"lab_values"} if forms.version in WITHOUT_LOGS else set()
    for name in forms.jobs.keys() & {"surveyed", "cone"}:
        inputs = forms.jobs[name]["inputs"]
        served = pl.read_parquet(forms.read(f"forms/{name}/boreholes.parquet"))
        anew = forms.api.table(forms.api.run("screening", **inputs))
        shaking = {key: inputs[key] for key in ("method", "pga_g")}
        for borehole_id, index, flags in zip(
            *served["borehole_id", "pl"], anew["flags"], strict=True
        ):
            log = log_of(forms, name, borehole_id)
            (row,) = forms.api.execute("borehole", borehole=log, **shaking).json()["boreholes"]
            assert index > 0
            assert row["pl"] == pytest.approx(index, rel=1e-12)
            assert {*row["flags"]} == {*flags.split(";")} - lost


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
