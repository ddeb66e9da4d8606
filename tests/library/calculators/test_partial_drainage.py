"""Saitou. Table numbers are the paper's."""

import numpy as np
import pytest

from sandboil import partial_drainage

# Table 4: rate, cv, the printed rate over cv, the measured ratio; then eq. 1 worked by hand.
TABLE_4 = [
    (10, 9.5e-6, 1.1e6, 0.99, 1, "undrained"),
    (1, 9.5e-6, 1.1e5, 1.06, 1, "undrained"),
    (0.05, 9.5e-6, 5.3e3, 1.87, 2.26, "partial"),
    (0.005, 9.5e-6, 5.3e2, 3.28, 2.99, "drained"),
    (0.001, 9.5e-6, 1.1e2, 3.52, 2.99, "drained"),
    (10, 1.1e-4, 8.8e4, 0.98, 1.01, "partial"),
    (5, 1.1e-4, 4.4e4, 1.26, 1.31, "partial"),
    (1, 1.1e-4, 8.8e3, 1.33, 2.02, "partial"),
    (0.1, 1.1e-4, 8.8e2, 3.18, 2.99, "drained"),
    (0.05, 1.1e-4, 4.4e2, 3.36, 2.99, "drained"),
    (0.005, 1.1e-4, 44, 3.27, 2.99, "drained"),
]


def at(relative_rate, **more):
    return partial_drainage(strain_rate_pct_min=relative_rate, cv_m2_min=1, **more)


@pytest.mark.parametrize(("rate", "cv", "printed", "measured", "fitted", "regime"), TABLE_4)
def test_table_4_takes_the_rate_in_percent(rate, cv, printed, measured, fitted, regime):
    row = partial_drainage(strain_rate_pct_min=rate, cv_m2_min=cv).row(0, named=True)
    assert row["relative_rate"] == pytest.approx(printed, rel=0.05)  # both are printed to 2 digits
    assert row["strength_ratio"] == pytest.approx(fitted, abs=0.005)
    assert (row["regime"], "drained_held" in row["flags"]) == (regime, regime == "drained")


def test_the_fit_overstates_two_tests_of_table_4_and_is_near_the_rest():
    printed, measured = np.array([row[2:4] for row in TABLE_4]).T
    fitted = at(printed)["strength_ratio"].to_numpy()
    misses = fitted / measured - 1
    assert (fitted[misses.argmax()].round(2), measured[misses.argmax()]) == (2.03, 1.33)
    assert sorted(misses.round(2))[-2:] == [0.21, 0.53]
    assert sorted(abs(misses))[-3] < 0.16


def test_table_7_is_met_at_both_confining_pressures():
    rows = at(2200, undrained_strength_kpa=[370, 425])
    assert rows["strength_ratio"].to_list() == pytest.approx([2.644] * 2, abs=5e-4)
    assert rows["strength_kpa"].to_list() == pytest.approx([976, 1149], rel=0.025)


def test_the_ratio_is_continuous_and_held_at_both_ends():
    rows = at([999.999, 1e3, 92_200, 92_220, 1e5, 100_001])
    assert rows["strength_ratio"].to_list() == pytest.approx([2.9906] * 2 + [1] * 4, abs=1e-4)
    assert rows["regime"].to_list() == ["drained", *["partial"] * 4, "undrained"]
    assert rows["flags"].to_list() == ["drained_held", "", "", "ratio_floored", "ratio_floored", ""]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("sand_pct", [50, 51, 79, 80]),
        ("permeability_m_s", [1e-9, 2e-9, 9e-7, 1e-6]),  # 1e-7 and 1e-4 cm/s
        ("cv_m2_min", [1e-5, 2e-5, 9e-4, 1e-3]),  # 0.1 and 10 cm2/min
    ],
)
def test_table_1_is_read_in_si_units(name, values):
    found = partial_drainage(**{name: values})["soil_type"]
    assert found.to_list() == ["clay", "intermediate", "intermediate", "sand"]


def test_table_1_sorts_the_four_soils_of_table_2():
    rows = partial_drainage(sand_pct=[8.5, 30, 60, 70], plasticity_index=[39.2, 31.1, 16.2, 6.6])
    assert rows["soil_type"].to_list() == ["clay", "clay", "intermediate", "intermediate"]
    assert set(rows["flags"]) == {""}


def test_non_plastic_soil_is_sand_or_intermediate_by_the_other_criteria():
    rows = partial_drainage(sand_pct=[90, 60], plasticity_index=0)
    assert rows.select("soil_type", "flags").rows() == [("sand", ""), ("intermediate", "")]


def test_criteria_that_disagree_say_so():
    most = partial_drainage(sand_pct=20, plasticity_index=30, cv_m2_min=1e-4)
    tie = partial_drainage(sand_pct=90, plasticity_index=30)
    assert most.select("soil_type", "flags").row(0) == ("clay", "criteria_disagree")
    assert tie.select("soil_type", "flags").row(0) == ("intermediate", "criteria_disagree")
