from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil.geo import mesh


def code(lon, lat, digits):
    return mesh.code_of(*mesh.cell_of(np.array([lon]), np.array([lat]), digits), digits)[0]


def by_the_standard(lon_s, lat_s):
    """JIS X 0410's own recipe, in exact seconds of arc."""
    north, lat_s = divmod(lat_s, 2400)
    east, lon_s = divmod(lon_s - 100 * 3600, 3600)
    text = f"{north:02}{east:02}"
    for lat_step, lon_step in ((300, 450), (30, 45)):
        (north, lat_s), (east, lon_s) = divmod(lat_s, lat_step), divmod(lon_s, lon_step)
        text += f"{north}{east}"
    for halves in (2, 4, 8):
        north, lat_s = divmod(lat_s, Fraction(30, halves))
        east, lon_s = divmod(lon_s, Fraction(45, halves))
        text += str(1 + east + 2 * north)
    return text


def test_tokyo_station_has_its_well_known_code():
    assert code(139.7671, 35.6812, 8) == "53394611"


@pytest.mark.parametrize("digits", mesh.CELLS_PER_DEGREE)
@given(st.integers(122 * 3600, 154 * 3600), st.integers(20 * 3600, 46 * 3600))
def test_codes_follow_the_standard_even_on_borders(digits, lon_s, lat_s):
    for x, y in ((lon_s, lat_s), (lon_s // 45 * 45, lat_s // 30 * 30)):
        assert code(x / 3600, y / 3600, digits) == by_the_standard(x, y)[:digits]
