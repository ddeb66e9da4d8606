"""The commands of the Compose file and the manifests, against redis-server over TCP."""

import json
import secrets
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import redis
from prometheus_client.parser import text_string_to_metric_families

from tests.deploy.files import compose_roles, kubernetes_roles
from tests.deploy.machines import Machine, free_ports
from tests.faults.rig import PatientApi
from tests.faults.workload import SWEEP, city_file, succeeded
from tests.service.stack import Api, Serve, eventually, sandboil

PASSWORD, KEY = secrets.token_hex(16), secrets.token_hex(16)
COMPOSE, KUBERNETES = (
    roles(PASSWORD, f"test:{KEY}") for roles in (compose_roles, kubernetes_roles)
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The Compose file's three services, and the manifests' worker as a second one."""
    folder, ports = tmp_path_factory.mktemp("site"), free_ports()
    with ExitStack() as stack:
        machines = {}
        for name, role in (COMPOSE | {"pod": KUBERNETES["worker"]}).items():
            machines[name] = Machine(name, role, folder / name, ports)
            stack.callback(machines[name].kill)
        for machine in machines.values():
            machine.wait_until_healthy()
        api = stack.enter_context(PatientApi(f"http://127.0.0.1:{ports['8000']}", KEY))
        eventually(lambda: api.get("/ready").json()["worker_slots"] == 4)
        yield SimpleNamespace(**machines, api=api, redis_port=int(ports["6379"]))


@pytest.fixture(scope="module")
def job(site):
    dataset = site.api.upload(city_file(300))
    reply = site.api.execute("screening", {"X-Request-ID": "trace-1"}, dataset=dataset, **SWEEP)
    return succeeded(site.api, reply.json()["jobID"])


def lines(*machines):
    text = "".join(each.log.read_text().rpartition("\n")[0] + "\n" for each in machines)
    return [json.loads(line) for line in text.splitlines() if line]


@pytest.mark.parametrize("name", ["gateway", "redis"])
def test_the_manifests_run_what_the_compose_file_runs(name):
    assert KUBERNETES[name].command == COMPOSE[name].command
    given = json.loads(json.dumps(KUBERNETES[name].environment).replace("@sandboil-", "@"))
    assert COMPOSE[name].environment.items() <= given.items()
    assert KUBERNETES[name].probe in (COMPOSE[name].probe, "/health")


def test_a_job_gives_the_bytes_of_the_command_line(site, job, tmp_path):
    (path := tmp_path / "city.csv").write_bytes(city_file(300)[1])
    options = ["--method", "jra2017,youd2001", "--pga", "0.2,0.3", "--magnitude", "6.5,7,7.5,8"]
    sandboil("screen", path, *options, "-o", tmp_path / "local.csv")
    assert site.api.download(job) == (tmp_path / "local.csv").read_bytes()


def test_a_large_upload_reaches_the_workers_through_the_bulk_folder(site):
    dataset = site.api.ended(f"/datasets/{site.api.upload(city_file())}")
    assert dataset["boreholes"] == 6000
    bulk = site.gateway.folder.with_name("bulk")
    assert any(bulk.iterdir())
    site.api.delete(f"/datasets/{dataset['id']}")
    eventually(lambda: not any(bulk.iterdir()))


def test_redis_and_the_gateway_let_no_stranger_in(site):
    with (
        redis.Redis("127.0.0.1", site.redis_port) as store,
        pytest.raises(redis.AuthenticationError),
    ):
        store.ping()
    with Api(site.api.base_url) as stranger:
        assert stranger.get("/jobs").status_code == 401


def test_logs_are_json_and_follow_a_request_into_the_workers(site, job):
    def traced(*machines):
        return [each for each in lines(*machines) if each.get("request_id") == "trace-1"]

    [request] = traced(site.gateway)
    assert (request["job_id"], request["method"], request["status"]) == (job, "POST", 201)
    [ending] = eventually(lambda: traced(site.worker, site.pod))
    assert (ending["job_id"], ending["message"]) == (job, "The job has ended: Done")
    everything = json.dumps(lines(site.gateway, site.worker, site.pod))
    assert PASSWORD not in everything
    assert KEY not in everything
    assert "Set " not in everything  # no advice on how Redis is set up


def test_metrics_count_jobs_and_the_requests_of_all_processes(site, job):
    for _ in range(20):
        site.api.get("/conformance", headers={"Connection": "close"})
    found = {
        (sample.name.removeprefix("sandboil_"), *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(site.api.get("/metrics").text)
        for sample in family.samples
    }
    assert found["http_request_duration_seconds_count", "/conformance", "200", "GET"] == 20
    assert found["jobs_finished_total", "done", "job"] == 1
    assert found["job_seconds_total", "job"] > 0
    assert found["jobs", "job", "running"] == found["queue_depth",] == 0
    assert found["redis_max_bytes",] == 4 * 2**30


def test_work_waits_for_workers_and_outlives_a_kill_of_redis(site, job):
    calm, dataset = site.api.download(job), site.api.get(f"/jobs/{job}").json()["datasets"]
    for worker in (site.worker, site.pod):
        worker.process.terminate()
    assert [worker.process.wait(90) for worker in (site.worker, site.pod)] == [0, 0]
    waiting = site.api.submit("screening", **dataset, **SWEEP)
    site.redis.kill()
    assert not site.redis.is_healthy()
    site.redis.start()
    site.redis.wait_until_healthy()
    assert "sandboil_queue_depth 1.0" in site.api.get("/metrics").text

    # `serve` takes the workers' place, and finds the same data under the same name and a new key.
    url, folder = (
        site.worker.environment["SANDBOIL_REDIS_URL"],
        site.redis.folder.with_name("serve"),
    )
    with Serve(folder, redis_url=url, api_keys="test:new") as server, Api(server.url, "new") as api:
        assert api.download(succeeded(api, waiting)) == api.download(job) == calm
    assert not folder.exists()


def test_a_wrong_password_is_a_clear_error_that_does_not_show_it(site):
    url = f"redis://:mistaken@127.0.0.1:{site.redis_port}/0"
    done = sandboil("serve", "--port", 0, check=False, redis_url=url)
    assert done.returncode == 1
    assert "SANDBOIL_REDIS_URL" in done.stderr
    assert "mistaken" not in done.stderr
