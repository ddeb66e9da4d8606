"""Timing, and the made-up cities to time."""

import statistics
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
import psutil

from sandboil_cli.example_city import example_city

CITY = 100_000
FUKUI = Path(__file__).parents[2] / "shared" / "data" / "fukui_city.zip"


@dataclass(frozen=True)
class Figure:
    work: str
    measured: str
    against: str = ""
    ratio: str = ""


def seconds(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def side_by_side(*timings, rounds=5):
    """The median of each timing. They take turns, so that a busy moment burdens them alike."""
    found = [[timing() for timing in timings] for _ in range(rounds + 1)][1:]  # one to warm up
    return [statistics.median(column) for column in zip(*found, strict=True)]


def city_csv(folder, boreholes=CITY):
    """A made-up city as one CSV file, written 100,000 boreholes at a time."""
    path = folder / f"city-{boreholes}.csv"
    if not path.exists():
        with path.open("wb") as file:
            for part, start in enumerate(range(0, boreholes, CITY)):
                frame = example_city(min(CITY, boreholes - start), seed=part + 1)
                frame = frame.with_columns(borehole_id=f"{part}-" + pl.col("borehole_id"))
                frame.write_csv(file, include_header=not part)
    return path


def bare_read(path):
    """A timing of the baseline: `polars.read_csv` of the file's bytes, from memory."""
    content = path.read_bytes()
    return lambda: seconds(lambda: pl.read_csv(content))


def made_up_soundings(count, first=0):
    """Soundings of 1,000 readings down to 20 m, in beds of sand, silt and clay."""
    dice, shape = np.random.default_rng(first), (count, 1000)
    beds = dice.normal(0, 1, (count, 25)).repeat(40, axis=1) + dice.normal(0, 0.1, shape)
    qc_mpa = np.exp(1.2 + 0.9 * beds).clip(0.2, 50)
    columns = {
        "sounding_id": np.arange(first, first + count).repeat(1000),
        "lon": dice.uniform(172.5, 172.7, count).round(6).repeat(1000),
        "lat": dice.uniform(-43.6, -43.4, count).round(6).repeat(1000),
        "water_table_m": dice.uniform(0.5, 3, count).round(1).repeat(1000),
        "depth_m": np.tile(np.arange(1, 1001) / 50, count),
        "qc_mpa": qc_mpa.round(3).ravel(),
        "fs_kpa": (qc_mpa * np.exp(2.4 - 0.6 * beds)).round(1).ravel(),
        "u2_kpa": dice.normal(50, 30, shape).round(1).ravel(),
    }
    return pl.DataFrame(columns).with_columns(sounding_id=pl.format("CPT-{}", "sounding_id"))


@contextmanager
def peak_memory(serve):
    """Yields a dict that ends up with the most MB that any gateway or worker process held."""
    peaks, done = {"gateway": 0, "worker": 0}, threading.Event()
    watched = {
        process: "gateway" if "gateway" in " ".join(process.cmdline()) else "worker"
        for process in serve.family()[1:]
        if "valkey" not in process.name()
    }

    def watch():
        while not done.wait(0.02):
            for process, role in watched.items():
                with suppress(psutil.NoSuchProcess):
                    peaks[role] = max(peaks[role], process.memory_info().rss // 10**6)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield peaks
    finally:
        done.set()
        thread.join()
