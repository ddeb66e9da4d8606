"""The whole service: `sandboil serve` with default settings, over HTTP on loopback."""

import shutil
import time
from contextlib import contextmanager
from datetime import datetime

import numpy as np

from benchmarks.measure import (
    CITY,
    FUKUI,
    Figure,
    bare_read,
    city_csv,
    made_up_soundings,
    peak_memory,
    seconds,
    side_by_side,
)
from sandboil_cli import Client
from tests.service.stack import Api, Serve

ONE = {"method": "konno", "pga_g": 0.3}
HUNDRED = {"method": "konno", "pga_g": {"start": 0.1, "stop": 0.6, "count": 100}}
COMPUTE_BOUND = {
    "method": "boulanger_idriss2014",
    "pga_g": 0.3,
    "water_table_m": {"start": 0, "stop": 4, "count": 20},
}
FIVE = ["konno", "iwasaki1978", "yokota1980", "ishihara1977", "kokusho1984"]


class Bench:
    def __init__(self, serve, client, api):
        self.serve, self.client, self.api = serve, client, api

    def wait(self, job_id):
        """Polls often, so that the client's back-off is not what is measured."""
        while (job := self.client.job(job_id))["status"] in ("accepted", "running"):
            time.sleep(0.05)
        assert job["status"] == "successful", job["message"]
        return job

    def dataset(self, path):
        return self.client.wait_for_dataset(self.client.upload(path))["id"]

    def job_seconds(self, dataset, inputs):
        """From submission to the end, by the job's own record."""
        job = self.wait(self.client.submit("screening", dataset=dataset, **inputs))
        self.client.cancel(job["jobID"])
        times = [datetime.fromisoformat(job[name]) for name in ("created", "finished")]
        return (times[1] - times[0]).total_seconds()

    def end_to_end(self, path, inputs, output, process="screening", table="boreholes"):
        """Seconds from the first byte uploaded to the last byte downloaded."""
        start = time.perf_counter()
        dataset = self.client.upload(path)
        job_id = self.wait(self.client.submit(process, dataset=dataset, **inputs))["jobID"]
        self.client.download(job_id, self.serve.folder.parent / output, table)
        spent = time.perf_counter() - start
        self.client.cancel(job_id)
        self.client.delete_dataset(dataset)
        return spent


@contextmanager
def bench(folder, workers=2):
    data = folder / f"data-{workers}"
    # The million-borehole file is a little over the default upload limit.
    settings = {"gateway_processes": 2, "max_upload_bytes": 2**31}
    with (
        Serve(data, "--workers", workers, **settings) as serve,
        Client(serve.url) as client,
        Api(serve.url) as api,
    ):
        yield Bench(serve, client, api)
    shutil.rmtree(data)


def upload(folder):
    """Upload to downloaded Parquet, against a bare read of the CSV"""
    path = city_csv(folder)
    with bench(folder) as b:
        bare, ours = side_by_side(
            bare_read(path),
            lambda: b.end_to_end(path, ONE, "out.parquet"),
        )
    work = f"Upload to downloaded Parquet, `konno`, {path.stat().st_size / 1e6:.0f} MB CSV"
    yield Figure(work, f"{ours:.2f} s", f"`polars.read_csv`: {bare:.2f} s", f"{ours / bare:.1f}x")


def sweep(folder):
    """A job of 100 accelerations, against a bare read of the CSV"""
    path = city_csv(folder)
    with bench(folder) as b:
        dataset = b.dataset(path)
        bare, ours = side_by_side(bare_read(path), lambda: b.job_seconds(dataset, HUNDRED))
    against = f"`polars.read_csv`: {bare:.2f} s"
    yield Figure("Job of 100 accelerations", f"{ours:.2f} s", against, f"{ours / bare:.1f}x")


def cone(folder):
    """10,000 soundings of 1,000 readings, from upload to Parquet"""
    path = folder / "soundings.csv"
    with path.open("wb") as file:
        for first in range(0, 10_000, 1000):
            made_up_soundings(1000, first).write_csv(file, include_header=not first)
    inputs = {"method": "boulanger_idriss2014", "pga_g": 0.3}
    with bench(folder) as b, peak_memory(b.serve) as peaks:
        spent = b.end_to_end(path, inputs, "out.parquet")
    yield Figure(
        f"10,000 soundings, upload to Parquet, {path.stat().st_size / 1e6:.0f} MB CSV",
        f"{spent:.1f} s; gateway {peaks['gateway']} MB, worker {peaks['worker']} MB",
    )


