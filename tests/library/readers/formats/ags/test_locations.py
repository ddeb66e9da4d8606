import pytest

from tests.library.readers.survey.made_up import ags, ags_group, codes, hole, read, slices

GRADING = ags_group("GRAG", "LOCA_ID SAMP_TOP GRAG_FINE", ("BH1", 1, 31))
FINE_SAND_PCT = 12  # the default


def project(name):
    return ags_group("PROJ", "PROJ_ID", (name,))


def place(lon):
    return ags_group("LOCA", "LOCA_ID LOCA_LON LOCA_LAT", ("BH1", lon, 51.5))


@pytest.mark.parametrize(
    ("results", "fines_pct", "noted"),
    [
        (project("P1") + GRADING, 31, ("info", "laboratory_match")),
        (project("LAB7") + place(-0.125) + GRADING, 31, ("info", "laboratory_match")),
        (GRADING, 31, ("warning", "laboratory_match")),
        (project("P2") + GRADING, FINE_SAND_PCT, ("warning", "laboratory_not_joined")),
        (
            project("P1") + place(-0.2) + GRADING,
            FINE_SAND_PCT,
            ("warning", "laboratory_not_joined"),
        ),
    ],
)
def test_results_are_joined_unless_the_files_say_that_they_differ(
    tmp_path, results, fines_pct, noted
):
    dataset = read(tmp_path, {"field.ags": project("P1") + ags(), "lab/results.AGS": results})
    assert slices(dataset)["fines_pct"][0] == fines_pct
    assert noted in dataset.problems.select("severity", "code").rows()


def test_results_go_to_their_own_project_or_to_none(tmp_path):
    files = {"a.ags": project("P1") + ags(), "b.ags": project("P2") + ags()}
    fines = slices(read(tmp_path, files | {"lab.ags": project("P2") + GRADING}))["fines_pct"]
    assert fines.gather([0, len(fines) // 2]).to_list() == [FINE_SAND_PCT, 31]
    unsure = read(tmp_path, files | {"lab.ags": GRADING})
    assert 31 not in slices(unsure)["fines_pct"].to_list()
    assert "laboratory_not_joined" in codes(unsure)


def test_monitoring_is_joined_and_its_faults_name_its_own_file(tmp_path):
    rows = ("BH1", "WDEP", 0.4), ("BH1", "WDEP", "0.x")
    visits = project("P1") + ags_group("MOND", "LOCA_ID MOND_TYPE MOND_RDNG", *rows)
    dataset = read(tmp_path, {"field.ags": project("P1") + ags(), "visits.ags": visits})
    assert (len(dataset.boreholes), hole(dataset)["water_table_m"]) == (1, 0.4)
    fault = dataset.problems.filter(code="unreadable_value").select("file", "row")
    assert fault.rows() == [("survey.zip/visits.ags", 10)]


def strata(*rows, name="BH1"):
    headings = "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC GEOL_LEG"
    return ags_group("GEOL", headings, *((name, *row) for row in rows))


def soils(dataset):
    return slices(dataset)["soil_name"].unique(maintain_order=True).to_list()


STRIKE = ags_group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 0.7))


def test_a_hole_is_put_together_from_a_file_for_each_group(tmp_path):
    legend = ags_group("ABBR", "ABBR_HDNG ABBR_CODE ABBR_DESC", ("GEOL_LEG", "A", "SAND"))
    files = {
        "tests.ags": legend.replace("SAND", "CLAY") + ags(LOCA="", GEOL=""),
        "places.ags": place(-0.125),
        "strata.ags": legend + strata((0, 3, "", "A"), (3, 6, "SILT")),
        "water.ags": STRIKE,
        "lab.ags": GRADING,
    }
    dataset = read(tmp_path, {name: project("P1") + text for name, text in files.items()})
    assert dataset.boreholes.select("lon", "water_table_m").rows() == [(-0.125, 0.7)]
    assert (soils(dataset), slices(dataset)["fines_pct"][0]) == (["SAND", "SILT"], 31)
    assert set(dataset.problems.select("severity", "code").rows()) == {("info", "laboratory_match")}


@pytest.mark.parametrize(
    ("theirs", "expected", "warned"),
    [
        ([(0, 3, "SAND")], ["SAND", None], False),
        ([(0, 3, "SAND"), (3, 6, "SILT")], ["SAND", "SILT"], False),
        ([(0, 3, "CLAY"), (3, 6, "SILT")], ["SAND", "SILT"], True),
        ([(0, 6, "SAND")], ["SAND", None], True),
    ],
)
def test_joined_strata_only_fill_what_the_hole_lacks(tmp_path, theirs, expected, warned):
    files = {"a.ags": strata(*theirs), "b.ags": ags(GEOL=strata((0, 3, "SAND")))}
    dataset = read(tmp_path, files)
    assert (soils(dataset), "layer_order" in codes(dataset)) == (expected, warned)


@pytest.mark.parametrize(("second", "holes", "water_m"), [("P1", 2, 0.7), ("P2", 3, 1.0)])
def test_a_later_phase_gives_water_only_to_its_own_project(tmp_path, second, holes, water_m):
    places = ags_group("LOCA", "LOCA_ID", ("BH1",), ("BH2",))
    tests = ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL", ("BH2", 1, 9))
    later = project(second) + places + tests + STRIKE
    dataset = read(tmp_path, {"1.ags": project("P1") + ags(), "2.ags": later})
    assert (len(dataset.boreholes), hole(dataset)["water_table_m"]) == (holes, water_m)
    assert ("laboratory_not_joined" in codes(dataset)) == (second == "P2")


def test_a_row_that_is_lost_in_the_other_file_flags_the_hole(tmp_path):
    broken = STRIKE.rstrip() + '\r\n"DATA","BH1","0.2","x"\r\n'
    assert "input_problem" in hole(read(tmp_path, {"a.ags": ags(), "b.ags": broken}))["flags"]
