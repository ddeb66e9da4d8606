"""What Monte Carlo draws of a borehole: N, the grading, and whether silt is plastic."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.noise import Dice, Quantity
from sandboil.core.parameters import Parameter
from sandboil.ground.insitu.spt.interpretation import (
    FINES_NOT_MEASURED,
    UNKNOWN_PLASTICITY,
    is_named_clay,
)
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.defaults import d50_from_fines

# Our own judgement of the usual scatter, not fitted to data.
SPREADS = (
    Parameter("n_sigma", "Standard deviation of ln N", "", 0, 2, default=0.3),
    Parameter("n_sigma_assumed", "Standard deviation of ln N, if borrowed", "", 0, 2, default=0.5),
    Parameter("fines_sigma", "Standard deviation of the log-odds of fines", "", 0, 3, default=0.3),
    Parameter(
        "fines_sigma_assumed",
        "Standard deviation of the log-odds of fines, if not measured",
        minimum=0,
        maximum=3,
        default=0.8,
    ),
)
# Of Fukui's laboratory samples with 50 to 70% fines, and with more: how many had a plasticity
# index below 7, how many one of at most 15, and how many had any.
PLASTICITY_COUNTS = np.array([[8, 33, 52], [1, 27, 175]])
SILTIER_ABOVE_PCT = 70
_INDEX_OF_BAND = np.array([0.0, 11.0, 30.0])  # the methods' rules turn only at 7 and at 15


def draw(ground: Ground, dice: Dice, settings: Mapping[str, Any]) -> dict[str, Floats]:
    """N and the grading, drawn about the logged values."""
    flags, fines_pct = ground["flags"], ground["fines_pct"]

    def errors(quantity: Quantity) -> Floats:
        return dice.layered(quantity, ground["starts_layer"], settings["layer_correlation"])

    borrowed, assumed = Flag.N_BORROWED.is_in(flags), (flags & FINES_NOT_MEASURED) != 0
    n_sigma = np.where(borrowed, settings["n_sigma_assumed"], settings["n_sigma"])
    fines_sigma = np.where(assumed, settings["fines_sigma_assumed"], settings["fines_sigma"])
    odds = np.exp(fines_sigma * errors(Quantity.FINES))
    drawn_pct = fines_pct * odds / (1 + fines_pct / 100 * (odds - 1))
    drawn = {
        "n_value": ground["n_value"] * np.exp(n_sigma * errors(Quantity.RESISTANCE)),
        "fines_pct": drawn_pct,
        # D50 follows the fines, so that methods which read only D50 feel the same doubt.
        "d50_mm": ground["d50_mm"] * (d50_from_fines(drawn_pct) / d50_from_fines(fines_pct)),
    }
    silt = np.isnan(ground["plasticity_index"]) & ~is_named_clay(ground) & (drawn_pct > 50)
    if settings[UNKNOWN_PLASTICITY.name] == "by_fines" and silt.any():
        drawn["plasticity_index"] = np.where(silt, _index(ground, dice), ground["plasticity_index"])
    return drawn


def _index(ground: Ground, dice: Dice) -> Floats:
    """A plasticity index for each slice, from one draw for its whole layer."""
    from scipy.special import ndtri

    borders = ndtri(PLASTICITY_COUNTS[:, :2] / PLASTICITY_COUNTS[:, 2:])
    borders = borders[(ground["fines_pct"] > SILTIER_ABOVE_PCT).astype(np.int64)]
    luck = dice.layered(Quantity.PLASTICITY, ground["starts_layer"], correlation=1)
    index: Floats = _INDEX_OF_BAND[(luck[:, None] > borders).sum(axis=1)]
    return index
