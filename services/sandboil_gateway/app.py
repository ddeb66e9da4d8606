"""The app factory."""

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from sandboil_gateway import access, errors
from sandboil_gateway.context import Services
from sandboil_gateway.latency import Latency
from sandboil_gateway.openapi import create_api
from sandboil_gateway.routes import (
    datasets,
    discovery,
    downloads,
    execution,
    features,
    jobs,
    operations,
    pages,
)
from sandboil_gateway.telemetry import Telemetry
from sandboil_gateway.transfers import Transfers
from sandboil_workers.broker import create_celery
from sandboil_workers.settings import Settings, load_settings
from sandboil_workers.store import Store

_REDIS_TIMEOUT_SECONDS = 4  # so that a Redis that hangs gives a quick 503 too


def create_app(
    settings: Settings | None = None, threads: int = 32, latency: Latency | None = None
) -> Flask:
    """The gateway, with the settings of the environment unless others are given.

    The server says how many `threads` it runs, and where its processes count their `latency`.
    """
    settings = settings or load_settings()
    app = Flask(__package__)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.merge_slashes = False
    store = Store(settings, _REDIS_TIMEOUT_SECONDS)
    app.extensions["sandboil"] = Services(settings, store, create_celery(settings))
    Telemetry(app, store, latency or Latency())
    access.install(app)
    errors.install(app)
    Transfers(app, threads, several_keys=len(set(settings.owners.values())) > 1)
    api = create_api(app)
    for routes in (discovery, datasets, execution, jobs, downloads, features, operations):
        api.register_blueprint(routes.blueprint)
    app.post("/processes/<process_id>/execution")(execution.unknown_process)
    app.register_blueprint(pages.blueprint)
    if hops := settings.trusted_proxies:
        # The client's address is left alone: the rule for keyless use rests on it.
        app.wsgi_app = ProxyFix(  # type: ignore[method-assign]
            app.wsgi_app, x_for=0, x_proto=hops, x_host=hops, x_prefix=hops
        )
    return app
