"""Which slices of a sounding a method assesses, and the readings that it is given."""

import numpy as np

from sandboil.core.arrays import Bits
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter
from sandboil.ground.conditions import LEAST_STRESS_KPA, Conditions, SomeSlices
from sandboil.ground.insitu.kind import Eligibility
from sandboil.ground.profiles import effective_stress_kpa
from sandboil.models.cpt import CptProcedure, CptSite
from sandboil.models.triggering.soil_behaviour import STRESS_EXPONENTS, behaviour_index

STRESS_EXPONENT = Parameter(
    "stress_exponent",
    "How the stress exponent of Ic is found; each method has its own default",
    choices=STRESS_EXPONENTS,
)
IC_LIMIT = Parameter(
    "ic_limit", "Ic above which soil is clay-like; 2.6, or 2.7 in robertson2009", "", 1.5, 4
)
_SOFT_CRUST_KPA = 500  # ours: a clay with this qt has an N of about 2


def eligibility(conditions: Conditions, procedure: CptProcedure) -> Eligibility:
    """Soil is clay-like above a limit of Ic, which is found under the logged water table."""
    ground, spread = conditions.ground, conditions.ground.runs.spread
    total_kpa, logged_m = ground["sigma_v_kpa"], spread(conditions.logged_water_m)
    stress_kpa = effective_stress_kpa(total_kpa, ground["depth_m"], logged_m)
    found = behaviour_index(
        ground["qt_kpa"],
        ground["fs_kpa"],
        total_kpa,
        np.maximum(stress_kpa, LEAST_STRESS_KPA),
        conditions.choice(STRESS_EXPONENT),
    )
    clay_like = found["ic"] > spread(conditions.per_case(IC_LIMIT))
    wet_hole = spread(ground.per_borehole("predrill_m") > conditions.water_table_m)
    return Eligibility(
        reasons={"clay_like": clay_like},
        doubtful=np.zeros(len(clay_like), bool),
        plastic=clay_like,
        soft=clay_like & (ground["qt_kpa"] <= _SOFT_CRUST_KPA),
        flags=Flag.PREDRILL_BELOW_WATER.where(wet_hole & (ground["top_m"] == 0)),
        found=found,
    )


def site(slices: SomeSlices, procedure: CptProcedure, soil: Eligibility) -> tuple[CptSite, Bits]:
    """The slices with their Ic. Only Monte Carlo gives a sounding a CFC of its own."""
    fields = slices.site_fields(procedure)
    fields |= {name: values.take(slices.rows) for name, values in soil.found.items()}
    cfc_error = np.nan_to_num(slices["cfc_error"])
    readings = CptSite(**fields, qt_kpa=slices["qt_kpa"], cfc_error=cfc_error)
    return readings, np.zeros(len(slices.rows), np.uint64)
