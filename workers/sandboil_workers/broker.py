"""The Celery app, and the one message that it carries: "there is work on this id".

A message names no step. Whoever receives it claims steps from the record, so a message that is
lost, late or delivered twice does no harm, and cancelling needs no message at all.
"""

import logging
import socket

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from sandboil_workers import keys
from sandboil_workers.redis_url import broker_settings
from sandboil_workers.settings import Settings

ADVANCE = "sandboil.advance"
# So that a Redis whose machine vanished is noticed in half a minute, not in two hours.
_KEEPALIVE = {
    getattr(socket, name): value
    for name, value in {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}.items()
    if hasattr(socket, name)
}
_SENDING = {"socket_timeout": 2, "max_retries": 0}
_log = logging.getLogger(__name__)


def create_celery(settings: Settings, consuming: bool = False) -> Celery:
    """An app for a worker to run, or one for sending, which gives up soon: see `announce`."""
    app = Celery("sandboil", set_as_current=False, include=["sandboil_workers.tasks"])
    app.conf.update(
        **broker_settings(settings.redis_url or ""),
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "socket_connect_timeout": 2,
            "socket_keepalive": True,
            "socket_keepalive_options": _KEEPALIVE,
            **({"socket_timeout": 60} if consuming else _SENDING),
            # The sweeper makes up for lost messages. With acknowledgements kept in Redis, one
            # that fails holds its slot for ever, and the worker silently stops taking work.
            "ack_emulation": False,
        },
        accept_content=["json"],
        task_default_queue=keys.QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        # So that a busy process holds no further message back from an idle one.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        task_time_limit=settings.step_timeout_seconds,
        worker_pool_start_method="spawn",  # polars hangs in a forked child
        worker_proc_alive_timeout=120,
        worker_lost_wait=1,  # a dead process's message keeps its successor idle for this long
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_redirect_stdouts=False,
    )
    return app


def announce(app: Celery, work_id: str, times: int = 1) -> None:
    """Ask so many workers to look at a record. If that fails, the sweeper will ask again."""
    with app.producer_or_acquire() as producer:
        try:
            for _ in range(times):
                app.send_task(ADVANCE, args=[work_id], ignore_result=True, producer=producer)
        except (OperationalError, RedisError) as error:
            _log.warning("Could not queue %s: %s", work_id, error)
            producer.connection.collect()  # after a failover, it would stay with the replica
