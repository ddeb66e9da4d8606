"""What Konno's equation does to dense and to shallow soil in a real city."""

from pathlib import Path

import polars as pl

import sandboil

FILE = "fukui_city.zip"
_DENSE_N, _STRONG_G, _SHALLOW_M = 40, 0.4, 3


def load(data: Path) -> sandboil.Dataset:
    """The city's logs."""
    return sandboil.read(data / FILE)


def dense_share(city: sandboil.Dataset, method: str, extension: bool = True) -> float:
    """The share of the assessed tests with N >= 40 that liquefy at 0.4 g."""
    slices = sandboil.screen(city, method=method, pga_g=_STRONG_G, dense_extension=extension).slices
    dense = slices.drop_nulls("fl").filter(
        pl.col("n_value") >= _DENSE_N, ~pl.col("flags").str.contains("n_borrowed")
    )
    return float((dense["fl"] <= 1).sum() / len(dense))


def shallow_misses(city: sandboil.Dataset, pga_g: float) -> float:
    """Of the logs that liquefy within 3 m by `jra2017`, the share that do not by `konno`."""
    rows = sandboil.screen(city, method=["konno", "jra2017"], pga_g=pga_g).boreholes
    konno, jra = (
        (rows.filter(method=name)["h1_m"] <= _SHALLOW_M).fill_null(False)
        for name in ("konno", "jra2017")
    )
    return int((jra & ~konno).sum()) / int(jra.sum())
