"""From a sounding's readings to slices."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Runs
from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.ground.columns import READING_NUMBERS
from sandboil.ground.insitu.cpt.readings import Readings, faint_friction, unusable, usable
from sandboil.ground.insitu.kind import Sliced
from sandboil.ground.problems import Problems
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.defaults import SoilTable
from sandboil.models.triggering import soil_behaviour

_REACH_M = 0.25  # how far from a reading it is trusted, either way
_UNTESTED_KN_M3 = 17.0
_USUAL_AREA_RATIO = 0.8


def cut_soundings(
    tables: Mapping[str, pl.DataFrame], soils: SoilTable, problems: Problems
) -> Sliced:
    """A slice for each reading, and untested ones for predrilled soil and for gaps."""
    soundings = tables["boreholes"]
    readings = Readings.of(tables["tests"], len(soundings))
    causes = unusable(readings)
    skipped = np.logical_or.reduce([*causes.values(), soundings["reason"].is_not_null().to_numpy()])
    if skipped.any():
        readings = readings.where(~readings.runs.spread(skipped))
    readings = usable(readings, soundings, problems)
    runs, u2_kpa = readings.runs, np.nan_to_num(readings.u2_kpa)
    causes["no_readings"] |= (runs.counts == 0) & ~skipped

    faint = faint_friction(readings)
    problems.add_each(soundings.filter(faint), "warning", "fs_unit", Message("log.faint_friction"))

    area_ratio = soundings["area_ratio"].to_numpy()
    assumed = np.isnan(area_ratio) & (readings.count(u2_kpa != 0) > 0)
    area_ratio = runs.spread(np.nan_to_num(area_ratio, nan=_USUAL_AREA_RATIO))
    qt_kpa = soil_behaviour.corrected_resistance_kpa(1000 * readings.qc_mpa, u2_kpa, area_ratio)
    top_m, bottom_m = _bounds_m(readings, soundings["predrill_m"].fill_null(0).to_numpy())
    above_m = runs.before(bottom_m, 0)
    gaps = np.flatnonzero(top_m > above_m + 1e-6)

    def column(tested: np.typing.NDArray[np.generic], untested: Floats | float) -> pl.Series:
        return pl.Series(np.insert(tested, gaps, untested) if len(gaps) else tested)

    weight = soil_behaviour.unit_weight_kn_m3(qt_kpa, readings.fs_kpa)
    slices = pl.DataFrame(
        {
            "top_m": column(top_m, above_m[gaps]),
            "bottom_m": column(bottom_m, top_m[gaps]),
            "depth_m": column(readings.depth_m, ((above_m[gaps] + top_m[gaps]) / 2).round(9)),
            **{x.name: column(getattr(readings, x.name), np.nan) for x in READING_NUMBERS},
            "qt_kpa": column(qt_kpa, np.nan),
            "unit_weight_kn_m3": column(weight, _UNTESTED_KN_M3),
            "flags": column(Flag.FS_NOT_POSITIVE.where(readings.fs_kpa <= 0), 0)
            | Flag.UNIT_WEIGHT_ASSUMED.bit,
            "soil": np.full(len(top_m) + len(gaps), Soil.UNKNOWN, np.uint8),
        }
    )
    return Sliced(
        slices=slices,
        counts=runs.counts + Runs.of(runs.owner[gaps], len(runs)).counts,
        tests=runs.counts,
        logged_depth_m=runs.last(readings.depth_m, np.nan),
        firm=np.zeros(len(runs), bool),  # a cone stops at gravel or a lens, with loose sand below
        flags={
            "hole_flags": HoleFlag.AREA_RATIO_ASSUMED.where(assumed)
            | HoleFlag.UNITS_DOUBTFUL.where(faint)
        },
        unusable=causes,
    )


def _bounds_m(readings: Readings, predrill_m: Floats) -> tuple[Floats, Floats]:
    """Midway to each neighbour, within reach. The last reading reaches down as far as up."""
    runs, depth_m = readings.runs, readings.depth_m
    above_m, below_m = runs.before(depth_m, np.nan), runs.after(depth_m, np.nan)
    top_m = np.fmax(
        (above_m + depth_m) / 2, np.maximum(depth_m - _REACH_M, runs.spread(predrill_m))
    )
    below_m = np.where(np.isnan(below_m), 2 * depth_m - above_m, below_m)
    return top_m.round(9), np.fmin((depth_m + below_m) / 2, depth_m + _REACH_M).round(9)
