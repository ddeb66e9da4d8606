"""The whole table of design motions, as a screening takes it."""

import pytest

from tests.library.logs import borehole, screen, spt

# khgL0 for ground types I, II and III, and cz for regions A1, A2, B1, B2 and C.
STANDARD = {
    "level1": ((0.12, 0.15, 0.18), (1, 1, 0.85, 0.85, 0.7)),
    "level2_type1": ((0.50, 0.45, 0.40), (1.2, 1, 1.2, 1, 0.8)),
    "level2_type2": ((0.80, 0.70, 0.60), (1, 1, 0.85, 0.85, 0.7)),
}


def soft_to(depth_m):
    """Sand with N = 8 carries shear waves at 160 m/s, so TG is a fortieth of its thickness."""
    soft = spt(1, 8, top_m=0, bottom_m=depth_m)
    return borehole(soft, spt(40, 60, top_m=depth_m, bottom_m=50), borehole_id=str(depth_m))


@pytest.mark.parametrize("motion", STANDARD)
def test_every_region_and_ground_type_has_its_coefficient(motion):
    regions, (by_type, by_region) = ["A1", "A2", "B1", "B2", "C"], STANDARD[motion]
    rows = screen(*map(soft_to, (4, 16, 32)), pga_g=None, motion=motion, region=regions).boreholes
    assert rows["ground_type"].to_list() == ["I", "II", "III"] * 5
    assert rows["pga_g"].to_list() == pytest.approx([x * y for x in by_region for y in by_type])
