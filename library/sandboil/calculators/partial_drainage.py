"""The process `partial-drainage`: Saitou's regime, strength and classification."""

import numpy as np
import polars as pl

from sandboil.calculators.calculator import Calculator, Combine, Sweepable
from sandboil.core.arrays import Columns
from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.models.consequences import saitou


def _rules(inputs: Inputs) -> None:
    classifies = any(name in inputs for name in saitou.CRITERIA)
    if "strain_rate_pct_min" in inputs or "undrained_strength_kpa" in inputs or not classifies:
        inputs.need(["strain_rate_pct_min", "cv_m2_min"], Message("input.for_regime"))


def _compute(given: Columns, inputs: Inputs) -> Columns:
    allowed = [saitou.allowed_types(name, given[name]) for name in saitou.CRITERIA if name in given]
    soil_type, flags = saitou.soil_type(allowed)
    if "strain_rate_pct_min" not in given:
        return {"soil_type": soil_type, "flags": flags}
    rate = saitou.relative_rate(given["strain_rate_pct_min"], given["cv_m2_min"])
    ratio, ratio_flags = saitou.strength_ratio(rate)
    return {
        "relative_rate": rate,
        "regime": saitou.regime(rate),
        "strength_ratio": ratio,
        "strength_kpa": ratio * given.get("undrained_strength_kpa", np.nan),
        "soil_type": soil_type,
        "flags": flags | ratio_flags,
    }


CALCULATOR = Calculator(
    id="partial-drainage",
    title="Partially drained strength",
    description="Whether loading is drained, partly drained or undrained, the strength that "
    "follows, and whether the soil is clay, intermediate or sand.",
    citation=saitou.CITATION,
    inputs=(
        saitou.STRAIN_RATE,
        columns.CV,
        Parameter("undrained_strength_kpa", "Undrained strength", "kPa", 0, 1e6),
        Parameter("sand_pct", "Sand content", "%", 0, 100),
        columns.PLASTICITY,
        Parameter("permeability_m_s", "Permeability", "m/s", 0, 10, above=True),
    ),
    outputs=(
        Parameter("relative_rate", "Strain rate over cv", "%/m2"),
        Parameter("regime", "Drainage regime", choices=("drained", "partial", "undrained")),
        Parameter("strength_ratio", "Strength over undrained strength"),
        Parameter("strength_kpa", "Partially drained strength", "kPa"),
        Parameter("soil_type", "Soil type, by the criteria given", choices=saitou.SOIL_TYPES),
    ),
    ranges=(saitou.RANGE,),
    rules=_rules,
    compute=_compute,
)


def partial_drainage(
    *,
    strain_rate_pct_min: Sweepable | None = None,
    cv_m2_min: Sweepable | None = None,
    undrained_strength_kpa: Sweepable | None = None,
    sand_pct: Sweepable | None = None,
    plasticity_index: Sweepable | None = None,
    permeability_m_s: Sweepable | None = None,
    combine: Combine = "pairs",
) -> pl.DataFrame:
    """After Saitou: `regime` and `strength_ratio` from the rate and cv, and `soil_type`."""
    return CALCULATOR(locals())
