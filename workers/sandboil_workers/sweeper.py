"""A worker's chores: its heartbeat, work that a death left unqueued, and what is left over."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from celery import Celery
from redis import RedisError

from sandboil_workers.blob_sweeper import sweep_blobs
from sandboil_workers.broker import announce
from sandboil_workers.failures import StoreError, explained
from sandboil_workers.records import new_id
from sandboil_workers.store import Store

_INTERVAL_SECONDS = 1.0
_PATIENCE_SECONDS = 10  # while the queue is busy, before a record's messages are taken for lost
_log = logging.getLogger(__name__)


class Sweeper:
    """Every worker runs one; short locks let only one of them do each chore at a time."""

    def __init__(self, store: Store, celery: Celery, slots: int) -> None:
        self._store, self._celery = store, celery
        self._worker = f"{slots}/{new_id()}"
        self._stopping, self._checked = threading.Event(), False

    def start(self) -> None:
        """Blobs get a thread of their own, so that a slow bulk store stops no heartbeat."""
        bulk = self._store.bulk
        for chore in (self._beat, *([partial(sweep_blobs, self._store, bulk)] if bulk else [])):
            threading.Thread(target=self._repeat, args=[chore], daemon=True).start()

    def stop(self) -> None:
        """End the heartbeat."""
        self._stopping.set()

    def _repeat(self, chore: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                chore()
            except (RedisError, StoreError, OSError) as error:
                cause = {"fields": {"cause": str(error)}}
                _log.warning("The sweeper must wait. %s", explained(error), extra=cause)
            except Exception:  # without this thread, lost work would never be found
                _log.exception("The sweeper failed")
            self._stopping.wait(_INTERVAL_SECONDS)

    def _beat(self) -> None:
        store = self._store
        slots = store.call("alive", name=self._worker, lease_ms=5000 * _INTERVAL_SECONDS)
        stalled = store.call(
            "sweep", patience_ms=1000 * _PATIENCE_SECONDS, lock_ms=900 * _INTERVAL_SECONDS
        )
        for work_id, steps in dict(stalled).items():
            announce(self._celery, work_id, min(steps, slots))
        if not self._checked:
            for risk in store.risks():
                _log.warning("%s", risk)
            self._checked = True
        if heartbeat := store.settings.heartbeat_file:
            heartbeat.parent.mkdir(parents=True, exist_ok=True)
            heartbeat.touch()
