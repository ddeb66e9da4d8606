import random

import polars as pl
import pytest

from tests.library.logs import borehole, flags, row_of, screen, spt

THIN_LAYER = [(2, "sand"), (2.6, "sand"), (5, "sand")]


def cuts(*tests, **more):
    return screen(borehole(*tests, **more)).slices.select("top_m", "bottom_m", "n_value").rows()


def test_a_test_stands_for_the_soil_midway_to_its_neighbours():
    assert cuts(spt(1, 4), spt(2, 5), spt(4, 6)) == [(0, 1.5, 4), (1.5, 3, 5), (3, 5, 6)]


def test_a_lone_test_reaches_half_a_metre_down():
    assert cuts(spt(1.3, 4)) == [(0, 1.8, 4)]


def test_a_layer_with_no_test_borrows_the_lower_n_at_its_middle():
    slices = screen(borehole(spt(1.3, 4), spt(3.3, 20), spt(4.3, 9), layers=THIN_LAYER)).slices
    assert slices.select("top_m", "bottom_m", "depth_m", "n_value").rows() == [
        (0, 2, 1.3, 4),
        (2, 2.6, 2.3, 4),
        (2.6, 3.8, 3.3, 20),
        (3.8, 4.8, 4.3, 9),
    ]
    assert slices["flags"].str.contains("n_borrowed").to_list() == [False, True, False, False]


def test_a_borrowed_n_reaches_only_two_metres_from_a_test():
    found = cuts(spt(1, 8), spt(9.5, 3), layers=[(2, "sand"), (9, "sand"), (10, "sand")])
    assert found[1:4] == [(2, 3, 3), (3, 7.5, None), (7.5, 9, 3)]


def test_a_test_further_than_two_metres_lends_nothing():
    found = cuts(spt(1, 1), spt(5, 9), layers=[(4, "sand"), (4.5, "sand"), (6, "sand")])
    assert found[1:3] == [(3, 4, None), (4, 4.5, 9)]


def test_soil_far_from_any_test_is_untested_but_has_weight():
    tests = [spt(depth_m, 5, unit_weight_kn_m3=20) for depth_m in (1, 9)]
    slices = screen(borehole(*tests)).slices
    assert slices["reason"].to_list() == [None, "untested", "untested", None, "untested"]
    assert slices["bottom_m"].to_list() == [3, 5, 7, 11, 13]
    assert slices["sigma_v_kpa"][3] == pytest.approx(9 * 20)


def test_a_test_on_a_boundary_belongs_to_the_layer_below():
    slices = screen(borehole(spt(1, 2), spt(2, 9), layers=[(2, "clay"), (3, "sand")])).slices
    assert slices.select("soil", "n_value").rows() == [("clay", 2), ("sand", 9)]


def test_the_last_layer_extends_to_the_tests_below_it():
    slices = screen(borehole(spt(1, 2), spt(3, 9), layers=[(2, "gravel")])).slices
    assert slices.select("soil", "bottom_m").rows() == [("gravel", 2), ("gravel", 4)]


def test_a_last_layer_that_goes_on_below_its_test_is_untested():
    assert cuts(spt(1, 4), spt(2, 5), layers=[(12, "sand")])[-1] == (2.5, 12, None)


def test_given_bounds_replace_the_midpoints_and_the_two_metre_limit():
    tests = spt(1, 4, top_m=0, bottom_m=6), spt(7, 5, top_m=6, bottom_m=15)
    assert cuts(*tests) == [(0, 6, 4), (6, 15, 5)]


def test_a_gap_between_given_bounds_is_untested():
    tests = spt(2, 4, top_m=1, bottom_m=3), spt(5, 5, top_m=4, bottom_m=6)
    assert cuts(*tests) == [(0, 1, None), (1, 3, 4), (3, 4, None), (4, 6, 5)]


def test_given_bounds_across_a_layer_with_no_test_count_its_soil_once():
    tests = spt(1.3, 4, top_m=0, bottom_m=2.3), spt(3.3, 9, top_m=2.3, bottom_m=5)
    assert cuts(*tests, layers=THIN_LAYER) == [(0, 2.3, 4), (2.3, 5, 9)]


def test_a_gap_between_given_bounds_is_cut_at_the_layers():
    tests = spt(1.3, 4, top_m=0, bottom_m=1.5), spt(3.3, 9, top_m=3, bottom_m=5)
    assert cuts(*tests, layers=THIN_LAYER) == [
        (0, 1.5, 4),
        (1.5, 2, None),
        (2, 2.6, 4),
        (2.6, 3, None),
        (3, 5, 9),
    ]


@pytest.mark.parametrize("second", [{"top_m": 1.5, "bottom_m": 4}, {"top_m": 2, "bottom_m": 2.5}])
def test_bounds_that_overlap_or_miss_their_test_skip_that_borehole_alone(second):
    broken = borehole(spt(1, 4, top_m=0, bottom_m=2), spt(3, 5, **second))
    rows = screen(broken, borehole(spt(2, 4), borehole_id="sound")).boreholes
    assert rows["status"].to_list() == ["skipped", "ok"]
    assert "top_m and bottom_m" in rows["reason"][0]


@pytest.mark.parametrize("blows", [(3, 30), (30, 3)])
def test_of_two_tests_at_one_depth_the_lower_n_stays(blows):
    record = borehole(*(spt(2, n) for n in blows))
    assert screen(record).slices["n_value"].to_list() == [3]
    assert "input_problem" in flags(row_of(record))


def log_with_some_bounds(dice, name):
    """Bounds stay within a quarter metre of tests that are half a metre or more apart."""
    tests = [
        spt(
            step / 2,
            5,
            top_m=dice.choice([None, step / 2 - 0.25, step / 2 - 0.1]),
            bottom_m=dice.choice([None, step / 2 + 0.25, step / 2 + 0.1]),
            unit_weight_kn_m3=19.5,
        )
        for step in dice.sample(range(1, 25), dice.randint(1, 8))
    ]
    layers = [(step / 10, "sand") for step in dice.sample(range(1, 141), dice.randint(0, 12))]
    return borehole(*tests, layers=layers, borehole_id=name)


def test_slices_fill_the_ground_once_whatever_the_bounds_and_layers():
    dice = random.Random(0)
    result = screen(*(log_with_some_bounds(dice, str(number)) for number in range(1000)))
    slices = result.slices
    assert set(result.boreholes["status"]) == {"ok"}
    above_m = pl.col("bottom_m").shift(fill_value=0).over("borehole_id")
    assert slices.select((pl.col("top_m") - above_m).abs().max()).item() < 1e-9
    assert slices["sigma_v_kpa"].to_numpy() == pytest.approx(19.5 * slices["depth_m"].to_numpy())
