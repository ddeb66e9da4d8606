"""Logs as one JSON object a line, with the request and the job that each belongs to."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

# Such as request_id and job_id; added to every line logged in this context.
context: ContextVar[dict[str, Any]] = ContextVar("context")


class JsonFormatter(logging.Formatter):
    """A record's `fields`, given through `extra`, become keys of its line."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **context.get({}),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def log_config(level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"level": level, "handlers": ["stderr"]},
        "loggers": {
            # These would log each message and request again, without its ids.
            name: {"level": "WARNING", "handlers": [], "propagate": True}
            for name in ("celery", "multiprocessing", "gunicorn.access", "pyogrio")
        }
        | {"gunicorn.error": {"level": level, "handlers": [], "propagate": True}},
    }
