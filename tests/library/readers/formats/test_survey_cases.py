"""Made-up copies of faults that were met in real files.

Each expected PL was measured before the fault was mended, on a twin of the case that had the one
value corrected.
"""

import pytest

import sandboil
from tests.outside import DATA

CASES = DATA / "surveys"


def screened(case):
    dataset = sandboil.read(next(CASES.glob(case)))
    result = sandboil.screen(dataset, method="jra2017", pga_g=0.3)
    holes = {row["borehole_id"]: row for row in result.boreholes.to_dicts()}
    return holes, result.slices, dataset


def only(case):
    holes, slices, dataset = screened(case)
    (hole,) = holes.values()
    return hole, slices, dataset.problems["code"].to_list()


def test_a_drive_that_stopped_while_seating_is_a_refusal():
    hole, slices, _ = only("01*")
    assert slices["n_value"].drop_nulls().to_list() == [48, 100, 100, 100, 49]
    assert (hole["pl"], "n_refusal" in hole["flags"]) == (0, True)


def test_standpipes_and_levels_at_tests_are_read():
    holes, _, _ = screened("02*")
    assert [hole["water_table_m"] for hole in holes.values()] == [0.8, 5.5, 4.8]
    assert (holes["A"]["pl"], holes["A"]["rank"]) == (pytest.approx(28.8, abs=0.05), "C")
    assert "water_sources_disagree" in holes["A"]["flags"]
    assert "water_while_drilling" in holes["C"]["flags"]


def test_english_names_have_the_right_head_noun():
    holes, slices, dataset = screened("03*")
    soils = slices.select("borehole_id", "soil").unique(maintain_order=True)["soil"].to_list()
    assert soils == ["gravel", "clay", "rock", "rock", "rock", "solid"]
    assert set(slices.drop_nulls("fl")["borehole_id"]) == {"gravel_of_rock"}
    assert [hole["pl"] for hole in holes.values()][1:] == [0] * 5
    assert "unknown_soil" not in dataset.problems["code"]


def test_soil_well_below_the_last_layer_is_unknown():
    hole, slices, codes = only("04*")
    assert {soil for depth_m, soil in slices["depth_m", "soil"].rows() if depth_m > 3} == {
        "unknown"
    }
    assert "layer_gap" in codes
    assert hole["pl"] > 0


def test_water_lies_below_the_depth_that_was_dry():
    hole, _, _ = only("06*")
    assert (hole["water_table_m"], hole["pl"], "dry_hole" in hole["flags"]) == (6, 0, True)


def test_an_age_code_of_version_2_is_read():
    hole, slices, _ = only("07*")
    assert (hole["pl"], set(slices["reason"].drop_nulls())) == (0, {"older_than_holocene"})


@pytest.mark.parametrize(
    ("case", "soil"),
    [("split_name", "clay"), ("space_in_name", "sandy_silt"), ("concrete", "solid")],
)
def test_japanese_names_have_the_right_head_noun(case, soil):
    hole, slices, _ = only(f"08*/{case}.xml")
    assert (slices["soil"][0], hole["pl"]) == (soil, 0)


def test_thick_topsoil_is_taken_for_fill():
    hole, slices, _ = only("08*/thick_topsoil.xml")
    assert (slices["soil"][2], hole["pl"] > 0) == ("fill", True)


def test_a_nested_test_folder_is_joined():
    hole, slices, codes = only("09*")
    assert (set(slices["fines_pct"]), codes) == ({28}, [])
    assert hole["pl"] == pytest.approx(17.9, abs=0.05)


def test_a_laboratorys_own_file_is_joined():
    hole, slices, codes = only("10*")
    assert (hole["borehole_id"], set(slices["fines_pct"]), codes) == (
        "A",
        {32},
        ["laboratory_match"],
    )
    assert hole["pl"] > 0


def test_ags3_is_read():
    holes, slices, dataset = screened("11*")
    assert (list(holes), holes["A"]["water_table_m"]) == (["A"], 1.2)
    assert slices["n_value"].drop_nulls().to_list() == [5, 7]
    assert set(slices["soil_name"]) == {"Loose grey silty SAND."}
    assert dataset.report["formats"] == {"ags3": 1}
