"""A worker's main process: Celery's pool, and the sweeper."""

import os
import socket
import warnings
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning

from sandboil_workers import tasks  # noqa: F401 - connects the logging signals
from sandboil_workers.broker import create_celery
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store
from sandboil_workers.sweeper import Sweeper


def run_worker(settings: Settings, concurrency: int) -> int:
    """Work until a signal says to stop, and return the exit code."""
    # Each process of the pool is meant to fill one core.
    for name in ("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    os.environ.setdefault(
        "_RJEM_MALLOC_CONF", "dirty_decay_ms:3000"
    )  # polars' `reuse_freed_memory`
    # Celery warns of root for fear of pickle, which is never accepted here.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    app = create_celery(settings, consuming=True)
    sweeper = Sweeper(Store(settings, timeout_seconds=10), create_celery(settings), concurrency)

    def start(**_: Any) -> None:
        sweeper.start()

    signals.worker_ready.connect(start)
    worker = app.Worker(
        hostname=f"sandboil-{os.getpid()}@{socket.gethostname()}",
        concurrency=concurrency,
        pool_cls="prefork",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        sweeper.stop()
    return int(worker.exitcode or 0)
