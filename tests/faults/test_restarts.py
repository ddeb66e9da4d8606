"""`sandboil serve`, stopped in every way and started again on the same folder."""

import signal

from tests.faults import workload
from tests.faults.rig import WEEK, Rig, is_gone, pass_time, until_caught
from tests.service.stack import eventually


def interrupt(rig, dataset, number):
    """Stop the stack in the middle of a job, and just after an upload was acknowledged."""

    def attempt():
        job = rig.api.submit("screening", dataset=dataset, **workload.SWEEP)
        with rig.caught(job, workload.SWEEPING):
            last, family = rig.api.upload(workload.city_file(5)), rig.family()
            rig.process.send_signal(number)
        return job, last, family

    job, last, family = until_caught(attempt)
    assert rig.process.wait(90) == (-number if number == signal.SIGKILL else 0)
    eventually(lambda: all(map(is_gone, family)))
    return job, last


def test_nothing_is_left_running_and_nothing_acknowledged_is_lost(tmp_path):
    folder, jobs, uploads = tmp_path / "data", [], []
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGTERM):
        with Rig(folder, "--workers", 1, lease_seconds=1) as rig:
            if not jobs:
                dataset = rig.api.upload(workload.city_file())
                jobs.append(rig.api.run("screening", dataset=dataset, **workload.SWEEP))
                calm = workload.rows(rig.api, jobs[0])
            for job in jobs:
                assert workload.rows(rig.api, workload.succeeded(rig.api, job)) == calm
                assert rig.api.get(f"/jobs/{job}").json().get("expires") is None
            for upload in uploads:
                assert rig.api.ended(f"/datasets/{upload}")["boreholes"] == 5
            rig.assert_no_blob_is_left_behind()
            pass_time(rig.store, 100 * WEEK)  # `serve` keeps data until it is deleted
            job, upload = interrupt(rig, dataset, number)
            jobs.append(job)
            uploads.append(upload)
        assert "Traceback" not in rig.log.read_text()
