"""The Celery app, and the one message that it carries: "there is work on this id".

A message names no step. Whoever receives it claims steps from the record, so a message that is
lost, late or delivered twice does no harm, and cancelling needs no message at all.
"""

import logging

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from sandboil_workers import keys
from sandboil_workers.settings import Settings

ADVANCE = "sandboil.advance"
_log = logging.getLogger(__name__)


def create_celery(settings: Settings) -> Celery:
    """An app for sending, or for a worker to run."""
    url = (settings.redis_url or "").replace("unix://", "redis+socket://", 1)
    app = Celery("sandboil", set_as_current=False, include=["sandboil_workers.tasks"])
    app.conf.update(
        broker_url=url.replace("?db=", "?virtual_host="),
        broker_use_ssl={"ssl_cert_reqs": "required"} if url.startswith("rediss") else None,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "socket_connect_timeout": 2,
            "socket_keepalive": True,
            "visibility_timeout": 60,
            "unacked_key": f"{keys.PREFIX}unacked",
            "unacked_index_key": f"{keys.PREFIX}unacked_index",
            "unacked_mutex_key": f"{keys.PREFIX}unacked_mutex",
            "unacked_mutex_expire": 5,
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
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_redirect_stdouts=False,
    )
    return app


def announce(app: Celery, work_id: str, times: int = 1) -> None:
    """Ask so many workers to look at a record. If that fails, the sweeper will ask again."""
    try:
        for _ in range(times):
            app.send_task(ADVANCE, args=[work_id], ignore_result=True)
    except (OperationalError, RedisError) as error:
        _log.warning("Could not queue %s: %s", work_id, error)
