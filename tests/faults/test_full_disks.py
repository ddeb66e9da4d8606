"""`sandboil serve` with its data and its temporary files on two small disks of their own."""

import shutil
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.faults import workload
from tests.outside import program
from tests.service.stack import SANDBOIL, Api, Serve, eventually

# In a mount namespace, the disks need no root and go when the processes do.
LAUNCHER = """#!/bin/sh
exec unshare --map-root-user --mount sh -ec '
mount -t tmpfs -o size=120m none data
mount -t tmpfs -o size=100m none temporary
TMPDIR="$PWD/temporary" exec "$0" "$@"' {sandboil} "$@"
"""
BUILT = {"f": "gpkg", "scenario": 0}  # large enough for a worker to build
AT_ONCE = BUILT | {"borehole_id": "EX-0001"}  # the gateway builds this one


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if subprocess.run([program("unshare"), "--map-root-user", "--mount", "true"]).returncode:
        pytest.skip("this system allows no mount namespace")
    folder = tmp_path_factory.mktemp("disks")
    for name in ("data", "temporary"):
        (folder / name).mkdir()
    (launcher := folder / "launch").write_text(LAUNCHER.format(sandboil=SANDBOIL))
    launcher.chmod(0o700)
    with Serve(folder / "data", "--workers", 1, command=launcher) as server, Api(server.url) as api:
        inside = Path(f"/proc/{server.process.pid}/root{folder}")
        job = api.run("screening", dataset=api.upload(workload.city_file()), **workload.SWEEP)
        yield SimpleNamespace(
            api=api, job=job, log=server.log, data=inside / "data", temporary=inside / "temporary"
        )


def fill(file):
    with suppress(OSError):
        while file.write(bytes(2**20)):
            pass


@contextmanager
def full(folder):
    with (folder / "filler").open("wb", buffering=0) as file:
        try:
            fill(file)
            yield file
        finally:
            (folder / "filler").unlink()


def answer(api, path, **query):
    def ended():
        reply = api.get(path, params=query)
        return reply.status_code != 202 and reply

    return eventually(ended)


def test_a_full_temporary_folder_is_named_and_a_cleaned_one_is_made_again(site):
    with full(site.temporary):
        for query in (BUILT, AT_ONCE):
            reply = answer(site.api, f"/jobs/{site.job}/results/boreholes", **query)
            assert "temporary folder is full" in reply.json()["detail"]
            assert reply.status_code == 503
        assert workload.rows(site.api, site.job)
    [own] = site.temporary.glob("sandboil-worker-*")
    shutil.rmtree(own)
    for query in (BUILT, AT_ONCE):
        assert site.api.download(site.job, **query).startswith(b"SQLite format 3")
    assert any(site.temporary.glob("sandboil-worker-*"))


def test_on_a_full_data_disk_results_are_read_and_deleted_and_the_cause_is_named(site):
    api, upload = site.api, workload.city_file(5)
    doomed, spared = (
        api.run("screening", dataset=api.upload(upload), **workload.SWEEP) for _ in "ab"
    )
    rows = workload.rows(api, site.job)
    with full(site.data) as filler:
        eventually(lambda: "is full. New work is refused" in site.log.read_text())
        eventually(lambda: api.delete(f"/jobs/{doomed}").status_code == 200)
        refused = api.post("/datasets", content=upload[1])
        assert refused.status_code == 503
        assert "data disk is full" in refused.json()["detail"]

        fill(filler)  # another program takes even the reserve
        eventually(lambda: "cannot write to its disk" in api.get("/ready").text)
        assert "No space left on device" in api.delete(f"/jobs/{spared}").json()["detail"]
        assert workload.rows(api, site.job) == rows
        assert api.get(f"/jobs/{spared}/results").status_code == 200
        assert "sandboil_redis_up 1.0" in api.get("/metrics").text
    eventually(lambda: api.get("/ready").is_success and (site.data / "reserve").exists())
    assert api.run("screening", dataset=api.upload(upload), **workload.SWEEP)
    assert "does not answer" not in site.log.read_text()
