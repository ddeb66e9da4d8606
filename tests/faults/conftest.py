from types import SimpleNamespace

import pytest

from tests.faults import workload
from tests.faults.rig import WEEK, Rig
from tests.faults.s3 import S3Server


@pytest.fixture(scope="session")
def s3(tmp_path_factory):
    with S3Server(tmp_path_factory.mktemp("s3")) as running:
        yield running


@pytest.fixture(scope="module")
def rig(tmp_path_factory, s3):
    folder = tmp_path_factory.mktemp("rig") / "data"
    with Rig(folder, s3=s3, lease_seconds=1, retention_seconds=WEEK) as running:
        yield running


@pytest.fixture(scope="module")
def calm(rig):
    """An undisturbed run."""
    dataset = rig.api.upload(workload.city_file())
    job = rig.api.run("screening", dataset=dataset, **workload.SWEEP)
    assert rig.blobs()
    return SimpleNamespace(
        dataset=dataset, job=job, rows=workload.rows(rig.api, job), summary=rig.api.summary(job)
    )
