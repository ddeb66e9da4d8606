"""The Celery task, and the start of each process that runs it."""

import logging.config
from functools import cache
from typing import Any

from celery import shared_task, signals
from celery.utils.log import get_multiprocessing_logger
from redis import RedisError

from sandboil_workers.broker import ADVANCE, create_celery
from sandboil_workers.logs import log_config
from sandboil_workers.memory import reuse_freed_memory
from sandboil_workers.runner import Runner
from sandboil_workers.settings import load_settings
from sandboil_workers.store import Store
from sandboil_workers.temporary_folder import OwnFolder

_log = logging.getLogger(__name__)


@cache
def _runner() -> Runner:
    reuse_freed_memory()
    settings = load_settings()
    return Runner(Store(settings), create_celery(settings), OwnFolder())


def advance(work_id: str) -> None:
    """Take a turn at a record's steps."""
    try:
        _runner().advance(work_id)
    except RedisError as error:
        _log.warning("Redis failed, and the step will be claimed again: %s", error)


def _set_up_logging(**_: Any) -> None:
    get_multiprocessing_logger()  # first, since making it turns its propagation off
    logging.config.dictConfig(log_config(load_settings().log_level))


shared_task(name=ADVANCE)(advance)
signals.setup_logging.connect(_set_up_logging)
signals.worker_process_init.connect(_set_up_logging)
