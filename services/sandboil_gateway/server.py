"""gunicorn around the app.

It runs as a program of its own, `python -m sandboil_gateway.server JSON`, which imports nothing
heavy: polars hangs in a child that was forked after the parent used it.
"""

import json
import os
import shutil
import sys
import tempfile
from typing import Any

from gunicorn import util
from gunicorn.app.base import Application

from sandboil_workers.logs import log_config
from sandboil_workers.memory import reuse_freed_memory

_DEFAULTS = {
    # Threads, because polling and long downloads mostly wait.
    "worker_class": "gthread",
    "threads": 16,
    "timeout": 120,
    "graceful_timeout": 5,
    "limit_request_line": 8190,  # the most; filters can name many boreholes
    "control_socket_disable": True,
    "forwarder_headers": "",  # or any local caller could set SCRIPT_NAME and PATH_INFO
}


class _Server(Application):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        super().__init__()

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

    def load(self) -> Any:
        from sandboil_gateway.app import create_app

        return create_app()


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
    # Where the processes pool their request metrics.
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder = tempfile.mkdtemp(prefix="sandboil-metrics-")
    parent = os.getpid()
    try:
        _Server(json.loads(sys.argv[1])).run()
    finally:
        if os.getpid() == parent:  # forked children leave through here too
            shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _main()
