"""One borehole from the many rows that speak of it."""

import polars as pl

from sandboil.core.flags import FLAG_COLUMNS, Flag
from sandboil.core.messages import Message
from sandboil.ground.logs import BOREHOLES, conform
from sandboil.ground.problems import Problems

_SAME_PLACE_DEGREES = 2e-4  # about 20 m
# Where rows disagree, the choice that errs on the safe side and is blind to row order.
_SAFE_SIDE = {"water_table_m": "lowest", "pga_g": "highest", "slope_pct": "highest"}


def merge_rows(
    rows: pl.DataFrame, key: pl.Series, problems: Problems
) -> tuple[pl.DataFrame, pl.Series]:
    """A borehole per distinct `key`, in order of first appearance, and each row's borehole.

    `rows` has any of the columns of `logs.BOREHOLES`.
    """
    present = [name for name in BOREHOLES if name in rows.columns]
    numbers = [name for name in ("lon", "lat", *_SAFE_SIDE) if name in present]
    texts = [name for name in present if name not in (*numbers, *FLAG_COLUMNS)]
    keyed = rows.select(present).with_columns(key=key)
    merged = keyed.group_by("key", maintain_order=True).agg(
        pl.col(texts).first(ignore_nulls=True),
        pl.col(numbers).min(),
        pl.col(numbers).max().name.suffix("_highest"),
        *(pl.col(name).bitwise_or() for name in FLAG_COLUMNS if name in present),
    )
    index = keyed.select("key").join(
        merged.select("key").with_row_index("borehole"),
        on="key",
        how="left",
        maintain_order="left",
        nulls_equal=True,
    )
    highest = merged.select(f"{name}_highest" for name in numbers)
    boreholes = conform(merged, BOREHOLES).with_columns(highest).with_columns(file="source")
    for name in numbers:
        settle = _settle_value if name in _SAFE_SIDE else _settle_position
        boreholes = settle(boreholes, name, problems)
    return conform(boreholes, BOREHOLES), index["borehole"].cast(pl.Int64)


def _spread(name: str) -> pl.Expr:
    return pl.format("{} to {}", name, f"{name}_highest")


def _settle_value(boreholes: pl.DataFrame, name: str, problems: Problems) -> pl.DataFrame:
    differs = pl.col(name) != pl.col(f"{name}_highest")
    disputed = boreholes.filter(differs)
    if disputed.is_empty():
        return boreholes
    cause = Message(f"log.{_SAFE_SIDE[name]}_used")
    problems.add_each(disputed, "warning", "rows_disagree", cause, column=name, value=_spread(name))
    return boreholes.with_columns(
        pl.col(name if _SAFE_SIDE[name] == "lowest" else f"{name}_highest").alias(name),
        flags=pl.col("flags") | Flag.INPUT_PROBLEM.when(differs),
    )


def _settle_position(boreholes: pl.DataFrame, name: str, problems: Problems) -> pl.DataFrame:
    apart = pl.col(f"{name}_highest") - pl.col(name) > _SAME_PLACE_DEGREES
    apart &= pl.col("reason").is_null()
    disputed = boreholes.filter(apart)
    if disputed.is_empty():
        return boreholes
    cause = Message("log.two_places")
    problems.add_each(disputed, "error", "two_places", cause, column=name, value=_spread(name))
    return boreholes.with_columns(
        reason=pl.when(apart).then(pl.lit(cause.json)).otherwise("reason")
    )
