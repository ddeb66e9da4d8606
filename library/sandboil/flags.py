"""Every flag that a slice, a borehole or a calculator row can carry."""

from enum import Enum

import numpy as np
import polars as pl

from sandboil.arrays import Bits, Bools

SEPARATOR = ";"


class Flag(Enum):
    """A bit number and its meaning. Stored data holds the bits: add flags, never renumber."""

    FINES_ASSUMED = 0, "Fines content comes from the soil table."
    D50_ASSUMED = 1, "D50 comes from the soil table."
    UNIT_WEIGHT_ASSUMED = 2, "Unit weight was not measured here."
    FINES_INTERPOLATED = 3, "Fines content was estimated from D50."
    D50_INTERPOLATED = 4, "D50 was estimated from the fines content."
    LAB_VALUES = 5, "A laboratory sample from the same layer gave grading, Ip or unit weight."
    SOIL_UNKNOWN = 6, "No grading and no recognised soil name: taken as a fairly clean sand."
    N_BORROWED = 7, "The layer has no test: it takes the lower N of the tests within 2 m."
    N_REFUSAL = 8, "The sampler did not advance: N is taken as 100."
    N_SCALED = 9, "N was scaled from a penetration other than 30 cm."
    SOFT_ROCK = 10, "Logged as rock, so not assessed, but N is below 10."
    WATER_TABLE_ASSUMED = 11, "The log has no water reading."
    WATER_TABLE_DOUBTFUL = 12, "The only water reading is doubtful, such as a bare 0."
    WATER_TABLE_SPREAD = 13, "The water readings are more than 1 m apart."
    WATER_AT_SURFACE = 14, "Water was logged above the ground: taken at the surface."
    DATUM_SHIFTED = 15, "The position was shifted from the Tokyo datum, to about 10 m."
    DATUM_ASSUMED = 16, "The log names no known datum: its position is taken as it stands."
    NO_POSITION = 17, "The borehole has no usable position."
    POSITION_DOUBTFUL = 18, "The position looks swapped or lies far from the others."
    DUPLICATE = 19, "An earlier borehole has the same position and tests."
    INPUT_PROBLEM = 20, "A row or value of this log was left out: see the dataset's problems."
    SHALLOW_LOG = 21, "The log ends above 20 m, neither in rock nor at N >= 50."
    ENERGY_ASSUMED = 22, "No hammer energy ratio is known: N is taken as it stands."
    ENERGY_CUSTOMARY = 23, "Japanese exchange XML states no hammer energy: 72% is taken."
    PLASTICITY_UNKNOWN = 24, "Over 35% fines and no plasticity index: judged by fines alone."
    N_OUT_OF_RANGE = 25, "N or N1 is outside the method's range."
    FINES_OUT_OF_RANGE = 26, "Fines content is outside the method's range."
    D50_OUT_OF_RANGE = 27, "D50 is outside the method's range."
    MAGNITUDE_OUT_OF_RANGE = 28, "The magnitude is outside the method's range."
    NOT_ALLUVIAL = 29, "The soil is fill or older than Holocene; the method is for alluvium."
    D50_HELD = 30, "D50 was held at the edge of what the equation can take."
    FINES_HELD = 31, "Fines content was held at the edge of what the equation can take."
    DENSE_EXTENSION = 32, "N1 is above 20: Sandboil's own term for dense soil was added."
    LOW_CONFINEMENT = 33, "Below 0.5 kgf/cm2 (49 kPa) this method gives high strengths."
    RESISTANCE_FLOORED = 34, "The equation gave a negative strength: 0 is used."
    DCY_CHART = 35, "Dcy rests on a second-hand reading of a chart, good to a factor of 2."
    BASE_NOT_REACHED = 36, "The log ends above the seismic base: the ground type may be softer."
    SOFT_CRUST = 37, "Cohesive soil with N <= 2 lies within H1; the rank ignores that."
    RANK_WITHHELD = 38, "Untested soil lies within 5 m of the surface, so rank A is withheld."
    GAMMA_L_PROXY = 39, "No gamma_L was given: the maximum shear strain stands in for it."
    GAMMA_L_HELD = 40, "The point lies outside the gamma_L table: its edge is used."
    MINE_OUT_OF_RANGE = 41, "Density, FL or stress is outside the tests of Mine et al."
    CURVES_CROSS = 42, "The fitted curves cross here: a smaller strain needs more stress."
    RL20_OUT_OF_RANGE = 43, "Rl20 is outside the range of the strength curves."
    DRAINED_HELD = 44, "Fully drained: the strength ratio is held at the end of the fit."
    RATIO_FLOORED = 45, "The fit falls below the undrained strength: 1 is used."
    CRITERIA_DISAGREE = 46, "The criteria for clay, intermediate soil and sand disagree."
    STIFFNESS_FLOORED = 47, "The equation gave a negative stiffness: 0 is used."
    UNTESTED = 48, "Over 1 m of saturated soil above 20 m could liquefy but has no test."
    SOFT_BELOW_BASE = 49, "N below 10 lies under the seismic base: the ground type may be softer."

    def __init__(self, number: int, meaning: str) -> None:
        self.bit = 1 << number
        self.meaning = meaning

    @property
    def label(self) -> str:
        """The flag as results spell it."""
        return self.name.lower()

    def where(self, condition: Bools) -> Bits:
        """This flag's bit where the condition holds, else 0."""
        return np.multiply(condition, np.uint64(self.bit), dtype=np.uint64)

    def is_in(self, bits: Bits) -> Bools:
        """Where this flag is set."""
        found: Bools = (bits & np.uint64(self.bit)) != 0
        return found

    def when(self, condition: pl.Expr) -> pl.Expr:
        """`where`, as a polars expression. Null counts as false."""
        return condition.fill_null(False).cast(pl.UInt64) * pl.lit(self.bit, pl.UInt64)


def flag_names(bits: pl.Series) -> pl.Series:
    """Spell out a column of bits, as in `fines_assumed;shallow_log`. No flag is empty text."""
    distinct = bits.unique()
    names = [
        SEPARATOR.join(flag.label for flag in Flag if flag.bit & mask)
        for mask in distinct.to_list()
    ]
    return bits.replace_strict(distinct, names, return_dtype=pl.String).cast(pl.String)


def with_flag_lists(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame with its `flags`, if it has any, as lists: their form in JSON rows."""
    if "flags" not in frame.columns:
        return frame
    return frame.with_columns(pl.col("flags").str.extract_all(f"[^{SEPARATOR}]+"))
