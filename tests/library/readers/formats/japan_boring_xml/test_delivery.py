import pytest

import sandboil
from sandboil.core.flags import Flag
from tests.library.readers.survey.made_up import (
    borehole_xml,
    codes,
    list_xml,
    place,
    read,
    sample,
    sheet_xml,
    slices,
)

FIRST = place("No.1", "BRG0001")
GRADED = sample(礫分=5, 砂分=70)
DEFAULT_FINES_PCT = 12
TABLE = "borehole_id,depth_m,n_value\nT,1,5\nT,2,6\n"


def delivered(folder, **files):
    tests = {f"a/BORING/TEST/{name}.XML": text.encode("cp932") for name, text in files.items()}
    return read(folder, {"a/BORING/DATA/BED0001.XML": borehole_xml(), **tests})


def test_samples_beat_defaults_within_their_layer(tmp_path):
    results = sample(礫分=5, 砂分=70, シルト分=25, 粘土分=25, 湿潤密度=2, D50=0.3, 塑性指数="NP")
    dataset = delivered(tmp_path, STB0001=list_xml(FIRST, results))
    found = slices(dataset)
    assert found["fines_pct"].to_list() == [25, 25, 92]
    assert found.select("d50_mm", "plasticity_index").row(0) == (0.3, 0)
    assert found["unit_weight_kn_m3"][0] == pytest.approx(19.6133)
    assert "clay_pct" not in found.columns  # it was doubled
    assert Flag.LAB_VALUES.is_in(found["flags"].to_numpy()).tolist() == [True, True, False]
    assert codes(dataset) == []


def test_a_sheet_and_a_list_describe_one_sample(tmp_path):
    files = {"STB0001": list_xml(FIRST, sample(礫分=5, 砂分=70, 塑性指数=8))}
    dataset = delivered(tmp_path, **files, **{"BRG0001/TS001004": sheet_xml(FIRST, 25.4, 0.21)})
    assert dataset.report["samples"] == 1
    assert slices(dataset).select("fines_pct", "d50_mm", "plasticity_index").row(0) == (
        25.4,
        0.21,
        8,
    )


@pytest.mark.parametrize("mark", [-1, 0, "", "-"])
def test_an_empty_form_is_not_a_clay(tmp_path, mark):
    results = sample(礫分=mark, 砂分=mark, D50=mark, 湿潤密度=mark, 塑性指数=mark)
    dataset = delivered(tmp_path, STB0001=list_xml(FIRST, results))
    assert dataset.report["samples"] == 0
    assert codes(dataset) == []


def test_the_parts_of_one_drive_go_to_the_layers_on_either_side(tmp_path):
    parts = sample(2.85, 3.15, 礫分=0, 砂分=80), sample(2.85, 3.15, 礫分=0, 砂分=30)
    dataset = delivered(tmp_path, STB0001=list_xml(FIRST, *parts))
    assert slices(dataset)["fines_pct"].to_list() == [20, 20, 70]


def test_an_old_list_serves_every_borehole(tmp_path):
    second = sample(where=place("Ｎｏ-02", "BRG0002"), 礫分=0, 砂分=60)
    files = {
        "DATA/BED0001.XML": borehole_xml(),
        "DATA/BED0002.XML": borehole_xml(name="No.2"),
        "TEST/STLIST.XML": list_xml("", second, sample(where=FIRST, 礫分=5, 砂分=70)),
    }
    assert slices(read(tmp_path, files))["fines_pct"].to_list() == [25, 25, 92, 40, 40, 92]


@pytest.mark.parametrize(
    ("name", "where", "fines_pct", "code"),
    [
        ("STB0001", place("No.11", "BRG0001"), DEFAULT_FINES_PCT, "laboratory_not_joined"),
        ("STB0001", place("No.1'", "BRG0001"), DEFAULT_FINES_PCT, "laboratory_not_joined"),
        ("STB0002", place("No.2", "BRG0002"), DEFAULT_FINES_PCT, "laboratory_not_joined"),
        ("STS0001", place("No.1", "SIT0001"), DEFAULT_FINES_PCT, "laboratory_not_joined"),
        ("STB0002", place("No.1", "BRG0002"), 25, "laboratory_match"),
        ("STB0001", place("No.1(別孔)", "BRG0001"), 25, "laboratory_match"),
    ],
)
def test_a_match_that_is_not_exact_is_reported(tmp_path, name, where, fines_pct, code):
    dataset = delivered(tmp_path, **{name: list_xml(where, GRADED)})
    assert slices(dataset)["fines_pct"][0] == fines_pct
    assert codes(dataset) == [code]


