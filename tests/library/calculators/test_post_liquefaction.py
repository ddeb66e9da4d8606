"""Mine et al."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil import post_liquefaction

KGF = 98.0665
SLOPE = {"thickness_m": 5, "crust_m": 2, "unit_weight_kn_m3": 18}


def test_the_moduli_are_the_papers_lines_on_logarithmic_axes():
    rows = post_liquefaction(gamma_l=[1, 0.1], shear_strain=0)
    assert (rows["g1_kpa"] / KGF).to_list() == pytest.approx([0.026, 0.026 * 10**0.816])
    assert (rows["g2_kpa"] / KGF).to_list() == pytest.approx([0.333, 0.333 * 10**1.134])


def test_the_two_lines_meet_at_gamma_l():
    rows = post_liquefaction(gamma_l=1, shear_strain=[0.5, 1 - 1e-9, 1 + 1e-9, 2])
    assert (rows["shear_stress_kpa"] / KGF).to_list() == pytest.approx([0.013, 0.026, 0.026, 0.359])


@given(st.floats(0.001, 2), st.floats(0, 3))
def test_the_inverse_gives_the_strain_back(gamma_l, strain):
    stress_kpa = post_liquefaction(gamma_l=gamma_l, shear_strain=strain)["shear_stress_kpa"]
    back = post_liquefaction(gamma_l=gamma_l, shear_stress_kpa=stress_kpa)["shear_strain"]
    assert back.item() == pytest.approx(strain, abs=1e-9)


@pytest.mark.parametrize("slope_pct", [0, 0.5, 2, 30])
def test_a_slopes_displacement_is_the_integral_of_its_strain(slope_pct):
    depth_m, angle = np.linspace(2, 7, 20_001), math.atan(slope_pct / 100)
    tau = 18 * depth_m * math.sin(angle) * math.cos(angle) / KGF
    g1, g2 = 0.026 * 0.3**-0.816, 0.333 * 0.3**-1.134
    strain = np.where(tau <= g1 * 0.3, tau / g1, 0.3 + (tau - g1 * 0.3) / g2)
    row = post_liquefaction(gamma_l=0.3, slope_pct=slope_pct, **SLOPE).row(0, named=True)
    assert row["displacement_m"] == pytest.approx(np.trapezoid(strain, depth_m))
    assert row["displacement_hamada_m"] == pytest.approx(0.75 * 5**0.5 * slope_pct ** (1 / 3))


def test_strains_as_fractions_give_displacements_of_hamadas_order():
    rows = post_liquefaction(gamma_l=0.5, slope_pct=[1, 3, 5], **SLOPE)
    assert (rows["displacement_m"] / rows["displacement_hamada_m"]).is_between(0.5, 1).all()


def test_the_proxy_is_the_maximum_shear_strain_and_is_flagged():
    rows = post_liquefaction(n1_60cs=[2, 11.5, 40], fl=[0.9, 0.5, 1.9], shear_stress_kpa=1)
    assert rows["gamma_l"].to_list() == pytest.approx([0.5, 1.859 * 0.6**3, 0.005])
    assert rows["flags"].to_list() == ["gamma_l_proxy", *["gamma_l_proxy;mine_out_of_range"] * 2]
    by_density = post_liquefaction(relative_density_pct=50, fl=0.5, shear_stress_kpa=1)
    assert by_density["gamma_l"].item() == pytest.approx(1.859 * 0.6**3)


def test_a_table_gives_gamma_l():
    state = {"fl": 0.95, "confining_stress_kpa": 49}
    made_up = [state | {"relative_density_pct": d, "gamma_l": g} for d, g in ((30, 0.4), (70, 0.1))]
    rows = post_liquefaction(
        gamma_l_table=made_up, relative_density_pct=50, shear_strain=1, **state
    )
    assert rows.select("gamma_l", "flags").row(0) == (pytest.approx(0.25), "")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("relative_density_pct", [70, 71]),
        ("fl", [0.9, 0.89]),
        ("confining_stress_kpa", [24.6, 24.5]),
        ("confining_stress_kpa", [98, 98.1]),
    ],
)
def test_leaving_the_tested_states_is_flagged(name, values):
    rows = post_liquefaction(gamma_l=0.2, shear_strain=0.1, **{name: values})
    assert rows["flags"].to_list() == ["", "mine_out_of_range"]
