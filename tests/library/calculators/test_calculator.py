"""What all five calculators share: sweeps, errors and finite results."""

import itertools

import numpy as np
import pytest

import sandboil
from sandboil.calculators import (
    cyclic_strength,
    partial_drainage,
    post_cyclic,
    post_liquefaction,
    strength_curve,
)

RELATIONS = ["konno", "iwasaki1978", "yokota1980", "ishihara1977", "kokusho1984"]
# Each way to use a calculator: the inputs taken to their ends, the others, and the outputs due.
USES = [
    (
        cyclic_strength,
        "n_value sigma_v_eff_kpa d50_mm fines_pct measured_rl20",
        {"method": RELATIONS},
        "rl20 tau_l20_kpa n1 delta_r delta_n1 corrected_rl20",
    ),
    (strength_curve, "rl20 cycles", {"strain_pct": [1, 2, 5]}, "stress_ratio a b"),
    (strength_curve, "rl20 stress_ratio", {"strain_pct": [1, 2, 5]}, "cycles"),
    (
        partial_drainage,
        "strain_rate_pct_min cv_m2_min undrained_strength_kpa sand_pct permeability_m_s",
        {},
        "relative_rate strength_ratio strength_kpa",
    ),
    (post_liquefaction, "gamma_l shear_stress_kpa", {}, "shear_strain g1_kpa g2_kpa"),
    (post_liquefaction, "fl n1_60cs shear_strain", {}, "shear_stress_kpa gamma_l"),
    (
        post_liquefaction,
        "gamma_l thickness_m crust_m slope_pct unit_weight_kn_m3",
        {},
        "displacement_m displacement_hamada_m",
    ),
    (
        post_cyclic,
        "ru c cc strength_kpa modulus_kpa shear_strain",
        {"lambda0": [0, 0.999], "cs": [0]},
        "strength_ratio stiffness_ratio shear_stress_kpa",
    ),
]


def corners(module, names):
    declared = [each for each in module.CALCULATOR.inputs if each.name in names.split()]
    return {each.name: [each.minimum + 1e-12 * each.above, each.maximum] for each in declared}


@pytest.mark.parametrize(("module", "names", "others", "outputs"), USES)
def test_every_corner_of_the_possible_inputs_gives_numbers(module, names, others, outputs):
    rows = module.CALCULATOR(corners(module, names) | others | {"combine": "product"})
    assert len(rows) >= 2 ** len(names.split())
    assert np.isfinite(rows[outputs.split()].to_numpy()).all()  # a null would be NaN here


@pytest.mark.parametrize(("module", "names", "others", "outputs"), USES)
def test_a_step_past_any_bound_names_that_input(module, names, others, outputs):
    axes = corners(module, names)
    sound = {name: values[0] for name, values in (axes | others).items()}
    for name, (low, high) in axes.items():
        for wrong in (low - 1, high + 1, float("nan"), "five", True, [], [low, high + 1]):
            with pytest.raises(sandboil.InputError) as error:
                module.CALCULATOR(sound | {name: wrong})
            assert list(error.value.fields) == [name]


def test_a_product_equals_its_rows_run_one_by_one():
    axes = {"method": RELATIONS, "n_value": [0, 7.7, 33], "sigma_v_eff_kpa": [20, 130]}
    soil = {"d50_mm": 0.2, "fines_pct": 12}
    expected = [
        sandboil.cyclic_strength(**dict(zip(axes, values, strict=True)), **soil).row(0)
        for values in itertools.product(*axes.values())
    ]
    assert sandboil.cyclic_strength(**axes, **soil, combine="product").rows() == expected


def test_lists_arrays_and_ranges_pair_up():
    span = {"start": 0.1, "stop": 0.5, "count": 5}
    rows = sandboil.strength_curve(rl20=span, cycles=np.arange(1, 6), strain_pct=2)
    assert rows.select("rl20", "cycles").rows() == [(n / 10, n) for n in range(1, 6)]


@pytest.mark.parametrize(
    ("function", "inputs", "fields"),
    [
        ("strength_curve", {"rl20": [0.2, 0.3], "cycles": [1, 2, 3]}, {"rl20"}),
        ("strength_curve", {"rl20": 0.2, "strain_pct": 3}, {"strain_pct", "cycles"}),
        ("strength_curve", {"rl20": 0.2, "cycles": 5, "stress_ratio": 0.2}, {"stress_ratio"}),
        ("cyclic_strength", {"method": "konno", "n_value": 5, "sigma_v_eff_kpa": 50}, {"d50_mm"}),
        ("partial_drainage", {"strain_rate_pct_min": 1}, {"cv_m2_min"}),
        ("post_liquefaction", {"shear_strain": 0.1}, {"gamma_l"}),
        (
            "post_liquefaction",
            {"gamma_l": 0.1, "slope_pct": 1, "crust_m": 1},
            {"thickness_m", "unit_weight_kn_m3"},
        ),
        ("post_cyclic", {"ru": 0.5}, {"soil"}),
        ("post_cyclic", {"ru": 0.5, "soil": "dl_silt", "cc": 0.2}, {"cc"}),
        ("post_cyclic", {"ru": 0.5, "lambda0": 0.5, "c": 0, "cc": 0.1, "cs": 0.2}, {"cs"}),
    ],
)
def test_inputs_that_do_not_fit_together_are_named(function, inputs, fields):
    with pytest.raises(sandboil.InputError) as error:
        getattr(sandboil, function)(**inputs)
    assert set(error.value.fields) == fields


def test_a_sweep_past_the_limit_is_refused_with_its_size():
    span = {"start": 0.1, "stop": 1, "count": 100_000}
    with pytest.raises(sandboil.LimitError, match="10,000,000,000 rows"):
        sandboil.strength_curve(rl20=span, cycles=span, combine="product")
