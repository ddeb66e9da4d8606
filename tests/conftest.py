import pytest
from hypothesis import settings

from sandboil_cli.example_city import example_city
from tests.service.stack import Api, Serve

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real stack with default settings, shared by the tests that do it no harm."""
    with Serve(tmp_path_factory.mktemp("shared-stack") / "data") as running:
        yield running


@pytest.fixture(scope="session")
def api(server):
    with Api(server.url) as client:
        yield client


@pytest.fixture(scope="session")
def city(tmp_path_factory):
    """The made-up example city, as a CSV file."""
    path = tmp_path_factory.mktemp("city") / "city.csv"
    example_city().write_csv(path)
    return path
