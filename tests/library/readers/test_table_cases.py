"""Made-up copies of faults met in real tables. Each PL was worked out apart from the reader."""

import pytest

import sandboil
from tests.library.readers.made_up_tables import problems, slices
from tests.outside import DATA

CASES = DATA / "tables"
DRIVE = {"Sondaj": "borehole_id", "Baslangic": "top_m", "Bitis": "bottom_m"}


def read(name, **options):
    return sandboil.read(CASES / name, **options)


def screened(dataset):
    return sandboil.screen(dataset, method="boulanger_idriss2014", pga_g=0.3)


def of_tests(dataset, column):
    return slices(dataset).drop_nans("n_value").drop_nulls("n_value")[column].to_list()


@pytest.mark.parametrize(
    ("name", "options", "tests", "pl"),
    [
        ("mapped_drive_reference.csv", {}, 5, [33.5]),
        ("mapped_drive.csv", {"columns": DRIVE}, 5, [33.5]),
        ("mapped_drive.csv", {}, 5, [33.5]),
        ("n60_rod.csv", {}, 3, [0.89]),
        ("z_test_elevation.csv", {}, 4, [29.2]),
        ("z_is_elevation.csv", {}, 6, [24.0, 24.2]),
        ("z_empty.csv", {}, 6, [24.0, 24.2]),
        ("side_table.xlsx", {}, 3, [0.78]),
        ("second_table_below.xlsx", {}, 3, [0]),
        ("strata_sheet.xlsx", {}, 4, [0]),
        ("id_per_site.csv", {}, 6, [21.5, 0]),
        (
            "id_per_site.csv",
            {"columns": dict.fromkeys(["Project", "Borehole"], "borehole_id")},
            6,
            [21.5, 0],
        ),
        ("soil_in_two_cells.xlsx", {}, 4, [13.8]),
        ("silt_and_clay.csv", {}, 3, [7.3]),
        ("silt_and_clay.csv", {"columns": dict.fromkeys(["Silt", "Clay"], "fines_pct")}, 3, [7.3]),
        ("near_headers.csv", {}, 4, [0]),
    ],
)
def test_case_gives_its_right_index(name, options, tests, pl):
    dataset = read(name, **options)
    assert (dataset.report["tests"], problems(dataset, severity="error")) == (tests, [])
    assert screened(dataset).boreholes["pl"].to_list() == pytest.approx(pl, abs=0.05)


@pytest.mark.parametrize(
    ("name", "ids", "column", "values"),
    [
        ("empty_depth_to.csv", ["P1", "P2"], "depth_m", [1.35, 2.35, 3.35, 1.35, 2.35]),
        ("numbered_notes.xlsx", ["B1"], "n_value", [4, 5]),
        ("side_table.xlsx", ["F1"], "n_value", [12, 15, 19]),
        ("increments.csv", ["B1"], "n_value", [4, 7]),
        ("silt_and_clay.csv", ["B1"], "fines_pct", [80, 85, 12]),
        ("surface_row.csv", ["B1"], "depth_m", [1.5, 3]),
        ("near_headers.csv", ["B1"], "energy_ratio_pct", [80] * 4),
        ("near_headers.csv", ["B1"], "unit_weight_kn_m3", [18, 18, 18, 19]),
        ("turkish_cp1254.csv", ["Karşıyaka-1", "Çiğli-2"], "n_value", [5, 7, 6, 9]),
        ("portuguese.csv", ["F1"], "soil_name", ["Argila siltosa", "Argila arenosa", "Areia"]),
        ("turkish.csv", ["SK-1"], "soil_name", ["SM", "SM"]),
        ("traditional_chinese.csv", ["K1"], "depth_m", [1.275, 2.775]),
    ],
)
def test_case_is_read_unedited(name, ids, column, values):
    dataset = read(name)
    assert dataset.boreholes["borehole_id"].to_list() == ids
    assert of_tests(dataset, column) == values
    assert problems(dataset, severity="error") == []
    assert not dataset.boreholes["flags"].str.contains("input_problem").any()


@pytest.mark.parametrize(
    ("name", "water_m"),
    [
        ("second_table_below.xlsx", 1),
        ("near_headers.csv", 6),
        ("portuguese.csv", 0.8),
        ("turkish.csv", 1),
        ("traditional_chinese.csv", 1.2),
    ],
)
def test_case_has_its_own_water_table(name, water_m):
    found = read(name).boreholes.row(0, named=True)
    assert (found["water_table_m"], "water_table_assumed" in found["flags"]) == (water_m, False)


def test_n60_is_not_corrected_again():
    assert screened(read("n60_rod.csv")).slices["n60"].drop_nulls().to_list() == [12, 16, 18]


def test_three_files_are_joined_by_id():
    dataset = read("three_files", crs="EPSG:27700")
    # The grid's central meridian, 2 degrees west, is at 400 km east.
    assert dataset.boreholes["lon"].to_list() == pytest.approx([-2, -2], abs=0.002)
    assert of_tests(dataset, "soil_name") == ["CLAY", "CLAY", "CLAY", "SAND"]
    assert screened(dataset).boreholes["pl"][0] == 0
    assert [each["holds"] for each in dataset.report["reading"]] == ["locations", "strata", "tests"]
    assert dataset.problems.is_empty()


def test_a_guessed_code_page_is_said():
    (found,) = problems(read("turkish_cp1254.csv"), code="encoding_guessed")
    assert "'Karşıyaka-1'" in found["cause"]
    assert not problems(read("turkish_cp1254.csv", encoding="cp1254"), code="encoding_guessed")


def test_copies_without_a_position_are_not_said_to_share_one():
    (found,) = problems(read("duplicate_no_position.csv"), code="duplicate")
    assert found["cause"].startswith("It has the same tests as A.")
