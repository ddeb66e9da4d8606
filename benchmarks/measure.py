"""Timing, and the made-up cities to time."""

import statistics
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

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
