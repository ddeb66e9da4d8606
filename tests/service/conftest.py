import pytest

from tests.service.stack import Api, Serve

MANY_ROWS = {
    "rl20": {"start": 0.2, "stop": 0.7, "count": 1000},
    "cycles": {"start": 1, "stop": 100, "count": 1000},
    "combine": "product",
}


@pytest.fixture(scope="session")
def lone(tmp_path_factory):
    """A stack that tests may crowd, trusts one proxy, and has a temporary folder of its own."""
    folder = tmp_path_factory.mktemp("lone")
    (folder / "tmp").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(folder / "tmp"))
        starting = Serve(folder / "data", "--workers", 1, trusted_proxies=1, retention_seconds=9000)
    with starting as running, Api(running.url) as running.api:
        running.temporary = folder / "tmp"
        yield running


@pytest.fixture
def large_job(lone):
    """Its million rows make 150 MB of JSON. Linux lets one connection buffer up to 36 MiB."""
    job = lone.api.run("strength-curve", **MANY_ROWS)
    yield job
    lone.api.delete(f"/jobs/{job}")
