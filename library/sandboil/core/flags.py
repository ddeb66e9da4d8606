"""Every flag that a slice, a borehole or a calculator row can carry.

Stored data holds the bits: add flags, never renumber. `words/` has their meanings.
"""

from collections.abc import Mapping
from enum import Enum
from functools import lru_cache
from itertools import chain

import numpy as np
import polars as pl

from sandboil.core.arrays import Bits, Bools
from sandboil.core.messages import Message

SEPARATOR = ";"


class FlagBit(Enum):
    """One bit of a 64-bit column."""

    def __init__(self, number: int) -> None:
        self.bit = 1 << number

    @property
    def column(self) -> str:
        """The stored column that holds the bit."""
        return "hole_flags" if isinstance(self, HoleFlag) else "flags"

    @property
    def own_column(self) -> str:
        """The column of booleans in which a sweep may hold the flag, if it varies with shaking."""
        return f"flag/{self.label}"

    @property
    def label(self) -> str:
        """The flag as results spell it."""
        return self.name.lower()

    @property
    def meaning(self) -> Message:
        """What the flag tells a user."""
        return Message(f"flag.{self.label}")

    def where(self, condition: Bools) -> Bits:
        """This flag's bit where the condition holds, else 0."""
        return np.multiply(condition, np.uint64(self.bit), dtype=np.uint64)

    def mark(self, bits: Bits, condition: Bools) -> None:
        """Set this flag in `bits` where the condition holds. It is quick if that is nowhere."""
        if condition.any():
            bits |= self.where(condition)

    def is_in(self, bits: Bits) -> Bools:
        """Where this flag is set."""
        found: Bools = (bits & np.uint64(self.bit)) != 0
        return found

    def when(self, condition: pl.Expr) -> pl.Expr:
        """`where`, as a polars expression. Null counts as false."""
        return condition.fill_null(False).cast(pl.UInt64) * pl.lit(self.bit, pl.UInt64)


class Flag(FlagBit):
    """The column `flags`. A borehole takes on those of its slices, so its free bits are kept for
    what can be said of a slice."""

    FINES_ASSUMED = 0
    D50_ASSUMED = 1
    UNIT_WEIGHT_ASSUMED = 2
    FINES_INTERPOLATED = 3
    D50_INTERPOLATED = 4
    LAB_VALUES = 5
    SOIL_UNKNOWN = 6
    N_BORROWED = 7
    N_REFUSAL = 8
    N_SCALED = 9
    SOFT_ROCK = 10
    WATER_TABLE_ASSUMED = 11
    WATER_TABLE_DOUBTFUL = 12
    WATER_TABLE_SPREAD = 13
    WATER_AT_SURFACE = 14
    DATUM_SHIFTED = 15
    DATUM_ASSUMED = 16
    NO_POSITION = 17
    POSITION_DOUBTFUL = 18
    DUPLICATE = 19
    INPUT_PROBLEM = 20
    SHALLOW_LOG = 21
    ENERGY_ASSUMED = 22
    ENERGY_CUSTOMARY = 23
    PLASTICITY_UNKNOWN = 24
    N_OUT_OF_RANGE = 25
    FINES_OUT_OF_RANGE = 26
    D50_OUT_OF_RANGE = 27
    MAGNITUDE_OUT_OF_RANGE = 28
    NOT_ALLUVIAL = 29
    D50_HELD = 30
    FINES_HELD = 31
    DENSE_EXTENSION = 32
    LOW_CONFINEMENT = 33
    RESISTANCE_FLOORED = 34
    DCY_CHART = 35
    BASE_NOT_REACHED = 36
    SOFT_CRUST = 37
    RANK_WITHHELD = 38
    GAMMA_L_PROXY = 39
    GAMMA_L_HELD = 40
    MINE_OUT_OF_RANGE = 41
    CURVES_CROSS = 42
    RL20_OUT_OF_RANGE = 43
    DRAINED_HELD = 44
    RATIO_FLOORED = 45
    CRITERIA_DISAGREE = 46
    STIFFNESS_FLOORED = 47
    UNTESTED = 48
    SOFT_BELOW_BASE = 49
    N60_GIVEN = 50
    DOUBTFUL_SOIL = 51
    SLOPE_OUT_OF_RANGE = 52
    FS_NOT_POSITIVE = 53
    PREDRILL_BELOW_WATER = 54
    N_FROM_ROCK = 55


