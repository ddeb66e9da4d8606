"""A gateway of one process, with callers that stall and a temporary folder that is cleaned."""

import select
import shutil
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest

from tests.service.stack import eventually, stalled


def head_of(client):
    return client.recv(1000, socket.MSG_PEEK).decode("latin-1")


def gateway_processes(server):
    """The master, then those that answer."""
    return [each for each in server.family() if "sandboil_gateway.server" in each.cmdline()]


@pytest.mark.parametrize("connection", ["keep-alive", "close"])
def test_polls_are_answered_while_forty_downloads_stall(lone, large_job, connection):
    api, path = lone.api, f"/jobs/{large_job}/results/rows"
    small = api.run("post-cyclic", ru=0.5, soil="dl_silt")
    with ExitStack() as stack:
        request = f"GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: {connection}\r\n\r\n"
        # The last test's downloads may still hold their places for a moment.
        for _ in range(8):
            eventually(lambda: head_of(stalled(stack, lone, request))[9:12] == "200", 30)
        heads = [head_of(each) for each in [stalled(stack, lone, request) for _ in range(32)]]
        assert {(head[9:12], "Retry-After" in head) for head in heads} == {("503", True)}
        # A starved poll would wait for a minute or more.
        for poll in ("/health", f"/jobs/{large_job}", f"/jobs/{small}/results/rows", "/dashboard"):
            assert api.get(poll, timeout=20).status_code == 200
    eventually(lambda: api.head(path).status_code == 200)


def test_polls_are_answered_while_forty_uploads_stall(lone):
    request = "POST /datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\na"
    large = {"content": b"a" * 2**19}
    with ExitStack() as stack:
        clients = [stalled(stack, lone, request) for _ in range(40)]
        eventually(lambda: len(select.select(clients, [], [], 0)[0]) >= 24)
        assert {head_of(each)[9:12] for each in select.select(clients, [], [], 0)[0]} == {"503"}
        assert lone.api.get("/health", timeout=30).status_code == 200
        assert lone.api.post("/datasets", **large).json()["type"].endswith("busy")
    eventually(lambda: lone.api.post("/datasets", **large).status_code == 201)


def test_the_metrics_need_no_temporary_folder_and_outlast_a_process(lone, city):
    def counted():
        series = '_count{method="GET",route="/conformance",status="200"} '
        lines = lone.api.get("/metrics").text.splitlines()
        return sum(float(line.partition(series)[2] or 0) for line in lines)

    job = lone.api.run("screening", dataset=lone.api.upload(city), method="jra2017", pga_g=0.3)
    lone.api.get("/conformance")
    before, (master, process) = counted(), gateway_processes(lone)
    # A mapped file that is cut short, or has no room to grow, is what kills a process.
    assert [each for each in process.memory_maps() if str(lone.temporary) in each.path] == []
    shutil.rmtree(lone.temporary)
    process.kill()
    eventually(lambda: not process.is_running())
    assert lone.api.get("/conformance").status_code == 200
    assert counted() == before + 1 > 1
    assert lone.api.download(job, f="gpkg").startswith(b"SQLite")
    assert gateway_processes(lone)[0] == master


def test_a_refused_upload_hears_why_and_is_told_that_its_connection_ends(lone):
    """A caller that sent its next request on that connection would get no reply."""
    with closing(HTTPConnection(lone.url.removeprefix("http://"), timeout=60)) as caller:
        caller.request("POST", "/datasets?colour=red", bytes(12 * 2**20))
        with caller.getresponse() as reply:
            assert (reply.status, reply.headers["Connection"]) == (422, "close")
