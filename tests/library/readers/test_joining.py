"""Made-up locations, strata, water and laboratory tables, joined to tests by borehole id."""

import pytest

from sandboil.api.dataset import stored_form
from sandboil.readers.pipeline import planning
from tests.library.readers.made_up_tables import (
    load,
    of_holes,
    problems,
    refusal,
    slices,
    workbook,
    zipped,
)

TESTS = "Hole,Depth (m),N\nB1,1,3\nB1,3,4\nB2,1,5\n"
EXPORTS = {
    "gINT": {
        "POINT": (
            "PointID,HoleDepth,Elevation,Latitude,Longitude,Date Started,Project\n"
            "B1,4,7.5,36,136,2024-03-31,Quay\nB2,2,8,36.1,136,,Quay"
        ),
        "LITHOLOGY": "PointID,Depth,Bottom,Description\nB1,0,2,CLAY\nB1,2,4,SAND\nB2,0,2,SAND",
        "SPT": TESTS,
        "WATER LEVELS": "PointID,Depth\nB1,2.5\nB2,0.5",
        "LAB": "PointID,Depth,Fines\nB1,3,22",
    },
    "OpenGround": {
        "Location Details": (
            "Location ID,Final Depth,Ground Level,Latitude,Longitude,Start Date,Project Name\n"
            "B1,4,7.5,36,136,31/03/2024,Quay\nB2,2,8,36.1,136,,Quay"
        ),
        "Field Geological Descriptions": (
            "Location ID,Depth Top,Depth Base,Description\nB2,0,2,SAND\nB1,2,4,SAND\nB1,0,2,CLAY"
        ),
        "SPT": TESTS.replace("Hole", "Location ID"),
        "Water Strike": "Location ID,Water Depth\nB1,2.5\nB2,0.5",
        "PSD": "Location ID,Depth Top,Depth Base,Silt (%),Clay (%)\nB1,2.8,3.2,20,2",
    },
    "tops only, ids spelt otherwise": {
        "孔一覧": (
            "孔番,孔口標高,緯度,経度,調査日,調査名,水位\nb-01,7.5,36,136,2024年3月31日,Quay,2.5\n"
            "Ｂ２,8,36.1,136,,Quay,0.5"
        ),
        "Strata": "Hole,Depth,Soil\nB1,0,CLAY\nB1,2,SAND\nB2,0,SAND",
        "Tests": TESTS,
        "Lab": "Hole,Depth,FC\nB1,3,22",
    },
}


def as_files(tables):
    return zipped({f"{name}.csv": content for name, content in tables.items()})


def as_sheets(tables):
    return workbook(
        {
            name: [line.split(",") for line in content.splitlines()]
            for name, content in tables.items()
        }
    )


def at_tests(dataset, *columns):
    found = slices(dataset).drop_nans("n_value")
    return found.filter(found["depth_m"].is_in([1.0, 3.0, 9.0])).select(columns).rows()


@pytest.mark.parametrize("write", [as_files, as_sheets])
@pytest.mark.parametrize("export", EXPORTS)
def test_an_offices_export_is_joined(export, write, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "PART_FILES", 2)
    dataset = load(tmp_path, write(EXPORTS[export]))
    own = ("borehole_id", "lat", "water_table_m", "elevation_m", "drilled_on", "survey_name")
    assert stored_form(dataset).boreholes(0).select(own).rows() == [
        ("B1", 36, 2.5, 7.5, "2024-03-31", "Quay"),
        ("B2", 36.1, 0.5, 8, None, "Quay"),
    ]
    assert at_tests(dataset, "soil_name") == [("CLAY",), ("SAND",), ("SAND",)]
    assert at_tests(dataset, "fines_pct")[1] == (22,)
    assert {each["code"] for each in problems(dataset, severity="warning")} <= {
        "similar_id",
        "depth_derived",
    }
    assert problems(dataset, severity="error") == []


def test_each_folder_keeps_its_own_lists(tmp_path):
    tables = {
        "a/tests": TESTS,
        "a/water": "Hole,GWL\nB1,4\nB2,4",
        "b/tests": TESTS.replace("3", "6"),
        "b/water": "Hole,GWL\nB1,5\nB2,5",
    }
    assert load(tmp_path, as_files(tables)).boreholes["water_table_m"].to_list() == [4, 4, 5, 5]


