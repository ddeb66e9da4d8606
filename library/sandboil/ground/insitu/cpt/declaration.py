"""The cone penetration test (電気式コーン貫入試験), as a kind of test."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.noise import Dice, Quantity
from sandboil.core.parameters import Parameter
from sandboil.core.units import GRAVITY_M_S2, PRESSURE_KPA, unit_sizes
from sandboil.engine.tables import floats
from sandboil.ground import columns
from sandboil.ground.insitu.cpt import cutting, indices, interpretation
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.panels import RESISTANCE_AND_DEMAND, SAFETY_FACTOR, SETTLEMENT, Panel
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground
from sandboil.models.consequences import zhang
from sandboil.models.cpt import CptProcedure

_WATER_HEAD = (GRAVITY_M_S2, "m mh2o mofwater"), (0.3048 * GRAVITY_M_S2, "ft fth2o ftofwater")
_UNITS = {
    "qc_mpa": {unit: kpa / 1000 if unit else 1.0 for unit, kpa in PRESSURE_KPA.items()},
    "fs_kpa": PRESSURE_KPA,
    "u2_kpa": PRESSURE_KPA | unit_sizes(*_WATER_HEAD),
    "area_ratio": unit_sizes((0.01, "pct")),
}
# That of CFC is Boulanger and Idriss's. The rest are our own judgement, not fitted to data.
_SPREADS = (
    Parameter("qc_sigma", "Standard deviation of ln qt", "", 0, 2, default=0.15),
    Parameter("friction_sigma", "Standard deviation of ln (fs / qt)", "", 0, 2, default=0.2),
    Parameter("cfc_sigma", "Standard deviation of CFC", "", 0, 1, default=0.29),
    Parameter(
        "correlation_length_m",
        "Depth over which the errors of a cone's readings are correlated",
        "m",
        0.05,
        100,
        default=1.0,
    ),
)


def _draw(ground: Ground, dice: Dice, settings: Mapping[str, Any]) -> dict[str, Floats]:
    """Errors that were independent from one reading to the next would cancel in PL."""
    place = np.minimum(ground["depth_m"], DEPTH_LIMIT_M) / settings["correlation_length_m"]
    tip = np.exp(settings["qc_sigma"] * dice.smooth(Quantity.RESISTANCE, place))
    sleeve = np.exp(settings["friction_sigma"] * dice.smooth(Quantity.FRICTION, place))
    return {
        "qt_kpa": ground["qt_kpa"] * tip,
        "fs_kpa": ground["fs_kpa"] * tip * sleeve,
        "cfc_error": ground.runs.spread(settings["cfc_sigma"] * dice.per_hole(Quantity.FINES)),
    }


CPT = Kind(
    name=CptProcedure.test_type,
    title="CPT soundings",
    columns=(columns.DEPTH, *columns.READING_NUMBERS),
    identified_by=columns.QC.name,
    hole_columns=(columns.PREDRILL, columns.AREA_RATIO),
    units=_UNITS,
    in_borehole=False,
    continuous=True,
    cut=cutting.cut_soundings,
    measured="qt_kpa",
    inputs=(interpretation.STRESS_EXPONENT, interpretation.IC_LIMIT),
    eligibility=interpretation.eligibility,
    site=interpretation.site,
    strain_curves=lambda site, found: zhang.ZhangStrains(found.intermediates["qc1ncs"]),
    density_pct=lambda site, found: zhang.relative_density_pct(found.intermediates["qc1ncs"]),
    indices=indices.indices,
    index_inputs=(indices.FREE_FACE_HEIGHT, indices.FREE_FACE_DISTANCE),
    logged_columns=floats(
        "qc_mpa", "fs_kpa", "u2_kpa", "qt_kpa", "friction_ratio_pct", "n_exponent", "ic"
    ),
    panels=(
        *(Panel(("qc_mpa",)), Panel(("fs_kpa",)), Panel(("ic",), (1, 2, 3, 4), by_method=True)),
        *(RESISTANCE_AND_DEMAND, SAFETY_FACTOR, SETTLEMENT),
    ),
    spreads=_SPREADS,
    draw=_draw,
)
