from contextlib import closing

import pytest

from sandboil_cli.valkey import embedded_valkey
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store
from tests.faults.rig import answers
from tests.service.stack import eventually


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    """A real Valkey with no worker, so that a test can take each step itself."""
    with embedded_valkey(tmp_path_factory.mktemp("valkey"), None) as (_, url):
        yield url


@pytest.fixture
def store(redis_url):
    store = Store(Settings(redis_url=redis_url))
    with closing(store.redis):
        eventually(lambda: answers(store.redis))
        store.redis.flushall()
        yield store
