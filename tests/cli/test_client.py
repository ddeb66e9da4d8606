import socket

import numpy as np
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil_cli import Client, ServerError


@pytest.fixture
def client(server):
    with Client(server.url) as opened:
        yield opened


def test_results_come_back_as_the_library_s_frames(client, city):
    inputs, seen = {"method": "jra2017", "pga_g": np.array([0.2, 0.3])}, []
    job = client.submit("screening", dataset=client.upload(city), **inputs)
    client.wait(job, progress=lambda done, doing: seen.append(done))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    local = sandboil.screen(city, **inputs)
    assert_frame_equal(client.table(job), local.boreholes, check_exact=True)
    filters = {"scenario": 1, "bbox": (135, 37, 135.02, 37.02)}
    assert_frame_equal(client.table(job, "slices", **filters), local.table("slices", **filters))


def test_a_geotiff_is_saved_with_its_style_as_the_library_saves_it(client, city, tmp_path):
    inputs = {"method": "jra2017", "pga_g": [0.2, 0.3]}
    job = client.submit("hazard-map", title="Two levels", dataset=client.upload(city), **inputs)
    assert client.wait(job)["title"] == "Two levels"
    for side in ("served", "local"):
        (tmp_path / side).mkdir()
    client.download(job, tmp_path / "served/map.tif", "cells")
    sandboil.hazard_map(city, **inputs).write(tmp_path / "local/map.tif")
    served, local = (
        {each.name: each.read_bytes() for each in (tmp_path / side).iterdir()}
        for side in ("served", "local")
    )
    assert len(served) == 2
    assert served == local


def test_refusals_and_failures_carry_their_cause(client, tmp_path):
    with pytest.raises(ServerError, match="method") as refused:
        client.submit("screening", dataset="x")
    assert (refused.value.status, refused.value.problem["errors"][0]["field"]) == (
        422,
        "inputs.method",
    )
    (path := tmp_path / "bad.csv").write_text("a,b\n1,2\n")
    with pytest.raises(ServerError, match="Nothing usable"):
        client.wait_for_dataset(client.upload(path))


def test_waiting_can_time_out_and_the_job_be_cancelled(client, city):
    inputs = {"method": "konno", "pga_g": 0.3, "draws": 10_000, "magnitude": [6, 7, 8, 9]}
    job = client.submit("fragility", dataset=client.upload(city), **inputs)
    with pytest.raises(TimeoutError):
        client.wait(job, timeout_s=0)
    client.cancel(job)
    with pytest.raises(ServerError, match="Dismissed"):
        client.wait(job)


def test_calls_to_this_machine_pass_an_office_proxy_by(server, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        proxy.setblocking(False)
        for name in ("http_proxy", "all_proxy", "HTTP_PROXY", "ALL_PROXY"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        for url in (server.url, server.url.replace("127.0.0.1", "localhost")):
            with Client(url) as client:
                assert isinstance(client.jobs("failed"), list)
        with pytest.raises(BlockingIOError):
            proxy.accept()
