import numpy as np
import pytest

from sandboil.geo import projection

TOKYO = 4301
REMOTE_ZONES = (14, 16, 17, 18, 19)  # Ogasawara, Sakishima, Daito, Okinotori and Minamitori


@pytest.mark.parametrize("zone", range(1, 20))
def test_the_tokyo_shift_is_doubted_in_the_plane_zones_of_the_remote_islands(zone):
    # The areas are EPSG's, for the zones of JGD2011.
    west, south, east, north = projection.definition(6668 + zone).area_of_use.bounds
    south = 32.4 if zone == 9 else south  # no one lives on its rocks south of Aogashima
    lon, lat = np.meshgrid(np.linspace(west, east, 5), np.linspace(south, north, 5))
    doubted = np.isinf(projection.shift_accuracy_m(TOKYO, lon.ravel(), lat.ravel()))
    assert set(doubted) == {zone in REMOTE_ZONES}
