"""kill -9 of each process in each phase. The results must not show it."""

from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from sandboil_workers import keys
from tests.faults import workload
from tests.faults.rig import ROLES, Rig, frozen, is_gone, until_caught, wait_until_resting
from tests.service.stack import eventually


@pytest.fixture(scope="module")
def rig(tmp_path_factory, s3):
    """One process in the pool, so that the one that is killed is the one at work."""
    folder = tmp_path_factory.mktemp("kills") / "data"
    with Rig(folder, "--workers", 1, s3=s3, lease_seconds=1, max_tries=2) as running:
        yield running


@pytest.fixture(scope="module")
def calm_slices(rig, calm):
    return workload.slices(rig.api, calm.job)


def kill_during(rig, role, work_id, stage):
    with rig.caught(work_id, stage):
        victims = rig.processes(role)
        family = [child for each in victims for child in each.children(recursive=True)]
        rig.kill(role)
        if role in ("gateway", "store"):  # the pool still stands, so nothing can have moved on
            assert rig.tries(work_id, stage)
    eventually(lambda: all(map(is_gone, family)))


@pytest.mark.parametrize("role", ROLES)
def test_a_kill_in_import_computation_and_export_changes_no_byte(rig, calm, calm_slices, role):
    api = rig.api

    def importing():
        dataset = api.upload(workload.city_file())
        kill_during(rig, role, dataset, workload.READING)
        assert api.ended(f"/datasets/{dataset}")["status"] == "ready"
        return dataset

    def computing():
        job = api.submit("screening", dataset=dataset, **workload.SWEEP)
        kill_during(rig, role, job, workload.SWEEPING)
        return workload.succeeded(api, job)

    def exporting():
        source = unexported.pop() if unexported else computing()
        with ThreadPoolExecutor(1) as client:
            download = client.submit(workload.slices, api, source)
            kill_during(rig, role, rig.export_of(source), workload.WRITING)
            return download.result()

    dataset = until_caught(importing)
    job = until_caught(computing)
    unexported = [job]
    assert until_caught(exporting) == calm_slices
    assert workload.rows(api, job) == calm.rows
    assert api.summary(job) == calm.summary
    assert not rig.keys_of("scratch/")
    rig.assert_no_blob_is_left_behind()


def test_a_worker_whose_turn_ends_while_the_store_is_down_takes_work_again(rig, calm):
    def attempt():
        job = rig.api.submit("screening", dataset=calm.dataset, **workload.SWEEP)
        with rig.caught(job, workload.SWEEPING):
            rig.processes("store")[0].kill()
        return job

    def given_up():
        return rig.log.read_text().count("the step will be claimed again")

    before, [worker] = given_up(), rig.processes("worker")
    with frozen([psutil.Process(rig.process.pid)]):
        job = until_caught(attempt)
        eventually(lambda: given_up() > before)
        wait_until_resting([worker, *rig.processes("pool")])
    assert workload.rows(rig.api, workload.succeeded(rig.api, job)) == calm.rows
    rig.assert_no_blob_is_left_behind()


def test_a_step_that_always_kills_its_process_fails_the_job_with_the_cause(rig, calm):
    drawing, dataset = 2, rig.api.upload(workload.city_file(90))

    def attempt():
        job = rig.api.submit("fragility", dataset=dataset, method="youd2001", pga_g=0.3)
        for tries in (1, 2):
            with rig.caught(job, drawing, tries):
                rig.kill("pool")
        return job

    job = rig.api.ended(f"/jobs/{until_caught(attempt)}")
    assert job["status"] == "failed"
    assert "tried 2 times. The worker died" in job["message"]
    assert rig.keys_of(f"piece:{job['jobID']}") == [keys.piece(job["jobID"], "inputs")]
    again = rig.api.run("screening", dataset=calm.dataset, **workload.SWEEP)
    assert workload.rows(rig.api, again) == calm.rows
    rig.assert_no_blob_is_left_behind()
