"""From checked logs to `Ground`."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Runs
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground, effective_stress_kpa
from sandboil.ground.properties import describe
from sandboil.ground.slicing import Layers, cut, depth_keys
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.defaults import SoilTable

DEFAULT_WATER_TABLE_M = 1.0
_FIRM_N = 50


def build(
    tables: dict[str, pl.DataFrame],
    soils: SoilTable,
    default_water_table_m: float | None,
    problems: Problems,
) -> Ground:
    """Cut the logs into slices, and work out everything that no scenario changes."""
    boreholes = tables["boreholes"].with_columns(file="source")
    tests, doubled = _one_per_depth(tables["tests"], boreholes, problems)
    if boreholes["reason"].count():
        tests = tests.filter(boreholes["reason"].is_null().gather(tests["borehole"]))
    counts = np.bincount(tests["borehole"].to_numpy(), minlength=len(boreholes))
    layers = Layers.of(tables["layers"], counts > 0)
    samples = tables["samples"].filter((counts > 0)[tables["samples"]["borehole"].to_numpy()])
    cuts, bad_bounds = cut(tests, layers, len(boreholes))
    runs = Runs.of(layers.borehole[cuts.layer], len(boreholes))
    slices = describe(cuts, tests, layers, samples, soils)

    weight = slices["unit_weight_kn_m3"].to_numpy() if len(slices) else np.empty(0)
    at_bottom_kpa = runs.accumulate(np.add, weight * (cuts.bottom_m - cuts.top_m))
    sigma_v_kpa = runs.before(at_bottom_kpa, 0) + weight * (cuts.depth_m - cuts.top_m)

    end_m = runs.last(cuts.bottom_m, np.nan)
    last_n = Runs(counts).last(tests["n_value"].to_numpy(), np.nan)
    # A refusal in fill is an obstruction, and says nothing of the ground beneath.
    firm = (last_n >= _FIRM_N) & ~runs.last(slices["fill"].to_numpy(), False)
    firm |= runs.last(slices["soil"].to_numpy(), 0) == Soil.ROCK
    logged_m = Runs.of(layers.borehole, len(boreholes)).last(layers.bottom_m, np.nan)
    deepest_test_m = Runs(counts).last(tests["depth_m"].to_numpy(), np.nan)
    water, stated = pl.col("water_table_m"), default_water_table_m is not None
    boreholes = boreholes.with_columns(
        slices=runs.counts,
        tests=counts,
        logged_depth_m=pl.Series(np.maximum(logged_m, deepest_test_m), nan_to_null=True).fill_null(
            pl.Series(end_m, nan_to_null=True)
        ),
        # Where unknown ground begins; at the depth limit if none is of concern.
        open_below_m=np.where(firm, DEPTH_LIMIT_M, np.fmin(end_m, DEPTH_LIMIT_M)),
        water_table_m=water.fill_null(default_water_table_m if stated else DEFAULT_WATER_TABLE_M),
        water_table_known=water.is_not_null() | stated,
        flags=pl.col("flags")
        | Flag.WATER_TABLE_ASSUMED.when(water.is_null() & pl.Series(counts > 0))
        | Flag.NO_POSITION.when(pl.col("lon").is_null())
        | pl.Series(Flag.INPUT_PROBLEM.where(doubled))
        | pl.Series(Flag.SHALLOW_LOG.where(~firm & (end_m < DEPTH_LIMIT_M))),
    )
    logged_water_m = runs.spread(boreholes["water_table_m"].to_numpy())
    floating = effective_stress_kpa(sigma_v_kpa, cuts.depth_m, logged_water_m) <= 0
    floating &= ~np.isnan(cuts.n_value) & boreholes["water_table_known"].to_numpy()[runs.owner]
    for code, where in (
        ("no_tests", counts == 0),
        ("bad_bounds", bad_bounds),
        ("no_effective_stress", runs.reduce(np.logical_or, floating)),
    ):
        if where.any():
            cause = Message(f"log.{code}")
            newly = pl.Series(where) & boreholes["reason"].is_null()
            problems.add_each(boreholes.filter(newly), "error", code, cause)
            boreholes = boreholes.with_columns(
                reason=pl.when(newly).then(pl.lit(cause.json)).otherwise("reason")
            )
    slices = slices.with_columns(sigma_v_kpa=sigma_v_kpa)
    return _without_skipped_slices(Ground(boreholes.drop("file", "row"), slices))


def _without_skipped_slices(ground: Ground) -> Ground:
    usable = ~ground.per_borehole("reason")
    if usable.all():
        return ground
    boreholes = ground.boreholes.with_columns(slices=ground.runs.counts * usable)
    return Ground(boreholes, ground.slices.filter(ground.runs.spread(usable)).rechunk())


def _one_per_depth(
    tests: pl.DataFrame, boreholes: pl.DataFrame, problems: Problems
) -> tuple[pl.DataFrame, np.typing.NDArray[np.bool_]]:
    """Tests in order of depth. Of two at one depth the lower N stays, whichever came first."""
    doubled = np.zeros(len(boreholes), bool)
    keys = depth_keys(tests["borehole"].to_numpy(), tests["depth_m"].to_numpy())
    if (np.diff(keys) > 0).all():
        return tests, doubled
    rest = [name for name in tests.columns if name not in ("borehole", "row", "n_value")]
    tests = tests.with_columns(key=keys).sort("key", "n_value", *rest, "row", nulls_last=True)
    first = tests["key"].is_first_distinct()
    dropped = tests.filter(~first)
    doubled[dropped["borehole"].to_numpy()] = True
    problems.add_each(
        dropped.hstack(boreholes.select("file", "borehole_id")[dropped["borehole"]]),
        "error",
        "repeated_depth",
        Message("log.repeated_depth"),
        column="depth_m",
        value=pl.col("depth_m"),
    )
    return tests.filter(first).drop("key"), doubled
