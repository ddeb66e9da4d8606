"""`jobs`: what is on a server."""

from collections.abc import Callable
from typing import Any

import click

from sandboil.core.messages import Message
from sandboil.processes import PROCESSES
from sandboil_cli import display, options, printing
from sandboil_cli.backend import STANDARD_OUTPUT, format_of
from sandboil_cli.client import Client
from sandboil_cli.helping import HelpedCommand, HelpedGroup
from sandboil_cli.language import word
from sandboil_cli.on_server import OnServer
from sandboil_schemas.replies import JOB_STATUSES

_DEFAULT_SERVER = "http://127.0.0.1:8000"


def _client(context: click.Context) -> Client:
    """From `--server` and `--api-key`, given before or after the subcommand."""
    chosen: dict[str, Any] = {"server": _DEFAULT_SERVER, "api_key": None}
    for level in filter(None, (context.parent, context)):
        for name in chosen:
            if level.get_parameter_source(name) not in (None, click.core.ParameterSource.DEFAULT):
                chosen[name] = level.params[name]
    return context.with_resource(Client(chosen["server"], chosen["api_key"]))


@click.group(
    cls=HelpedGroup, invoke_without_command=True, params=options.server_options(_DEFAULT_SERVER)
)
@click.pass_context
def jobs(context: click.Context, /, **_: Any) -> None:
    """List, show, cancel and download the jobs on a server."""
    if context.invoked_subcommand is None:
        _list(_client(context), status=None)


def _command(
    name: str, *params: click.Parameter
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    def add(function: Callable[..., None]) -> Callable[..., None]:
        def callback(server: str, api_key: str | None, **given: Any) -> None:
            function(_client(click.get_current_context()), **given)

        every = [*params, *options.server_options(_DEFAULT_SERVER)]
        jobs.add_command(
            HelpedCommand(name, help=function.__doc__, params=every, callback=callback)
        )
        return function

    return add


def _status(job: dict[str, Any]) -> str:
    return word("status", job["status"], job["status"])


@_command("list", options.output_option("--status", type=click.Choice(JOB_STATUSES)))
def _list(client: Client, status: str | None) -> None:
    """List your jobs, the newest first."""
    headers = ["job", "process", "status", "%", "created", "expires", "title"]
    rows = [
        (
            *(job["jobID"], job["processID"], _status(job), job["progress"], job["created"][:19]),
            *((job.get("expires") or "")[:19], job.get("title")),
        )
        for job in client.jobs(status)
    ]
    display.console().print(display.table(headers, rows))


@_command("show", click.Argument(["job_id"]))
def _show(client: Client, job_id: str) -> None:
    """Print a job's status, and its summary once it has one."""
    job, out = client.job(job_id), display.console()
    state = {"id": job_id, "process": job["processID"], "progress": job["progress"]}
    doing = job.get("coded", job["message"])
    display.say(out, Message("cli.job_state", status=_status(job), doing=doing, **state))
    if job.get("title"):
        display.say(out, job["title"])
    printing.show_expiry(out, job)
    if job["status"] == "successful":
        printing.show_summary(out, client.summary(job_id))


@_command("cancel", click.Argument(["job_id"]))
def _cancel(client: Client, job_id: str) -> None:
    """Stop a job, and free its results."""
    display.say(display.console(), f"{job_id}: {_status(client.cancel(job_id))}")


@_command(
    "get",
    click.Argument(["job_id"]),
    options.target_option(),
    options.output_option("--table", metavar="NAME"),
    *options.download_options(),
)
def _get(
    client: Client, job_id: str, output: tuple[str, ...], table: str | None, **given: Any
) -> None:
    """Wait for a job, and download a table."""
    targets, filters = output or [STANDARD_OUTPUT], options.taken_filters(given)
    for target in targets:
        format_of(target)
    with display.progress_bar() as progress:
        job = client.wait(job_id, progress)
    for target in targets:
        OnServer(client).write(
            job_id, table or PROCESSES[job["processID"]].tables[0], target, filters
        )
