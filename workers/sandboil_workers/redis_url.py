"""One reading of `SANDBOIL_REDIS_URL`, for the store's client and for Celery's."""

from typing import Any
from urllib.parse import quote

from redis import ConnectionPool
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry


def connection_pool(url: str, timeout_seconds: float) -> ConnectionPool:
    """A pool with the URL's options, except those that the store could not work with."""
    defaults: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": timeout_seconds}
    fixed: dict[str, Any] = {
        "decode_responses": False,
        "max_connections": 2**16,
        # A command sent again after a lost reply could be carried out twice.
        "retry": Retry(NoBackoff(), 0),
        "retry_on_timeout": False,
        "retry_on_error": [],
    }
    return ConnectionPool(**defaults | _options(url) | fixed)


def broker_settings(url: str) -> dict[str, Any]:
    """Celery's settings for the same server and database. It cannot read redis-py's options."""
    given = _options(url)
    user, password = (quote(given.get(name, ""), safe="") for name in ("username", "password"))
    login, database = f"{user}:{password}@" if user or password else "", given.get("db", 0)
    if "path" in given:
        path = quote(given["path"])
        return {"broker_url": f"redis+socket://{login}{path}?virtual_host={database}"}
    host = given.get("host", "localhost")
    address = f"{f'[{host}]' if ':' in host else host}:{given.get('port', 6379)}"
    tls = {"ssl_cert_reqs": "required"} | {k: v for k, v in given.items() if k.startswith("ssl_")}
    return {
        "broker_url": f"redis://{login}{address}/{database}",
        "broker_use_ssl": tls if url.startswith("rediss") else None,
    }


def _options(url: str) -> dict[str, Any]:
    return dict(parse_url(url))  # type: ignore[no-untyped-call]
