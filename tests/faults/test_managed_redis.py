"""Redis as a cloud offers it: one address for two servers, URL options, and no INFO."""

import subprocess
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from urllib.parse import quote

import pytest
import redis

from tests.faults import workload
from tests.faults.rig import answers
from tests.outside import program
from tests.service.stack import Api, Serve, eventually, free_port

PASSWORD = "made/up;p@ss"
OPTIONS = "db=7&socket_timeout=20&client_name=sandboil&health_check_interval=5&decode_responses=1"


@contextmanager
def redis_server(folder, port):
    folder.mkdir()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    command += ["--unixsocket", "admin", "--logfile", "log", "--repl-diskless-sync-delay", "0"]
    command += ["--user", "app", "on", f">{PASSWORD}", "~*", "&*", "+@all", "-@dangerous"]
    with (
        subprocess.Popen(command, cwd=folder) as process,
        redis.Redis(unix_socket_path=str(folder / "admin"), db=7) as admin,
    ):
        try:
            eventually(lambda: (folder / "admin").exists() and answers(admin))
            yield admin
        finally:
            process.kill()


def follow(replica, port):
    replica.replicaof("127.0.0.1", port)
    eventually(lambda: replica.info("replication")["master_link_status"] == "up")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("m")
    with ExitStack() as stack:
        primary = stack.enter_context(redis_server(folder / "a", port := free_port()))
        replica = stack.enter_context(redis_server(folder / "b", free_port()))
        follow(replica, port)
        url = f"redis://app:{quote(PASSWORD, safe='')}@127.0.0.1:{port}?{OPTIONS}"
        server = stack.enter_context(Serve(folder / "serve", "--workers", 1, redis_url=url))
        api = stack.enter_context(Api(server.url))
        yield SimpleNamespace(api=api, log=server.log, primary=primary, replica=replica, port=port)


def screened(api):
    job = api.run("screening", dataset=api.upload(workload.city_file(5)), **workload.SWEEP)
    return job, workload.rows(api, job)


def test_url_options_and_an_acl_without_info_do_no_harm(site):
    screened(site.api)
    assert set(site.primary.info("keyspace")) == {"db7"}
    assert "sandboil_redis_up 1.0" in site.api.get("/metrics").text
    assert "does not allow INFO" in site.log.read_text()
    assert "Traceback" not in site.log.read_text()


def test_after_a_failover_the_gateway_and_the_workers_find_the_new_primary(site):
    api, old, new = site.api, site.primary, site.replica
    job, rows = screened(api)
    offset = old.info("replication")["master_repl_offset"]
    eventually(lambda: new.info("replication")["master_repl_offset"] >= offset)
    new.replicaof("no", "one")
    follow(old, new.config_get("port")["port"])
    refused = api.post("/datasets", content=b"some")
    assert refused.status_code == 503
    assert "read-only replica" in refused.json()["detail"]
    assert workload.rows(api, job) == rows

    # The address moves, and open connections stay where they are.
    old.config_set("port", free_port())
    new.config_set("port", site.port)
    follow(old, site.port)
    assert screened(api)[1] == rows
    failed_to_queue = site.log.read_text().count("Could not queue")
    assert screened(api)[1] == rows
    assert site.log.read_text().count("Could not queue") == failed_to_queue
