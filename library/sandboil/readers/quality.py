"""Values that are possible but doubtful."""

import polars as pl

from sandboil.ground.ground import Ground
from sandboil.ground.problems import Problems


def review_values(tables: dict[str, pl.DataFrame], problems: Problems) -> None:
    """Note implausible values and likely unit slips in the checked logs of one chunk."""


def review_positions(boreholes: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """Note and flag doubtful positions among all the boreholes of a dataset."""
    return boreholes


def review_ground(ground: Ground, problems: Problems) -> None:
    """Note what slicing showed to be doubtful."""
