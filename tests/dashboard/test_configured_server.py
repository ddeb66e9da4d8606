"""One server with a key, a base map and an allowed origin; and a small site beside it."""

import base64
import json
import re
import zipfile
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from playwright.sync_api import expect

from tests.cli.running import run as run_command
from tests.dashboard.browser import drawn, legend, opened, run, saved, upload, watched
from tests.data.stored import make as stored
from tests.outside import DATA, ROOT
from tests.service.stack import Api, Serve

KEY = "made-up-key-for-the-tests"
WORKED = DATA / "worked_borehole.csv"
PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==")


class Site(BaseHTTPRequestHandler):
    """Tiles, the polling example, and Sandboil behind the prefix /city."""

    def do_GET(self):
        status, kind, body = 200, "image/gif", PIXEL
        if self.path.startswith("/polling.html"):
            kind, body = "text/html", (ROOT / "examples" / "polling.html").read_bytes()
        elif self.path.startswith("/city/"):
            reply = self.server.sandboil.get(self.path.removeprefix("/city"))
            status, kind, body = reply.status_code, reply.headers["Content-Type"], reply.content
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), Site) as listening:
        listening.url = f"http://127.0.0.1:{listening.server_port}"
        Thread(target=listening.serve_forever, daemon=True).start()
        yield listening
        listening.shutdown()


@pytest.fixture(scope="module")
def keyed(site, tmp_path_factory):
    settings = {
        "retention_seconds": 10 * 86400,
        "api_keys": f"{KEY},{stored.API_KEYS}",
        "cors_origins": site.url,
        "basemap_url": site.url + "/tiles/{z}/{x}/{y}.gif",
        "basemap_attribution": "Made-up tiles",
    }
    folder = tmp_path_factory.mktemp("keyed") / "data"
    with Serve(folder, **settings) as running, Api(running.url, KEY) as site.sandboil:
        yield running


def test_a_key_is_asked_for_and_then_serves_for_everything(browser, keyed, site):
    with watched(browser, keyed.url, site.url, refusals=[401]) as page:
        page.goto(f"{keyed.url}/dashboard")
        page.fill("#key", "ちがう")
        page.keyboard.press("Enter")
        expect(page.locator("#key-wrong")).to_be_visible()
        page.fill("#key", KEY)
        page.keyboard.press("Enter")
        upload(page, WORKED)
        job = run(page)
        assert httpx.get(f"{keyed.url}/jobs/{job}", trust_env=False).status_code == 401

        page.reload()
        drawn(page)
        for place in ("#dataset", "#jobs", "#heading"):
            expiry = datetime.now() + timedelta(days=10)
            expect(page.locator(f"{place} .expiry")).to_contain_text(f"{expiry:%b} {expiry.day},")
        page.click("#downloads summary")
        assert b"W-1" in saved(page, "Save table")
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(page.locator(".leaflet-control-attribution")).to_contain_text("Made-up tiles")


def test_the_jobs_that_the_first_release_stored_open_with_a_warning(browser, keyed, site):
    with zipfile.ZipFile(DATA / "stored" / "0.1.0.zip") as archive, keyed.redis() as store:
        stored.restore(keyed, store, archive)
        jobs = json.loads(archive.read("expected.json"))["jobs"]
    with watched(browser, keyed.url, site.url, refusals=[401]) as page:
        page.goto(f"{keyed.url}/dashboard")
        page.fill("#key", stored.KEY)
        page.keyboard.press("Enter")
        for name in ("screening", "fragility", "hazard-map"):
            opened(page, jobs[name]["id"])
            expect(page.locator("#warnings")).to_contain_text("Run it again")
            expect(page.locator(f"[name=process][value={name}]")).to_be_checked()
            first = jobs[name]["summary"]["scenarios"][0]
            layer, count = ("cells", "cells") if "cells" in first else ("points", "boreholes")
            assert sum(legend(page, layer).values()) == first[count]
            page.click("#found button >> nth=0")
            expect(page.locator("#sheet h1, #dialog .plot").first).to_be_visible()
            page.keyboard.press("Escape")


def test_commands_say_when_a_job_expires(keyed, site):
    at = "--server", keyed.url, "--api-key", KEY
    done = run_command("screen", WORKED, "--method=jra2017", "--pga=0.2", "--title=Quay", *at)
    job = site.sandboil.get("/jobs").json()["jobs"][0]
    assert job["title"] == "Quay"
    day = job["expires"][:10]
    assert f"keeps this job until {day}" in done.stderr
    assert f"keeps this job until {day}" in run_command("jobs", "show", job["jobID"], *at).stdout
    assert re.search(rf"{job['jobID']} .* {day}\S+ +Quay", run_command("jobs", *at).stdout)


@pytest.mark.usefixtures("keyed")
def test_the_dashboard_works_behind_a_path_prefix(browser, site):
    dataset = site.sandboil.upload(WORKED)
    job = site.sandboil.run("screening", dataset=dataset, method="konno", pga_g=0.2)
    with watched(browser, f"{site.url}/city", f"{site.url}/tiles") as page:
        page.goto(f"{site.url}/city/dashboard#job={job}")
        page.click("#found button")
        expect(page.locator("#sheet h1")).to_have_text("W-1")


def test_the_polling_example_works_from_another_origin(browser, keyed, site):
    with watched(browser, keyed.url, site.url) as page:
        page.goto(f"{site.url}/polling.html?server={keyed.url}")
        page.fill("[name=key]", KEY)
        page.set_input_files("[name=file]", WORKED)
        page.click("button")
        expect(page.get_by_role("status")).to_contain_text("very_high: 1")