class HoleFlag(FlagBit):
    """The column `hole_flags`: what is said only of a whole borehole or sounding."""

    DRY_HOLE = 0
    WATER_WHILE_DRILLING = 1
    WATER_SOURCES_DISAGREE = 2
    CONE_PULLEY = 3
    INCLINED_HOLE = 4
    DATUM_APPROXIMATE = 5
    CRS_ASSUMED = 6
    ARTESIAN = 7
    WATER_BELOW_DEPTH = 8
    CLASS_UNCERTAIN = 9
    THRESHOLDS_UNCERTAIN = 10
    THIN_FIRM_LAYER = 11
    AREA_RATIO_ASSUMED = 12
    ZHANG_OUT_OF_RANGE = 13
    NO_HAZARD_CURVE = 14
    BELOW_HAZARD_CURVE = 15
    ABOVE_HAZARD_CURVE = 16
    UNITS_DOUBTFUL = 17


FLAGS: tuple[FlagBit, ...] = (*Flag, *HoleFlag)
FLAG_COLUMNS = ("flags", "hole_flags")
# What only the files can say, and a log therefore keeps. Each flag has the value that it is about,
# if it is about one. All other flags are worked out from the log.
IMPORT_FLAGS: dict[FlagBit, str | None] = {
    **dict.fromkeys((Flag.N_REFUSAL, Flag.N_SCALED, Flag.N60_GIVEN), "n_value"),
    **dict.fromkeys(
        (
            *(Flag.WATER_TABLE_DOUBTFUL, Flag.WATER_TABLE_SPREAD, Flag.WATER_AT_SURFACE),
            *(HoleFlag.DRY_HOLE, HoleFlag.WATER_WHILE_DRILLING, HoleFlag.WATER_SOURCES_DISAGREE),
            *(HoleFlag.ARTESIAN, HoleFlag.WATER_BELOW_DEPTH),
        ),
        "water_table_m",
    ),
    **dict.fromkeys((Flag.DATUM_SHIFTED, Flag.DATUM_ASSUMED, Flag.POSITION_DOUBTFUL), "lon"),
    **dict.fromkeys((HoleFlag.DATUM_APPROXIMATE, HoleFlag.CRS_ASSUMED), "lon"),
    **dict.fromkeys((Flag.DUPLICATE, Flag.INPUT_PROBLEM)),
    **dict.fromkeys((HoleFlag.CONE_PULLEY, HoleFlag.INCLINED_HOLE)),
}
# Those that a single test can have. The others are a hole's.
TEST_FLAGS = (Flag.N_REFUSAL, Flag.N_SCALED, Flag.INPUT_PROBLEM, Flag.N60_GIVEN)
HOLE_FLAGS = tuple(x for x in IMPORT_FLAGS if x not in TEST_FLAGS or x is Flag.INPUT_PROBLEM)


def flag_names(frame: pl.DataFrame | Mapping[str, pl.Series]) -> pl.Series:
    """The frame's bits as the one column that users see, as in `fines_assumed;shallow_log`.

    No flag is empty text. A frame without `hole_flags` has none of those.
    """
    # Rows have few distinct sets of flags, so each set is spelt once.
    sets = pl.DataFrame({name: frame[name] for name in FLAG_COLUMNS if name in frame})
    distinct = sets.unique()
    names = [
        SEPARATOR.join(chain(*map(_labels, FLAG_COLUMNS, row))) for row in distinct.iter_rows()
    ]
    distinct = distinct.with_columns(names=pl.Series(names, dtype=pl.String))
    named = sets.join(distinct, sets.columns, "left", maintain_order="left")
    return named["names"].alias("flags")


@lru_cache(maxsize=4096)
def _labels(column: str, bits: int) -> list[str]:
    return [flag.label for flag in FLAGS if flag.bit & bits and flag.column == column]


def with_flag_lists(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame with its `flags`, if it has any, as lists: their form in JSON rows."""
    if "flags" not in frame.columns:
        return frame
    return frame.with_columns(pl.col("flags").str.extract_all(f"[^{SEPARATOR}]+"))