def test_samples_stay_in_their_own_survey(tmp_path):
    files = {f"test/{survey}/DATA/BED0001.XML": borehole_xml() for survey in "ab"}
    dataset = read(tmp_path, files | {"test/b/TEST/STB0001.XML": list_xml(FIRST, GRADED)})
    assert slices(dataset)["fines_pct"].to_list() == [12, 12, 92, 25, 25, 92]


@pytest.mark.parametrize(
    ("position", "samples"), [((139, 45, 36, 35, 40, 12), 1), ((139, 50, 0, 35, 40, 12), 0)]
)
def test_loose_results_join_the_borehole_of_their_name_and_place(tmp_path, position, samples):
    (tmp_path / "log.xml").write_text(borehole_xml(), "utf-8")
    results = list_xml(place("No.1", "BRG0001", position), GRADED)
    (tmp_path / "results.xml").write_text(results, "utf-8")
    dataset = sandboil.read(tmp_path / "log.xml", tmp_path / "results.xml")
    assert dataset.report["samples"] == samples
    assert codes(dataset) == ["laboratory_not_joined"] * (1 - samples)


def test_loose_results_that_fit_two_boreholes_join_neither(tmp_path):
    files = {"a.xml": borehole_xml(), "b.xml": borehole_xml(), "c.xml": list_xml(FIRST, GRADED)}
    dataset = read(tmp_path, files)
    assert dataset.report["samples"] == 0
    assert "laboratory_not_joined" in codes(dataset)


def test_a_damaged_laboratory_file_costs_only_itself(tmp_path):
    dataset = delivered(tmp_path, STB0001=list_xml(FIRST, GRADED)[:-20])
    assert dataset.report["usable_boreholes"] == 1
    assert codes(dataset) == ["unreadable_file"]


def test_the_rest_of_a_delivery_is_passed_over(tmp_path):
    other = {
        "BORING/LOG/BRG0001.PDF": b"%PDF-1.4",
        "BORING/PIC/C0001001.JPG": b"\xff\xd8\xff\xe0",
        "BORING/DATA/BED0300.DTD": "<!ELEMENT a (#PCDATA)>",
        "BORING/OTHRS/SHEET.CSV": TABLE,
        "REPORT/ORG/REP01_01.XLSX": b"not a workbook",
        "README.TXT": "Made up, for a test.",
    }
    known = {"BORING/DATA/BED0001.XML": borehole_xml(), "BORING/BORING.XML": "<BORING/>"}
    dataset = read(tmp_path, other | known | {"more.csv": TABLE})
    assert dataset.boreholes["borehole_id"].to_list() == ["BORING/DATA/BED0001", "T"]
    passed = dataset.problems.filter(code="passed_over", severity="info")
    assert set(passed["file"]) == {f"survey.zip/{name}" for name in other}
    assert dataset.report["problems"]["error"] == 0


@pytest.mark.parametrize(
    "files",
    [
        {"a.xml": borehole_xml(), "BED0002.XML": b"\0" * 99},
        {"a.xml": borehole_xml(), "b.xml": "<html>Not found</html>"},
        {"a.csv": TABLE, "report.pdf": b"%PDF-1.4\n\0\1\2"},
    ],
)
def test_other_unreadable_files_are_still_errors(tmp_path, files):
    assert codes(read(tmp_path, files)) == ["unreadable_file"]


@pytest.mark.parametrize(
    "path",
    [
        "BORING/TEST/TEST/STB0001.XML",
        "BORING/TEST/2019/BRG0001/results.xml",
        "BORING/DATA/TEST/STB0001.XML",
        "BORING/室内試験/一覧/No1.XML",
        "TEST/STB0001.XML",
    ],
)
def test_results_at_any_depth_join_the_nearest_boreholes(tmp_path, path):
    files = {f"{survey}/BORING/DATA/BED0001.XML": borehole_xml() for survey in "ab"}
    dataset = read(tmp_path, files | {f"b/{path}": list_xml(FIRST, GRADED)})
    assert slices(dataset)["fines_pct"].gather([0, 3]).to_list() == [DEFAULT_FINES_PCT, 25]
    assert "laboratory_not_joined" not in codes(dataset)
