"""From checked logs to `Ground`."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Ints, Runs
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.insitu.registry import KINDS, kind_names, kind_of
from sandboil.ground.logs import LINKED
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground, effective_stress_kpa
from sandboil.ground.soils.defaults import SoilTable

DEFAULT_WATER_TABLE_M = 1.0


def build(
    tables: dict[str, pl.DataFrame],
    soils: SoilTable,
    default_water_table_m: float | None,
    problems: Problems,
) -> Ground:
    """Cut the logs into slices, and work out everything that no scenario changes."""
    names = kind_names(tables["boreholes"])
    if names.n_unique() <= 1:
        return _of_one_kind(tables, soils, default_water_table_m, problems)
    holes = [np.flatnonzero(names == name) for name in KINDS if name in names]
    parts = [_of_one_kind(_only(tables, x), soils, default_water_table_m, problems) for x in holes]
    return Ground.joined(parts).take(np.argsort(np.concatenate(holes)))


def _only(tables: dict[str, pl.DataFrame], holes: Ints) -> dict[str, pl.DataFrame]:
    number = np.full(len(tables["boreholes"]), -1)
    number[holes] = np.arange(len(holes))
    linked = {x: tables[x].with_columns(borehole=number[tables[x]["borehole"]]) for x in LINKED}
    kept = {name: rows.filter(pl.col("borehole") >= 0) for name, rows in linked.items()}
    return kept | {"boreholes": tables["boreholes"][holes]}


def _of_one_kind(
    tables: dict[str, pl.DataFrame],
    soils: SoilTable,
    default_water_table_m: float | None,
    problems: Problems,
) -> Ground:
    kind = kind_of(tables["boreholes"])
    boreholes = tables["boreholes"].with_columns(file="source")
    cut = kind.cut(tables | {"boreholes": boreholes}, soils, problems)
    runs = Runs(cut.counts)
    top_m, bottom_m, depth_m, weight, measured = (
        cut.slices[name].to_numpy() if len(cut.slices) else np.empty(0)
        for name in ("top_m", "bottom_m", "depth_m", "unit_weight_kn_m3", kind.measured)
    )
    at_bottom_kpa = runs.accumulate(np.add, weight * (bottom_m - top_m))
    sigma_v_kpa = runs.before(at_bottom_kpa, 0) + weight * (depth_m - top_m)

    end_m = runs.last(bottom_m, np.nan)
    water, stated = pl.col("water_table_m"), default_water_table_m is not None
    boreholes = boreholes.with_columns(
        pl.col(name) | pl.Series(bits) for name, bits in cut.flags.items()
    ).with_columns(
        test_type=pl.lit(kind.name),
        slices=cut.counts,
        tests=cut.tests,
        logged_depth_m=pl.Series(cut.logged_depth_m, nan_to_null=True),
        # Where unknown ground begins; at the depth limit if none is of concern.
        open_below_m=np.where(cut.firm, DEPTH_LIMIT_M, np.fmin(end_m, DEPTH_LIMIT_M)),
        water_table_m=water.fill_null(default_water_table_m if stated else DEFAULT_WATER_TABLE_M),
        water_table_known=water.is_not_null() | stated,
        flags=pl.col("flags")
        | Flag.WATER_TABLE_ASSUMED.when(water.is_null() & pl.Series(cut.tests > 0))
        | Flag.NO_POSITION.when(pl.col("lon").is_null())
        | pl.Series(Flag.SHALLOW_LOG.where(~cut.firm & (end_m < DEPTH_LIMIT_M))),
    )
    logged_water_m = runs.spread(boreholes["water_table_m"].to_numpy())
    floating = effective_stress_kpa(sigma_v_kpa, depth_m, logged_water_m) <= 0
    floating &= ~np.isnan(measured) & runs.spread(boreholes["water_table_known"].to_numpy())
    unusable = {**cut.unusable, "no_effective_stress": runs.reduce(np.logical_or, floating)}
    for code, where in unusable.items():
        if where.any():
            cause, newly = Message(f"log.{code}"), pl.Series(where) & boreholes["reason"].is_null()
            problems.add_each(boreholes.filter(newly), "error", code, cause)
            boreholes = boreholes.with_columns(
                reason=pl.when(newly).then(pl.lit(cause.json)).otherwise("reason")
            )
    slices = cut.slices.with_columns(sigma_v_kpa=sigma_v_kpa)
    return _without_skipped_slices(Ground(boreholes.drop("file", "row"), slices))


def _without_skipped_slices(ground: Ground) -> Ground:
    usable = ~ground.per_borehole("reason")
    if usable.all():
        return ground
    boreholes = ground.boreholes.with_columns(slices=ground.runs.counts * usable)
    return Ground(boreholes, ground.slices.filter(ground.runs.spread(usable)).rechunk())
