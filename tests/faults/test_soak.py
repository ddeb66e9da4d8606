"""200 mixed jobs from 20 clients, with default settings, while processes are killed at random."""

import random
import time
from concurrent.futures import ThreadPoolExecutor

from tests.faults import workload
from tests.faults.rig import ROLES, PatientApi, Rig
from tests.service.stack import eventually

JOBS, CLIENTS = 200, 20
SHAKING = {"method": ["jra2017", "youd2001"], "pga_g": [0.2, 0.4]}
LOG = [{"water_table_m": 1, "tests": [{"depth_m": 2 + n, "n_value": 3 * n} for n in range(8)]}]
KINDS = [
    ("screening", "boreholes", {"dataset": "shared", **SHAKING}),
    ("screening", "boreholes", {"dataset": "own", **SHAKING}),
    ("screening", "slices", {"boreholes": LOG, **SHAKING}),
    ("fragility", "boreholes", {"dataset": "shared", "draws": 10, **SHAKING}),
    ("hazard-map", "cells", {"dataset": "shared", "method": "aij2019", "pga_g": 0.3}),
    ("strength-curve", "rows", {"rl20": [0.2, 0.3], "cycles": 15}),
]


def work(api, name, kind, shared):
    """One job from upload to download: its id, and the bytes."""
    (process, table, inputs), once = KINDS[kind], {"Idempotency-Key": name}
    if inputs.get("dataset") == "own":
        upload = api.post("/datasets", content=workload.city_file(20)[1], headers=once)
        inputs = inputs | {"dataset": upload.json()["id"]}
    elif "dataset" in inputs:
        inputs = inputs | {"dataset": shared}
    reply = api.execute(process, once | {"Prefer": "respond-async"}, **inputs)
    assert reply.status_code == 201, reply.text
    job = reply.json()["jobID"]

    def ended():
        time.sleep(0.3)  # twenty eager pollers would take the workers' CPU
        return api.get(f"/jobs/{job}").json()["status"] not in ("accepted", "running")

    eventually(ended)
    return job, api.download(workload.succeeded(api, job), table)


def test_nothing_is_lost_or_duplicated(tmp_path, s3):
    chance = random.Random(8)
    kinds = [chance.randrange(len(KINDS)) for _ in range(JOBS)]
    victims = chance.sample([*ROLES, *chance.sample(ROLES, 2)], 6)
    with Rig(tmp_path / "data", s3=s3) as rig:
        shared = rig.api.upload(workload.city_file(50))
        calm = [work(rig.api, f"calm {kind}", kind, shared) for kind in range(len(KINDS))]
        done = {}

        def client(number):
            with PatientApi(rig.url) as api:
                for job in range(number, JOBS, CLIENTS):
                    done[job] = work(api, f"job {job}", kinds[job], shared)

        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(client, number) for number in range(CLIENTS)]
            for number, role in enumerate(victims):
                due = 25 * number + chance.randrange(5, 20)
                eventually(lambda due=due: len(done) >= due or all(map(is_done, clients)), 200)
                assert len(done) < JOBS
                rig.kill(role, [chance.choice(rig.processes(role))])
            for each in clients:
                each.result()

        assert [done[job][1] for job in range(JOBS)] == [calm[kind][1] for kind in kinds]
        acknowledged = [job for job, _ in (*calm, *done.values())]
        listed = [each["jobID"] for each in rig.api.get("/jobs?limit=1000").json()["jobs"]]
        assert sorted(listed) == sorted(acknowledged)
        assert len(set(listed)) == rig.total("job/done") == JOBS + len(KINDS)
        assert len(rig.api.get("/datasets").json()["datasets"]) == 2 + kinds.count(1)
        rig.assert_no_blob_is_left_behind()


def is_done(future):
    return future.done()