def test_an_id_of_two_boreholes_is_not_joined_to_either(tmp_path):
    dataset = load(
        tmp_path, as_files({"a/tests": TESTS, "b/tests": TESTS, "water": "Hole,GWL\nB1,9"})
    )
    assert dataset.boreholes["water_table_m"].to_list() == [1] * 4
    assert [each["borehole_id"] for each in problems(dataset, code="list_not_joined")] == ["B1"]


def test_sites_with_the_same_ids_are_told_apart(tmp_path):
    tests = "Project,Hole,Depth,N\nEast,B1,1,3\nWest,B1,1,4\n"
    dataset = load(
        tmp_path, as_files({"tests": tests, "water": "Project,Hole,GWL\nWest,B1,5\nEast,B1,4"})
    )
    assert of_holes(dataset) == {"East/B1": (4, [(1, 3)]), "West/B1": (5, [(1, 4)])}


def test_a_log_with_an_unknown_header_is_not_lost_among_the_lists(tmp_path):
    dataset = load(tmp_path, as_files({"a": TESTS, "b": "Hole,Depth,Schlag,GWL,FC\nB7,1,4,2,9\n"}))
    (found,) = problems(dataset, code="list_not_joined")
    assert '{"Schlag": "n_value"}' in found["cause"]
    assert dataset.boreholes["borehole_id"].to_list() == ["B1", "B2"]


def test_another_boreholes_sheet_does_not_lend_its_water(tmp_path):
    dataset = load(
        tmp_path, as_sheets({"B1": "Depth,N\n1,3", "B2": "Depth,Schlag,GWL,FC\n1.5,4,9,50"})
    )
    assert "water_table_assumed" in dataset.boreholes["flags"][0]
    assert problems(dataset, code="unused_sheet")[0]["severity"] == "warning"


def test_a_laboratorys_wl_is_not_the_water_level(tmp_path):
    dataset = load(
        tmp_path, as_files({"a": TESTS, "b": "Hole,Depth,WL,PI\nB1,1,45,20\nB2,1,50,25"})
    )
    assert dataset.boreholes["flags"].str.contains("water_table_assumed").all()


def test_a_sheet_of_labels_describes_the_only_borehole(tmp_path):
    dataset = load(
        tmp_path,
        as_sheets(
            {"Info": "Borehole,B-9\nClient,Nobody\nWater table (m),4", "Data": "Depth,N\n1,3"}
        ),
    )
    assert of_holes(dataset) == {"B-9": (4, [(1, 3)])}


@pytest.mark.parametrize(
    ("strata", "soils", "code"),
    [
        ("0,2,CLAY\nB1,4,10,CLAY", ["CLAY", None, "CLAY"], "layer_gap"),
        ("0,4,CLAY", ["CLAY", "CLAY", None], "layer_gap"),
        ("0,10,CLAY\nB1,2,4,SAND", ["CLAY", "SAND", "CLAY"], "layer_order"),
    ],
    ids=["a gap", "ending early", "a lens"],
)
def test_clay_is_not_stretched_over_what_the_strata_leave_open(strata, soils, code, tmp_path):
    tables = {
        "tests": "Hole,Depth,N\nB1,1,3\nB1,3,3\nB1,9,3",
        "strata": f"Hole,From,To,Soil\nB1,{strata}",
    }
    dataset = load(tmp_path, as_files(tables))
    assert [soil for (soil,) in at_tests(dataset, "soil_name")] == soils
    assert len(problems(dataset, code=code)) == 1


def test_strata_may_have_both_depths_in_one_cell(tmp_path):
    strata = "Hole,Depth,Soil\nB1,0～2,CLAY\nB1,2.0 - 4.0,SAND\nB2,0-2,SAND"
    dataset = load(tmp_path, as_files({"a": TESTS, "b": strata}))
    assert at_tests(dataset, "soil_name") == [("CLAY",), ("SAND",), ("SAND",)]


