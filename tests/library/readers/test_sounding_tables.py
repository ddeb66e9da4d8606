"""Cone soundings and hazard curves in plain tables. All but the named real files are made up."""

import csv
import io
import json
import zipfile

import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.api.dataset import stored_form
from sandboil.readers.pipeline import planning
from tests.library.readers.made_up_tables import load, problems, refusal, slices, text, zipped
from tests.outside import shared

HEADERS = ["sounding_id", "depth_m", "qc_mpa", "fs_kpa", "u2_kpa"]
ROWS = [["C1", 1.0, 3.0, 30.0, -5.0], ["C1", 1.1, 4.0, 50.0, 20.0], ["C1", 1.2, 5.0, 40.0, 60.0]]
READINGS = [dict(zip(HEADERS[1:], row[1:], strict=True)) for row in ROWS]
TON_PER_FT2_KPA = 95.7605  # NIST SP 811


def scaled(*sizes):
    return [
        [*row[:2], *(cell / size for cell, size in zip(row[2:], sizes, strict=True))]
        for row in ROWS
    ]


def named(*headers):
    return ["CPT No.", "Depth (m)", *headers]


FORMS = {
    "own names": text(ROWS, HEADERS),
    "all in MPa": text(scaled(1, 1000, 1000), named("qc (MPa)", "fs (MPa)", "u2 (MPa)")),
    "all in kPa": text(scaled(0.001, 1, 1), named("qc_kpa", "Sleeve friction [kN/m²]", "u2_kpa")),
    "tons": text(
        scaled(TON_PER_FT2_KPA / 1000, TON_PER_FT2_KPA, 100),
        named("Tip (tsf)", "fs (tsf)", "u (bar)"),
    ),
    "a row of units": text(
        [["", "m", "MPa", "MPa", "kPa"], *scaled(1, 1000, 1)], ["ID", "Depth", "qc", "fs", "u2"]
    ),
    "no units, MPa and kPa": text(ROWS, named("qc", "fs", "u2")),
    "no units, kPa": text(scaled(0.001, 1, 1), named("qc", "fs", "u2")),
    "voids": text([*ROWS, ["C1", 1.3, -32768, -32768, None], ["C1", 1.4, 9999, 1, 1]], HEADERS),
    "length where there is no depth": text(
        [[row[0], None, *row[2:], row[1]] for row in ROWS], [*HEADERS, "penetration_length"]
    ),
    "objects": json.dumps([{"sounding_id": "C1", "readings": READINGS}]),
    "objects with other names": json.dumps(
        {"soundings": [{"id": "C1", "tests": READINGS}]}
    ).replace("qc_mpa", "qc (MPa)"),
    "a friction ratio, and a head of water": text(
        [[*row[:3], row[3] / row[2] / 10, row[4] / 2.98907] for row in ROWS],
        ["CPT", "H [m]", "qc (MPa)", "Rf (%)", "u (ft)"],
    ),
    "flat rows": json.dumps([{"sounding_id": "C1"} | each for each in READINGS]),
}


def readings(dataset):
    return slices(dataset).drop_nans("qc_mpa").drop_nulls("qc_mpa").select(HEADERS[1:])


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_readings(form, tmp_path):
    dataset = load(tmp_path, FORMS[form])
    assert dataset.report["test_types"] == {"cpt": 1}
    assert dataset.boreholes["borehole_id"].to_list() == ["C1"]
    assert readings(dataset).rows() == [pytest.approx(row[1:], rel=1e-5) for row in ROWS]
    assert len(problems(dataset, code="unit_assumed")) == 3 * form.startswith("no units")


def test_a_resistance_that_fits_no_unit_is_refused(tmp_path):
    message = refusal(tmp_path, text(scaled(0.1, 1, 1), named("qc", "fs", "u2")))
    assert '{"qc": "qc_mpa:MPa"}' in message


