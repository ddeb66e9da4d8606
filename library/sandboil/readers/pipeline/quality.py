"""Values that are possible but doubtful. Each kind is noted once per borehole."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Floats, Runs
from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.ground.insitu.registry import is_sounding
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import DEPTH_LIMIT_M, Ground

_FINES, _D50, _WEIGHT = pl.col("fines_pct"), pl.col("d50_mm"), pl.col("unit_weight_kn_m3")
# Code, column, condition and cause, for tests and laboratory samples alike.
_DOUBTS = (
    (
        "d50_unit",
        "d50_mm",
        _D50 > 60,
        Message("doubt.cobbles"),
    ),
    (
        "grading_conflict",
        "d50_mm",
        ((_FINES > 55) & (_D50 > 0.1)) | ((_FINES < 45) & (_D50 < 0.05)),
        Message("doubt.d50_against_fines"),
    ),
    (
        "grading_conflict",
        "d10_mm",
        pl.col("d10_mm") > _D50,
        Message("doubt.d10_above_d50"),
    ),
    (
        "grading_conflict",
        "clay_pct",
        pl.col("clay_pct") > _FINES + 2,
        Message("doubt.clay_above_fines"),
    ),
    (
        "implausible_unit_weight",
        "unit_weight_kn_m3",
        (_WEIGHT < 9.8) | (_WEIGHT > 28),
        Message("doubt.unit_weight"),
    ),
    (
        "implausible_n",
        "n_value",
        pl.col("n_value") > 200,
        Message("doubt.high_n"),
    ),
    (
        "implausible_plasticity",
        "plasticity_index",
        pl.col("plasticity_index").is_between(0, 1, closed="none"),
        Message("doubt.low_plasticity"),
    ),
    (
        "implausible_energy",
        "energy_ratio_pct",
        pl.col("energy_ratio_pct") < 30,
        Message("doubt.low_energy"),
    ),
)
_KM_PER_DEGREE = 111.2
_NEAR_KM = 50.0


def review_values(tables: dict[str, pl.DataFrame], problems: Problems) -> None:
    """Note implausible values and likely unit slips in the checked logs of one chunk."""
    boreholes, tests = tables["boreholes"], tables["tests"]
    found: dict[str, list[pl.DataFrame]] = {}
    for table in (tests, tables["samples"]):
        filled = {column.name for column in table if column.count()}
        for code, column, condition, cause in _DOUBTS:
            if filled.issuperset(condition.meta.root_names()):
                doubtful = table.select(condition).to_series()
                if doubtful.any():
                    rows = table.select("borehole", "row", column).filter(doubtful)
                    found.setdefault(code, []).append(_marked(rows, column, cause))
    if len(tests):
        for code, rows in _doubtful_logs(boreholes, tests):
            found.setdefault(code, []).append(rows)
    for code, frames in found.items():
        _note(pl.concat(frames), boreholes, code, problems)


def review_positions(boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """Note and flag doubtful positions among all the boreholes of a dataset."""
    if not boreholes["lon"].count():
        return boreholes
    lon, lat = boreholes["lon"].to_numpy(), boreholes["lat"].to_numpy()
    zero = (lon == 0) & (lat == 0)
    swapped, far = _out_of_place(np.where(zero, np.nan, lon), np.where(zero, np.nan, lat))
    known = Flag.POSITION_DOUBTFUL.is_in(boreholes["flags"].to_numpy())
    for where, cause in (
        (zero, Message("doubt.zero_position")),
        (swapped & ~known, Message("doubt.swapped")),
        (far & ~known, Message("doubt.stray")),
    ):
        problems.add_each(
            boreholes.filter(where).with_columns(file="source"),
            "warning",
            "doubtful_position",
            cause,
            column="lon",
            value=pl.format("{}, {}", "lon", "lat"),
        )
    return boreholes.with_columns(
        pl.when(~pl.Series(zero)).then(pl.col("lon", "lat")),
        flags=pl.col("flags") | pl.Series(Flag.POSITION_DOUBTFUL.where(zero | swapped | far)),
    )


def review_ground(ground: Ground, problems: Problems) -> None:
    """Note what slicing showed to be doubtful."""
    if "soil_name" not in ground.slices.columns:
        return
    named = ground.slices["soil_name"].is_not_null().to_numpy() & (ground["top_m"] < DEPTH_LIMIT_M)
    depth = pl.col("depth_m").round(2).cast(pl.String)
    for flag, code in ((Flag.SOIL_UNKNOWN, "unknown_soil"), (Flag.SOFT_ROCK, "soft_rock")):
        where = flag.is_in(ground["flags"]) & named
        if where.any():
            rows = ground.slices.select("soil_name", "depth_m").filter(where)
            rows = rows.with_columns(borehole=ground.runs.owner[where], row=None)
            marked = _marked(rows, "soil_name", message_per_row(f"doubt.{code}", depth=depth))
            _note(marked.with_columns(column=pl.lit("soil")), ground.boreholes, code, problems)


def _marked(rows: pl.DataFrame, column: str, cause: Message | pl.Expr) -> pl.DataFrame:
    return rows.select(
        pl.col("borehole", "row").cast(pl.Int64),
        column=pl.lit(column),
        value=pl.col(column).cast(pl.String),
        cause=pl.lit(cause.json) if isinstance(cause, Message) else cause,
    )


def _note(rows: pl.DataFrame, boreholes: pl.DataFrame, code: str, problems: Problems) -> None:
    if len(rows):
        rows = rows.unique("borehole", keep="first", maintain_order=True)
        names = boreholes.select("borehole_id", file="source")[rows["borehole"]]
        problems.add_each(rows.hstack(names), "warning", code, pl.col("cause"))


def _doubtful_logs(boreholes: pl.DataFrame, tests: pl.DataFrame) -> list[tuple[str, pl.DataFrame]]:
    """Slips that show only in a whole log."""
    if not tests["borehole"].is_sorted():
        tests = tests.sort("borehole", maintain_order=True)
    runs = Runs.of(tests["borehole"].to_numpy(), len(boreholes))
    several = runs.counts >= 3

    def extreme(function: np.ufunc, column: str) -> Floats:
        if not tests[column].count():
            return np.full(len(boreholes), np.nan)
        return np.where(runs.counts > 0, runs.reduce(function, tests[column].to_numpy()), np.nan)

    first_m, last_m = extreme(np.fmin, "depth_m"), extreme(np.fmax, "depth_m")
    spacing_m = (last_m - first_m) / np.maximum(runs.counts - 1, 1)
    sounded = boreholes.select(is_sounding()).to_series().to_numpy()
    in_feet = ~sounded & (runs.counts >= 4) & (spacing_m >= 2.5) & (spacing_m < 25)
    if in_feet.any():
        steps = (tests["depth_m"].to_numpy() - runs.spread(first_m)) / 2.5
        in_feet &= runs.reduce(np.add, (abs(steps - steps.round()) < 1e-6) * 1) >= 0.7 * runs.counts
    most_fines, least_d50_mm = extreme(np.fmax, "fines_pct"), extreme(np.fmin, "d50_mm")
    logs = boreholes.select("row", "water_table_m", "pga_g").with_columns(
        borehole=pl.int_range(pl.len()), depth_m=last_m, fines_pct=most_fines, d50_mm=least_d50_mm
    )
    deep_water = boreholes["water_table_m"].to_numpy() > last_m + 2
    return [
        (code, _marked(logs.filter(where), column, cause))
        for code, column, where, cause in (
            ("depth_unit", "depth_m", in_feet, Message("doubt.feet")),
            (
                "depth_unit",
                "depth_m",
                ~sounded & (spacing_m >= 25) & (first_m >= 25),
                Message("doubt.centimetres"),
            ),
            (
                "depth_unit",
                "depth_m",
                sounded & (spacing_m >= 1) & (last_m > 100),
                Message("doubt.cone_in_cm"),
            ),
            (
                "fines_unit",
                "fines_pct",
                several & (most_fines > 0) & (most_fines <= 1),
                Message("doubt.fractions"),
            ),
            ("d50_unit", "d50_mm", several & (least_d50_mm > 10), Message("doubt.micrometres")),
            ("water_below_log", "water_table_m", deep_water, Message("doubt.deep_water")),
            (
                "implausible_pga",
                "pga_g",
                boreholes["pga_g"].to_numpy() > 2,
                Message("doubt.strong_pga"),
            ),
        )
        if where.any()
    ]


def _out_of_place(lon: Floats, lat: Floats) -> tuple[Bools, Bools]:
    """Positions that seem swapped, and those that lie alone and far from the rest."""
    placed = ~np.isnan(lon)
    # Nobody screens Antarctica or the polar sea, where America and India land when swapped.
    polar = ((lat < -60) | (lat > 72)) & (abs(lon) <= 60)
    if placed.sum() < 3:
        return polar, np.zeros(len(lon), bool)
    middle_lon, middle_lat = np.median(lon[placed]), np.median(lat[placed])

    def distance_km(lon: Floats, lat: Floats) -> Floats:
        east = ((lon - middle_lon + 180) % 360 - 180) * np.cos(np.radians(middle_lat))
        distance: Floats = np.hypot(east, lat - middle_lat) * _KM_PER_DEGREE
        return distance

    away_km = distance_km(lon, lat)
    reach_km = max(_NEAR_KM, 8 * float(np.median(away_km[placed])))
    far = away_km > reach_km
    if not far.any():
        return polar, far
    swapped = polar | (far & (distance_km(lat, lon) <= reach_km))
    # A dataset may hold several towns. A stray has hardly any company within its half degree.
    cells = np.floor(lon[far] * 2) * 1000 + np.floor(lat[far] * 2)
    _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
    far[far.copy()] = counts[cell] <= np.clip(placed.sum() // 100, 1, 5)
    return swapped, far & ~swapped
