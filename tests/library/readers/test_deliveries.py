"""Made-up deliveries whose units, levels or boreholes are spread over rows, columns and files."""

import json
import re

import pytest

from tests.library.readers.made_up_tables import load, of_holes, problems, refusal, slices
from tests.library.readers.test_office_exports import files, sheets

READ = {"B1": (1.2, [(1.5, 3), (3, 8)])}


def option_in(cause):
    return json.loads(re.search(r"\{.*?\}", cause)[0])


def soils_of(dataset):
    return slices(dataset).drop_nans("n_value")["soil_name"].to_list()


IN_FEET = {"B1": (3.048, [(1.524, 3), (3.048, 8)])}
TESTS, WATER = "Hole,Depth,N\nB1,5,3\nB1,10,8", "Hole,GWL\nB1,10"


@pytest.mark.parametrize(
    ("tables", "columns"),
    [
        ({"a": TESTS, "b": "Hole,Water Depth,Depth Units\nB1,10,ft"}, {}),
        ({"a": TESTS, "b": WATER}, {"Depth": "depth_m:ft"}),
        ({"a": TESTS, "b": WATER, "c": "Name,Input Units\nPier,English"}, {}),
        ({"a": TESTS, "b": "Hole,Elevation (ft),GWL\nB1,40,10"}, {}),
        ({"a": TESTS, "b": "Hole,GWL (ft)\nB1,10", "c": "Hole,Depth,Soil\nB1,0,SP\nB1,7,CL"}, {}),
        ({"a": "Hole,Depth,N,GWL\nB1,5 ft,3,10\nB1,10 ft,8,10"}, {}),
        ({"a": "Hole,Depth,0-6,6-12,12-18\nB1,5,1,1,2\nB1,10,2,4,4", "b": WATER}, {}),
        ({"a": TESTS.replace("Depth", "Depth (ft)"), "b": "Hole,GL,Water EL\nB1,40,30"}, {}),
    ],
)
def test_one_warning_names_every_length_that_may_be_in_feet(tmp_path, tables, columns):
    found = problems(load(tmp_path, files(**tables), columns=columns), code="unit_assumed")
    (cause,) = [each["cause"] for each in found if "suggests feet" in each["cause"]]
    settled = load(tmp_path, files(**tables), columns=columns | option_in(cause))
    assert of_holes(settled) == IN_FEET
    assert not any("suggests feet" in each["cause"] for each in problems(settled))


def test_tests_five_apart_bring_the_water_table_into_doubt_too(tmp_path):
    content = files(a=f"{TESTS}\nB1,15,9\nB1,20,9", b=WATER)
    (found,) = problems(load(tmp_path, content), code="unit_assumed")
    assert option_in(found["cause"]) == {
        "a.csv!Depth": "depth_m:ft",
        "b.csv!GWL": "water_table_m:ft",
    }


def test_a_list_that_says_metres_stays_in_metres(tmp_path):
    content = sheets(a="Hole,Depth (ft),N\nB1,5,3", b="Hole,GWL,Units\nB1,2,m")
    assert of_holes(load(tmp_path, content)) == {"B1": (2, [(1.524, 3)])}


@pytest.mark.parametrize(
    "header",
    [
        "孔番,孔内水位,試験,\n,(GL-m),深度,N値",
        "孔番,孔内水位,深度,N値\n,GL,m,回",
        "Hole,Groundwater,Test,\n,Depth (m),Depth (m),N",
        "钻孔编号,地下水位,标贯,\n,深度,深度,击数\n,(m),(m),",
        "Hole,Water level,SPT,\n,,Test,\n,(m bgl),Depth,N",
        "Sondeo,Nivel freático,,\n,m,Profundidad,N",
    ],
)
def test_a_unit_or_datum_belongs_to_the_name_above_it(tmp_path, header):
    dataset = load(tmp_path, f"{header}\nB1,1.2,1.5,3\nB1,1.2,3,8")
    assert (of_holes(dataset), problems(dataset, severity="error")) == (READ, [])


