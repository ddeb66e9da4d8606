import numpy as np
import pytest

from sandboil.models.triggering.clean_sand import clean_sand_blow_count, fines_increment


def iterated(n60, fines_pct, stress_kpa):
    gain = np.exp(1.63 + 9.7 / (fines_pct + 0.01) - (15.7 / (fines_pct + 0.01)) ** 2)
    n = n60 + gain
    for _ in range(150):
        exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(n, 46))
        n = np.minimum(1.7, (101.325 / stress_kpa) ** exponent) * n60 + gain
    return n


@pytest.mark.parametrize(
    ("low_kpa", "high_kpa", "tolerance"), [(1e-6, 10, 1e-8), (10, 700, 1e-8), (700, 2000, 1e-3)]
)
def test_newtons_steps_meet_plain_iteration(low_kpa, high_kpa, tolerance):
    blows = [*np.arange(0, 130, 0.5), 1e-6, 0.01, 300, 1000, 7000]
    grid = np.meshgrid(blows, [0.0, 5, 10, 20, 100], np.geomspace(low_kpa, high_kpa, 25))
    points = [axis.ravel() for axis in grid]
    assert abs(clean_sand_blow_count(*points) - iterated(*points)).max() < tolerance


def test_at_one_atmosphere_only_the_fines_are_added():
    fines_pct = np.array([0.0, 10, 35])
    found = clean_sand_blow_count(np.full(3, 12.0), fines_pct, np.full(3, 101.325))
    assert found == pytest.approx([12, 13.15, 17.51], abs=0.01)
    assert found - 12 == pytest.approx(fines_increment(fines_pct))
