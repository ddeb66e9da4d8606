"""The whole service on one machine: a store, workers and the gateway, supervised."""

import json
import os
import signal
import socket
import struct
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

import httpx
from redis import RedisError
from redis.exceptions import AuthenticationError

from sandboil.core.errors import InputError, SandboilError
from sandboil.core.messages import Message
from sandboil_cli.demo import run_demo
from sandboil_cli.language import said
from sandboil_cli.supervisor import Child
from sandboil_cli.valkey import default_folder, embedded_valkey
from sandboil_gateway.access import check_binding
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store

_WATCH_SECONDS = 0.1
_OUTSIDE_REDIS_SECONDS = 15
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
# A log line for each request would bury ours, and a desktop's results must not vanish unasked.
_DEFAULTS = {"log_level": "WARNING", "retention_seconds": 0}


def listening_socket(host: str, port: int) -> socket.socket:
    """Bound here, so that a busy port is a clear error, and a restarted gateway drops no call."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family, backlog=2048)
    except OSError as error:
        cause = Message("serve.cannot_listen", host=host, port=port, cause=error.strerror)
        raise InputError({"port": cause}) from None


def gateway_command(settings: Settings, listener: socket.socket) -> list[str]:
    """The program that serves the gateway on an open socket."""
    # Connections inherit these. gunicorn itself would give a silent client a thread for ever.
    patience = struct.pack("ll", settings.client_timeout_seconds, 0)
    for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, patience)
    options = {
        "bind": f"fd://{listener.fileno()}",
        "processes": settings.gateway_processes,
        "log_level": settings.log_level,
        "config": settings.gunicorn_config and str(settings.gunicorn_config),
    }
    return [sys.executable, "-P", "-m", "sandboil_gateway.server", json.dumps(options)]


def serve_stack(
    settings: Settings, host: str, port: int, folder: Path | None, workers: int, demo: bool
) -> None:
    """Serve until a signal says to stop, and leave nothing running."""
    check_binding(settings, host)
    for name in _STOP_SIGNALS:
        signal.signal(getattr(signal, name), _stop)
    settings = _with_defaults(settings, **_DEFAULTS)
    children: list[Child] = []
    with ExitStack() as stack:
        listener = stack.enter_context(listening_socket(host, port))
        if not settings.redis_url:
            folder = (folder or settings.data_dir or default_folder()).resolve()
            store = stack.enter_context(embedded_valkey(folder, settings.embedded_memory_bytes))
            children = [store]
            bulk_url = (folder / "bulk").as_uri()
            settings = _with_defaults(settings, redis_url=store.url, bulk_url=bulk_url)
        _wait_for_redis(settings, children)
        environment = os.environ | {
            f"SANDBOIL_{name.upper()}": str(value)
            for name in ("redis_url", "bulk_url", *_DEFAULTS)
            if (value := getattr(settings, name)) is not None
        }
        command = [sys.executable, "-P", "-m", "sandboil_cli", "worker", f"--concurrency={workers}"]
        roles = [
            # Left with no store, it would wait for one for ever. Killing it loses nothing.
            Child("worker", command, environment, orphan_signal=signal.SIGKILL),
            Child("gateway", gateway_command(settings, listener), environment, [listener.fileno()]),
        ]
        for role in roles:
            stack.callback(role.stop)
        for role in roles:
            stack.callback(role.ask_to_stop)
        children += roles
        address = _address(listener)
        _watch(children, until=lambda: _is_ready(address))
        if demo:
            run_demo(address, settings)
        print(said(Message("serve.serving", address=address)), flush=True)
        _watch(children, until=lambda: False)


def _with_defaults(settings: Settings, **defaults: object) -> Settings:
    unset = defaults.keys() - settings.model_fields_set
    return settings.model_copy(update={name: defaults[name] for name in unset})


def _stop(number: int, frame: object) -> NoReturn:
    for name in _STOP_SIGNALS:  # a second Ctrl-C must not cut the clean-up short
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    sys.exit(0)


def _watch(children: list[Child], until: Callable[[], bool]) -> None:
    while not until():
        time.sleep(_WATCH_SECONDS)
        for child in children:
            child.revive()


def _wait_for_redis(settings: Settings, embedded: list[Child]) -> None:
    """The embedded one may take long to load its data; another must answer soon."""
    store, deadline = Store(settings, 5), time.monotonic() + _OUTSIDE_REDIS_SECONDS

    def answers() -> bool:
        try:
            store.slots()
        except RedisError as error:
            if not embedded and (
                isinstance(error, AuthenticationError) or time.monotonic() > deadline
            ):
                raise SandboilError(Message("serve.redis_silent", cause=error)) from None
            return False
        return True

    _watch(embedded, answers)
    store.redis.close()


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _is_ready(address: str) -> bool:
    try:
        reply = httpx.get(f"{address}/ready", timeout=2, trust_env=False)
    except httpx.TransportError:
        return False
    return reply.is_success or "problem:disk-full" in reply.text  # results can still be read