def test_soft_soil_in_kg_cm2_does_not_pass_for_mpa(tmp_path):
    content = text([["C1", 1, 10, 0.2], ["C1", 1.2, 20, 0.3]], named("qc", "fs"))
    assert '{"qc": "qc_mpa:MPa"}' in refusal(tmp_path, content)
    found = readings(load(tmp_path, content, columns={"qc": "qc_mpa:kg/cm2"}))
    assert found["qc_mpa"].to_list() == pytest.approx([0.980665, 1.96133])
    assert found["fs_kpa"].to_list() == pytest.approx([19.6133, 29.41995])


def test_readings_below_1_show_mpa(tmp_path):
    content = text([["C1", 1, 0.4, 0.02], ["C1", 1.2, 6, 0.03]], named("qc", "fs"))
    assert readings(load(tmp_path, content))["qc_mpa", "fs_kpa"].rows() == [(0.4, 20), (6, 30)]


def test_a_corrected_resistance_is_not_corrected_again(tmp_path):
    dataset = load(tmp_path, text(ROWS, named("qt (MPa)", "fs (kPa)", "u2 (kPa)")))
    assert slices(dataset)["qt_kpa"].drop_nans().to_list() == [3000, 4000, 5000]


def test_labels_above_the_header_describe_the_sounding(tmp_path):
    above = [
        ["Assumed GWL:", 0.9, "m below ground level"],
        ["Pre-Drill:", 0.5, "m"],
        ["aratio", 0.7],
    ]
    found = stored_form(load(tmp_path, text(ROWS, HEADERS, above=above))).boreholes(0)
    assert found.select("water_table_m", "predrill_m", "area_ratio").row(0) == (0.9, 0.5, 0.7)


@pytest.mark.parametrize("together", [True, False])
def test_a_location_with_both_kinds_is_two_holes_that_share_its_list(together, tmp_path):
    tests = [["C1", 1.5, None, None, None, 7], ["B2", 1.5, None, None, None, 9]]
    files = {"water.csv": "Hole,GWL\nC1,0.4\n", "strata.csv": "Hole,From,To,Soil\nC1,0,2,CLAY\n"}
    if together:
        files["a.csv"] = text([*tests, *ROWS], [*HEADERS, "N"])
    else:
        files |= {"a.csv": text(tests, [*HEADERS, "N"]), "b.csv": text(ROWS, HEADERS)}
    dataset = load(tmp_path, zipped(files))
    found = stored_form(dataset).boreholes(0).select("borehole_id", "tests", "water_table_m")
    assert found.rows() == [("C1", 1, 0.4), ("B2", 1, 1), ("C1 (CPT)", 3, 0.4)]
    assert dataset.report["test_types"] == {"spt": 2, "cpt": 1}
    assert slices(dataset)["soil_name"][0] == "CLAY"


@pytest.mark.parametrize("title", ["Prehole [m],1.05", "Hand auger to:,1.05,m", "Pre-Drill,-1.05"])
def test_readings_in_a_prehole_are_not_soil(title, tmp_path):
    assert load(tmp_path, f"{title}\n{text(ROWS, HEADERS)}").report["tests"] == 2


def test_peoples_names_stay_out_of_the_dataset(tmp_path):
    rows = [*([*row, "A. Nobody"] for row in ROWS), [], ["Checked by: A. Nobody"]]
    dataset = load(tmp_path, text(rows, [*HEADERS, "Operator"], above=[["Name:", "A. Nobody"]]))
    assert "Nobody" not in str([dataset.report, dataset.problems.rows(), dataset.boreholes.rows()])


def test_readings_a_metre_apart_may_be_in_centimetres(tmp_path):
    rows = [["C1", at * 10, 3, 30, 0] for at in range(1, 20)]
    (found,) = problems(load(tmp_path, text(rows, HEADERS)), code="depth_unit")
    assert "Depth (cm)" in found["cause"]


