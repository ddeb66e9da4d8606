"""Konno et al. Equation numbers are the paper's."""

import numpy as np
import pytest

from sandboil import cyclic_strength

KGF = 98.0665


def one(method, n_value=10, sigma_v_eff_kpa=KGF, **more):
    rows = cyclic_strength(method=method, n_value=n_value, sigma_v_eff_kpa=sigma_v_eff_kpa, **more)
    return rows.row(0, named=True)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("konno", [0.37183, 0.26075, 0.24223]),
        ("iwasaki1978", [0.21] * 3),
        ("yokota1980", [0.32229, 0.18398, 0.14501]),
    ],
)
def test_the_conditions_of_fig_33(method, expected):
    s = np.array([0.25, 1, 2])
    blows = (50 / 21) ** 2 * (s + 0.7)
    rows = cyclic_strength(
        method=method, n_value=blows, sigma_v_eff_kpa=s * KGF, d50_mm=0.35, fines_pct=1
    )
    assert rows["relative_density_pct"].to_list() == pytest.approx([50] * 3)
    assert rows["rl20"].to_list() == pytest.approx(expected, abs=5e-6)
    assert rows["tau_l20_kpa"].to_numpy() == pytest.approx(expected * s * KGF, abs=1e-3)


def test_the_rounded_forms_of_eqs_3_and_8_hold():
    row = one("ishihara1977", sigma_v_eff_kpa=0.6 * KGF)
    assert row["n1"] == pytest.approx(0.00385 * row["relative_density_pct"] ** 2, rel=2e-3)
    assert row["rl20"] == pytest.approx(0.0882 * (10 / 1.3) ** 0.5)
    assert row["rl20"] == pytest.approx(0.0676 * row["n1"] ** 0.5, rel=1e-3)


def test_eq_5_agrees_with_eq_4_only_once_its_exponent_is_mended():
    def eq_5(exponent):
        scale = 21 / 1.7**0.5
        return scale * 0.0042 * (20**0.5 + (scale**exponent * 0.0162 * 20**0.5) ** 9.04)

    assert one("kokusho1984", 20)["rl20"] == pytest.approx(eq_5(8.04 / 9.04))
    assert eq_5(8.04) > 1e75


@pytest.mark.parametrize(("n1", "low", "high"), [(10, 1, 1.01), (20, 1.05, 1.06), (40, 1.9, 2)])
def test_eq_6_is_near_eq_4_only_up_to_an_n1_of_20(n1, low, high):
    assert low < one("kokusho1984", n1)["rl20"] / one("ishihara1977", n1)["rl20"] < high


def test_konnos_envelope_is_a_line_with_cohesion_and_no_dense_term():
    s = np.array([0.5, 1.5])
    blows = (100 / 21) ** 2 * (s + 0.7)
    rows = cyclic_strength(method="konno", n_value=blows, sigma_v_eff_kpa=s * KGF, d50_mm=0.048)
    slope, cohesion = np.polyfit(s, rows["tau_l20_kpa"].to_numpy() / KGF, 1)
    assert (slope, cohesion) == pytest.approx((0.42 + 0.1, 0.044 * np.log10(2.43 / 0.048)))
    assert rows["flags"].to_list() == ["n_out_of_range"] * 2


@pytest.mark.parametrize(
    ("method", "name", "edge", "beyond", "flag"),
    [
        ("konno", "d50_mm", 2.43, 8, "d50_held"),
        ("iwasaki1978", "d50_mm", 0.04, 0.001, "d50_held"),
        ("yokota1980", "fines_pct", 1, 0, "fines_held"),
    ],
)
def test_grading_is_held_where_an_equation_breaks_down(method, name, edge, beyond, flag):
    at_edge, held = one(method, **{name: edge}), one(method, **{name: beyond})
    assert held["rl20"] == at_edge["rl20"]
    assert (at_edge["flags"], flag in held["flags"]) == ("", True)


def test_coarse_sand_takes_eq_17b():
    assert one("iwasaki1978", 17, d50_mm=1)["rl20"] == pytest.approx(0.0882 * 10**0.5 - 0.05)


def test_a_measured_strength_gives_eqs_7_and_10_and_eq_9_nearly_inverts_them():
    row = one("ishihara1977", 17, measured_rl20=0.4)
    assert row["delta_r"] == pytest.approx(0.4 - 0.0882 * 10**0.5)
    assert row["delta_n1"] == pytest.approx(219 * 0.16 - 17)
    assert 0 < row["corrected_rl20"] / 0.4 - 1 < 1e-3


def test_eq_9_takes_a_correction_and_flags_one_that_leaves_no_blows():
    assert one("ishihara1977", delta_n1=6)["corrected_rl20"] == pytest.approx(0.0676 * 4)
    floored = one("ishihara1977", delta_n1=-11)
    assert (floored["corrected_rl20"], floored["flags"]) == (0, "resistance_floored")
