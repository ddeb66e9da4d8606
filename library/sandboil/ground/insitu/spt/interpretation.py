"""Which slices of a borehole a method assesses, and the blow counts that it is given."""

import numpy as np

from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter
from sandboil.ground.columns import ENERGY_RATIO
from sandboil.ground.conditions import Conditions, SomeSlices
from sandboil.ground.insitu.kind import Eligibility
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.classes import Soil
from sandboil.models.spt import RICH_IN_FINES_PCT, Soils, SptProcedure, SptSite
from sandboil.models.triggering import hammer

UNKNOWN_PLASTICITY = Parameter(
    "unknown_plasticity",
    "Whether silt with no plasticity index is left out above 50% fines, or assessed",
    choices=("by_fines", "non_plastic"),
    default="by_fines",
)
BOREHOLE_FACTOR = Parameter(
    "borehole_factor", "CB, for the borehole's diameter", "", 0.5, 2, default=1.0
)
SAMPLER_FACTOR = Parameter("sampler_factor", "CS, for the sampler", "", 0.5, 2, default=1.0)
INPUTS = (UNKNOWN_PLASTICITY, ENERGY_RATIO, BOREHOLE_FACTOR, SAMPLER_FACTOR)

_COARSEST_D50_MM = 10
_GRAVEL = ("d50_above_10mm", "d10_above_1mm")  # gravel has liquefied, though it drains fast
_COHESIVE_FINES_PCT = 50
_SOFT_CRUST_N = 2
FINES_NOT_MEASURED = np.uint64(Flag.FINES_ASSUMED.bit | Flag.FINES_INTERPOLATED.bit)


def is_cohesive(ground: Ground) -> Bools:
    """Slices that are more fines than not (粘性土)."""
    cohesive: Bools = ground["fines_pct"] > _COHESIVE_FINES_PCT
    return cohesive


def is_named_clay(ground: Ground) -> Bools:
    """Slices logged as clay or organic soil, which are plastic without a test to say so."""
    named: Bools = (ground["soil"] == Soil.CLAY.value) | (ground["soil"] == Soil.ORGANIC.value)
    return named


def eligibility(conditions: Conditions, procedure: SptProcedure) -> Eligibility:
    """The rules that all methods share, and the procedure's own."""
    ground, named_clay = conditions.ground, is_named_clay(conditions.ground)
    plasticity_index = ground["plasticity_index"]
    no_index = np.isnan(plasticity_index)
    if conditions.choice(UNKNOWN_PLASTICITY) == "non_plastic":
        plasticity_index = np.where(no_index & ~named_clay, 0, plasticity_index)
    soils = Soils(
        fines_pct=ground["fines_pct"],
        fines_measured=(ground["flags"] & FINES_NOT_MEASURED) == 0,
        d10_mm=ground["d10_mm"],
        clay_pct=ground["clay_pct"],
        plasticity_index=plasticity_index,
        fill=ground["fill"],
        pre_holocene=ground["pre_holocene"],
        water_table_m=conditions.slice_water_m,
    )
    plasticity = procedure.fine_grained(soils)
    reasons = {
        "rock": ground["soil"] == Soil.ROCK.value,
        "solid": ground["soil"] == Soil.SOLID.value,
        "d50_above_10mm": ground["d50_mm"] > _COARSEST_D50_MM,
        **procedure.exclusions(soils),
    }
    # Below 50% fines, neither a name nor an assumed fines content shows that soil is clay.
    cohesive = is_cohesive(ground)
    clay = plasticity.plastic & (soils.fines_measured | cohesive)
    clay |= plasticity.excluded & named_clay & no_index & cohesive
    safe = np.logical_or.reduce([clay, *(reasons[x] for x in reasons if x not in _GRAVEL)])
    reasons["fine_grained"] = plasticity.excluded
    doubtful = np.logical_or.reduce(list(reasons.values())) & ~safe
    assumed = no_index & (soils.fines_pct > RICH_IN_FINES_PCT) & ~safe
    return Eligibility(
        reasons=reasons,
        doubtful=doubtful,
        plastic=plasticity.excluded,
        soft=cohesive & ~(ground["n_value"] > _SOFT_CRUST_N),
        flags=Flag.PLASTICITY_UNKNOWN.where(assumed) | Flag.DOUBTFUL_SOIL.where(doubtful),
    )


def site(slices: SomeSlices, procedure: SptProcedure, soil: Eligibility) -> tuple[SptSite, Bits]:
    """The slices with N corrected for the hammer and the rods, and the flags of doing so."""
    conditions, fields, n_value = (
        slices.conditions,
        slices.site_fields(procedure),
        slices["n_value"],
    )
    japanese_pct, other_pct, flags = _energy_pct(slices, procedure)
    cb_cs = slices.scenario_input(BOREHOLE_FACTOR) * slices.scenario_input(SAMPLER_FACTOR)
    n60 = hammer.n60(n_value, other_pct, fields["depth_m"], cb_cs)
    if (given := Flag.N60_GIVEN.is_in(conditions.ground["flags"])).any():
        n60 = np.where(given[slices.rows], n_value, n60)
    found = SptSite(
        **fields,
        n_value=n_value * (japanese_pct / hammer.JAPANESE_ENERGY_PCT),
        n60=n60,
        fines_pct=slices["fines_pct"],
        d50_mm=slices["d50_mm"],
        alluvial=~(slices["fill"] | slices["pre_holocene"]),
    )
    return found, flags


def _energy_pct(slices: SomeSlices, procedure: SptProcedure) -> tuple[Floats, Floats, Bits]:
    """The hammer energy as the Japanese and the other methods take it, and its flags."""
    ground, spread = slices.conditions.ground, slices.runs.spread
    stated_pct = slices.conditions.per_case(ENERGY_RATIO)
    customary_pct = ground.per_borehole("customary_energy_pct")
    by_slice = "energy_ratio_pct" in ground  # else the work is done once for each case
    if by_slice:
        own_pct, customary_pct = slices["energy_ratio_pct"], spread(customary_pct)
        stated_pct = np.where(np.isnan(own_pct), spread(stated_pct), own_pct)
    unstated = np.isnan(stated_pct)
    energy_pct = np.where(unstated, customary_pct, stated_pct)
    unknown = np.isnan(energy_pct)
    flags = Flag.ENERGY_ASSUMED.where(unknown)
    if "n60" in procedure.requires:
        flags |= Flag.ENERGY_CUSTOMARY.where(unstated & ~unknown)
    japanese_pct = np.where(unknown, hammer.JAPANESE_ENERGY_PCT, energy_pct)
    other_pct = np.where(unknown, hammer.REFERENCE_ENERGY_PCT, energy_pct)
    if by_slice:
        return japanese_pct, other_pct, flags
    return spread(japanese_pct), spread(other_pct), spread(flags)
