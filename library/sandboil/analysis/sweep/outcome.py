"""The coded words of a borehole's result. Stored results hold the codes: only ever append."""

from enum import IntEnum

import numpy as np

from sandboil.core.arrays import Codes, Floats
from sandboil.core.messages import Message

NONE = 255
PL_CLASSES = ("very_low", "low", "high", "very_high", "undetermined")
UNDETERMINED = PL_CLASSES.index("undetermined")
RANKS = ("A", "B1", "B2", "B3", "C")


class Skip(IntEnum):
    """Why a borehole has no result in a scenario."""

    NOT_SKIPPED = 0
    UNUSABLE_LOG = 1  # the dataset holds the reason
    NO_STRESS = 2
    NO_PGA = 3
    OUTSIDE_SHAKE_MAP = 4
    NO_POSITION = 5


SKIP_REASONS = {
    Skip.NO_STRESS: Message("log.no_effective_stress"),
    Skip.NO_PGA: Message("log.no_pga"),
    Skip.OUTSIDE_SHAKE_MAP: Message("log.outside_shake_map"),
    Skip.NO_POSITION: Message("log.no_position"),
}


def pl_class(pl: Floats) -> Codes:
    """An index into `PL_CLASSES`: PL of 0, up to 5, up to 15, and more."""
    return (pl > 0).view(np.uint8) + (pl > 5).view(np.uint8) + (pl > 15).view(np.uint8)


def rank(h1_m: Floats, pl: Floats) -> Codes:
    """An index into `RANKS`, by the MLIT guideline for housing lots. H1 may be infinite."""
    severe = (pl >= 5).view(np.uint8)
    return np.where(h1_m > 5, np.uint8(0), np.where(h1_m > 3, 1 + severe, 3 + severe))
