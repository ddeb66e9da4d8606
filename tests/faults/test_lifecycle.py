"""Messages lost and repeated, cancelling, deleting, expiry, and a store that is down or full."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import pytest

from sandboil_workers import keys
from sandboil_workers.broker import announce, create_celery
from sandboil_workers.runner import Runner
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store
from tests.faults import workload
from tests.faults.rig import WEEK, frozen, is_gone, pass_time, until_caught, wait_until_resting
from tests.service.stack import Api, eventually

INLINE = [{"water_table_m": 1, "tests": [{"depth_m": 3, "n_value": 5}]}]
SMALL = {"boreholes": INLINE, "method": "jra2017", "pga_g": 0.3}


@pytest.fixture
def outsider(rig, s3, monkeypatch):
    """What a worker on another machine would have."""
    s3.use(monkeypatch)
    settings = Settings(redis_url=f"unix://{rig.socket}", bulk_url=rig.bulk_url, lease_seconds=1)
    store = Store(settings)
    with create_celery(settings) as celery, closing(store.redis):
        yield store, celery


@pytest.fixture(autouse=True)
def no_blob_left_behind(rig):
    yield
    rig.assert_no_blob_is_left_behind()


def sweep(rig, dataset):
    return rig.api.submit("screening", dataset=dataset, **workload.SWEEP)


def wait_until_idle(rig):
    eventually(lambda: not rig.store.exists(keys.QUEUE, f"{keys.PREFIX}active"))
    wait_until_resting(rig.processes("pool"))


@contextmanager
def half_an_upload(rig):
    """Yields the keys of the pieces that have arrived."""
    host, port = rig.url.removeprefix("http://").split(":")
    before = set(rig.keys_of("upload/0/0"))
    with socket.create_connection((host, port)) as client:
        head = f"POST /datasets HTTP/1.1\r\nHost: {host}\r\nContent-Length: 99000000\r\n\r\n"
        client.sendall(head.encode() + bytes(6 * 2**20))
        yield eventually(lambda: set(rig.keys_of("upload/0/0")) - before)


def test_a_step_done_twice_and_repeated_messages_count_once(rig, calm, outsider):
    store, celery = outsider

    def attempt():
        job = sweep(rig, calm.dataset)
        with rig.caught(job, workload.SWEEPING):
            leases = f"{keys.record(job)}:leases"
            held = set(rig.store.zrange(leases, 0, -1))
            eventually(lambda: not rig.store.zcount(leases, 1000 * rig.store.time()[0], "+inf"))
            announce(celery, job, 20)
            while held & set(rig.store.zrange(leases, 0, -1)):
                Runner(store, celery).advance(job)
        return job  # and the pool goes on with the steps that it was stopped in

    job = workload.succeeded(rig.api, until_caught(attempt))
    announce(celery, job, 3)
    wait_until_idle(rig)
    assert workload.rows(rig.api, job) == calm.rows
    assert rig.api.summary(job) == calm.summary
    assert rig.total("job/done") == len(rig.api.get("/jobs?status=successful").json()["jobs"])
    assert not rig.keys_of("scratch/")


def test_a_job_that_was_stored_but_never_queued_is_found(rig, calm):
    wait_until_idle(rig)
    rig.store.execute_command("ACL SETUSER default -lpush")
    try:
        job = sweep(rig, calm.dataset)
        rig.kill("gateway")
        assert rig.field(job, "state") == "waiting"
    finally:
        rig.store.execute_command("ACL SETUSER default +lpush")
    assert workload.rows(rig.api, workload.succeeded(rig.api, job)) == calm.rows


def test_a_step_that_always_raises_fails_the_job_with_the_cause(rig):
    dataset = rig.api.upload(workload.city_file(5))
    rig.api.ended(f"/datasets/{dataset}")
    assert rig.store.set(keys.piece(dataset, "ground/0/slices"), "not JSON J", xx=True)
    job = rig.api.ended(f"/jobs/{sweep(rig, dataset)}")
    assert job["status"] == "failed"
    assert "failed 4 times. The last cause was JSONDecodeError" in job["message"]
    assert rig.api.get(f"/jobs/{job['jobID']}/results").json()["detail"] == job["message"]


def test_cancelling_frees_the_workers_and_the_memory(rig, calm):
    magnitudes = {"start": 6, "stop": 8, "count": 30}
    job = rig.api.submit(
        "fragility", dataset=calm.dataset, method="youd2001", pga_g=0.3, magnitude=magnitudes
    )
    eventually(lambda: rig.keys_of(f"{job}:scratch/draws"))
    assert rig.api.delete(f"/jobs/{job}").json()["status"] == "dismissed"
    wait_until_idle(rig)
    assert rig.keys_of(job) == [keys.record(job)]


def test_cancelling_stops_even_a_step_that_would_run_for_minutes(rig):
    log = [{"tests": [{"depth_m": 1 + n / 10, "n_value": 5} for n in range(100)]}]
    inputs = {"pga_g": {"start": 0.1, "stop": 0.5, "count": 10_000}, "draws": 10_000}
    job = rig.api.submit("fragility", boreholes=log, method="youd2001", **inputs)
    pool = eventually(lambda: rig.tries(job, stage=2) and rig.processes("pool"))
    began = [each.cpu_times().user for each in pool]
    # By then it has read its last piece, which is where other steps notice.
    eventually(lambda: sum(each.cpu_times().user for each in pool) > sum(began) + 0.5)
    rig.api.delete(f"/jobs/{job}")
    wait_until_idle(rig)
    assert rig.api.run("screening", **SMALL)


def test_a_dataset_deleted_under_a_running_job_goes_only_with_the_job(rig, calm):
    def attempt():
        dataset = rig.api.upload(workload.city_file())
        with rig.caught(job := sweep(rig, dataset), workload.SWEEPING):
            assert rig.api.delete(f"/datasets/{dataset}").status_code == 204
        return dataset, job

    dataset, job = until_caught(attempt)
    assert rig.api.get(f"/datasets/{dataset}").status_code == 404
    assert rig.api.execute("screening", dataset=dataset, **workload.SWEEP).status_code == 422
    assert workload.rows(rig.api, workload.succeeded(rig.api, job)) == calm.rows
    assert len(rig.api.table(job, "slices", scenario=0, borehole_id="EX-0001")) >= 20
    rig.api.delete(f"/jobs/{job}")
    assert not rig.keys_of(dataset)


def test_a_dataset_deleted_while_it_imports_leaves_nothing(rig):
    def attempt():
        with rig.caught(dataset := rig.api.upload(workload.city_file()), workload.READING):
            rig.api.delete(f"/datasets/{dataset}")
        return dataset

    dataset = until_caught(attempt)
    wait_until_idle(rig)
    assert not rig.keys_of(dataset)


def test_a_resent_submission_makes_one_job_and_a_resent_upload_one_dataset(rig):
    once, api = {"Idempotency-Key": "the same"}, rig.api
    wait_until_idle(rig)
    before = set(rig.keys_of("work:" + "?" * 32))

    def send(_):
        upload = api.post("/datasets", content=workload.city_file(5)[1], headers=once)
        return upload.json()["id"], api.execute("screening", once, **SMALL).json()["jobID"]

    with ThreadPoolExecutor(8) as clients:
        [(dataset, job)] = set(clients.map(send, range(8)))
    inline = api.ended(f"/jobs/{job}")["datasets"]["dataset"]
    made = {key.split(":")[3] for key in set(rig.keys_of("work:")) - before}
    assert made == {dataset, job, inline}
    assert api.execute("screening", once, **SMALL | {"pga_g": 0.4}).status_code == 422
    assert api.post("/datasets", content=b"other", headers=once).status_code == 422


@pytest.mark.parametrize("share", [0.9, 1.5])
def test_a_full_store_refuses_new_work_and_keeps_old_results(rig, calm, share):
    doomed = rig.api.run("screening", **SMALL)
    wait_until_idle(rig)
    usual, memory = rig.store.config_get("maxmemory")["maxmemory"], rig.store.info("memory")
    rig.store.config_set("maxmemory", int(memory["used_memory"] / share))
    try:
        with Api(rig.url) as api:
            for reply in (
                api.post("/datasets", content=workload.city_file(5)[1]),
                api.execute("screening", dataset=calm.dataset, **workload.SWEEP),
            ):
                assert (reply.status_code, reply.json()["limit"]) == (503, "max_memory_share")
            assert workload.rows(api, calm.job) == calm.rows
            assert api.delete(f"/jobs/{doomed}").status_code == 200
    finally:
        rig.store.config_set("maxmemory", usual)
    assert rig.store.info("stats")["evicted_keys"] == 0
    assert rig.api.run("screening", **SMALL)


@pytest.mark.parametrize("fault", ["hung", "down"])
def test_without_the_store_every_answer_is_503_with_retry_after(rig, calm, outsider, fault):
    [store] = rig.processes("store")
    calls = [
        lambda: api.get("/ready"),
        lambda: api.get(f"/jobs/{calm.job}"),
        lambda: api.get(f"/jobs/{calm.job}/results/boreholes"),
        lambda: api.post("/datasets", content=workload.city_file(5)[1]),
        lambda: api.execute("screening", **SMALL),
    ]
    with Api(rig.url) as api, frozen([psutil.Process(rig.process.pid), store]):
        if fault == "down":
            store.kill()
            eventually(lambda: is_gone(store))
        with ThreadPoolExecutor(8) as clients:
            metrics = clients.submit(api.get, "/metrics")
            queued = clients.submit(announce, outsider[1], calm.job)
            replies = list(clients.map(lambda call: call(), calls))
        assert {(each.status_code, each.headers["Retry-After"]) for each in replies} == {(503, "5")}
        assert "sandboil_redis_up 0.0" in metrics.result().text
        assert queued.result() is None
        assert api.get("/health").status_code == 200
    assert workload.rows(rig.api, calm.job) == calm.rows
    assert rig.api.run("screening", **SMALL)


def test_work_waits_for_a_bulk_store_that_is_down_and_uses_up_no_try(rig, calm, s3):
    s3.stop()
    try:
        job = sweep(rig, calm.dataset)
        with Api(rig.url) as api:
            reply = api.get(f"/jobs/{calm.job}/results/boreholes")
        assert reply.status_code == 503
        assert "bulk store does not answer" in reply.json()["detail"]
        eventually(lambda: "bulk store does not answer" in rig.field(job, "message"))
        eventually(lambda: rig.store.hget(f"{keys.record(job)}:tries", 0) == "0")
    finally:
        s3.start()
    assert workload.rows(rig.api, workload.succeeded(rig.api, job)) == calm.rows


def test_a_store_that_would_evict_is_noticed(rig, outsider):
    assert outsider[0].risks() == []
    rig.store.config_set("maxmemory-policy", "allkeys-lru")
    risks = outsider[0].risks()
    rig.store.config_set("maxmemory-policy", "noeviction")
    assert ["noeviction" in risk for risk in risks] == [True]


def test_an_upload_that_breaks_off_is_removed_at_once(rig):
    with half_an_upload(rig) as pieces:
        pass
    eventually(lambda: not rig.store.exists(*pieces))


# The last two expire everything, the undisturbed run too.
def test_expiry_spares_a_running_job_and_its_dataset(rig, calm):
    def attempt():
        with rig.caught(job := sweep(rig, calm.dataset), workload.SWEEPING):
            pass_time(rig.store, WEEK + 60)
            eventually(lambda: not rig.keys_of(calm.job))
        return job

    job = workload.succeeded(rig.api, until_caught(attempt))
    assert workload.rows(rig.api, job) == calm.rows


def test_expiry_leaves_no_key_behind(rig, calm):
    api = rig.api
    with half_an_upload(rig):
        rig.kill("gateway")
    workload.slices(api, workload.succeeded(api, sweep(rig, calm.dataset)))
    api.delete(f"/jobs/{sweep(rig, calm.dataset)}")
    assert api.ended(f"/jobs/{sweep(rig, api.upload(('bad.csv', b'?')))}")["status"] == "failed"
    # Each of these expires in the same millisecond as its dataset, and must not prolong it.
    jobs = [api.run("screening", dataset=api.upload(workload.city_file(5)), **workload.SWEEP)
            for _ in range(6)]  # fmt: skip
    api.execute("screening", {"Idempotency-Key": "a"}, **SMALL)
    wait_until_idle(rig)

    pass_time(rig.store, WEEK - 3600)
    eventually(lambda: not rig.keys_of(":file") and not rig.keys_of("upload/"))
    assert all(api.get(f"/jobs/{job}").status_code == 200 for job in jobs)
    pass_time(rig.store, 3600)
    names = ("totals", "workers", "sweeping", "bulk", "listing")
    lasting = {keys.PREFIX + name for name in names}
    eventually(lambda: set(rig.store.keys()) - set(rig.keys_of("_kombu.binding")) <= lasting)
    rig.assert_no_blob_is_left_behind()
    assert not rig.blobs()
    assert f'"job_id": "{jobs[0]}", "retention_seconds"' in rig.log.read_text()
