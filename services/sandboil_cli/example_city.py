"""A made-up city, for the demo, the examples and the benchmarks.

It lies in the open Sea of Japan, so that no one takes it for real ground: a river with loose
sand along it, reclaimed land by the shore, and firm hills behind.
"""

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.ground.soils.defaults import d50_from_fines

_WEST, _SOUTH = 135.0, 37.0
_TESTS = 20
_READINGS, _READING_STEP_M = 200, 0.1
_DEGREES_FOR_300 = 0.06  # about 6 km for 300 boreholes; a larger city spreads out


def _landscape(east: Floats, north: Floats) -> tuple[Floats, Floats]:
    """How loose the sand is, as a column, and how high the ground lies. All run from 0 to 1."""
    river = np.exp(-(((east - 0.45 - 0.18 * np.sin(6 * north)) / 0.11) ** 2))
    shore, hills = np.exp(-((north / 0.2) ** 2)), np.clip(east + north - 1, 0, 1)
    return np.clip(0.25 + 0.6 * np.maximum(river, shore) - 0.5 * hills, 0, 1)[:, None], hills


def example_city(boreholes: int = 300, seed: int = 1) -> pl.DataFrame:
    """A row for each of 20 tests in each borehole."""
    random = np.random.default_rng(seed)
    east, north = random.random((2, boreholes))
    looseness, hills = _landscape(east, north)
    depth_m = np.arange(_TESTS) + 1.3
    shape = boreholes, _TESTS

    clay_top_m = random.uniform(7, 16, (boreholes, 1))
    clay = (depth_m > clay_top_m) & (depth_m < clay_top_m + random.uniform(0, 4, (boreholes, 1)))
    fines_pct = np.where(clay, random.uniform(70, 98, shape), random.lognormal(2.5, 0.55, shape))
    fines_pct = fines_pct.clip(1, 98).round()
    sand_n = (4 + 26 * (1 - looseness) ** 2) * (0.75 + 0.06 * depth_m)
    n_value = np.where(clay, 2 + 0.2 * depth_m, sand_n) * random.lognormal(0, 0.2, shape)
    water_m = 0.7 + 4 * hills + 1.2 * (1 - looseness[:, 0]) * random.random(boreholes)
    side = _DEGREES_FOR_300 * min(np.sqrt(max(boreholes / 300, 1)), 6)
    number = pl.int_range(1, boreholes + 1, eager=True).cast(pl.String)
    places = pl.DataFrame(
        {
            "borehole_id": "EX-" + number.str.zfill(len(str(boreholes))),
            "lon": (_WEST + 1.25 * side * east).round(6),
            "lat": (_SOUTH + side * north).round(6),
            "water_table_m": water_m.round(2),
        }
    )
    return places[np.repeat(np.arange(boreholes), _TESTS)].with_columns(
        depth_m=np.tile(depth_m.round(1), boreholes),
        n_value=n_value.clip(0, 50).round().astype(np.int64).ravel(),
        fines_pct=fines_pct.astype(np.int64).ravel(),
        d50_mm=(d50_from_fines(fines_pct) * random.lognormal(0, 0.15, shape)).round(3).ravel(),
        unit_weight_kn_m3=(np.where(clay, 16.5, 18) + 0.04 * n_value.clip(0, 50)).round(1).ravel(),
    )


def example_soundings(soundings: int = 40, seed: int = 2) -> pl.DataFrame:
    """A smaller city of that shape, tested by cone, with a row for each reading down to 20 m."""
    random = np.random.default_rng(seed)
    east, north = random.random((2, soundings))
    looseness, hills = _landscape(east, north)
    depth_m = (np.arange(_READINGS) + 1) * _READING_STEP_M
    shape = soundings, _READINGS

    clay_top_m = random.uniform(7, 16, (soundings, 1))
    clay = (depth_m > clay_top_m) & (depth_m < clay_top_m + random.uniform(0, 4, (soundings, 1)))
    # Beds a metre thick differ more than neighbouring readings do.
    beds = np.repeat(random.lognormal(0, 0.2, (soundings, _READINGS // 10)), 10, axis=1)
    sand_mpa = (2.5 + 14 * (1 - looseness) ** 2) * (0.6 + 0.08 * depth_m) * beds
    qc_mpa = np.where(clay, 0.4 + 0.04 * depth_m, sand_mpa) * random.lognormal(0, 0.05, shape)
    friction_pct = np.where(clay, 3.5, 0.7) * random.lognormal(0, 0.1, shape)
    water_m = 0.7 + 4 * hills + 1.2 * (1 - looseness[:, 0]) * random.random(soundings)
    number = pl.int_range(1, soundings + 1, eager=True).cast(pl.String)
    side = _DEGREES_FOR_300 / 2
    places = pl.DataFrame(
        {
            "sounding_id": "CPT-" + number.str.zfill(len(str(soundings))),
            "lon": (_WEST + 1.25 * side * east).round(5),
            "lat": (_SOUTH + side * north).round(5),
            "water_table_m": water_m.round(1),
        }
    )
    return places[np.repeat(np.arange(soundings), _READINGS)].with_columns(
        depth_m=np.tile(depth_m.round(1), soundings),
        qc_mpa=qc_mpa.round(2).ravel(),
        fs_kpa=(10 * qc_mpa * friction_pct).round().astype(np.int64).ravel(),
    )
