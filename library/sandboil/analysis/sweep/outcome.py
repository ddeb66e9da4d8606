"""The coded words of a borehole's result. Stored results hold the codes: only ever append."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Codes, Floats
from sandboil.core.messages import Message

NONE = 255
PL_CLASSES = ("very_low", "low", "high", "very_high", "undetermined")
UNDETERMINED = PL_CLASSES.index("undetermined")
PL_BOUNDS = (0, 5, 15)  # the greatest PL of each class but the last
RANKS = ("A", "B1", "B2", "B3", "C")
RANK_CRUST_M, RANK_PL = (3, 5), 5  # the H1 and PL at which the rank turns


class Skip(IntEnum):
    """Why a borehole has no result in a scenario."""

    NOT_SKIPPED = 0
    UNUSABLE_LOG = 1  # the dataset holds the reason
    NO_STRESS = 2
    NO_PGA = 3
    OUTSIDE_SHAKE_MAP = 4
    NO_POSITION = 5
    OTHER_KIND_OF_TEST = 6


SKIP_REASONS = {
    Skip.NO_STRESS: Message("log.no_effective_stress"),
    Skip.NO_PGA: Message("log.no_pga"),
    Skip.OUTSIDE_SHAKE_MAP: Message("log.outside_shake_map"),
    Skip.NO_POSITION: Message("log.no_position"),
    Skip.OTHER_KIND_OF_TEST: Message("log.other_kind_of_test"),
}


def blank(column: NDArray[Any]) -> np.generic:
    """What a result column holds where it has no value: NaN, the code `NONE`, or no flag."""
    nothing: np.generic = column.dtype.type({"d": np.nan, "B": NONE}.get(column.dtype.char, 0))
    return nothing


def pl_class(pl: Floats) -> Codes:
    """An index into `PL_CLASSES`: PL of 0, up to 5, up to 15, and more."""
    none, low, high = ((pl > bound).view(np.uint8) for bound in PL_BOUNDS)
    return none + low + high


def rank(h1_m: Floats, pl: Floats) -> Codes:
    """An index into `RANKS`, by the MLIT guideline for housing lots. H1 may be infinite."""
    severe, (thin_m, thick_m) = (pl >= RANK_PL).view(np.uint8), RANK_CRUST_M
    thinnest = (h1_m <= thin_m).view(np.uint8)
    return (h1_m <= thick_m).view(np.uint8) * (1 + severe + 2 * thinnest)
