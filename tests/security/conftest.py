import pytest

from tests.security.callers import DASHBOARD, FIRST_KEY, SECOND_KEY, belongings
from tests.service.stack import Api, Serve


@pytest.fixture(scope="session")
def keyed(tmp_path_factory):
    """A stack with two keys, one of them named, and one allowed origin."""
    folder = tmp_path_factory.mktemp("keyed") / "data"
    with Serve(
        folder, api_keys=f"first:{FIRST_KEY},{SECOND_KEY}", cors_origins=DASHBOARD
    ) as running:
        yield running


@pytest.fixture(scope="session")
def first(keyed):
    with Api(keyed.url, FIRST_KEY) as client:
        yield client


@pytest.fixture(scope="session")
def owned(first):
    return belongings(first)
