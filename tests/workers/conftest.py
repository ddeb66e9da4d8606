from contextlib import ExitStack, closing

import pytest

from sandboil_cli.valkey import embedded_valkey
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store
from tests.faults.rig import answers
from tests.faults.s3 import S3Server
from tests.service.stack import eventually


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    """A real Valkey with no worker, so that a test can take each step itself."""
    with embedded_valkey(tmp_path_factory.mktemp("valkey"), None) as server:
        yield server.url


@pytest.fixture
def store(redis_url):
    store = Store(Settings(redis_url=redis_url))
    with closing(store.redis):
        eventually(lambda: answers(store.redis))
        store.redis.flushall()
        yield store


@pytest.fixture
def store_with(store):
    """Makes other clients of the same Valkey, each with settings of its own."""
    with ExitStack() as stack:

        def make(**settings):
            other = Store(Settings(**{"redis_url": store.settings.redis_url} | settings))
            stack.enter_context(closing(other.redis))
            return other

        yield make


@pytest.fixture(scope="module")
def s3(tmp_path_factory):
    with S3Server(tmp_path_factory.mktemp("s3")) as running:
        yield running