@pytest.mark.parametrize("second", ["0,4,CLAY", ",,"])
def test_one_table_may_give_strata_with_several_tests_in_each(second, tmp_path):
    dataset = load(
        tmp_path, f"From,To,Soil,SPT depth,N\n0,4,CLAY,1,4\n{second},3,5\n4,6,SILT,,\n,,,9,6\n"
    )
    assert at_tests(dataset, "soil_name") == [("CLAY",), ("CLAY",), (None,)]
    assert problems(dataset, severity="error") == []


def test_a_remark_within_a_stratum_is_no_stratum(tmp_path):
    strata = "Hole,Depth,Bottom,Description\nB1,0,4,CLAY\nB1,2,,becomes wet\nB2,0,2,SAND"
    dataset = load(tmp_path, as_sheets({"a": TESTS, "b": strata}))
    assert at_tests(dataset, "soil_name") == [("CLAY",), ("CLAY",), ("SAND",)]


def test_a_sheet_of_water_elevations_is_not_passed_over_quietly(tmp_path):
    dataset = load(tmp_path, as_sheets({"a": TESTS, "b": "Hole,Water level (mAOD)\nB1,8"}))
    assert "It is an elevation" in problems(dataset, severity="warning")[0]["cause"]


def test_strata_by_one_depth_ask_which_end_it_is(tmp_path):
    content = as_sheets(
        {"SPT": TESTS, "Strata": "Hole,Depth (m),Soil\nB1,2,CLAY\nB1,4,SAND\nB2,2,SAND"}
    )
    dataset = load(tmp_path, content)
    assert '{"Strata!Depth (m)": "bottom_m"}' in problems(dataset, severity="warning")[0]["cause"]
    assert dataset.report["reading"][0]["headers"][1]["key"] == "Strata!Depth (m)"
    dataset = load(tmp_path, content, columns={"Strata!Depth (m)": "bottom_m"})
    assert at_tests(dataset, "soil_name") == [("CLAY",), ("SAND",), ("SAND",)]


@pytest.mark.parametrize(("reading", "water_m"), [("shallowest", 1), ("last", 2), ("deepest", 3)])
def test_water_reading_chooses_among_listed_levels(reading, water_m, tmp_path):
    content = as_files({"a": TESTS, "b": "Hole,GWL,ER\nB1,3,80\nB1,1,80\nB1,2,80"})
    dataset = load(tmp_path, content, water_reading=reading)
    assert dataset.boreholes["water_table_m"][0] == water_m
    assert at_tests(dataset, "energy_ratio_pct")[:2] == [(80,), (80,)]


def test_lists_follow_tests_in_feet_or_say_that_they_do_not(tmp_path):
    tables = {"a": TESTS.replace("(m)", "(ft)"), "b": "Hole,GWL\nB1,10"}
    assert load(tmp_path, as_sheets(tables)).boreholes["water_table_m"][0] == 3.048
    assert "in feet" in problems(load(tmp_path, as_files(tables)), code="unit_assumed")[0]["cause"]


def test_listed_accelerations_are_a_shake_map_only_without_tests(tmp_path):
    listed = "Hole,lon,lat,pga_g\nB1,136.2,36,0.5\nB2,136.3,36,0.4"
    dataset = load(tmp_path, as_files({"a": TESTS, "b": listed}))
    assert (dataset.boreholes["pga_g"].to_list(), problems(dataset)) == ([0.5, 0.4], [])
    alone = load(tmp_path, listed)
    assert (alone.report["kind"], alone.report["boreholes"], problems(alone)) == (
        "shake_map",
        0,
        [],
    )


@pytest.mark.parametrize("row", ["B9,,", "B9,1.5,", "B9,,4"])
def test_a_log_with_no_usable_test_is_listed_as_skipped(row, tmp_path):
    dataset = load(tmp_path, as_files({"a": TESTS, "b": f"Hole,Depth,N\n{row}\n"}))
    assert dataset.boreholes.select("borehole_id", "tests").row(-1) == ("B9", 0)


def test_lists_alone_are_refused(tmp_path):
    assert "No column gives depth_m or n_value" in refusal(tmp_path, "Hole,GWL\nB1,2\n")
