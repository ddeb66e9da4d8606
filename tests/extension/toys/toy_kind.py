"""A made-up kind of test, which measures a speed in a borehole."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from sandboil.core.noise import Quantity
from sandboil.core.parameters import Parameter
from sandboil.core.units import unit_sizes
from sandboil.engine.tables import floats, texts
from sandboil.ground import columns
from sandboil.ground.insitu.kind import Eligibility, Kind
from sandboil.ground.insitu.panels import RESISTANCE_AND_DEMAND, SAFETY_FACTOR, Panel
from sandboil.ground.strata.cutting import cut_at_strata
from sandboil.ground.strata.properties import Measurement
from sandboil.models.consequences.yoshimine import YoshimineStrains
from sandboil.models.method import Site

SPEED = Parameter("speed_m_s", "Toy speed", "m/s", 1, 5000, required=True)
SPREAD = Parameter("speed_sigma", "Standard deviation of ln speed", "", 0, 2, default=0.1)


@dataclass(frozen=True, kw_only=True)
class SpeedSite(Site):
    speed_m_s: np.ndarray


def eligibility(conditions, procedure):
    clay = conditions.ground["fines_pct"] > 50
    never, no_flags = np.zeros(len(clay), bool), np.zeros(len(clay), np.uint64)
    return Eligibility(
        reasons={"fine_grained": clay}, doubtful=never, plastic=clay, soft=never, flags=no_flags
    )


def site(slices, procedure, soil):
    fields = slices.site_fields(procedure)
    return SpeedSite(**fields, speed_m_s=slices[SPEED.name]), np.zeros(len(slices.rows), np.uint64)


def draw(ground, dice, settings):
    errors = ground.runs.spread(dice.per_hole(Quantity.RESISTANCE))
    return {SPEED.name: ground[SPEED.name] * np.exp(settings[SPREAD.name] * errors)}


TOY = Kind(
    name="toy",
    title="toy logs",
    columns=(columns.DEPTH, SPEED, columns.TOP, columns.BOTTOM, *columns.SAMPLE_NUMBERS),
    identified_by=SPEED.name,
    units={SPEED.name: unit_sizes((1, "ms"), (0.3048, "fts"))},
    in_borehole=True,
    cut=partial(cut_at_strata, Measurement(column=SPEED.name, firm_from=400, soft_rock_below=200)),
    measured=SPEED.name,
    eligibility=eligibility,
    site=site,
    strain_curves=lambda site, triggering: YoshimineStrains(site.speed_m_s / 15),
    density_pct=lambda site, triggering: site.speed_m_s / 3,
    logged_columns=floats(SPEED.name) | texts("soil", "soil_name") | floats("fines_pct"),
    panels=(Panel((SPEED.name,)), RESISTANCE_AND_DEMAND, SAFETY_FACTOR),
    spreads=(SPREAD,),
    draw=draw,
)
