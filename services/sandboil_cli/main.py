"""The `sandboil` command."""

import os
import sys
from typing import Any

import click

from sandboil.core.errors import InputError, SandboilError
from sandboil.processes import PROCESSES
from sandboil.version import __version__
from sandboil_cli import display
from sandboil_cli.commands import analyse, calculate, jobs, serve
from sandboil_cli.options import flag_of

_NAMES = {"screening": "screen"}
_FIELDS = {"dataset": "FILES", "f": "--output"}


class _BadInputError(click.ClickException):
    exit_code = 2


def _spelt(field: str) -> str:
    """A field as the command line has it. Environment variables keep their names."""
    return field if field.isupper() else _FIELDS.get(field) or flag_of(field)


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        """Errors that a user can mend are messages, not tracebacks."""
        try:
            return super().invoke(context)
        except InputError as error:
            lines = [f"{_spelt(name)}: {' '.join(causes)}" for name, causes in error.fields.items()]
            raise _BadInputError(display.plain("\n".join(lines))) from None
        except BrokenPipeError:  # as in `sandboil screen ... -o - | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return None
        except (SandboilError, OSError) as error:
            raise click.ClickException(display.plain(error)) from None


@click.group(
    cls=_Commands,
    commands=[
        *(
            analyse.process_command(_NAMES.get(name, name), process)
            for name, process in PROCESSES.items()
            if process.signature.datasets
        ),
        analyse.check,
        calculate.calc,
        calculate.methods,
        jobs.jobs,
        serve.serve,
        serve.gateway,
        serve.worker,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="sandboil")
def main() -> None:
    """Screen a city for soil liquefaction, from SPT borehole logs."""
