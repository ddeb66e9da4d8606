"""The seismic base of a borehole (耐震設計上の基盤面), and the JRA ground type above it."""

import numpy as np

from sandboil.core.arrays import Bools, Columns, Floats, Runs
from sandboil.core.flags import Flag, HoleFlag
from sandboil.ground.insitu.spt.interpretation import is_cohesive
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering import jra_motion

_SOFT_N = 10


def ground_types(ground: Ground) -> Columns:
    """Each borehole's `ground_type`, with flags where its base is missing or in doubt."""
    runs, n_value, cohesive = ground.runs, ground["n_value"], is_cohesive(ground)
    # Untested soil is taken to be as soft as the softest test of its borehole.
    softest = runs.spread(runs.reduce(np.fmin, n_value))
    velocity_m_s = jra_motion.shear_wave_velocity_m_s(np.fmax(n_value, softest), cohesive)
    travel_time_s = (ground["bottom_m"] - ground["top_m"]) / velocity_m_s

    def above(base: Bools) -> tuple[Floats, Bools]:
        base_m = runs.reduce(np.minimum, np.where(base, ground["top_m"], np.inf), np.inf)
        return base_m, ground["top_m"] < runs.spread(base_m)

    rock = ground["soil"] == Soil.ROCK.value
    firm = jra_motion.is_base(n_value, cohesive) | (rock & np.isnan(n_value))
    base_m, above_base = above(firm & _in_a_stratum(ground, firm))
    found, by_first_firm = (
        jra_motion.ground_type(runs.reduce(np.add, travel_time_s * slices))
        for slices in (above_base, above(firm)[1])
    )
    soft_below = runs.reduce(np.logical_or, ~above_base & (n_value < _SOFT_N))
    flags = Flag.BASE_NOT_REACHED.where(np.isinf(base_m)) | Flag.SOFT_BELOW_BASE.where(soft_below)
    thin = HoleFlag.THIN_FIRM_LAYER.where(found != by_first_firm)
    return {"ground_type": found, "flags": flags, "hole_flags": thin}


def _in_a_stratum(ground: Ground, firm: Bools) -> Bools:
    """Which slices lie in a run of firm ones that is thick enough, or that ends the log."""
    if not len(firm):
        return firm
    # Soil that is too far from a test to be called tested does not end its own layer's stratum.
    same_layer = np.isnan(ground["n_value"]) & ~ground["starts_layer"]
    firm = firm | (same_layer & np.roll(firm, 1) & (np.diff(ground.runs.owner, prepend=-1) == 0))
    last = np.diff(ground.runs.owner, append=-1) != 0
    ends = np.flatnonzero(last | (firm != np.roll(firm, -1)))
    strata = Runs(np.diff(ends, prepend=-1))
    thickness_m = (ground["bottom_m"][ends] - ground["top_m"][strata.offsets[:-1]]).round(9)
    enough: Bools = strata.spread((thickness_m >= jra_motion.BASE_THICKNESS_M) | last[ends])
    return enough
