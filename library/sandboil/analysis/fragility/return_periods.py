"""The columns that a hazard curve adds to a fragility study."""

import numpy as np
import polars as pl

from sandboil.analysis.fragility.hazard_curves import NO_CURVE, HazardCurves
from sandboil.analysis.fragility.thresholds import THRESHOLDS
from sandboil.core.arrays import Columns, Floats
from sandboil.core.flags import HoleFlag

COLUMNS = {x: f"return_period_{x.removeprefix('pga_').removesuffix('_g')}_yr" for x in THRESHOLDS}


def add_return_periods(
    results: Columns, curves: HazardCurves, boreholes: pl.DataFrame, site_factor: Floats
) -> None:
    """Add how often each threshold is reached. There is a site factor for each row of results."""
    curve = curves.nearest(boreholes)
    flags = results["hole_flags"] | HoleFlag.NO_HAZARD_CURVE.where(curve == NO_CURVE)
    for threshold, name in COLUMNS.items():
        found = curves.return_periods(curve, results[threshold] / site_factor[:, np.newaxis])
        results[name] = found.years
        flags |= HoleFlag.BELOW_HAZARD_CURVE.where(found.below_curve)
        flags |= HoleFlag.ABOVE_HAZARD_CURVE.where(found.above_curve)
    results["hole_flags"] = flags
