"""Frames come back from the store with every bit as it was."""

import numpy as np
import polars as pl
import pytest

from sandboil_workers.narrowing import narrowed
from sandboil_workers.pieces import decode, encode

ROWS = 30_000


def bits(frame):
    return {
        column.name: (column.dtype, column.is_null().to_list(), column.to_numpy().tobytes())
        for column in frame
    }


@pytest.mark.parametrize("seed", range(4))
def test_any_numbers_come_back_bit_for_bit(seed):
    dice = np.random.default_rng(seed)
    columns = {
        f"{digits} decimals up to {most}": dice.uniform(least, most, ROWS).round(digits) + 0.0
        for digits in (0, 1, 3, 6, 9)
        for least, most in ((0, 2), (-100, 200), (0, 70_000), (-3e9, 5e9))
    }
    tidy = dice.integers(0, 300, ROWS) / 10
    for odd in (-0.0, np.nan, np.inf, 1e300, 5e-324, 0.1 + 0.2, 0.25, 2.0**31 / 10):
        columns[f"one {odd}"] = np.where(np.arange(ROWS) == dice.integers(ROWS), odd, tidy)
    for least, most in ((0, 255), (-1, 255), (-129, 3), (-1, 2**32), (-(2**63), 2**63 - 1)):
        columns[f"whole {least} {most}"] = dice.choice([least, most], ROWS)
    columns["flags"] = dice.choice(np.array([0, 2**63], np.uint64), ROWS)
    columns["no flags"] = np.zeros(ROWS, np.uint64)
    frame = pl.DataFrame(columns).with_columns(gaps=pl.Series(tidy).scatter(7, None))
    again = decode(encode(frame))
    assert again.columns == frame.columns
    assert bits(again) == bits(frame)


def test_logged_numbers_take_a_byte_or_two():
    depth_m = np.arange(ROWS) % 2000 / 100
    frame = pl.DataFrame({"depth_m": depth_m, "n_value": depth_m.round(), "soil": "sand"})
    assert narrowed(frame)[0].dtypes == [pl.UInt16, pl.UInt8, pl.String]


def test_the_stored_form_keeps_its_meaning():
    stored = pl.DataFrame(
        {"d50_mm": [354, 7], "row": [1, 2]}, {"d50_mm": pl.UInt16, "row": pl.UInt8}
    )
    content = stored.write_ipc_stream(None).getvalue()
    found = decode(content + b'\n{"d50_mm": ["float64", 1000], "row": ["int64", 1]}N')
    assert found.equals(pl.DataFrame({"d50_mm": [0.354, 0.007], "row": [1, 2]}))
    assert found.dtypes == [pl.Float64, pl.Int64]
