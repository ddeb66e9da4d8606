"""Each worker's heartbeat, which also finds work that a death left unqueued and expires data."""

import logging
import threading

from celery import Celery
from redis import RedisError

from sandboil_workers.broker import announce
from sandboil_workers.records import new_id
from sandboil_workers.store import Store

_INTERVAL_SECONDS = 1.0
_PATIENCE_SECONDS = 10  # while the queue is busy, before a record's messages are taken for lost
_log = logging.getLogger(__name__)


class Sweeper(threading.Thread):
    """Every worker runs one; a short lock lets only one of them sweep at a time."""

    def __init__(self, store: Store, celery: Celery, slots: int) -> None:
        super().__init__(daemon=True)
        self._store, self._celery = store, celery
        self._worker = f"{slots}/{new_id()}"
        self._stopping, self._checked = threading.Event(), False

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._beat()
            except RedisError as error:
                _log.warning("Redis did not answer the sweeper: %s", error)
            except Exception:  # without this thread, lost work would never be found
                _log.exception("The sweeper failed")
            self._stopping.wait(_INTERVAL_SECONDS)

    def stop(self) -> None:
        """End the heartbeat."""
        self._stopping.set()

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
        if store.settings.heartbeat_file:
            store.settings.heartbeat_file.touch()
