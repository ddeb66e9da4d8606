"""Piecewise curves meet at their joints, and strength grows with N."""

import numpy as np
import pytest

from sandboil.models.consequences.yoshimine import YoshimineStrains
from sandboil.models.triggering import aij, boulanger_idriss, jra, konno, youd
from sandboil.models.triggering import hammer as spt
from sandboil.models.triggering.depth_reduction import tabulated

TEN = np.full(2, 10.0)
BLOWS = np.linspace(0, 60, 601)


def jump(curve, joint):
    below, above = curve(np.array([joint - 1e-9, joint + 1e-9]))
    return above - below


@pytest.mark.parametrize(
    ("curve", "joints"),
    [
        (lambda fines: jra.sand_na_2012(TEN, fines), [10, 60]),
        (lambda fines: jra.sand_na_2017(TEN, fines), [10, 40]),
        (jra.rl_2012, [14]),
        (jra.rl_2017, [14]),
        (aij.fines_increment, [5, 10, 20, 50]),
        (boulanger_idriss.cyclic_resistance, [37.5]),
        (lambda n1: konno.dense_extension(konno.relative_density_pct(n1)), [20]),
        (YoshimineStrains(TEN).max_shear, [0.032 + 0.69 * 10**0.5 - 1.3, 2]),
        (lambda rl: jra.motion_factor(rl, "level2_type2"), [0.1]),
    ],
)
def test_curves_are_continuous(curve, joints):
    assert [jump(curve, joint) for joint in joints] == pytest.approx([0] * len(joints), abs=1e-7)


@pytest.mark.parametrize(
    ("curve", "joint", "step"),
    [
        (lambda d50: konno.iwasaki_rl20(TEN, d50), 0.6, 0.0027),
        (lambda rl: jra.motion_factor(rl, "level2_type2"), 0.4, 2 - (3.3 * 0.4 + 0.67)),
        (youd.stress_reduction, 9.15, -0.0003),
        (lambda fines: youd.fines_coefficients(fines)[0], 35, 0.0226),
    ],
)
def test_the_printed_steps_are_kept(curve, joint, step):
    assert jump(curve, joint) == pytest.approx(step, abs=5e-5)


@pytest.mark.parametrize(
    "curve", [jra.rl_2012, jra.rl_2017, aij.resistance, boulanger_idriss.cyclic_resistance]
)
def test_strength_grows_with_n(curve):
    assert (np.diff(curve(BLOWS)) >= 0).all()


def test_youds_sand_never_liquefies_from_30_blows():
    last, *dense = youd.cyclic_resistance(np.array([29.999, 30, 34, 60]))
    assert last == pytest.approx(1 / 4 + 30 / 135 + 50 / 345**2 - 1 / 200, abs=1e-3)
    assert dense == [np.inf] * 3


def test_k_sigma_keeps_its_sign_in_very_dense_sand():
    found = boulanger_idriss.overburden_correction(np.array([46.0, 55, 100]), np.full(3, 202.65))
    assert found == pytest.approx([1 - 0.3 * np.log(2)] * 3)


def test_the_rod_factor_steps_at_lengths_of_3_4_6_and_10_m():
    depth_m = np.array([1.49, 1.5, 2.49, 2.5, 4.49, 4.5, 8.49, 8.5])
    assert spt.rod_factor(depth_m).tolist() == [0.75, 0.8, 0.8, 0.85, 0.85, 0.95, 0.95, 1]


def test_the_deterministic_curve_lies_at_a_probability_of_16_percent():
    found = boulanger_idriss.probability(np.array([0, np.exp(-0.13), 1]))
    assert found == pytest.approx([1, 0.5, 0.1587], abs=1e-4)


def test_de_steps_with_fl_strength_and_depth():
    fl = np.array([1 / 3, 2 / 3, 1, 1.01])

    def de(resistance, depth_m):
        return jra.reduction_factor(fl, np.full(4, resistance), np.full(4, depth_m)).tolist()

    assert de(0.3, 10) == [0, 1 / 3, 2 / 3, 1]
    assert de(0.31, 10) == [1 / 6, 2 / 3, 1, 1]
    assert de(0.3, 10.1) == de(0.31, 10.1) == [1 / 3, 2 / 3, 1, 1]


def test_strains_shrink_as_fl_grows():
    shear = YoshimineStrains(BLOWS).max_shear(np.linspace(0, 5, 101)[:, None])
    assert (np.diff(shear, axis=0) <= 0).all()
    assert (shear.max(), shear[40:].max()) == (0.5, 0)


def test_a_tabulated_function_gives_its_own_values_on_and_off_the_grid():
    def waves(depth_m):
        return np.stack([np.sin(depth_m), np.sqrt(depth_m)])

    anywhere_m = np.random.default_rng(1).uniform(0, 40, 3000)
    depth_m = np.concatenate([anywhere_m, anywhere_m.round(3), [0, 30, 30.001, 1000]])
    assert np.array_equal(tabulated(waves)(depth_m), waves(depth_m))
