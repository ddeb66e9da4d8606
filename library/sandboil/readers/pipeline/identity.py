"""One row and one id for each borehole of a dataset, whatever files it came from."""

import numpy as np
import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.ground.logs import BOREHOLES, conform
from sandboil.ground.merging import merge_rows
from sandboil.ground.problems import Problems


def fingerprints(tests: pl.DataFrame, boreholes: int) -> pl.Series:
    """A hash of each borehole's depths and N values. Those of its sections add up to it."""
    total = np.zeros(boreholes, np.uint64)
    hashes = tests.select("depth_m", "n_value").hash_rows().to_numpy()
    np.add.at(total, tests["borehole"].to_numpy(), hashes)
    return pl.Series("fingerprint", total)


def identify(rows: pl.DataFrame, problems: Problems) -> tuple[pl.DataFrame, pl.Series]:
    """The dataset's boreholes, and the borehole that each row belongs to.

    `rows` are the boreholes of all parts. Those with the same `split_file` and id are one.
    """
    index = pl.int_range(len(rows), eager=True)
    boreholes = conform(rows, BOREHOLES)
    unique = rows["borehole_id"].n_unique() == len(rows)  # as in any tidy dataset
    if rows["split_file"].count() and not unique:
        key = rows.select(
            pl.format("{}/{}", "split_file", "borehole_id").fill_null(index.cast(pl.String))
        )
        boreholes, index = merge_rows(boreholes, key.to_series(), problems)
    fingerprint = np.zeros(len(boreholes), np.uint64)
    np.add.at(fingerprint, index.to_numpy(), rows["fingerprint"].to_numpy())
    boreholes = boreholes.with_columns(file="source", fingerprint=fingerprint)
    boreholes = _mark_duplicates(
        boreholes if unique else _unique_ids(boreholes, problems), problems
    )
    return conform(boreholes, BOREHOLES), index


def _unique_ids(boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    borehole_id = pl.col("borehole_id")
    shared = boreholes["borehole_id"].is_duplicated()
    if not shared.any():
        return boreholes
    boreholes = boreholes.with_columns(
        value=borehole_id,
        name=pl.when(shared).then(pl.coalesce("name", borehole_id)).otherwise("name"),
        borehole_id=pl.when(shared)
        .then(pl.format("{}#{}", "source", borehole_id))
        .otherwise(borehole_id),
    )
    while boreholes["borehole_id"].is_duplicated().any():
        copy = pl.int_range(1, pl.len() + 1).over(borehole_id)
        boreholes = boreholes.with_columns(
            borehole_id=pl.when(copy > 1)
            .then(pl.format("{} ({})", borehole_id, copy))
            .otherwise(borehole_id)
        )
    cause = Message("doubt.shared_id")
    problems.add_each(boreholes.filter(shared), "warning", "shared_id", cause, column="borehole_id")
    return boreholes


def _mark_duplicates(boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    if boreholes["fingerprint"].n_unique() == len(boreholes):
        return boreholes
    same = ("fingerprint", "lon", "lat")
    repeated = ~pl.struct(same).is_first_distinct() & (pl.col("fingerprint") != 0)
    marked = boreholes.with_columns(repeated=repeated)
    if not marked["repeated"].any():
        return boreholes
    problems.add_each(
        marked.with_columns(value=pl.col("borehole_id").first().over(same)).filter("repeated"),
        "warning",
        "duplicate",
        message_per_row("doubt.duplicate", other=pl.col("value")),
    )
    return marked.with_columns(flags=pl.col("flags") | Flag.DUPLICATE.when(pl.col("repeated")))
