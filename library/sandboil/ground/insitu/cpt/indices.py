"""The indices that only soundings have."""

import numpy as np

from sandboil.core.arrays import Bools, Columns, Floats
from sandboil.core.flags import HoleFlag
from sandboil.core.parameters import Parameter
from sandboil.ground.conditions import SomeSlices
from sandboil.models.consequences import manifestation, zhang
from sandboil.models.cpt import CptProcedure

FREE_FACE_HEIGHT = Parameter(
    "free_face_height_m",
    "Height of a river bank or other free face",
    "m",
    0.01,
    1000,
    needs=("free_face_distance_m",),
)
FREE_FACE_DISTANCE = Parameter(
    "free_face_distance_m",
    "Distance from the toe of the free face",
    "m",
    0.01,
    1e5,
    needs=(FREE_FACE_HEIGHT.name,),
)


def indices(
    slices: SomeSlices, procedure: CptProcedure, severity: Floats, sums: Columns
) -> Columns:
    """LPI_ISH, Zhang's lateral displacement, and the chance of any sign at the surface."""
    conditions, runs = slices.conditions, slices.runs
    weight = manifestation.ishihara_weight(*slices.counted)
    breaks_through = severity >= runs.spread(manifestation.least_severity(sums["h1_m"]))
    found: Columns = {"lpi_ish": runs.reduce(np.add, severity * weight * breaks_through)}
    if procedure.manifestation:
        found["p_manifestation"] = procedure.manifestation(sums["pl"])

    slope_pct = conditions.slope_pct
    ratio = conditions.per_case(FREE_FACE_DISTANCE) / conditions.per_case(FREE_FACE_HEIGHT)
    if not (np.isnan(slope_pct).all() and np.isnan(ratio).all()):
        by_slope = zhang.slope_displacement_m(sums["ldi_m"], slope_pct)
        by_face = zhang.free_face_displacement_m(sums["ldi_m"], ratio)
        # Zhang gives each by itself. Where there are both, the greater counts.
        found["displacement_zhang_m"] = most = np.fmax(by_slope, by_face)
        outside = np.where(
            by_face == most,
            _outside(ratio, zhang.FREE_FACE_RATIOS),
            _outside(slope_pct, zhang.SLOPES_PCT),
        )
        found["hole_flags"] = HoleFlag.ZHANG_OUT_OF_RANGE.where(outside)
    return found


def _outside(values: Floats, bounds: tuple[float, float]) -> Bools:
    return (values < bounds[0]) | (values > bounds[1])
