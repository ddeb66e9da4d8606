"""From a borehole's tests, strata and samples to slices with their soil."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Runs
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.insitu.kind import Sliced
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import depth_keys
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.defaults import SoilTable
from sandboil.ground.strata.properties import Measurement, describe
from sandboil.ground.strata.slicing import Strata, cut


def cut_at_strata(
    measurement: Measurement,
    tables: Mapping[str, pl.DataFrame],
    soils: SoilTable,
    problems: Problems,
) -> Sliced:
    """A slice for each test, cut at the strata, and slices for what no test stands for."""
    boreholes, column = tables["boreholes"], measurement.column
    tests, logged = measured_and_logged(tables["tests"], tables["strata"], column)
    tests, doubled = _one_per_depth(tests, column, boreholes, problems)
    if boreholes["reason"].count():
        tests = tests.filter(boreholes["reason"].is_null().gather(tests["borehole"]))
    by_hole = Runs.of(tests["borehole"].to_numpy(), len(boreholes))
    tested, deepest_m = by_hole.counts > 0, by_hole.last(tests["depth_m"].to_numpy(), np.nan)
    strata = Strata.of(logged, deepest_m)
    samples = tables["samples"].filter(tested[tables["samples"]["borehole"].to_numpy()])
    cuts, bad_bounds = cut(tests, column, strata, by_hole)
    runs = Runs.of(strata.borehole.take(cuts.stratum), len(boreholes))
    slices = describe(cuts, tests, strata, samples, soils, measurement)
    # A refusal in fill is an obstruction, and says nothing of the ground beneath.
    firm = by_hole.last(tests[column].to_numpy(), np.nan) >= measurement.firm_from
    firm &= ~runs.last(slices["fill"].to_numpy(), False)
    logged_m = Runs.of(strata.borehole, len(boreholes)).last(strata.bottom_m, np.nan)
    logged_m = np.maximum(logged_m, deepest_m)
    return Sliced(
        slices=slices,
        counts=runs.counts,
        tests=by_hole.counts,
        logged_depth_m=np.where(np.isnan(logged_m), runs.last(cuts.bottom_m, np.nan), logged_m),
        firm=firm | (runs.last(slices["soil"].to_numpy(), 0) == Soil.ROCK),
        flags={"flags": Flag.INPUT_PROBLEM.where(doubled)},
        unusable={"no_tests": ~tested, "bad_bounds": bad_bounds},
    )


def measured_and_logged(
    rows: pl.DataFrame, strata: pl.DataFrame, column: str
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that have a measurement, and the strata with what the other rows say of the soil."""
    if not rows[column].has_nulls():
        return rows, strata
    strata = pl.concat([strata, _strata_of_rows(rows, strata, column)], how="diagonal")
    return rows.drop_nulls(column), strata


def _strata_of_rows(rows: pl.DataFrame, logged: pl.DataFrame, column: str) -> pl.DataFrame:
    """Strata for logs that have none, but in which a row with no measurement names another soil
    than the tests beside it. Without them, those tests' soil would cover it."""
    soil, depth_m, bare = (
        pl.col("soil").fill_null(""),
        pl.col("depth_m"),
        pl.col(column).is_null(),
    )
    beside = pl.when(~bare).then(soil)
    other = bare & ((soil != beside.forward_fill()) | (soil != beside.backward_fill()))
    bottom_m = ((depth_m + depth_m.shift(-1)) / 2).fill_null(depth_m).round(9)
    return (
        rows.join(logged, on="borehole", how="anti")
        .sort("borehole", "depth_m", column, "soil", nulls_last=True)
        .unique(["borehole", "depth_m"], keep="first", maintain_order=True)
        .filter(other.any().over("borehole"))
        .with_columns(bottom_m=bottom_m.over("borehole"))
        .filter(soil.ne_missing(soil.shift(-1)).over("borehole"))
        .select("borehole", "bottom_m", "soil")
    )


def _one_per_depth(
    tests: pl.DataFrame, column: str, boreholes: pl.DataFrame, problems: Problems
) -> tuple[pl.DataFrame, Bools]:
    """Tests in order of depth. Of two at one depth the lower stays, whichever came first."""
    doubled = np.zeros(len(boreholes), bool)
    keys = depth_keys(tests["borehole"].to_numpy(), tests["depth_m"].to_numpy())
    if (np.diff(keys) > 0).all():
        return tests, doubled
    rest = [name for name in tests.columns if name not in ("borehole", "row", column)]
    tests = tests.with_columns(key=keys).sort("key", column, *rest, "row", nulls_last=True)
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
