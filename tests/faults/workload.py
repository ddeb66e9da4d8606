"""A made-up city that takes several steps to import and to screen, and a worker to export."""

import hashlib
from functools import cache

from sandboil_cli.example_city import example_city

READING, SWEEPING, WRITING = 1, 1, 0  # the stages in which each kind of work spends its time
SWEEP = {"method": ["jra2017", "youd2001"], "pga_g": [0.2, 0.3], "magnitude": [6.5, 7, 7.5, 8]}


@cache
def city_file(boreholes=6000):
    return "city.csv", example_city(boreholes).write_csv().encode()


def rows(api, job_id):
    return hashlib.sha256(api.download(job_id)).hexdigest()


def slices(api, job_id):
    content = api.download(job_id, "slices", scenario="0,15", columns="borehole_id,depth_m,fl")
    assert content.count(b"\n") > 200_000
    return hashlib.sha256(content).hexdigest()


def succeeded(api, job_id):
    job = api.ended(f"/jobs/{job_id}")
    assert job["status"] == "successful", job["message"]
    return job_id
