"""The default limits, tried under a cap on each process's memory and CPU time."""

import socket
import threading
from contextlib import suppress

import psutil
import pytest

from tests.faults.rig import Rig, frozen, is_gone
from tests.faults.workload import city_file
from tests.library.readers.survey.made_up import zipped
from tests.security import bombs
from tests.security.bombs import HEADER, LOG, MIB
from tests.service.stack import Api, eventually

MEMORY_MIB, CPU_SECONDS = 3 * 1024, 40
SHAKING = {"method": "jra2017", "pga_g": 0.3}


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits") / "data"
    with Rig(
        folder, "--workers", 1, max_tries=1, lease_seconds=15, client_timeout_seconds=5
    ) as running:
        yield running


@pytest.fixture
def api(rig):
    """A process that passes a cap is killed, which fails the test."""
    capped = [*rig.processes("pool"), *eventually(rig.processes("gateway")[0].children)]
    began = {each: sum(each.cpu_times()[:2]) for each in capped}
    peaks, ended = dict.fromkeys(capped, (0, 0)), threading.Event()

    # Not RLIMIT_AS or RLIMIT_DATA: the allocators reserve gigabytes that they never touch.
    def watch():
        while not ended.wait(0.05):
            for each in capped:
                with suppress(psutil.NoSuchProcess):
                    mebibytes = max(peaks[each][0], each.memory_info().rss // MIB)
                    peaks[each] = mebibytes, round(sum(each.cpu_times()[:2]) - began[each], 1)
                    if mebibytes > MEMORY_MIB or peaks[each][1] > CPU_SECONDS:
                        each.kill()

    (watcher := threading.Thread(target=watch)).start()
    with Api(rig.url) as client:
        client.timeout = 200
        yield client
    ended.set()
    watcher.join()
    print("MiB and CPU seconds:", *peaks.values())
    assert not any(map(is_gone, capped))


@pytest.fixture(scope="module")
def dataset(rig):
    return rig.api.ended(f"/datasets/{rig.api.upload(city_file())}")["id"]


def refusal(reply):
    return reply.status_code, reply.json().get("limit")


def span(count):
    return {"start": 0.1, "stop": 0.5, "count": count}


def connection(rig):
    return socket.create_connection(("127.0.0.1", int(rig.url.rpartition(":")[2])), timeout=90)


FILES = {
    "declared size": (
        lambda: bombs.claiming(zipped(dict.fromkeys("abc", LOG)), 4 * 10**9),
        "max_unpacked_bytes",
    ),
    "understated size": (
        lambda: bombs.claiming(bombs.packed("a.csv", LOG, b"0", 100), 99),
        "damaged",
    ),
    "overlapping members": (
        lambda: bombs.repeated(bombs.packed("a.csv", LOG, b"0", 10), 1000),
        "max_unpacked_bytes",
    ),
    "many members": (lambda: bombs.repeated(zipped({"a": b""}), 2_500_000), "max_files"),
    "deep member": (lambda: zipped({"a/" * 30_000 + "BED0001.XML": b"<a/>"}), "A path in"),
    "deep nesting": (lambda: bombs.nested(zipped({"a.csv": LOG}), 50), "nested more than"),
    "wide nesting": (
        lambda: bombs.nested(bombs.packed("a.csv", LOG, b"0", 15), 3, copies=16),
        "max_unpacked_bytes",
    ),
    "one line": (lambda: bombs.packed("a.csv", LOG, b"0", 40), "a line of megabytes"),
    "blank lines": (lambda: bombs.packed("a.csv", HEADER, b"\n", 15), "no rows"),
    "swollen workbook": (bombs.swollen_workbook, "is read up to"),
    "far cell": (lambda: zipped(bombs.workbook_parts(XFD1048576=1)), "cells"),
    "echoing workbook": (bombs.echoing_workbook, "bytes of text"),
    "parquet rows": (lambda: bombs.parquet(5_000_000, "A", groups=8), "cells"),
    "parquet text": (lambda: bombs.parquet(100_000, "x" * 100_000), "unpacks to"),
    "deep json": (lambda: b'[{"tests":' + b"[" * MIB, "nested"),
    "wide json": (
        lambda: bombs.packed("a.json", b'[{"depth_m":1,"n_value":1}', b",{}", 100, b"]"),
        "too many values",
    ),
    "wide xml": (
        lambda: bombs.packed("a.xml", '<ボーリング情報 DTD_version="3.00">'.encode(), b"<a/>", 100),
        "more than any log",
    ),
    "long ags": (
        lambda: bombs.packed("a.ags", b'"GROUP","ISPT"\n"HEADING"\n', b'"DATA"\n', 20),
        "AGS file has over",
    ),
    "entities": (bombs.laughs, "no test"),
    "many boreholes": (
        lambda: HEADER + b"".join(b"%d,2,5\n" % n for n in range(1_000_001)),
        "max_boreholes",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_swells_is_refused_with_its_cause(rig, api, name):
    make, cause = FILES[name]
    found = api.ended(f"/datasets/{api.upload(('upload', make()))}")
    assert found["status"] == "failed"
    assert cause in found["message"]
    assert not rig.keys_of(f"{found['id']}:scratch")


def test_one_borehole_with_a_million_tests_is_screened_but_not_drawn(api):
    dataset = api.upload(("deep.csv", bombs.one_deep_borehole(10**6)))
    assert api.table(api.run("screening", dataset=dataset, **SHAKING))["status"].item() == "ok"
    job = api.ended(f"/jobs/{api.submit('fragility', dataset=dataset, **SHAKING)}")
    assert "which allows 50 draws" in job["message"]


@pytest.mark.parametrize(
    ("path", "size", "limit"),
    [
        ("/datasets", 2**30 + 1, "max_upload_bytes"),
        ("/processes/screening/execution", 16 * MIB + 1, "max_json_bytes"),
    ],
)
def test_a_body_that_is_too_long_is_refused_before_it_is_sent(rig, api, path, size, limit):
    with connection(rig) as client, client.makefile("rb") as stream:
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n\r\n"
        client.sendall(head.encode())
        assert stream.readline().split()[1] == b"413"
        assert any(limit.encode() in line for line in stream)


def test_a_body_of_unstated_length_is_cut_off_at_the_limit(api):
    reply = api.post("/processes/screening/execution", content=iter([b" " * MIB] * 16 + [b"{}"]))
    assert refusal(reply) == (413, "max_json_bytes")


def test_a_client_that_falls_silent_is_dropped(rig, api):
    starts = [
        b"GET /jobs HT",
        b"POST /datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\na",
    ]
    with connection(rig) as one, connection(rig) as other:
        for client, start in zip((one, other), starts, strict=True):
            client.sendall(start)
        with suppress(ConnectionResetError):
            assert one.recv(99) == b""
        assert other.recv(99).startswith(b"HTTP/1.1 400")


BODIES = {
    "deep": ("screening", b"", b"[", b"", 400),
    "empty boreholes": ("screening", b'"boreholes":[', b"{},", b"{}]", 422),
    "empty tests": ("screening", b'"boreholes":[{"tests":[', b"{},", b"{}]}]", 422),
    "good tests": (
        "borehole",
        b'"borehole":{"tests":[',
        b'{"depth_m":1,"n_value":1},',
        b'{"depth_m":1,"n_value":1}]}',
        422,
    ),
    "long list": ("screening", b'"dataset":"a","pga_scale":[', b"1,", b"1]", 422),
    "long number": ("screening", b'"magnitude":', b"9", b"", 400),
    "long word": ("screening", b'"motion":"', b"x", b'"', 422),
}


@pytest.mark.parametrize("name", BODIES)
def test_the_largest_json_body_gets_a_short_answer(api, name):
    process, head, filler, tail, status = BODIES[name]
    head = b'{"inputs":{"method":"jra2017","pga_g":0.3,' + head if head else b""
    body = head + filler * ((16 * MIB - 200) // len(filler)) + tail + b"}}"
    reply = api.post(f"/processes/{process}/execution", content=body)
    assert reply.status_code == status
    assert len(reply.content) < MIB


@pytest.mark.parametrize(
    ("process", "inputs", "limit"),
    [
        ("screening", {"pga_g": span(10_001)}, "max_scenarios"),
        ("screening", {"pga_g": span(10**9), "pga_scale": span(10**9)}, "max_scenarios"),
        ("screening", {"pga_g": span(10**30)}, None),
        ("screening", {"pga_g": span(10_000)}, "max_result_rows"),
        ("fragility", {"pga_g": span(4), "draws": 10_000}, "max_draws"),
        ("fragility", {"draws": 10**12}, None),
    ],
)
def test_a_job_that_is_too_large_is_refused_at_once(api, dataset, process, inputs, limit):
    assert refusal(api.execute(process, dataset=dataset, **SHAKING | inputs)) == (422, limit)


def test_a_calculator_answers_so_many_rows_at_once_and_so_many_as_a_job(api):
    def ask(count, headers=None):
        return api.execute("strength-curve", headers, rl20=span(count), cycles=15)

    assert len(ask(10_000).json()["rows"]) == 10_000
    assert refusal(ask(10_001)) == (422, "max_sync_rows")
    assert refusal(ask(50_000_001, {"Prefer": "respond-async"})) == (422, "max_result_rows")


def test_a_map_of_too_many_cells_fails_before_they_are_made(api, dataset):
    job = api.submit("hazard-map", dataset=dataset, grid_m=5, max_distance_m=20_000, **SHAKING)
    assert "max_map_cells" in api.ended(f"/jobs/{job}")["message"]


def test_the_101st_unfinished_job_must_wait(rig, api, dataset):
    with frozen(rig.processes("pool")):
        jobs = [api.submit("screening", dataset=dataset, **SHAKING) for _ in range(100)]
        reply = api.execute("screening", dataset=dataset, **SHAKING)
        assert refusal(reply) == (429, "max_unfinished_jobs")
        assert reply.headers["Retry-After"]
        for job in jobs:
            api.delete(f"/jobs/{job}")
    assert api.run("screening", dataset=dataset, **SHAKING)
