"""The process `post-liquefaction`: Mine et al.'s curve, and the displacement of a slope."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from sandboil.calculators.calculator import Calculator, Combine, Sweepable
from sandboil.core.arrays import Bits, Columns, Floats
from sandboil.core.flags import Flag
from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.models.consequences import gamma_l_table, mine
from sandboil.models.consequences.yoshimine import YoshimineStrains

_STRESS = Parameter("shear_stress_kpa", "Shear stress", "kPa", 0, 1e6)
_STRAIN = Parameter("shear_strain", "Shear strain, as a fraction", "", 0, 1000)
_SLOPE = ("thickness_m", "crust_m", "slope_pct", "unit_weight_kn_m3")
_TABLE = gamma_l_table.INPUT.name
_STATE = [each.name for each in gamma_l_table.AXES]


def _rules(inputs: Inputs) -> None:
    inputs.at_most_one("shear_stress_kpa", "shear_strain")
    inputs.at_most_one("gamma_l", _TABLE)
    inputs.at_most_one("relative_density_pct", "n1_60cs")
    if any(name in inputs for name in _SLOPE):
        inputs.need(_SLOPE, Message("input.for_slope"))
    elif "shear_strain" not in inputs:
        inputs.need(["shear_stress_kpa"], Message("input.unless_strain"))
    if _TABLE in inputs:
        inputs.need(_STATE, Message("input.to_look_up", table=_TABLE))
    elif not ("fl" in inputs and ("n1_60cs" in inputs or "relative_density_pct" in inputs)):
        inputs.need(["gamma_l"], Message("input.unless_proxy", table=_TABLE))


def _gamma_l(given: Columns, inputs: Inputs) -> tuple[Floats, Bits]:
    if "gamma_l" in given:
        return given["gamma_l"], np.zeros(len(given["gamma_l"]), np.uint64)
    if _TABLE in inputs.tables:
        table: gamma_l_table.GammaLTable = inputs.tables[_TABLE]
        return table.look_up(*(given[name] for name in _STATE))
    n = given["n1_60cs"] if "n1_60cs" in given else _blows(given["relative_density_pct"])
    proxy = mine.proxy_gamma_l(YoshimineStrains(n).max_shear(given["fl"]))
    return proxy, Flag.GAMMA_L_PROXY.where(np.ones(len(proxy), bool))


def _blows(density_pct: Floats) -> Floats:
    """Dr = sqrt(n / 46), the relation within Yoshimine's curves."""
    return 46 * (density_pct / 100) ** 2


def _compute(given: Columns, inputs: Inputs) -> Columns:
    gamma_l, flags = _gamma_l(given, inputs)
    if "n1_60cs" in given:
        given = given | {"relative_density_pct": 100 * np.sqrt(given["n1_60cs"] / 46)}
    for limit in (*mine.RANGES, mine.SLOPE_RANGE):
        if limit.quantity in given:
            flags |= limit.flags(given[limit.quantity])
    g1_kpa, g2_kpa = mine.moduli_kpa(gamma_l)
    found: Columns = {"gamma_l": gamma_l, "g1_kpa": g1_kpa, "g2_kpa": g2_kpa, "flags": flags}
    if "shear_stress_kpa" in given:
        found["shear_strain"] = mine.shear_strain(given["shear_stress_kpa"], gamma_l)
    if "shear_strain" in given:
        found["shear_stress_kpa"] = mine.shear_stress_kpa(given["shear_strain"], gamma_l)
    if "slope_pct" in given:
        thickness_m, crust_m, slope_pct, weight = (given[name] for name in _SLOPE)
        top_kpa = mine.slope_shear_kpa(weight * crust_m, slope_pct)
        bottom_kpa = mine.slope_shear_kpa(weight * (crust_m + thickness_m), slope_pct)
        found["displacement_m"] = mine.mean_strain(top_kpa, bottom_kpa, gamma_l) * thickness_m
        found["displacement_hamada_m"] = mine.hamada_displacement_m(thickness_m, slope_pct)
    return found


CALCULATOR = Calculator(
    id="post-liquefaction",
    title="Deformation after liquefaction",
    description="The bilinear stress-strain curve of liquefied sand, both ways, and the "
    "displacement of a slope beside Hamada's.",
    citation=mine.CITATION,
    inputs=(
        mine.GAMMA_L,
        *gamma_l_table.AXES,
        Parameter("n1_60cs", "Clean-sand blow count, for the proxy", "blows", 0, 1000),
        Parameter("thickness_m", "Thickness of the liquefied layer", "m", 0, 1000),
        Parameter("crust_m", "Thickness of the soil above it", "m", 0, 1000),
        columns.UNIT_WEIGHT,
        columns.SLOPE,
        _STRESS,
        _STRAIN,
    ),
    outputs=(
        mine.GAMMA_L,
        _STRESS,
        _STRAIN,
        Parameter("g1_kpa", "Shear modulus up to gamma_L", "kPa"),
        Parameter("g2_kpa", "Shear modulus beyond gamma_L", "kPa"),
        Parameter("displacement_m", "Displacement of the surface", "m"),
        Parameter("displacement_hamada_m", "The same, after Hamada et al. (1986)", "m"),
    ),
    ranges=(*mine.RANGES, mine.SLOPE_RANGE),
    rules=_rules,
    compute=_compute,
    tables=(gamma_l_table.INPUT,),
)


def post_liquefaction(
    *,
    gamma_l: Sweepable | None = None,
    shear_stress_kpa: Sweepable | None = None,
    shear_strain: Sweepable | None = None,
    thickness_m: Sweepable | None = None,
    crust_m: Sweepable | None = None,
    slope_pct: Sweepable | None = None,
    unit_weight_kn_m3: Sweepable | None = None,
    gamma_l_table: Sequence[Mapping[str, float]] | None = None,
    relative_density_pct: Sweepable | None = None,
    fl: Sweepable | None = None,
    confining_stress_kpa: Sweepable | None = None,
    n1_60cs: Sweepable | None = None,
    combine: Combine = "pairs",
) -> pl.DataFrame:
    """After Mine et al.: strain from stress, stress from strain, or a slope's displacement."""
    return CALCULATOR(locals())
