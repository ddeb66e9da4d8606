"""Made-up files that are easily misread. Expected values are worked out in the cases."""

import pytest

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify
from tests.library.readers.made_up_tables import load, problems, refusal, slices, workbook
from tests.library.readers.survey.made_up import ags, ags_group, borehole_xml

TESTS = "borehole_id,depth_m,n_value\nB1,1,3\nB1,2,4\n"


def of_tests(dataset, column="n_value"):
    return slices(dataset).drop_nulls("n_value")[column].to_list()


@pytest.mark.parametrize(
    ("written", "n_value"),
    [
        ("3-4-5", 4 + 5),
        ("5/7/9", 7 + 9),
        ("2,3,4", 3 + 4),
        ("3-4-5-6", 4 + 5),
        ("3-4-5 (9)", 9),
        ("WOH-1-2", 3),
        ("12-20-50/4in", 70 * 12 / 10),
        ("12-30/5", 30 * 12 / 5),
        ("40/0.8", 40 / 0.8),
        ("40/0.8'", 40 / 0.8),
        ("<1", 0),
    ],
)
def test_american_blow_counts(tmp_path, written, n_value):
    dataset = load(tmp_path, f"Depth (ft)\tBlows/ft\n3\t{written}\n")
    assert of_tests(dataset) == pytest.approx([n_value])


@pytest.mark.parametrize(
    ("unit", "written"), [("m", "3-4-5"), ("m", "3,4,5"), ("ft", "3-4-5 (12)"), ("ft", "9/50/3")]
)
def test_ambiguous_steps_are_not_guessed(tmp_path, unit, written):
    assert "not a blow count" in refusal(tmp_path, f"Depth ({unit})\tN\n3\t{written}\n")


@pytest.mark.parametrize(
    ("unit", "written", "n_value"),
    [
        ("m", "2,3/4,5,6,7", 22),
        ("m", "2,3/4,5,6,7 N=22", 22),
        ("m", "25/75 50/200", 50 * 300 / 200),
        ("ft", "20/10", 20 * 12 / 10),
        ("ft", "3-4-5", 9),
    ],
)
def test_reported_drives_in_ags(tmp_path, unit, written, n_value):
    tests = ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_REP", ("BH1", 1, written), units=("", unit))
    assert of_tests(load(tmp_path, ags(ISPT=tests)))[0] == pytest.approx(n_value)


@pytest.mark.parametrize(("written", "feet"), [("5'6\"", 5.5), ("5'-6\"", 5.5), ("4'-6'", 5)])
def test_feet_and_inches(tmp_path, written, feet):
    dataset = load(tmp_path, workbook({"B1": [["Depth", "N"], [written, 4]]}))
    assert of_tests(dataset, "depth_m") == pytest.approx([feet * 0.3048])


def test_a_column_of_units_can_say_feet(tmp_path):
    dataset = load(tmp_path, "Depth,Units,N\n5,ft,4\n")
    assert of_tests(dataset, "depth_m") == pytest.approx([1.524])


@pytest.mark.parametrize("header", ["GWT (ft)", "Unit weight (pcf)"])
def test_metres_are_doubted_beside_feet_or_pounds(tmp_path, header):
    (found,) = problems(load(tmp_path, f"Depth,N,{header}\n4,3,110\n"), code="unit_assumed")
    assert '{"Depth": "depth_m:ft"}' in found["cause"]


def test_primed_quantities_are_not_the_plain_ones(tmp_path):
    dataset = load(tmp_path, "Depth,N,γ' (kN/m3)\n1,3,10\n")
    assert of_tests(dataset, "unit_weight_kn_m3") == [18]
    assert "submerged" in problems(dataset, severity="warning")[0]["cause"]
    assert "corrected N" in refusal(tmp_path, "Depth,N'\n1,3\n")