def test_only_soundings_with_the_same_readings_are_duplicates(tmp_path):
    rows = [
        *ROWS,
        *(["C2", *row[1:]] for row in ROWS),
        *(["C3", *row[1:3], 9, row[4]] for row in ROWS),
    ]
    found = problems(load(tmp_path, text(rows, HEADERS)), code="duplicate")
    assert [each["borehole_id"] for each in found] == ["C2"]


def test_soundings_in_sections_equal_the_whole(tmp_path, monkeypatch):
    rows = [
        [f"C{hole}", at / 50, 2 + (hole * at) % 7, 30, 5]
        for hole in range(6)
        for at in range(1, 90)
    ]
    content = zipped({"a.csv": text(rows, HEADERS), "b.csv": "Hole,GWL\nC0,2\nC5,3\n"})
    whole = load(tmp_path, content)
    monkeypatch.setattr(planning, "PART_BYTES", 2500)
    divided = load(tmp_path, content)
    assert_frame_equal(slices(divided), slices(whole), check_exact=True)
    assert divided.report == whole.report
    assert divided.boreholes["water_table_m"].to_list() == [2, 1, 1, 1, 1, 3]


def test_the_utrecht_table_agrees_with_a_separate_count():
    path = shared("cpt/utrecht_bro.zip")
    with zipfile.ZipFile(path) as archive:
        rows = list(csv.DictReader(io.TextIOWrapper(archive.open(archive.namelist()[0]))))
    rubbed = [row for row in rows if row["local_friction"]]
    dataset = sandboil.read(path, crs="EPSG:28992")
    assert dataset.report["boreholes"] == len({row["nr"] for row in rows})
    assert dataset.report["test_types"] == {"cpt": len({row["nr"] for row in rubbed})}
    assert dataset.report["bbox"] == pytest.approx([5.17, 52.085] * 2, abs=0.03)
    most_kpa = 1000 * max(float(row["local_friction"]) for row in rubbed)
    assert slices(dataset)["fs_kpa"].max() == pytest.approx(most_kpa)


def test_both_new_zealand_layouts(tmp_path):
    with zipfile.ZipFile(shared("cpt/cpt_formats.zip")) as archive:
        labelled, sheets = (
            load(tmp_path, archive.read(f"nz/{name}"))
            for name in ("standard_1.csv", "CPT_111111_Raw01.xlsx")
        )
    assert labelled.boreholes.select("water_table_m", "tests").row(0) == (0.94, 2764)
    found = stored_form(sheets).boreholes(0)
    assert found.select("borehole_id", "water_table_m", "predrill_m", "area_ratio").row(0) == (
        "CPT3",
        1.2,
        0.4,
        0.8,
    )
    assert found.select("lon", "lat").row(0) == pytest.approx(
        (172.65, -43.55), abs=0.1
    )  # Christchurch
    assert "crs_assumed" in sheets.boreholes["flags"][0]
    assert readings(sheets).row(0) == pytest.approx((1.26, 3.5, 72, -30))


@pytest.mark.parametrize(
    "content",
    [
        "PGA (g),Annual rate\n0.4,0.002\n0.1,0.02\n0.9,0\n",
        "PGA (%g),Return period (yr)\n10,50\n40,500\n",
    ],
)
def test_accelerations_with_rates_are_a_hazard_curve(content, tmp_path):
    dataset = load(tmp_path, content)
    assert dataset.report["kind"] == "hazard_curve"
    curves = stored_form(dataset).layer().features.select("curve_pga_g", "curve_rate", "geometry")
    assert curves.rows() == [([0.1, 0.4], [0.02, 0.002], None)]


def test_each_site_has_its_curve_and_a_rising_one_is_left_out(tmp_path):
    content = "lon,lat,pga_g,annual_rate\n1,2,0.1,0.02\n1,2,0.4,0.002\n3,4,0.1,0.01\n3,4,0.4,0.03\n"
    dataset = load(tmp_path, content)
    assert dataset.report["areas"] == 1
    assert [each["row"] for each in problems(dataset, severity="error")] == [4]
