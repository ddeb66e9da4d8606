"""The seismic base of a borehole (耐震設計上の基盤面), and the JRA ground type above it."""

import numpy as np

from sandboil.core.arrays import Bits, Codes
from sandboil.core.flags import Flag
from sandboil.ground.insitu.spt.interpretation import is_cohesive
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering import jra_motion

_SOFT_N = 10


def ground_types(ground: Ground) -> tuple[Codes, Bits]:
    """Each borehole's JRA ground type, flagged where its seismic base is missing or in doubt."""
    runs, cohesive, n_value = ground.runs, is_cohesive(ground), ground["n_value"]
    rock = ground["soil"] == Soil.ROCK.value
    base = jra_motion.is_base(n_value, cohesive) | (rock & np.isnan(n_value))
    base_m = runs.reduce(np.minimum, np.where(base, ground["top_m"], np.inf), np.inf)
    # Untested soil is taken to be as soft as the softest test of its borehole.
    softest = runs.spread(runs.reduce(np.fmin, n_value))
    velocity_m_s = jra_motion.shear_wave_velocity_m_s(np.fmax(n_value, softest), cohesive)
    thickness_m = (ground["bottom_m"] - ground["top_m"]) * (ground["top_m"] < runs.spread(base_m))
    travel_time_s = runs.reduce(np.add, thickness_m / velocity_m_s)
    soft_below = runs.reduce(np.logical_or, (thickness_m == 0) & (n_value < _SOFT_N))
    flags = Flag.BASE_NOT_REACHED.where(np.isinf(base_m)) | Flag.SOFT_BELOW_BASE.where(soft_below)
    return jra_motion.ground_type(travel_time_s), flags
