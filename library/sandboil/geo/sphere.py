"""Distances on the Earth, without choosing a projection."""

import numpy as np

from sandboil.core.arrays import Floats

_SEMI_MAJOR_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3  # WGS 84


def earth_centred_m(lon: Floats, lat: Floats) -> Floats:
    """Points in space, a row each. Within a city their straight distance is the ground's."""
    lon, lat = np.radians(lon), np.radians(lat)
    radius_m = _SEMI_MAJOR_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    across_m = radius_m * np.cos(lat)
    up_m = radius_m * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
    return np.column_stack([across_m * np.cos(lon), across_m * np.sin(lon), up_m])