@pytest.mark.parametrize(
    "header",
    ["孔番,地盤高,孔内水位,試験,\n,EL(m),EL(m),深度,N値", "Hole,Ground,Water,,\n,RL,RL,Depth,N"],
)
def test_a_datum_below_the_water_makes_it_an_elevation(tmp_path, header):
    assert of_holes(load(tmp_path, f"{header}\nB1,5,3.8,1.5,3\nB1,5,3.8,3,8")) == READ


PAIRS = "1,4,sand,6,clay\n2,5,silt,,"


@pytest.mark.parametrize(
    "table",
    [
        f"Kedalaman (m),BH-1,,BH-2,\n,N-SPT,Jenis Tanah,N-SPT,Jenis Tanah\n{PAIRS}",
        f",BH-1,,BH-2,\nDepth,N,Soil,N,Soil\n{PAIRS}",
        f",,BH-1,,BH-2\nDepth,N,Soil,N,Soil\n{PAIRS}",
        f"Depth,BH-1,BH-1,BH-2,BH-2\n(m),N,Soil,N,Soil\n{PAIRS}",
        f"Depth,N (BH-1),Soil (BH-1),N (BH-2),Soil (BH-2)\n{PAIRS}",
        f"Depth,BH-1 N,BH-1 Soil,BH-2 N,BH-2 Soil\n{PAIRS}",
        f"孔番,BH-1,,BH-2,\n深度,N値,土質,N値,土質\n{PAIRS}",
        "Depth,N,,Soil,\n,BH-1,BH-2,BH-1,BH-2\n1,4,6,sand,clay\n2,5,-,silt,-",
        ",N,,Soil,\nDepth,BH-1,BH-2,BH-1,BH-2\n1,4,6,sand,clay\n2,5,,silt,",
        ",BH-1,,,BH-2,\nDepth,Soil,N,,Soil,N\n1,sand,4,,clay,6\n2,silt,5,,,",
        ",BH-1,,,,BH-2,,,\nDepth,0-15,15-30,30-45,Soil,0-15,15-30,30-45,Soil\n"
        "1,1,2,2,sand,2,3,3,clay\n2,1,2,3,silt,,,,",
    ],
)
def test_boreholes_side_by_side_keep_their_own_columns(tmp_path, table):
    dataset = load(tmp_path, files(a=table, b="Hole,GWL\nBH-1,1.5\nBH-2,0.8"))
    assert of_holes(dataset) == {"BH-1": (1.5, [(1, 4), (2, 5)]), "BH-2": (0.8, [(1, 6)])}
    assert (soils_of(dataset), problems(dataset, severity="error")) == (
        ["sand", "silt", "clay"],
        [],
    )


@pytest.mark.parametrize(
    "header",
    [
        "Depth,SPT-01,SPT-02\nWater table (m),1.2,2",
        "Borehole,SPT-01,SPT-02\nGWL,1.2,2\nDepth,N,N",
        ",GWL: 1.2 m,GWL: 2 m\n深度,SPT-01标贯击数,SPT-02标贯击数",
    ],
)
def test_a_row_gives_the_water_of_each_borehole(tmp_path, header):
    found = of_holes(load(tmp_path, f"{header}\n1,4,6\n2,5,7"))
    assert found == {"SPT-01": (1.2, [(1, 4), (2, 5)]), "SPT-02": (2, [(1, 6), (2, 7)])}


def test_a_missing_depth_is_no_label_of_water(tmp_path):
    dataset = load(tmp_path, "Depth,BH-1,BH-2\nn/a,4,6\n2,5,7")
    assert of_holes(dataset) == {"BH-1": (1, [(2, 5)]), "BH-2": (1, [(2, 7)])}  # the default


@pytest.mark.parametrize("columns", [{}, {"column 4": "n_value"}])
def test_unnamed_boreholes_side_by_side_are_refused(tmp_path, columns):
    assert "side by side" in refusal(tmp_path, f"Depth,N,Soil,N,Soil\n{PAIRS}", columns=columns)


