"""gunicorn around the app.

It runs as a program of its own, `python -m sandboil_gateway.server JSON`, which imports nothing
heavy: polars hangs in a child that was forked after the parent used it.
"""

import json
import os
import sys
import threading
from collections.abc import Callable
from functools import partial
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
    "keepalive": 15,  # longer than httpx keeps an idle connection, so it never uses one that closes
    "limit_request_line": 8190,  # the most; filters can name many boreholes
    "control_socket_disable": True,
    "forwarder_headers": "",  # or any local caller could set SCRIPT_NAME and PATH_INFO
    # Without this folder no process could be replaced, and the temporary one may be cleaned away.
    "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
}
_DRAINED_BYTES = 2**16  # of a body that was not read; past that, gunicorn drops the connection
# Closing on unread bytes resets a connection, and a caller that is still sending then never learns
# why it was refused.
_close_and_linger = partial(util.close_graceful, timeout=10, max_drain=2**30)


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
        self._before("pre_fork", self._seat)
        self._before("pre_request", _close_after_large_body)

    def load(self) -> Any:
        from sandboil_gateway.app import create_app
        from sandboil_workers.expiry import start_expiry

        app = create_app(threads=self.cfg.threads, latency=self._latency)
        start_expiry(app.extensions["sandboil"].store)
        return app

    def _before(self, name: str, ours: Callable[[Any, Any], None]) -> None:
        """Add to one of gunicorn's hooks, which the operator's file may have set too."""
        theirs = getattr(self.cfg, name)

        def both(first: Any, second: Any) -> None:
            ours(first, second)
            theirs(first, second)

        self.cfg.set(name, both)

    def _seat(self, arbiter: Any, worker: Any) -> None:
        """Before each fork: the new process counts in a seat that no living one has."""
        taken = {each.seat for each in arbiter.WORKERS.values()}
        worker.seat = min(set(range(self._latency.seats)) - taken, default=0)
        self._latency.take_seat(worker.seat)


def _close_after_large_body(worker: Any, request: Any) -> None:
    """If it is refused unread, gunicorn would promise to keep the connection, and then drop it."""
    headers = dict(request.headers)
    if "TRANSFER-ENCODING" in headers or int(headers.get("CONTENT-LENGTH", 0)) >= _DRAINED_BYTES:
        request.force_close()


def _close_aside(client: Any, *arguments: Any, **options: Any) -> None:
    """gunicorn would wait for a silent client to close in the loop that serves all."""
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
