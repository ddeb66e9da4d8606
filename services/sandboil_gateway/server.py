"""gunicorn around the app.

It runs as a program of its own, `python -m sandboil_gateway.server JSON`, which imports nothing
heavy: polars hangs in a child that was forked after the parent used it.
"""

import json
import os
import sys
import threading
from collections.abc import Callable
from typing import Any

from gunicorn import util
from gunicorn.app.base import Application

from sandboil_gateway.latency import Latency
from sandboil_workers.logs import log_config
from sandboil_workers.memory import reuse_freed_memory

_DEFAULTS = {
    # Threads, because polling and long downloads mostly wait.
    "worker_class": "gthread",
    "threads": 32,
    "timeout": 120,
    "graceful_timeout": 5,
    "limit_request_line": 8190,  # the most; filters can name many boreholes
    "control_socket_disable": True,
    "forwarder_headers": "",  # or any local caller could set SCRIPT_NAME and PATH_INFO
    # Without this folder no process could be replaced, and the temporary one may be cleaned away.
    "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
}
_close_and_linger = util.close_graceful


class _Server(Application):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        super().__init__()
        # While the server reloads, old and new processes run side by side.
        self._latency = Latency(2 * self.cfg.workers + 2)

    def load_config(self) -> None:
        options = self._options
        chosen = {
            "workers": options["processes"],
            "logconfig_dict": log_config(options["log_level"]),
        }
        for name, value in (_DEFAULTS | chosen).items():
            self.cfg.set(name, value)
        if options["config"]:
            self.load_config_from_file(options["config"])
        self.cfg.set("bind", options["bind"])
        own_hook = self.cfg.pre_fork
        self.cfg.set("pre_fork", lambda arbiter, worker: self._seat(arbiter, worker, own_hook))

    def load(self) -> Any:
        from sandboil_gateway.app import create_app
        from sandboil_workers.expiry import start_expiry

        app = create_app(threads=self.cfg.threads, latency=self._latency)
        start_expiry(app.extensions["sandboil"].store)
        return app

    def _seat(self, arbiter: Any, worker: Any, then: Callable[[Any, Any], None]) -> None:
        """Before each fork: the new process counts in a seat that no living one has."""
        taken = {each.seat for each in arbiter.WORKERS.values()}
        worker.seat = min(set(range(self._latency.seats)) - taken, default=0)
        self._latency.take_seat(worker.seat)
        then(arbiter, worker)


def _close_aside(client: Any, *arguments: Any, **options: Any) -> None:
    """gunicorn waits two seconds for a silent client to close, in the loop that serves all."""
    threading.Thread(
        target=_close_and_linger, args=(client, *arguments), kwargs=options, daemon=True
    ).start()


def _write_problem(client: Any, status: int, title: str, detail: str) -> None:
    """gunicorn answers a request that it cannot parse by itself, and would do so in HTML."""
    from sandboil.core.messages import Message  # heavy, and only a forked process gets here

    said = Message("request.broken_http", detail=detail or title)
    problem = {"type": "urn:sandboil:problem:broken-request", "title": title, "status": status}
    body = json.dumps(problem | {"detail": said, "coded": said.data})
    head = (
        f"HTTP/1.1 {status} {title}\r\nConnection: close\r\n"
        f"Content-Type: application/problem+json\r\nContent-Length: {len(body)}"
    )
    util.write_nonblock(client, f"{head}\r\n\r\n{body}".encode())


def _main() -> None:
    reuse_freed_memory()
    util.write_error = _write_problem
    util.close_graceful = _close_aside
    _Server(json.loads(sys.argv[1])).run()


if __name__ == "__main__":
    _main()
