"""The equations for soundings, against published values and plain iteration."""

from math import exp, log10, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil.models.consequences import manifestation, zhang
from sandboil.models.triggering import boulanger_idriss, soil_behaviour
from sandboil.models.triggering import boulanger_idriss_cpt as cone

PA = 101.325


def arrays(*numbers):
    return [np.array([float(each)]) for each in numbers]


def test_boulanger_and_idrisss_published_example():
    q = cone.normalised(*arrays(53.3 * PA, 30, 54))["qc1ncs"]
    msf = boulanger_idriss.magnitude_scaling(cone.greatest_magnitude_scaling(q), *arrays(5.9))
    k_sigma = boulanger_idriss.overburden_correction(cone.overburden_coefficient(q), *arrays(54))
    assert q[0] == pytest.approx(120.6, abs=0.3)
    assert (msf[0], k_sigma[0]) == pytest.approx((1.25, 1.08), abs=0.01)
    assert cone.probability(*arrays(1))[0] == pytest.approx(0.16, abs=0.002)


def settled(step, value):
    for _ in range(3000):
        value = step(value)
    return value


def test_newtons_steps_end_where_plain_iteration_does():
    dice = np.random.default_rng(0)
    qt, fines, stress = 10 ** dice.uniform((0, -1, -1), (5, 2, 2.8), (3000, 3)).T
    gain = np.exp(1.63 - 9.7 / (fines + 2) - (15.7 / (fines + 2)) ** 2)

    def step(q):
        m = 1.338 - 0.249 * q.clip(21, 254) ** 0.264
        qc1n = np.minimum(1.7, (PA / stress) ** m) * qt / PA
        return qc1n + (11.9 + qc1n / 14.6) * gain

    expected = settled(step, qt / PA)
    assert cone.normalised(qt, fines, stress)["qc1ncs"] == pytest.approx(expected, rel=1e-9)


@given(st.floats(50, 60_000), st.floats(-5, 500), st.floats(1, 400))
def test_the_continuous_exponent_is_where_plain_iteration_ends(qt, fs, stress):
    net = max(qt - 1.5 * stress, 1e-6)

    def index(n):
        q, f = max(1, net / PA * (PA / stress) ** n), max(0.1, 100 * fs / net)
        return sqrt((3.47 - log10(q)) ** 2 + (1.22 + log10(f)) ** 2)

    n = settled(lambda n: min(1, 0.381 * index(n) + 0.05 * stress / PA - 0.15), 1)
    found = soil_behaviour.behaviour_index(*arrays(qt, fs, 1.5 * stress, stress), "continuous")
    assert (found["n_exponent"][0], found["ic"][0]) == pytest.approx((n, index(n)))


@pytest.mark.parametrize(
    ("q", "fl", "percent"),
    [
        (20, 0.1, 102 * 33**-0.82),
        (147, 0.6, 102 * 147**-0.82),
        (148, 0.6, 2411 * 148**-1.45),
        (100, 0.85, (1690 * 100**-1.46 + 1430 * 100**-1.48) / 2),
        (300, 1.65, 7.6 * 200**-0.71 / 2),
        (100, 2, 0),
    ],
)
def test_zhangs_volumetric_strain(q, fl, percent):
    q, fl = arrays(q, fl)
    assert 100 * zhang.ZhangStrains(q).volumetric(fl, fl)[0] == pytest.approx(percent)


@pytest.mark.parametrize(
    ("density", "fl", "percent"),
    [
        (30, 0.8, 51.2),
        (40, 0.9, 28.5),
        (40, 1.2, 3.31 * 1.2**-7.97),
        (65, 0.62, (22.7 + 3.2 * 0.62**-2.89) / 2),
        (85, 1.5, (3.22 * 1.5**-2.08 + 3.26 * 1.5**-1.8) / 2),
        (60, 2.1, 0),
    ],
)
def test_zhangs_shear_strain(density, fl, percent):
    q, fl = arrays(10 ** ((density + 85) / 76), fl)
    assert 100 * zhang.ZhangStrains(q).max_shear(fl)[0] == pytest.approx(percent)


@given(st.floats(0, 20))
def test_the_least_severity_just_breaks_through_the_crust(h1_m):
    severity = manifestation.least_severity(*arrays(h1_m))[0]
    assert max(h1_m, 0.4) * (exp(5 / (25.56 * severity)) - 1) == pytest.approx(3)


def test_the_chance_of_manifestation_is_lognormal_in_pl():
    found = manifestation.any_manifestation(np.array([0, 4.095, 4.095 * exp(1.774)]))
    assert found == pytest.approx([0, 0.5, 0.841345])