@pytest.mark.parametrize(
    "headers",
    [
        "深度,N値,緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)",
        "深度,N値,緯度,,,経度,,\nm,,度,分,秒,度,分,秒",
        "Depth,N,Lat,,,Lon,,",
    ],
)
def test_whole_degrees_are_not_taken_for_a_position(tmp_path, headers):
    dataset = load(tmp_path, f"{headers}\n1,3,36,3,36,136,13,12\n")
    assert dataset.boreholes["lon"].to_list() == [None]
    assert any(
        "only the degrees" in each["cause"] for each in problems(dataset, severity="warning")
    )


@pytest.mark.parametrize(
    ("datum", "options", "count"),
    [("日本測地系", {}, 1), ("世界測地系", {}, 0), ("日本測地系", {"crs": "EPSG:4301"}, 0)],
)
def test_a_datum_column_is_not_passed_over(tmp_path, datum, options, count):
    dataset = load(tmp_path, f"深度,N値,緯度,経度,測地系\n1,3,36.06,136.22,{datum}\n", **options)
    assert len(problems(dataset, code="unknown_datum")) == count


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("Depth,N\n1,3\n2,4\n1.5,13\n2.5,14\n", [4]),
        ("Zone,Boring,Depth,N\nA,B1,1,3\nA,B1,2,4\nA,B2,1,4\nB,B1,1.5,13\n", [5]),
        ("Depth,N\n3,3\n2,4\n1,13\n", []),
    ],
)
def test_two_logs_under_one_id_are_noted(tmp_path, content, rows):
    found = problems(load(tmp_path, content), code="depths_restart")
    assert [each["row"] for each in found] == rows


def test_ids_that_differ_in_case_or_width_are_noted(tmp_path):
    found = problems(load(tmp_path, f"{TESTS}b1,3,5\nＢ１,4,6\nB2,1,7\n"), code="similar_id")
    assert [each["borehole_id"] for each in found] == ["b1", "Ｂ１"]


def test_a_repeated_impossible_value_is_one_problem(tmp_path):
    found = problems(load(tmp_path, "Depth,N,ER\n1,3,6\n2,3,600\n3,3,6\n4,3,6\n"))
    assert [(each["row"], each["value"]) for each in found] == [(2, "6.0"), (3, "600.0")]
    assert found[0]["cause"].endswith("3 rows of this borehole, the last being row 5.")


@pytest.mark.parametrize(
    ("name", "soil"),
    [
        ("Loose grey sand (LONDON CLAY)", Soil.SAND),
        ("Stiff CLAY [THANET SAND FORMATION]", Soil.CLAY),
        ("Soft clay (SANDY SILT)", Soil.SANDY_SILT),
        ("Clay, trace sand", Soil.CLAY),
        ("Silty SAND (SM), loose", Soil.SILTY_SAND),
        ("Poorly graded SAND with silt (SP-SM)", Soil.SAND_WITH_FINES),
        ("Rock flour", Soil.SILT),
    ],
)
def test_formations_and_traces_are_not_the_main_soil(name, soil):
    assert classify(name)[0] is soil


@pytest.mark.parametrize(
    ("version", "drive", "count"),
    [("4.00", (3, 30), 1), ("3.00", (3, 0.3), 1), ("3.00", (50, 2), 0), ("3.00", (3, 20), 0)],
)
def test_a_single_slip_of_the_penetration_unit_is_noted(tmp_path, version, drive, count):
    dataset = load(tmp_path, borehole_xml(version, tests=[(1.15, *drive)]))
    assert len(problems(dataset, code="short_drive")) == count


@pytest.mark.parametrize(("unit", "count"), [("m", 1), ("ft", 0)])
def test_a_grid_in_another_unit_than_its_crs_is_noted(tmp_path, unit, count):
    content = f"Easting ({unit}),Northing ({unit}),Depth (m),N\n6010000,2110000,1,3\n"
    assert len(problems(load(tmp_path, content, crs="EPSG:2227"), code="grid_unit")) == count
