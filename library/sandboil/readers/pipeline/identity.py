"""One row and one id for each borehole of a dataset, whatever files it came from."""

import numpy as np
import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.ground.insitu.registry import KINDS, is_sounding
from sandboil.ground.logs import BOREHOLES, conform
from sandboil.ground.problems import Problems
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline import joining
from sandboil.readers.table.values.boreholes import merged


def fingerprints(tests: pl.DataFrame, boreholes: int) -> pl.Series:
    """A hash of each borehole's depths and measurements. Those of its sections add up to it."""
    total = np.zeros(boreholes, np.uint64)
    hashes = tests.select("depth_m", "n_value").hash_rows().to_numpy()
    for kind in KINDS.values():
        measured = tests[kind.identified_by]
        if measured.name != "n_value" and measured.count():
            own = tests.select(column.name for column in kind.columns).hash_rows().to_numpy()
            hashes = np.where(measured.is_null().to_numpy(), hashes, own)
    np.add.at(total, tests["borehole"].to_numpy(), hashes)
    return pl.Series("fingerprint", total)


def identify(
    rows: pl.DataFrame, options: ReadOptions, problems: Problems
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The dataset's boreholes, and the `target` among them of each row that is used.

    `rows` are the boreholes of all parts. Those with the same `split_file` and id are one.
    """
    joining.note_feet(rows, problems)
    listed = rows.filter(pl.col("table") >= 0)
    rows = rows.filter(pl.col("table") < 0) if len(listed) else rows
    boreholes, index = rows, pl.int_range(len(rows), eager=True)
    distinct = rows["borehole_id"].n_unique() == len(rows)  # as in any tidy dataset
    if rows["split_file"].count() and not distinct:
        # Numbers stand for the texts that many rows share, so that a million keys stay small.
        shared = (pl.col(name).rank("dense").fill_null(0) for name in ("test_type", "survey_name"))
        file = pl.col("split_file").rank("dense")
        names = pl.concat_str(file, *shared, "borehole_id", separator="\n")
        key = rows.select(names.fill_null(index.cast(pl.String))).to_series()
        boreholes, index = merged(rows, key, options, problems)
    links = rows.select("part", "local", "tests", "source", strata=True).with_columns(target=index)
    joined = pl.DataFrame()
    if len(listed):
        own = rows.select("strata_m").filter(index.is_first_distinct())
        holes = conform(boreholes, BOREHOLES).hstack(own)
        boreholes, joined, more = _with_lists(holes, listed, options, problems)
        links = pl.concat([links, more.select(links.columns)])
    fingerprint = np.zeros(len(boreholes), np.uint64)
    np.add.at(fingerprint, index.to_numpy(), rows["fingerprint"].to_numpy())
    boreholes = conform(boreholes, BOREHOLES).with_columns(file="source", fingerprint=fingerprint)
    if len(listed) or not distinct:
        boreholes = _unique_ids(boreholes, problems)
    boreholes = _mark_duplicates(boreholes, problems)
    return conform(boreholes, BOREHOLES).hstack(joined.get_columns()), links


def _with_lists(
    holes: pl.DataFrame, listed: pl.DataFrame, options: ReadOptions, problems: Problems
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The holes with their listed values, the columns for `joining.complete`, and the lists' links.

    A listed borehole with no tests keeps a row, which also shows up a misspelt id.
    """
    rows = joining.match(holes, listed, problems)
    untested = pl.format("{}\n{}", "scope", "borehole_id")
    keys = [
        pl.int_range(len(holes), eager=True).cast(pl.String),
        rows.select(pl.col("target").cast(pl.String).fill_null(untested)).to_series(),
    ]
    both = pl.concat([conform(each, BOREHOLES) for each in (holes, rows)])
    boreholes, index = merged(both, pl.concat(keys), options, problems)
    rows = rows.with_columns(target=index[len(holes) :])
    # Strata and samples go to a location's borehole, and not to its sounding.
    driven = boreholes.select(~is_sounding()).to_series().gather(rows["target"])
    logged = pl.col("target").is_in(holes["strata_m"].gt(0).arg_true().cast(pl.Int64).implode())
    fullest = pl.col("strata_m").rank("ordinal", descending=True).over("target") == 1
    rows = rows.with_columns(
        driven=driven, strata=fullest & ~logged & driven & (pl.col("strata_m") > 0)
    )
    spare = rows.filter(pl.col("strata_m") > 0, "driven", ~pl.col("strata"))
    problems.add_each(spare, "warning", "list_not_joined", Message("doubt.strata_twice"))
    extras = rows.group_by("target").agg(
        pl.col("listed_energy_pct").min(), strata_joined=pl.col("strata").any()
    )
    numbers = pl.DataFrame({"target": pl.int_range(len(boreholes), eager=True)})
    joined = numbers.join(extras, "target", "left", maintain_order="left").drop("target")
    links = rows.sort("listed", "driven").unique("listed", keep="last", maintain_order=True)
    return boreholes, joined.with_columns(pl.col("strata_joined").fill_null(False)), links


def _unique_ids(boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    borehole_id = pl.col("borehole_id")
    if boreholes["borehole_id"].n_unique() == len(boreholes):
        return boreholes
    sounded = is_sounding()
    with_kind = pl.format("{} ({})", borehole_id, pl.col("test_type").str.to_uppercase())
    for code, apart, new_id in (
        (
            "shared_by_sites",
            pl.col("survey_name").n_unique().over("borehole_id", "source") > 1,
            pl.concat_str("survey_name", borehole_id, separator="/", ignore_nulls=True),
        ),
        ("shared_by_kinds", sounded & (~sounded).any().over(borehole_id), with_kind),
    ):
        renamed = boreholes.select(apart).to_series()
        boreholes = boreholes.with_columns(
            value=borehole_id,
            name=pl.when(renamed).then(pl.coalesce("name", borehole_id)).otherwise("name"),
            borehole_id=pl.when(renamed).then(new_id).otherwise(borehole_id),
        )
        problems.add_each(
            boreholes.filter(renamed),
            "warning",
            "shared_id",
            Message(f"doubt.{code}"),
            column="borehole_id",
        )
    shared = boreholes["borehole_id"].is_duplicated()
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
        pl.when(pl.col("lon").is_null())
        .then(message_per_row("doubt.same_tests", other=pl.col("value")))
        .otherwise(message_per_row("doubt.duplicate", other=pl.col("value"))),
    )
    return marked.with_columns(flags=pl.col("flags") | Flag.DUPLICATE.when(pl.col("repeated")))
