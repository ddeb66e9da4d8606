"""The process `post-cyclic`: Song and Yasuhara's weakening of fine-grained soil."""

from dataclasses import replace

import numpy as np
import polars as pl

from sandboil.calculators.calculator import Calculator, Combine, Sweepable
from sandboil.core.arrays import Columns, Floats
from sandboil.core.errors import InputError
from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.models.consequences import song


def _rules(inputs: Inputs) -> None:
    for name in song.CONSTANTS:
        inputs.at_most_one("soil", name)
    if any(name in inputs for name in song.CONSTANTS) and "soil" not in inputs:
        inputs.need(song.CONSTANTS, Message("input.with_constants"))
    else:
        inputs.need(["soil"], Message("input.unless_all", others=song.CONSTANTS))
    if "shear_strain" in inputs:
        inputs.need(["strength_kpa", "modulus_kpa"], Message("input.with", other="shear_strain"))
    if all(name in inputs.swept for name in song.CONSTANTS):
        # The first and last rows are known before any work; the rest are checked as they come.
        lambda0, _, cc, cs = (
            values[np.array([0, len(values) - 1])]
            for values in (inputs.swept[name] for name in song.CONSTANTS)
        )
        inputs.errors |= _contradictions(lambda0, cc, cs)


def _contradictions(lambda0: Floats, cc: Floats, cs: Floats) -> dict[str, Message]:
    if (cs >= cc).any():
        return {"cs": Message("input.below_cc")}
    if (lambda0 >= 1 - cs / cc).any():
        return {"lambda0": Message("input.lambda0")}
    return {}


def _constants(given: Columns) -> list[Floats]:
    if "soil" in given:
        chosen = [given["soil"][:, None] == name for name in song.SOILS]
        return list(np.select(chosen, list(song.SOILS.values())).T)
    lambda0, c, cc, cs = (given[name] for name in song.CONSTANTS)
    if errors := _contradictions(lambda0, cc, cs):
        raise InputError(errors)
    return [lambda0, c, cc, cs]


def _compute(given: Columns, inputs: Inputs) -> Columns:
    lambda0, c, cc, cs = _constants(given)
    strength = song.strength_ratio(given["ru"], lambda0, cc, cs)
    stiffness, flags = song.stiffness_ratio(given["ru"], c, cc, cs)
    strength_kpa = strength * given.get("strength_kpa", np.nan)
    modulus_kpa = stiffness * given.get("modulus_kpa", np.nan)
    strain = given.get("shear_strain", np.full(len(strength), np.nan))
    return {
        "strength_ratio": strength,
        "stiffness_ratio": stiffness,
        "reduced_strength_kpa": strength_kpa,
        "reduced_modulus_kpa": modulus_kpa,
        "shear_stress_kpa": song.shear_stress_kpa(strain, modulus_kpa, strength_kpa),
        "flags": flags,
    }


CALCULATOR = Calculator(
    id="post-cyclic",
    title="Strength and stiffness after cyclic loading",
    description="What excess pore pressure leaves of a fine-grained soil's strength and "
    "stiffness, and its stress-strain curve.",
    citation=song.CITATION,
    inputs=(
        replace(columns.POST_CYCLIC_SOIL, name="soil"),
        columns.LAMBDA0,
        columns.SONG_C,
        columns.CC,
        columns.CS,
        Parameter("strength_kpa", "Shear strength before loading", "kPa", 0, 1e6, above=True),
        Parameter("modulus_kpa", "Shear modulus before loading", "kPa", 0, 1e9, above=True),
        replace(song.RU, required=True),
        Parameter("shear_strain", "Shear strain, as a fraction", "", 0, 1000),
    ),
    outputs=(
        Parameter("strength_ratio", "Strength after, over before"),
        Parameter("stiffness_ratio", "Stiffness after, over before"),
        Parameter("reduced_strength_kpa", "Shear strength after loading", "kPa"),
        Parameter("reduced_modulus_kpa", "Shear modulus after loading", "kPa"),
        Parameter("shear_stress_kpa", "Shear stress at that strain, after loading", "kPa"),
    ),
    rules=_rules,
    compute=_compute,
)


def post_cyclic(
    *,
    ru: Sweepable,
    soil: Sweepable | None = None,
    lambda0: Sweepable | None = None,
    c: Sweepable | None = None,
    cc: Sweepable | None = None,
    cs: Sweepable | None = None,
    strength_kpa: Sweepable | None = None,
    modulus_kpa: Sweepable | None = None,
    shear_strain: Sweepable | None = None,
    combine: Combine = "pairs",
) -> pl.DataFrame:
    """After Song and Yasuhara: `strength_ratio`, `stiffness_ratio` and `shear_stress_kpa`."""
    return CALCULATOR(locals())
