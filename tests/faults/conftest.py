from types import SimpleNamespace

import pytest

from tests.faults import workload
from tests.faults.rig import Rig


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("rig") / "data", lease_seconds=1) as running:
        yield running


@pytest.fixture(scope="module")
def calm(rig):
    """An undisturbed run."""
    dataset = rig.api.upload(workload.city_file())
    job = rig.api.run("screening", dataset=dataset, **workload.SWEEP)
    return SimpleNamespace(
        dataset=dataset, job=job, rows=workload.rows(rig.api, job), summary=rig.api.summary(job)
    )
