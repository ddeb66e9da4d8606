"""Request ids, the access log, and Prometheus metrics."""

import logging
import re
import time
from collections.abc import Iterator

from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from redis import RedisError

from sandboil_gateway.latency import Latency
from sandboil_workers import keys, logs
from sandboil_workers.records import new_id
from sandboil_workers.store import Store

_REQUEST_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_METHODS = ("GET", "HEAD", "POST", "DELETE", "OPTIONS")
_KINDS = ("dataset", "job", "export")
_log = logging.getLogger("sandboil.access")


class Telemetry:
    """Latency is counted by the gateway's processes; everything else is read from Redis."""

    def __init__(self, app: Flask, store: Store, latency: Latency) -> None:
        self._store, self._latency = store, latency
        app.before_request(self._begin)
        app.after_request(self._end)
        app.extensions["telemetry"] = self

    def exposition(self) -> bytes:
        """The metrics, in Prometheus's text format."""
        registry = CollectorRegistry()
        registry.register(self._latency)
        registry.register(_StoreCollector(self._store))
        return generate_latest(registry)

    def _begin(self) -> None:
        offered = request.headers.get("X-Request-ID", "")
        g.request_id = offered if _REQUEST_ID.fullmatch(offered) else new_id()
        g.logged, g.began = {"request_id": g.request_id}, time.perf_counter()
        logs.context.set(g.logged)

    def _end(self, response: Response) -> Response:
        seconds = time.perf_counter() - g.began
        route = request.url_rule.rule if request.url_rule else "unknown"
        method = request.method if request.method in _METHODS else "other"
        self._latency.observe(method, route, response.status_code, seconds)
        fields = {"method": method, "path": request.path, "status": response.status_code}
        _log.info("Request", extra={"fields": fields | {"ms": round(1000 * seconds, 1)}})
        response.headers["X-Request-ID"] = g.request_id
        return response


class _StoreCollector(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        try:
            metrics = [*self._load(), *self._work()]
        except RedisError:
            metrics = []
        yield GaugeMetricFamily("sandboil_redis_up", "Whether Redis answers", bool(metrics))
        yield from metrics

    def _load(self) -> Iterator[Metric]:
        store = self._store
        used, most = store.memory() or (None, None)  # an ACL may forbid asking
        for name, meaning, value in (
            ("queue_messages", "Messages in the queue", store.redis.llen(keys.QUEUE)),
            ("worker_slots", "Steps that the living workers can run at once", store.slots()),
            ("redis_used_bytes", "Memory that Redis uses", used),
            ("redis_max_bytes", "Its maxmemory; 0 if it has none", most),
        ):
            if value is not None:
                yield GaugeMetricFamily(f"sandboil_{name}", meaning, value)

    def _work(self) -> Iterator[Metric]:
        backlog = self._store.call("backlog")
        totals = {key.decode(): int(n) for key, n in self._store.redis.hgetall(keys.TOTALS).items()}
        yield GaugeMetricFamily(
            "sandboil_queue_depth", "Steps that wait for a worker", backlog["steps"]
        )
        labels = ["kind", "state"]
        unfinished = GaugeMetricFamily("sandboil_jobs", "Unfinished work", labels=labels)
        ended = CounterMetricFamily("sandboil_jobs_finished", "Work that has ended", labels=labels)
        seconds = CounterMetricFamily(
            "sandboil_job_seconds", "Time from submission to the end", labels=["kind"]
        )
        for kind in _KINDS:
            for state in ("waiting", "running"):
                unfinished.add_metric(
                    [kind, state], dict(backlog["unfinished"]).get(f"{kind}/{state}", 0)
                )
            for state in ("done", "failed", "dismissed"):
                ended.add_metric([kind, state], totals.get(f"{kind}/{state}", 0))
            seconds.add_metric([kind], totals.get(f"{kind}/ms", 0) / 1000)
        yield from (unfinished, ended, seconds)
