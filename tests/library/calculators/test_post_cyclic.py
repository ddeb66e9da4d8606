"""Song and Yasuhara."""

import math

import numpy as np
import pytest

from sandboil import InputError, post_cyclic
from sandboil.calculators.post_cyclic import CALCULATOR

TABLE_1 = {
    "keuper_marl": {"cc": 0.23, "cs": 0.042, "lambda0": 0.76, "c": 0.27},
    "arakawa_silt": {"cc": 0.27, "cs": 0.046, "lambda0": 0.64, "c": -0.5},
    "dl_silt": {"cc": 0.10, "cs": 0.003, "lambda0": 0.72, "c": 0.65},
}
RATIOS = ["strength_ratio", "stiffness_ratio"]


def test_keuper_marl_at_half_its_effective_stress():
    found = post_cyclic(soil="keuper_marl", ru=0.5)[RATIOS].row(0)
    assert found == pytest.approx((0.952, 0.614), abs=5e-4)


@pytest.mark.parametrize(("soil", "k"), TABLE_1.items())
def test_a_preset_is_its_column_of_table_1(soil, k):
    plastic = 1 - k["cs"] / k["cc"]
    expected = 0.7 ** (1 - k["lambda0"] / plastic), 0.7 * (1 - k["c"] / plastic * math.log(0.7))
    assert post_cyclic(soil=soil, ru=0.3)[RATIOS].row(0) == pytest.approx(expected)
    assert post_cyclic(**k, ru=0.3)[RATIOS].row(0) == pytest.approx(expected)


@pytest.mark.parametrize("soil", TABLE_1)
def test_both_ratios_fall_from_one_to_zero(soil):
    ratios = post_cyclic(soil=soil, ru={"start": 0, "stop": 1, "count": 101})[RATIOS].to_numpy()
    assert ratios[[0, -1]].tolist() == [[1, 1], [0, 0]]
    assert (np.diff(ratios, axis=0) <= 0).all()


def test_arakawa_silt_is_floored_above_an_ru_of_081():
    before, after = post_cyclic(soil="arakawa_silt", ru=[0.80, 0.82]).to_dicts()
    assert (before["stiffness_ratio"] > 0, before["flags"]) == (True, "")
    assert (after["stiffness_ratio"], after["flags"]) == (0, "stiffness_floored")


def test_the_hyperbola_takes_the_reduced_strength_and_modulus():
    soil = {"soil": "keuper_marl", "strength_kpa": 100, "modulus_kpa": 10_000}
    reference = 95.2 / 6140  # the strain at which half the strength is reached
    stress_kpa = post_cyclic(**soil, ru=0.5, shear_strain=[0, 1e-7, reference, 1000])
    expected = [0, 6140e-7, 95.2 / 2, 95.2]
    assert stress_kpa["shear_stress_kpa"].to_list() == pytest.approx(expected, rel=1e-3)
    assert post_cyclic(**soil, ru=1, shear_strain=[0, 1])["shear_stress_kpa"].to_list() == [0, 0]


def test_constants_that_would_add_strength_are_refused_in_any_row():
    with pytest.raises(InputError, match="lambda0: Must be below"):
        post_cyclic(ru=0.5, lambda0=[0.5, 0.75, 0.5], c=0, cc=1, cs=0.25)


def test_a_single_set_of_such_constants_is_refused_before_any_work():
    with pytest.raises(InputError) as error:
        CALCULATOR.process.inputs({"ru": 2, "lambda0": 0.75, "c": 0, "cc": 1, "cs": 0.25})
    assert set(error.value.fields) == {"ru", "lambda0"}
