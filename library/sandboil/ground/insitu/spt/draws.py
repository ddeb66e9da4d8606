"""What Monte Carlo draws of a borehole: N and the grading."""

from collections.abc import Mapping

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.noise import Dice, Quantity
from sandboil.core.parameters import Parameter
from sandboil.ground.insitu.spt.interpretation import FINES_NOT_MEASURED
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


def draw(ground: Ground, dice: Dice, settings: Mapping[str, float]) -> dict[str, Floats]:
    """N and the grading, drawn about the logged values."""
    flags, fines_pct = ground["flags"], ground["fines_pct"]

    def errors(quantity: Quantity) -> Floats:
        return dice.layered(quantity, ground["starts_layer"], settings["layer_correlation"])

    borrowed, assumed = Flag.N_BORROWED.is_in(flags), (flags & FINES_NOT_MEASURED) != 0
    n_sigma = np.where(borrowed, settings["n_sigma_assumed"], settings["n_sigma"])
    fines_sigma = np.where(assumed, settings["fines_sigma_assumed"], settings["fines_sigma"])
    odds = np.exp(fines_sigma * errors(Quantity.FINES))
    drawn_pct = fines_pct * odds / (1 + fines_pct / 100 * (odds - 1))
    return {
        "n_value": ground["n_value"] * np.exp(n_sigma * errors(Quantity.RESISTANCE)),
        "fines_pct": drawn_pct,
        # D50 follows the fines, so that methods which read only D50 feel the same doubt.
        "d50_mm": ground["d50_mm"] * (d50_from_fines(drawn_pct) / d50_from_fines(fines_pct)),
    }
