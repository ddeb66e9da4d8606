"""The PWRI curves."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil import strength_curve


@pytest.mark.parametrize(
    ("strain_pct", "c"),
    [
        (1, (0.539, 0.655, -0.139, -0.260, 2.74)),
        (2, (0.662, 0.765, -0.147, -0.319, 2.52)),
        (5, (1.000, 1.000, -0.171, -0.493, 1.85)),
    ],
)
def test_each_curve_has_the_coefficients_of_table_2(strain_pct, c):
    a, b = c[0] * 0.4 ** c[1], c[2] + c[3] * 0.4 ** c[4]
    rows = strength_curve(rl20=0.4, cycles=5, strain_pct=strain_pct)
    assert rows.select("a", "b", "stress_ratio").row(0) == pytest.approx((a, b, a / 4**b))


def test_rl20_is_the_stress_ratio_at_20_cycles_and_5_percent():
    assert strength_curve(rl20=[0.13, 0.77], cycles=20)["stress_ratio"].to_list() == [0.13, 0.77]


def test_curves_steepen_with_strength_and_strain_as_the_paper_says():
    rows = strength_curve(
        rl20=[0.2, 0.45, 0.77], strain_pct=[1, 2, 5], cycles=20, combine="product"
    )
    b = rows["b"].to_numpy().reshape(3, 3)
    assert (b[1:] < b[:-1]).all()
    assert (b[:, 1:] < b[:, :-1]).all()


@given(st.floats(0.01, 2), st.floats(0.1, 1e5), st.sampled_from([1, 2, 5]))
def test_the_inverse_gives_the_cycles_back(rl20, cycles, strain_pct):
    curve = {"rl20": rl20, "strain_pct": strain_pct}
    ratio = strength_curve(**curve, cycles=cycles)["stress_ratio"].item()
    if 1e-6 <= ratio <= 100:
        assert strength_curve(**curve, stress_ratio=ratio)["cycles"].item() == pytest.approx(cycles)


def test_leaving_the_samples_range_is_flagged():
    cells = strength_curve(rl20=[0.129, 0.13, 0.77, 0.771], cycles=20)["flags"]
    assert cells.str.contains("rl20_out_of_range").to_list() == [True, False, False, True]


def test_crossing_is_flagged_wherever_it_happens():
    # At 20 cycles 0.662 RL^0.765 passes RL at 0.173. Strong soil crosses at many cycles.
    rows = strength_curve(rl20=[0.172, 0.174, 0.7, 0.7], cycles=[20, 20, 20, 1000])
    assert rows["flags"].to_list() == ["curves_cross", "", "", "curves_cross"]
    assert strength_curve(rl20=[0.15, 0.3], stress_ratio=[0.15, 0.3])["flags"].to_list() == [
        "curves_cross",
        "",
    ]
