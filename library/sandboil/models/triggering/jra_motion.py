"""The design motion of the JRA code: ground type from the log, and khgL from that."""

import numpy as np

from sandboil.core.arrays import Bools, Codes, Floats
from sandboil.core.parameters import Parameter

GROUND_TYPES = ("I", "II", "III")
BASE_THICKNESS_M = 5.0  # from one implementation of the code
REGIONS = ("A1", "A2", "B1", "B2", "C")
_USUAL_CZ = (1.0, 1.0, 0.85, 0.85, 0.7)
# khgL0 by ground type, and cz by region.
_MOTIONS = {
    "level1": ((0.12, 0.15, 0.18), _USUAL_CZ),
    "level2_type1": ((0.50, 0.45, 0.40), (1.2, 1.0, 1.2, 1.0, 0.8)),
    "level2_type2": ((0.80, 0.70, 0.60), _USUAL_CZ),
}
MOTIONS = tuple(_MOTIONS)

MOTION = Parameter("motion", "JRA design motion", choices=MOTIONS)
REGION = Parameter(
    "region", "JRA region; with motion it stands in for pga_g", choices=REGIONS, needs=("motion",)
)
GROUND_TYPE = Parameter(
    "ground_type", "JRA ground type, in place of the one that each log gives", choices=GROUND_TYPES
)


def is_base(n_value: Floats, cohesive: Bools) -> Bools:
    """Whether soil is firm enough to be the seismic base."""
    firm: Bools = n_value >= np.where(cohesive, 25, 50)
    return firm


def shear_wave_velocity_m_s(n_value: Floats, cohesive: Bools) -> Floats:
    """The shear wave velocity Vs that the code estimates from N; 50 m/s at N = 0."""
    velocity: Floats = np.maximum(np.where(cohesive, 100, 80) * np.cbrt(n_value), 50)
    return velocity


def ground_type(travel_time_s: Floats) -> Codes:
    """An index into `GROUND_TYPES`, from Σ H / Vs above the base. TG is four times that."""
    return np.digitize(4 * travel_time_s, (0.2, 0.6)).astype(np.uint8)


def design_coefficient(motion: str, region: str, ground: Codes) -> Floats:
    """The design seismic coefficient for liquefaction, in g: khgL = cz · khgL0."""
    standard, cz = _MOTIONS[motion]
    khgl: Floats = (cz[REGIONS.index(region)] * np.array(standard)).round(6)[ground]
    return khgl