def test_columns_with_soils_between_them_are_no_increments(tmp_path):
    columns = {"a": "n_value", "c": "n_value"}
    assert "side by side" in refusal(tmp_path, f"Depth,a,b,c,d\n{PAIRS}", columns=columns)


def test_an_option_that_names_a_place_spares_the_other_files(tmp_path):
    content = files(a="Hole,Depth,\nB1,1.5,3\nB1,3,8", b="Hole,Name,GWL\nB1,Pier,1.2")
    option = option_in(refusal(tmp_path, content).partition("look likely")[2])
    assert of_holes(load(tmp_path, content, columns=option)) == READ


GROUND = "Hole,Ground level (mOD),Water level (mOD)\nB1,5,3.8\nB2,9,1"


@pytest.mark.parametrize("packed", [sheets, files])
@pytest.mark.parametrize("header", ["Test Level (mOD)", "Elevation", "標高(m)"])
def test_another_table_gives_the_ground_for_elevations(tmp_path, packed, header):
    strata = "Hole,Top (mOD),Base (mOD),Soil\nB1,5,3,clay\nB1,3,-1,sand"
    tests = f"Hole,{header},N\nB1,3.5,3\nB1,2,8"
    dataset = load(tmp_path, packed(a=tests, b=GROUND, c=strata))
    assert (of_holes(dataset)["B1"], soils_of(dataset)) == (READ["B1"], ["clay", "sand"])


def test_the_ground_of_another_site_is_not_used(tmp_path):
    tests = "Hole,Depth,N,Water elevation\nB1,1.5,3,3.8\nB1,3,8,3.8"
    tables = {"x/a": tests, "x/b": "Hole,GL\nB1,5", "y/a": tests}
    dataset = load(tmp_path, files(**tables))
    assert dataset.boreholes["water_table_m"].to_list() == [1.2, 1]  # the default
    assert [each["file"][-7:] for each in problems(dataset, code="unused_column")] == ["y/a.csv"]


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("Depth,N,WL\n1,4,2\n2,5,3", {"WL": "water_table_m"}),
        ("Depth,N\n1,4.4\n2,5.1", {"N": "n60"}),
        ("Depth,Blows,Penetration\n1,4,30", {"Penetration": "penetration_cm:mm"}),
        ("Depth (ft),N,GWL\n5,4,3", {"GWL": "water_table_m:m"}),
        ("Depth (ft),N,Watr level\n5,4,3", {"Watr level": "water_table_m:ft"}),
        ("Depth,N,GWL (yd)\n1,4,3", {"GWL (yd)": "water_table_m:m"}),
    ],
)
def test_a_warning_about_a_column_names_its_option(tmp_path, table, option):
    (found,) = problems(load(tmp_path, table), severity="warning")
    assert {key.rpartition("!")[2]: x for key, x in option_in(found["cause"]).items()} == option


@pytest.mark.parametrize(
    "table",
    [
        "Hole,GWL,Depth,Seating 1,Seating 2,Main 1,Main 2,Main 3,Main 4\n"
        "B1,1.2,1.5,1,1,0,1,1,1\nB1,1.2,3,1,1,2,2,2,2",
        "Hole,GWL,Depth,Sample type,N\nB1,1.2,1.5,SPT,3\nB1,1.2,2,UDS,-\nB1,1.2,3,SPT,8",
        ",,,Corrected,\nHole,GWL,Depth,N,Blows\nB1,1.2,1.5,6,3\nB1,1.2,3,12,8",
        "孔号,地下水位dw(m),标贯深度ds(m),实测击数N\nB1,1.2,1.5,3\nB1,1.2,3,8",
        "Hole,GWL,Depth (m),,Golpes,,\n,,De,A,15 cm,30 cm,45 cm\n"
        "B1,1.2,1.275,1.725,1,1,2\nB1,1.2,2.775,3.225,2,4,4",
    ],
)
def test_ordinary_habits_are_no_errors(tmp_path, table):
    dataset = load(tmp_path, table)
    assert (of_holes(dataset), problems(dataset, severity="error")) == (READ, [])
