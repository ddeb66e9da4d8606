"""Made-up exports as offices and programs write them, each with values worked out by hand."""

import json

import polars as pl
import pytest

from tests.library.readers.made_up_tables import (
    load,
    of_holes,
    problems,
    refusal,
    slices,
    workbook,
    zipped,
)

TESTS = "Hole,Depth (m),N\nB1,1.5,3\nB1,3,8\n"
READ = [(1.5, 3), (3, 8)]


def sheets(**tables):
    return workbook(
        {name: [row.split(",") for row in rows.splitlines()] for name, rows in tables.items()}
    )


def files(**tables):
    return zipped({f"{name}.csv": rows for name, rows in tables.items()})


def soils(dataset):
    return slices(dataset).filter(pl.col("depth_m").is_in([1.5, 3]))["soil_name"].to_list()


def suggested(dataset):
    headers = (each for table in dataset.report["reading"] for each in table["headers"])
    return {each["key"]: each["likely"] for each in headers if each["likely"]}


def test_the_units_of_a_project_hold_for_its_workbook(tmp_path):
    content = sheets(
        PROJECT="Name,Number,Units\nPier,123,English",
        POINT="PointID,Water Depth\nB1,10",
        SAMPLE="PointID,From,To,Blows,Penetration\nB1,9,11,7,12\nB1,19,21,30,6",
    )
    dataset = load(tmp_path, content)
    assert of_holes(dataset) == {"B1": (3.048, [(3.048, 7), (6.096, 60)])}


def test_a_table_in_feet_does_not_overrule_one_in_metres(tmp_path):
    content = sheets(
        a="Hole,Depth,N\nB1,1.5,3\nB1,3,8", b="Hole,GWL (m)\nB1,2", c="Name,Units\nPier,English"
    )
    assert of_holes(load(tmp_path, content)) == {"B1": (2, READ)}


@pytest.mark.parametrize("packed", [sheets, files])
def test_strata_by_their_thickness(packed, tmp_path):
    strata = "Hole,Thickness (m),Soil\nB0,9,peat\nB1,2,clay\nB1,0.5,silt\nB1,3,sand"
    assert soils(load(tmp_path, packed(a=TESTS, b=strata))) == ["clay", "sand"]


def test_tests_by_the_thickness_of_their_strata(tmp_path):
    content = "Hole,Thickness (m),N\nB1,0.5,4\nB1,3,8\nB2,2,5\nB2,,6\nB2,2,7\n"
    dataset = load(tmp_path, content)
    assert of_holes(dataset) == {"B1": (1, [(0.25, 4), (2, 8)]), "B2": (1, [(1, 5)])}
    assert [each["row"] for each in problems(dataset, severity="error")] == [5, 6]


@pytest.mark.parametrize("packed", [sheets, files])
@pytest.mark.parametrize("header", ["Water Elevation (m)", "GW elev.", "Elevation of water (m)"])
@pytest.mark.parametrize(("reading", "water_m"), [("shallowest", 1.8), ("deepest", 2.5)])
def test_water_elevations_find_the_ground_in_another_table(
    packed, header, reading, water_m, tmp_path
):
    content = packed(a=TESTS, b="Hole,Ground level\nB1,12.5", c=f"Hole,{header}\nB1,10\nB1,10.7")
    dataset = load(tmp_path, content, water_reading=reading)
    assert of_holes(dataset) == {"B1": (water_m, READ)}
    assert problems(dataset, code="depth_derived", severity="warning")


def test_a_water_level_close_to_the_ground_level_is_asked_about(tmp_path):
    content = "Ground level,Water level,Depth,N\n100,98.5,1.5,3\n100,98.5,3,8\n"
    columns = {"Water level": "water_table_m:elevation"}
    assert json.dumps(columns) in refusal(tmp_path, content)
    assert of_holes(load(tmp_path, content, columns=columns)) == {"log": (1.5, READ)}
    as_depth = load(tmp_path, content, columns={"Water level": "water_table_m"})
    assert of_holes(as_depth) == {"log": (98.5, READ)}


@pytest.mark.parametrize(
    "titles",
    [
        "孔口標高,T.P.+3.00m\n地下水位,T.P.+1.20m",
        "Ground level,3\nWater elevation (m),1.2",
        "G.W.T. (in-situ):,1.80 m",
        "Depth of water table: 1.8 m below EGL",
    ],
)
def test_titles_give_the_water(titles, tmp_path):
    assert of_holes(load(tmp_path, f"{titles}\n\n{TESTS}")) == {"B1": (1.8, READ)}


