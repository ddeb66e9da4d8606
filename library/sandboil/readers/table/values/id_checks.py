"""Signs that a table's rows are not the tests, or its ids not the boreholes, that they seem."""

import unicodedata

import numpy as np
import polars as pl

from sandboil.core.messages import Message
from sandboil.ground.problems import Problems

_SHORTEST_DRIVE_M = 0.26
_FEW = 100  # ids that Python compares sooner than a query starts


def note_depth_order(boreholes: pl.DataFrame, tests: pl.DataFrame, problems: Problems) -> None:
    """Note tests that overlap, and boreholes whose depths go back up, as two logs in a row do."""
    if "test_type" in boreholes.columns:  # soundings come unsorted, and are checked as they are cut
        tests = tests.filter(boreholes["test_type"].is_null().gather(tests["borehole"]))
    owner, depth_m = tests["borehole"].to_numpy(), tests["depth_m"].to_numpy()
    mingled = (owner[1:] < owner[:-1]).any()
    order = np.argsort(owner, kind="stable") if mingled else slice(None)
    owner, depth_m = owner[order], depth_m[order]
    same = owner[1:] == owner[:-1]
    steps_m = np.diff(depth_m)
    close = np.flatnonzero(same & (steps_m > 0) & (steps_m < _SHORTEST_DRIVE_M))
    if len(close) > max(1, same.sum() / 2):
        row = int(tests["row"].to_numpy()[order][close[0] + 1])
        cause = Message("cell.closer_than_a_drive")
        problems.add("warning", "increments", cause, file=boreholes["source"][0], row=row)
    falls = np.flatnonzero(same & (steps_m < 0)) + 1
    if not len(falls):
        return
    falls = falls[np.isin(owner[falls], owner[1:][same & (steps_m > 0)])]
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
    is_ascii = ids.str.len_bytes().sum() == ids.str.len_chars().sum()
    folded = (ids if is_ascii else ids.str.normalize("NFKC")).str.to_lowercase()
    if folded.n_unique() < len(ids):
        alike = boreholes.filter(~folded.is_first_distinct() & ids.is_first_distinct())
        problems.add_each(
            alike.rename({"source": "file"}), "warning", "similar_id", Message("doubt.similar_id")
        )
