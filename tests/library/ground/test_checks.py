"""Impossible values cost no more than they must, and are always reported."""

import pytest

import sandboil
from tests.library.logs import borehole, flags, spt


def read(*records):
    dataset = sandboil.read(list(records))
    result = sandboil.screen(dataset, method="jra2017", pga_g=0.3, ru=0.5)
    return dataset.problems.filter(severity="error"), result


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("fines_pct", 101),
        ("d50_mm", 0),
        ("unit_weight_kn_m3", 120),
        ("energy_ratio_pct", 0.72),
        ("gamma_l", 30),
        ("post_cyclic_soil", "toffee"),
    ],
)
def test_an_impossible_optional_value_costs_only_itself(name, value):
    problems, result = read(borehole(spt(1, 4), spt(2, 5, **{name: value})))
    _, without = read(borehole(spt(1, 4), spt(2, 5)))
    assert problems.select("borehole_id", "row", "column").rows() == [("B", 2, name)]
    assert result.slices["fl"].to_list() == without.slices["fl"].to_list()
    assert "input_problem" in flags(result.boreholes.row(0, named=True))


@pytest.mark.parametrize(
    ("test", "column", "code"),
    [
        (spt(2, 5000), "n_value", "impossible_value"),
        (spt(2000, 5), "depth_m", "impossible_value"),
        (spt(2, None), "n_value", "missing_value"),
    ],
)
def test_a_row_without_a_possible_depth_and_n_is_left_out(test, column, code):
    problems, result = read(borehole(spt(1, 4), test))
    assert problems.select("column", "code").rows() == [(column, code)]
    assert result.slices["n_value"].to_list() == [4]


def test_half_a_position_is_none_but_the_borehole_is_screened():
    problems, result = read(borehole(spt(2, 4), lon=136.2))
    row = result.boreholes.row(0, named=True)
    assert problems["code"].to_list() == ["half_position"]
    assert (row["status"], row["lon"], row["lat"]) == ("ok", None, None)
    assert "no_position" in flags(row)


@pytest.mark.parametrize(
    "constants", [{"lambda0": 0.9, "c": 0.3, "cc": 0.2, "cs": 0.04}, {"lambda0": 0.5, "cc": 0.2}]
)
def test_song_constants_are_taken_whole_and_sound_or_not_at_all(constants):
    problems, result = read(borehole(spt(2, 4, soil="clay", **constants)))
    assert problems["column"].to_list() == ["lambda0"]
    assert result.slices["post_cyclic_strength_ratio"].to_list() == [None]


def test_a_log_with_no_tests_keeps_its_row_with_a_reason():
    problems, result = read(borehole(spt(2, 4)), borehole(borehole_id="empty"))
    assert problems.select("borehole_id", "code").rows() == [("empty", "no_tests")]
    assert result.boreholes.select("status", "pl", "pl_class").row(1) == ("skipped", None, None)


def test_soil_lighter_than_water_skips_its_borehole():
    light = borehole(spt(2, 4, unit_weight_kn_m3=8), water_table_m=0, borehole_id="light")
    problems, result = read(borehole(spt(2, 4)), light)
    assert problems["code"].to_list() == ["no_effective_stress"]
    assert result.boreholes["status"].to_list() == ["ok", "skipped"]
