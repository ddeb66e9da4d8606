"""The process `strength-curve`: the PWRI curves, forward and inverse."""

import numpy as np
import polars as pl

from sandboil.calculators.calculator import Calculator, Combine, Sweepable
from sandboil.core.arrays import Columns
from sandboil.core.flags import Flag
from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.models.consequences import pwri

_CYCLES = Parameter("cycles", "Number of cycles", "", 0.01, 1e9)
_STRESS_RATIO = Parameter("stress_ratio", "Cyclic stress ratio", "", 1e-6, 100)


def _rules(inputs: Inputs) -> None:
    inputs.at_most_one("cycles", "stress_ratio")
    if "stress_ratio" not in inputs:
        inputs.need(["cycles"], Message("input.unless", other="stress_ratio"))


def _compute(given: Columns, inputs: Inputs) -> Columns:
    curves = [pwri.curve(given["rl20"], strain) for strain in pwri.STRAINS_PCT]
    if "cycles" in given:
        name, found = "stress_ratio", [pwri.stress_ratio(*each, given["cycles"]) for each in curves]
    else:
        name, found = "cycles", [pwri.cycles(*each, given["stress_ratio"]) for each in curves]
    chosen = np.searchsorted(pwri.STRAINS_PCT, given["strain_pct"])
    return {
        name: np.choose(chosen, found),
        "a": np.choose(chosen, [a for a, _ in curves]),
        "b": np.choose(chosen, [b for _, b in curves]),
        "flags": pwri.RANGE.flags(given["rl20"])
        | Flag.CURVES_CROSS.where(pwri.curves_cross(found)),
    }


CALCULATOR = Calculator(
    id="strength-curve",
    title="Liquefaction strength curves",
    description="The stress ratio that reaches a strain in so many cycles, or the cycles that a "
    "stress ratio needs.",
    citation=pwri.CITATION,
    inputs=(
        Parameter("rl20", "Strength ratio at 20 cycles and 5% strain", "", 0.001, 5, required=True),
        Parameter(
            "strain_pct", "Double-amplitude strain", "%", choices=pwri.STRAINS_PCT, default=5
        ),
        _CYCLES,
        _STRESS_RATIO,
    ),
    outputs=(
        _CYCLES,
        _STRESS_RATIO,
        Parameter("a", "Stress ratio at 20 cycles"),
        Parameter("b", "Slope of the curve on logarithmic axes"),
    ),
    ranges=(pwri.RANGE,),
    rules=_rules,
    compute=_compute,
)


def strength_curve(
    *,
    rl20: Sweepable,
    strain_pct: Sweepable = 5,
    cycles: Sweepable | None = None,
    stress_ratio: Sweepable | None = None,
    combine: Combine = "pairs",
) -> pl.DataFrame:
    """The PWRI curves: `stress_ratio` from `cycles`, or `cycles` from `stress_ratio`."""
    return CALCULATOR(locals())