def workers(folder):
    """Two workers against one"""
    with bench(folder, 1) as one, bench(folder, 2) as two:
        first, second = one.dataset(city_csv(folder)), two.dataset(city_csv(folder))
        alone, pair = side_by_side(
            lambda: one.job_seconds(first, COMPUTE_BOUND),
            lambda: two.job_seconds(second, COMPUTE_BOUND),
            rounds=3,
        )
    work = "Two workers, `boulanger_idriss2014` under 20 water tables"
    yield Figure(work, f"{pair:.2f} s", f"one worker: {alone:.2f} s", f"{alone / pair:.2f}x faster")


def million(folder):
    """A million boreholes against 100,000"""
    paths = city_csv(folder), city_csv(folder, 10 * CITY)
    with bench(folder) as b, peak_memory(b.serve) as peaks:
        small, large = side_by_side(
            *(lambda path=path: b.end_to_end(path, ONE, "out.parquet") for path in paths), rounds=3
        )
    work = "1,000,000 boreholes, upload to Parquet"
    yield Figure(work, f"{large:.1f} s", f"100,000: {small:.2f} s", f"{large / small:.1f}x")
    yield Figure("Its largest process", "gateway {gateway} MB, worker {worker} MB".format(**peaks))


def busy(folder):
    """Polls and a small job while a huge job fills the workers"""
    huge = COMPUTE_BOUND | {"water_table_m": {"start": 0, "stop": 4, "count": 400}}
    with bench(folder) as b:
        small = city_csv(folder, 1000)
        job_id = b.client.submit("screening", dataset=b.dataset(city_csv(folder)), **huge)
        time.sleep(1)
        polls = []
        for _ in range(1000):
            polls.append(seconds(lambda: b.api.get(f"/jobs/{job_id}").raise_for_status()))
            time.sleep(0.005)
        behind = [b.end_to_end(small, ONE, "out.csv") for _ in range(3)]
        assert b.client.job(job_id)["status"] == "running"
        b.client.cancel(job_id)
    p50, p99 = 1000 * np.percentile(polls, [50, 99])
    yield Figure("Status poll, workers saturated", f"p99 {p99:.0f} ms, median {p50:.0f} ms")
    work = "1,000 boreholes behind a huge job, upload to download"
    yield Figure(work, f"{max(behind):.1f} s, the worst of 3")


def fukui(folder):
    """Fukui City, from upload to download"""
    if not FUKUI.exists():
        return
    swept = {
        "method": FIVE,
        "pga_g": {"start": 0.05, "stop": 1, "count": 20},
        "water_table_m": [0, 1, 2],
    }
    runs = {
        "`konno` at 0.3 g, to CSV": (ONE, "out.csv"),
        "5 methods x 20 accelerations x 3 water tables, to CSV": (swept, "out.csv"),
        "250 m hazard map, to GeoPackage": (ONE, "out.gpkg", "hazard-map", "cells"),
        "fragility with 1,000 draws, to CSV": (ONE, "out.csv", "fragility"),
    }
    with bench(folder) as b:
        for work, how in runs.items():
            worst = max(b.end_to_end(FUKUI, *how) for _ in range(3))
            yield Figure(
                f"Fukui City, upload to download: {work}", f"{worst:.1f} s, the worst of 3"
            )


def exports(folder):
    """Ten million rows in each format that can hold them; takes several minutes"""
    with bench(folder) as b:
        dataset = b.dataset(city_csv(folder))
        job_id = b.wait(b.client.submit("screening", dataset=dataset, **HUNDRED))["jobID"]
        for name in ("parquet", "csv", "geojson", "fgb", "gpkg"):
            with peak_memory(b.serve) as peaks:
                start = time.perf_counter()
                size = sum(map(len, b.client.stream(job_id, "boreholes", name)))
                spent = time.perf_counter() - start
            measured = (
                f"{spent:.0f} s for {size / 1e9:.1f} GB; largest process {max(peaks.values())} MB"
            )
            yield Figure(f"Download of 10,000,000 rows as {name}", measured)
