"""Behind a real nginx: with the shipped configuration, and with a plain `proxy_pass`."""

import socket
import subprocess
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import httpx
import pytest

from sandboil_cli import Client, ServerError
from tests.dashboard.browser import chromium
from tests.outside import ROOT, program
from tests.service.stack import Api, eventually, free_port

# With no file to buffer in, nginx treats a small download as it does one of over a gigabyte.
FRAME = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off; proxy_max_temp_file_size 0;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t;
    uwsgi_temp_path t; scgi_temp_path t;
    server {{ listen 127.0.0.1:{plain}; location / {{ proxy_pass {gateway}; }} }}
    server {{ listen 127.0.0.1:{shipped}; {included} }}
}}
"""


@pytest.fixture(scope="module")
def nginx(lone, tmp_path_factory):
    folder, ports = tmp_path_factory.mktemp("nginx"), {"plain": free_port(), "shipped": free_port()}
    included = (ROOT / "deploy/nginx.conf").read_text().replace("http://127.0.0.1:8000", lone.url)
    (folder / "nginx.conf").write_text(FRAME.format(**ports, gateway=lone.url, included=included))
    command = [program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]

    def listens():
        assert process.poll() is None, (folder / "error.log").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", ports["shipped"])):
            return True

    with subprocess.Popen(command) as process:
        try:
            eventually(listens)
            yield SimpleNamespace(
                plain=f"http://127.0.0.1:{ports['plain']}",
                shipped=f"http://127.0.0.1:{ports['shipped']}/sandboil",
            )
        finally:
            process.kill()


def curl(url, *options):
    command = [program("curl"), "--silent", "--fail", "--noproxy", "*", *options, url]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def test_no_caller_takes_a_broken_download_for_a_whole_one(lone, nginx, large_job):
    """The job is dismissed in mid-download, which buffers must not already have taken whole."""
    path = f"/jobs/{large_job}/results/rows?f=json"
    with ExitStack() as stack:
        callers = {
            (url, version): stack.enter_context(curl(url + path, version))
            for url in (lone.url, nginx.plain, nginx.shipped)
            for version in ("--http1.0", "--http1.1")
        }
        ours = stack.enter_context(Client(nginx.plain)).stream(large_job, "rows", "json")
        assert next(ours)
        assert all(caller.stdout.read(1000) for caller in callers.values())
        lone.api.delete(f"/jobs/{large_job}")
        for way, caller in callers.items():
            assert caller.stdout.read().count(b"}") < 990_000, way
            assert caller.wait() == 18, way  # curl's "partial file"
        with pytest.raises(ServerError, match="broke off"):
            list(ours)


@pytest.mark.parametrize("f", ["csv", "gpkg"])
def test_a_whole_download_has_its_length_stated_for_http_1_0(lone, nginx, city, f):
    job = lone.api.run("screening", dataset=lone.api.upload(city), method="jra2017", pga_g=0.3)
    with Api(nginx.plain) as api:
        reply = api.get(f"/jobs/{job}/results/slices", params={"f": f})
    direct = lone.api.download(job, "slices", f=f)
    assert int(reply.headers["Content-Length"]) == len(reply.content) == len(direct) > 2**19
    assert f == "gpkg" or reply.content == direct


def test_the_client_and_the_links_work_under_a_prefix(nginx, city, tmp_path):
    (large := tmp_path / "padded.csv").write_bytes(city.read_bytes() + b"\n" * 2**21)
    with Client(nginx.shipped) as client:
        job = client.submit("screening", dataset=client.upload(large), method="jra2017", pga_g=0.3)
        links = client.wait(job)["links"]
        assert len(client.table(job)) == 300
    for link in links:
        assert link["href"].startswith(f"{nginx.shipped}/")
        assert httpx.get(link["href"], trust_env=False).status_code == 200


def test_swagger_tries_a_request_out_under_a_prefix(nginx):
    with chromium() as browser:
        page = browser.new_page()
        page.goto(f"{nginx.shipped}/docs")
        page.locator('[data-path="/health"]').click()
        page.get_by_role("button", name="Try it out").click()
        with page.expect_response("**/health") as caught:
            page.get_by_role("button", name="Execute").click()
        assert (caught.value.url, caught.value.status) == (f"{nginx.shipped}/health", 200)
