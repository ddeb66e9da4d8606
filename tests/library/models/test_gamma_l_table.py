import itertools

import numpy as np
import pytest

from sandboil.core.flags import Flag
from sandboil.models.consequences.gamma_l_table import INPUT


def plane(density_pct, fl, stress_kpa):
    """Made-up, and linear, so that interpolation must give it back."""
    return 1 - density_pct / 200 - fl / 4 + stress_kpa / 1000


ROWS = [
    {"relative_density_pct": d, "fl": fl, "confining_stress_kpa": s, "gamma_l": plane(d, fl, s)}
    for d, fl, s in itertools.product((70, 0, 30), (1, 0.9), (25, 100))
]


def test_the_table_interpolates_along_every_axis():
    point = np.array([0, 12.0, 55]), np.array([0.9, 0.93, 1]), np.array([100, 40.0, 77])
    gamma_l, flags = INPUT.check(ROWS).look_up(*point)
    assert gamma_l == pytest.approx(plane(*point))
    assert not flags.any()


def test_outside_the_table_its_edge_is_held_and_flagged():
    gamma_l, flags = INPUT.check(ROWS).look_up(np.array([90.0]), np.array([0.2]), np.array([50.0]))
    assert gamma_l == pytest.approx([plane(70, 0.9, 50)])
    assert Flag.GAMMA_L_HELD.is_in(flags).all()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (ROWS[1:], "each combination"),
        ([ROWS[1], *ROWS[1:]], "each combination"),
        ([], "1 to 1000 rows"),
        ([{"gamma_l": 0.2}], "each with"),
        ([ROWS[0] | {"gamma_l": 30}], "gamma_l: .* not percent"),
    ],
)
def test_a_broken_table_is_refused(rows, cause):
    with pytest.raises(ValueError, match=cause):
        INPUT.check(rows)
