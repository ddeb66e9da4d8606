"""The process `cyclic-strength`: Konno et al. and the relations that they compare with."""

from dataclasses import replace

import numpy as np
import polars as pl

from sandboil.calculators.calculator import Calculator, Combine, Sweepable
from sandboil.core.arrays import Columns
from sandboil.core.flags import Flag
from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.models.spt import SptSite
from sandboil.models.triggering import konno, quantities

_METHODS = {method.name: method.procedures[0] for method in konno.METHODS}
_NEEDS = {"konno": "d50_mm", "iwasaki1978": "d50_mm", "yokota1980": "fines_pct"}


def _rules(inputs: Inputs) -> None:
    inputs.at_most_one("measured_rl20", "delta_n1")
    for method in np.unique(np.asarray(inputs.swept.get("method", []))):
        if method in _NEEDS:
            inputs.need([_NEEDS[method]], Message("input.by", method=method))


def _compute(given: Columns, inputs: Inputs) -> Columns:
    stress_kpa, size = given["sigma_v_eff_kpa"], len(given["method"])
    unknown = np.full(size, np.nan)
    site = SptSite(
        n_value=given["n_value"],
        fines_pct=given.get("fines_pct", unknown),
        d50_mm=given.get("d50_mm", unknown),
        sigma_v_eff_kpa=stress_kpa,
        sigma_v_eff_logged_kpa=stress_kpa,
        alluvial=np.ones(size, bool),
        inputs={konno.DENSE_EXTENSION.name: False},
        # Strength needs none of these.
        depth_m=unknown,
        n60=unknown,
        sigma_v_kpa=unknown,
    )
    rl20, flags = unknown, np.zeros(size, np.uint64)
    for name in np.unique(np.asarray(inputs.swept["method"])):
        found, chosen = _METHODS[name].assess(site), given["method"] == name
        rl20, flags = np.where(chosen, found.resistance, rl20), np.where(chosen, found.flags, flags)
    n1 = konno.normalised_n(site.n_value, stress_kpa)
    density_pct, measured = konno.relative_density_pct(n1), given.get("measured_rl20", unknown)
    delta_n1 = given.get("delta_n1", konno.delta_n1(measured, n1))
    return {
        "rl20": rl20,
        "tau_l20_kpa": rl20 * stress_kpa,
        "relative_density_pct": density_pct,
        "n1": n1,
        "delta_r": konno.delta_r(measured, density_pct),
        "delta_n1": delta_n1,
        "corrected_rl20": konno.corrected_rl20(n1, delta_n1),
        "flags": flags | Flag.RESISTANCE_FLOORED.where(n1 + delta_n1 < 0),
    }


_DELTA_N1 = Parameter("delta_n1", "Gain over clean sand, as N1 (eq. 10)", "blows", -1000, 1e4)
CALCULATOR = Calculator(
    id="cyclic-strength",
    title="Cyclic strength from N",
    description="The cyclic undrained strength of a soil, by the equations as printed.",
    citation=konno.CITATION,
    inputs=(
        Parameter("method", "Relation", choices=tuple(_METHODS), required=True),
        columns.N_VALUE,
        Parameter("sigma_v_eff_kpa", "Effective vertical stress", "kPa", 0.01, 1e4, required=True),
        columns.D50,
        columns.FINES,
        Parameter("measured_rl20", "Rl20 from a laboratory test", "", 0, 5),
        replace(_DELTA_N1, title="Correction of N1, for eq. 9"),
    ),
    outputs=(
        quantities.RL20,
        Parameter("tau_l20_kpa", "Cyclic shear strength", "kPa"),
        konno.RELATIVE_DENSITY,
        quantities.N1,
        Parameter("delta_r", "Gain of the measured strength over clean sand (eq. 7)"),
        _DELTA_N1,
        Parameter("corrected_rl20", "Rl20 from N1 and its correction (eq. 9)"),
    ),
    rules=_rules,
    compute=_compute,
    methods=tuple(_METHODS),
)


def cyclic_strength(
    *,
    method: Sweepable,
    n_value: Sweepable,
    sigma_v_eff_kpa: Sweepable,
    d50_mm: Sweepable | None = None,
    fines_pct: Sweepable | None = None,
    measured_rl20: Sweepable | None = None,
    delta_n1: Sweepable | None = None,
    combine: Combine = "pairs",
) -> pl.DataFrame:
    """Cyclic strength after Konno et al.: a row of inputs, `rl20`, `tau_l20_kpa` and `flags`."""
    return CALCULATOR(locals())
