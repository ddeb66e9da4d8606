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
