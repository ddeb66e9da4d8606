"""Removing datasets and jobs that have not been used for the retention time."""

import logging
import threading
import time

from redis import RedisError

from sandboil_workers.store import Store

_INTERVAL_SECONDS = 1.0
_log = logging.getLogger(__name__)


def start_expiry(store: Store) -> None:
    """Expire data in the background. The gateway does this, since its setting is the one that
    replies promise: a worker that was given another retention must not delete anything early."""
    if store.settings.retention_seconds:
        threading.Thread(target=_keep_expiring, args=[store], daemon=True).start()


def expire(store: Store) -> None:
    """Remove some of what is due, and log each removal."""
    seconds = store.settings.retention_seconds
    for gone in store.call("expire", retention_ms=1000 * seconds) if seconds else ():
        fields = {f"{gone['kind']}_id": gone["id"], "retention_seconds": seconds}
        _log.warning("The %s has expired, and was removed.", gone["kind"], extra={"fields": fields})


def _keep_expiring(store: Store) -> None:
    while True:
        try:
            expire(store)
        except RedisError as error:  # the sweepers and the requests warn of it
            _log.debug("Nothing could be expired: %s", error)
        except Exception:
            _log.exception("Expiry failed")
        time.sleep(_INTERVAL_SECONDS)
