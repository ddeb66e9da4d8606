"""From checked logs to `Ground`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Ints, Runs
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.insitu.holes import HeldTests
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.registry import IN_BOREHOLES
from sandboil.ground.logs import Tables, of_holes
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground, effective_stress_kpa
from sandboil.ground.soils.defaults import SoilTable

DEFAULT_WATER_TABLE_M = 1.0


class Built(NamedTuple):
    """Every hole cut by its own kind of test, and again for each further kind that it holds."""

    ground: Ground
    further: Ground | None  # `hole` is the row of `ground` that each one repeats


def build(
    tables: Tables, soils: SoilTable, default_water_table_m: float | None, problems: Problems
) -> Built:
    """Cut the logs into slices, and work out everything that no scenario changes."""
    held, parts = HeldTests(tables["boreholes"], tables["tests"]), []
    for kind in held.kinds or IN_BOREHOLES[:1]:
        of_kind = tables | {"tests": held.rows_of(kind)}
        for holes, own_soils in _by_soil_table(tables["boreholes"], held.holes_with(kind)):
            logs = of_holes(of_kind, holes)
            cut = _of_one_kind(kind, logs, own_soils or soils, default_water_table_m, problems)
            parts.append((cut, holes))
    if len(parts) == 1:
        return Built(parts[0][0], None)
    joined, hole = Ground.joined([x for x, _ in parts]), np.concatenate([x for _, x in parts])
    is_own = (joined.boreholes["test_type"] == held.own_kind.gather(hole)).to_numpy()
    own, further = np.flatnonzero(is_own), np.flatnonzero(~is_own)
    ground = joined.take(own[np.argsort(hole[own])])
    if not len(further):
        return Built(ground, None)
    return Built(
        ground, Ground(joined.boreholes.with_columns(hole=hole), joined.slices).take(further)
    )


def _by_soil_table(holes: pl.DataFrame, among: Bools) -> Iterator[tuple[Ints, SoilTable | None]]:
    """Holes that have the same soil table of their own, and those that have none."""
    texts = holes["soil_table"]
    if not texts.count():
        yield np.flatnonzero(among), None
        return
    for text in texts.filter(among).unique(maintain_order=True):
        alike = texts.is_null() if text is None else texts.eq_missing(text)
        yield np.flatnonzero(among & alike.to_numpy()), None if text is None else SoilTable(text)


def _of_one_kind(
    kind: Kind,
    tables: Tables,
    soils: SoilTable,
    default_water_table_m: float | None,
    problems: Problems,
) -> Ground:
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
    water = pl.col("water_table_m")
    stated = pl.coalesce(water, "default_water_table_m", pl.lit(default_water_table_m, pl.Float64))
    boreholes = boreholes.with_columns(
        pl.col(name) | pl.Series(bits) for name, bits in cut.flags.items()
    ).with_columns(
        test_type=pl.lit(kind.name),
        slices=cut.counts,
        tests=cut.tests,
        logged_depth_m=pl.Series(cut.logged_depth_m, nan_to_null=True),
        # Where unknown ground begins; at the depth limit if none is of concern.
        open_below_m=np.where(cut.firm, DEPTH_LIMIT_M, np.fmin(end_m, DEPTH_LIMIT_M)),
        water_table_m=stated.fill_null(DEFAULT_WATER_TABLE_M),
        water_table_known=stated.is_not_null(),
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