def test_a_title_of_water_that_is_not_used_is_warned_of(tmp_path):
    dataset = load(tmp_path, f"GWT (design):,1.8\n\n{TESTS}")
    (found,) = problems(dataset, severity="warning")
    assert '{"GWT (design)": "water_table_m"}' in found["cause"]


def test_settled_water_comes_before_that_met_while_drilling(tmp_path):
    content = "Depth,N,GWL during drilling (m),GWL after 24 hrs (m)\n1.5,3,3,1.2\n3,8,3,1.2\n"
    assert of_holes(load(tmp_path, content)) == {"log": (1.2, READ)}


def test_the_words_of_a_header_may_be_turned(tmp_path):
    dataset = load(tmp_path, files(a=TESTS, b="Location ID,Depth Strike\nB1,2.1"))
    assert of_holes(dataset) == {"B1": (2.1, READ)}


def test_the_observed_n_is_found_under_a_spanning_header(tmp_path):
    content = sheets(
        B1="Depth (m),SPT N value,,Soil\n,Corrected,Observed\n1.5,5,3,sand\n3,11,8,sand"
    )
    assert of_holes(load(tmp_path, content)) == {"B1": (1, READ)}


def test_a_sampler_that_sank_in_a_brazilian_log(tmp_path):
    assert of_holes(load(tmp_path, "Prof. (m);NSPT\n1;P/50\n2;4\n")) == {
        "log": (1, [(1, 0), (2, 4)])
    }


def test_only_what_is_missing_is_suggested(tmp_path):
    content = files(
        a="Hole,Depth (m),N,Length,Blows 1st,Pasa malla N°200\nB1,1.5,3,45,1,12\nB1,3,8,45,2,20",
        b="Hole,Location Type,Final Depth,GWL\nB1,CP,6,2",
    )
    assert suggested(load(tmp_path, content)) == {"Pasa malla N°200": ["fines_pct"]}


BOREHOLE = {
    "id": "B1",
    "location": {"lat": 35.1, "lon": 139.2},
    "water": {"depth": 1.1},
    "geology": [{"to": 2, "soil": "sand"}, {"to": 4, "soil": "clay"}],
    "spt": [{"depth": 1.5, "n": 3}, {"depth": 3, "n": 8}],
}


@pytest.mark.parametrize("document", [BOREHOLE, [BOREHOLE], {"count": 1, "data": [BOREHOLE]}])
def test_json_lists_are_known_by_what_they_hold(document, tmp_path):
    dataset = load(tmp_path, json.dumps(document))
    assert of_holes(dataset) == {"B1": (1.1, READ)}
    assert soils(dataset) == ["sand", "clay"]
    assert dataset.boreholes["lon", "lat"].row(0) == (139.2, 35.1)


def test_what_a_json_borehole_leaves_out_is_warned_of(tmp_path):
    layers = [{"from": 0, "to": 1, "soil": "clay"}, {"from": 2, "to": 4, "soil": "clay"}]
    document = BOREHOLE | {"geology": layers, "lab": [{"depth": 3, "fines": 70}]}
    dataset = load(tmp_path, json.dumps(document))
    assert soils(dataset) == [None, "clay"]
    warned = {(each["code"], each["column"]) for each in problems(dataset, severity="warning")}
    assert warned == {("layer_gap", None), ("unused_column", "lab")}


def test_thicknesses_start_again_at_each_site(tmp_path):
    content = "Project,Hole,Thickness (m),N\nA,B1,2,3\nA,B1,2,4\nB,B1,2,5\n"
    assert of_holes(load(tmp_path, content)) == {
        "A/B1": (1, [(1, 3), (3, 4)]),
        "B/B1": (1, [(1, 5)]),
    }


@pytest.mark.parametrize("first", ["Water table: EL 8.5", "Water elevation: 8.5"])
def test_a_depth_of_water_is_not_read_as_the_elevation_of_the_log_above(first, tmp_path):
    log = "Borehole: {}\nGround level: 10\n{}\nDepth (m),N\n1.5,3\n3,8\n\n"
    dataset = load(tmp_path, log.format("B1", first) + log.format("B2", "Water table: 2"))
    assert of_holes(dataset) == {"B1": (1.5, READ), "B2": (1, READ)}
    assert [each["borehole_id"] for each in problems(dataset, severity="error")] == ["B2"]


def test_depths_in_unstated_centimetres_are_refused_with_every_length(tmp_path):
    content = "Kedalaman;N-SPT;MAT\n150;3;120\n300;8;120\n"
    columns = {"Kedalaman": "depth_m:cm", "MAT": "water_table_m:cm"}
    assert json.dumps(columns) in refusal(tmp_path, content)
    assert of_holes(load(tmp_path, content, columns=columns)) == {"log": (1.2, READ)}
