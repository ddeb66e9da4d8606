"""Signs that a table's ids do not tell its boreholes apart as the author meant."""

import unicodedata

import numpy as np
import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.problems import Problems

_FEW = 100  # ids that Python compares sooner than a query starts


def note_restarts(boreholes: pl.DataFrame, tests: pl.DataFrame, problems: Problems) -> None:
    """Note each borehole whose depths both rise and fall, as those of two logs in a row do."""
    if "qc_mpa" in tests.columns:  # soundings often come unsorted, and are checked as they are cut
        tests = tests.filter(boreholes["test_type"].is_null().gather(tests["borehole"]))
    owner, depth_m = tests["borehole"].to_numpy(), tests["depth_m"].to_numpy()
    mingled = (owner[1:] < owner[:-1]).any()
    order = np.argsort(owner, kind="stable") if mingled else slice(None)
    owner, depth_m = owner[order], depth_m[order]
    same = owner[1:] == owner[:-1]
    falls = np.flatnonzero(same & (depth_m[1:] < depth_m[:-1])) + 1
    if not len(falls):
        return
    falls = falls[np.isin(owner[falls], owner[1:][same & (depth_m[1:] > depth_m[:-1])])]
    falls = falls[np.unique(owner[falls], return_index=True)[1]]
    rows = boreholes.select("borehole_id", file="source")[owner[falls]].with_columns(
        row=tests["row"].to_numpy()[order][falls], value=depth_m[falls]
    )
    problems.add_each(
        rows, "warning", "depths_restart", Message("doubt.depths_restart"), column="depth_m"
    )


def note_similar_ids(boreholes: pl.DataFrame, problems: Problems) -> None:
    """Note ids such as `b-1` and `Ｂ－１` beside `B-1`."""
    ids = boreholes["borehole_id"]
    if len(ids) < _FEW and len(
        {unicodedata.normalize("NFKC", each).lower() for each in ids}
    ) == len(ids):
        return
    folded = ids.str.normalize("NFKC").str.to_lowercase()
    if folded.n_unique() < len(ids):
        alike = boreholes.filter(~folded.is_first_distinct() & ids.is_first_distinct())
        problems.add_each(
            alike.rename({"source": "file"}), "warning", "similar_id", Message("doubt.similar_id")
        )
