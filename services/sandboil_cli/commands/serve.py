"""`serve`, `gateway` and `worker`."""

import os
import sys
from pathlib import Path

import click

from sandboil.core.errors import InputError, SandboilError
from sandboil.core.messages import Message
from sandboil_workers.settings import Settings, load_settings

_host = click.option(
    "--host", default="127.0.0.1", show_default=True, help="Beyond loopback it needs API keys."
)
_port = click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _server_settings() -> Settings:
    """Call this before importing a server's modules, which Windows cannot load."""
    if sys.platform == "win32":
        raise SandboilError(Message("serve.windows"))
    return load_settings()


def _with_redis() -> Settings:
    settings = _server_settings()
    if not settings.redis_url:
        raise InputError({"SANDBOIL_REDIS_URL": Message("serve.no_redis_url")})
    return settings


@click.command()
@_host
@_port
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where datasets and jobs are kept. [default: ~/.local/share/sandboil]",
)
@click.option("--workers", type=click.IntRange(1), help="Worker processes. [default: one a core]")
@click.option("--demo", is_flag=True, help="Screen a made-up example city once it is up.")
def serve(host: str, port: int, data_dir: Path | None, workers: int | None, demo: bool) -> None:
    """Run the whole service on this machine, until Ctrl-C.

    It starts an embedded Valkey, unless SANDBOIL_REDIS_URL names a server. Datasets and jobs are
    kept until you delete them, unless SANDBOIL_RETENTION_SECONDS is set.
    """
    settings = _server_settings()
    from sandboil_cli.stack import serve_stack

    serve_stack(settings, host, port, data_dir, workers or _cores(), demo)


@click.command()
@_host
@_port
def gateway(host: str, port: int) -> None:
    """Run the HTTP gateway alone, against SANDBOIL_REDIS_URL."""
    settings = _with_redis()
    from sandboil_cli.stack import gateway_command, listening_socket
    from sandboil_gateway.access import check_binding

    check_binding(settings, host)
    listener = listening_socket(host, port)
    listener.set_inheritable(True)
    command = gateway_command(settings, listener)
    os.execv(command[0], command)


@click.command()
@click.option("--concurrency", type=click.IntRange(1), help="Processes. [default: one a core]")
def worker(concurrency: int | None) -> None:
    """Run a worker alone, against SANDBOIL_REDIS_URL."""
    settings = _with_redis()
    from sandboil_workers.worker import run_worker

    sys.exit(run_worker(settings, concurrency or _cores()))
