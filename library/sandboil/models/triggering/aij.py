"""Architectural Institute of Japan, Recommendations for Design of Building Foundations."""

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.demand import LinearDemand
from sandboil.models.method import MAGNITUDE, Method, Shaken, Triggering
from sandboil.models.spt import (
    RICH_IN_FINES_PCT,
    Plasticity,
    Soils,
    SptProcedure,
    SptSite,
    plastic_above_15,
)
from sandboil.models.triggering import quantities
from sandboil.models.triggering.depth_reduction import linear_rd

# A third party's reading of the chart of cyclic strain: Na at the borders between its zones.
_CHART_DEMAND = (0.05, 0.08, 0.10, 0.15, 0.20, 0.30, 0.40, 0.50, 0.60)
_CHART_NA = {  # by the strain of the zone on the looser side
    0.005: (0, 5.75, 8.45, 15.75, 20.35, 25.00, 27.25, 28.00, 28.00),
    0.01: (0, 5.25, 7.70, 13.00, 16.60, 20.75, 22.25, 22.75, 22.50),
    0.02: (0, 4.75, 6.95, 11.25, 13.85, 16.50, 17.25, 17.50, 17.00),
    0.04: (0, 4.25, 5.75, 8.50, 10.00, 11.05, 11.20, 11.10, 10.75),
    0.08: (0, 3.20, 4.50, 5.85, 6.50, 6.55, 6.25, 6.00, 5.70),
}


def fines_increment(fines_pct: Floats) -> Floats:
    """ΔNf, the blows added to N1 for fines, held at its value for 50% fines."""
    increment: Floats = np.interp(fines_pct, (5, 10, 20, 50), (0, 6, 8, 11))
    return increment


def resistance(na: Floats) -> Floats:
    """The resistance ratio τl/σ'z: the usual fit to the guideline's chart for 5% shear strain."""
    q = 16 * np.sqrt(na)
    ratio: Floats = 0.45 * 0.57 * (q / 100 + (q / 80) ** 14)
    return ratio


def cyclic_strain(na: Floats, demand: Floats) -> Floats:
    """The cyclic shear strain γcy, as a fraction: the zone of the chart in which a point lies."""
    strain = np.zeros(np.broadcast_shapes(na.shape, demand.shape))
    for zone, border in _CHART_NA.items():
        strain[na <= np.interp(demand, _CHART_DEMAND, border)] = zone
    return strain


def _fine_grained(soils: Soils) -> Plasticity:
    """Measured fines over 35% are assessed only in fill that is lean or poor in clay."""
    usual = plastic_above_15(soils)
    rich = soils.fines_measured & (soils.fines_pct > RICH_IN_FINES_PCT)
    lean = (soils.plasticity_index <= 15) | (soils.clay_pct <= 10)
    return Plasticity(np.where(rich, ~(soils.fill & lean), usual.excluded), usual.plastic)


def _shaken(shaken: Shaken[SptSite]) -> dict[str, Floats]:
    strain = cyclic_strain(shaken.triggering.intermediates["na"], shaken.demand)
    return {"gamma_cy": strain * (shaken.fl < 1)}


def _edition(year: int, reference_kpa: float) -> Method:
    def evaluate(site: SptSite) -> Triggering:
        cn = np.sqrt(reference_kpa / site.sigma_v_eff_logged_kpa)
        n1, increment = cn * site.n_value, fines_increment(site.fines_pct)
        na, rd = n1 + increment, linear_rd(site.depth_m)
        rn = 0.1 * (site.input(MAGNITUDE) - 1)
        steps = {"cn": cn, "n1": n1, "delta_nf": increment, "na": na, "rn": rn, "rd": rd}
        return Triggering(resistance(na), LinearDemand(rn * site.stress_ratio * rd), steps)

    return Method(
        name=f"aij{year}",
        title=f"AIJ building foundations, {year}",
        citation=f"Architectural Institute of Japan ({year}). Recommendations for Design of "
        "Building Foundations (建築基礎構造設計指針). Not checked against the standard itself.",
        source="code",
        procedures=(
            SptProcedure(
                evaluate=evaluate,
                requires=frozenset({"n_value", "fines_pct"}),
                inputs=(MAGNITUDE,),
                intermediates=(
                    quantities.CN,
                    quantities.N1,
                    Parameter("delta_nf", "Increase of N for fines", "blows"),
                    quantities.NA,
                    Parameter("rn", "Correction for the number of cycles"),
                    quantities.RD,
                    Parameter("gamma_cy", "Cyclic shear strain from the chart, as a fraction"),
                ),
                ranges=(Range("fines_pct", None, 50, Flag.FINES_OUT_OF_RANGE),),
                fine_grained=_fine_grained,
                shaken=_shaken,
            ),
        ),
    )


AIJ2001 = _edition(2001, 98)
AIJ2019 = _edition(2019, 100)
