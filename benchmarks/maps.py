"""Kriged hazard maps in one process, and the national landform file."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import polars as pl

from benchmarks.measure import CITY, FUKUI, Figure, city_csv

_NATIONAL_TILES = 3890  # of 1,600 rows each: as many as J-SHIS's file has


def _run(source, landforms):
    import sandboil

    start = time.perf_counter()
    dataset = sandboil.read(source)
    inputs = {"landforms": sandboil.read(landforms)} if landforms else {}
    ticks = [time.perf_counter()]
    result = sandboil.hazard_map(
        dataset,
        method="jra2017",
        pga_g=0.35,
        interpolation="kriging",
        progress=lambda done, doing: ticks.append(time.perf_counter()),
        **inputs,
    )
    cells = len(result.table("cells"))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 // 10**6
    return (
        f"{time.perf_counter() - ticks[0]:.1f} s for {cells:,} cells, after an import of "
        f"{ticks[0] - start:.1f} s; longest step {np.diff(ticks).max():.1f} s; peak {peak_mb} MB"
    )


def _in_a_new_process(work, *arguments):
    """So that the peak of memory is the work's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _national_file(path):
    """Made-up classes in the form of J-SHIS's file, over Fukui and far beyond."""
    firsts = [100 * row + column for row in range(50, 58) for column in range(32, 40)]
    tiles = [100 * x + 10 * row + column for x in firsts for row in range(8) for column in range(8)]
    cells = np.add.outer(100 * np.arange(100), np.add.outer([10, 20, 30, 40], [1, 2, 3, 4])).ravel()
    with path.open("wb") as file:
        file.write(b"#\n# CODE, JCODE, AVS, ARV, AVS_EB, AVS_REF\n")
        for some in np.array_split(tiles[:_NATIONAL_TILES], 20):
            codes = np.add.outer(10_000 * some, cells).ravel()
            rows = pl.DataFrame({"code": codes, "jcode": 1 + codes // 100 % 24})
            rows = rows.with_columns(rest=pl.lit(" 180.5, 1.9712, -, 0"))
            rows.write_csv(file, include_header=False, quote_style="never")


def maps(folder):
    """Kriged maps of Fukui City and of 100,000 boreholes"""
    if FUKUI.exists():
        yield Figure("Kriged map of Fukui City", _in_a_new_process(_run, FUKUI, None), "5 s")
        _national_file(national := folder / "landforms.csv")
        yield Figure(
            "The same, with 6.2 million rows of made-up landforms",
            _in_a_new_process(_run, FUKUI, national),
        )
    yield Figure(
        f"Kriged map of {CITY:,} made-up boreholes",
        _in_a_new_process(_run, _in_a_new_process(city_csv, folder), None),
        "60 s, 1,000 MB",
    )
