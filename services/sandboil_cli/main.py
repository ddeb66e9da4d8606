"""The `sandboil` command. It imports a command only to run it, so that its help comes at once."""

import importlib
import io
import os
import sys
from typing import IO, Any

import click

from sandboil.analysis.registry import ANALYSES
from sandboil.core.errors import InputError, SandboilError
from sandboil.core.messages import Message, section
from sandboil.version import __version__
from sandboil_cli.helping import HelpedGroup, helped
from sandboil_cli.language import language, note_language, said

_MODULE_OF = {
    **dict.fromkeys(("check", *ANALYSES), "analyse"),
    **dict.fromkeys(("calc", "methods"), "calculate"),
    "jobs": "jobs",
    **dict.fromkeys(("serve", "gateway", "worker"), "serve"),
}
_FIELDS = {"dataset": "FILES", "f": "--output"}


class _FailureError(click.ClickException):
    def __init__(self, cause: str | BaseException, exit_code: int) -> None:
        from sandboil_cli.display import plain

        super().__init__(plain(Message("cli.error", cause=cause)))
        self.exit_code = exit_code  # type: ignore[misc]

    def show(self, file: IO[Any] | None = None) -> None:
        click.echo(self.message, file, err=True)


def _spelt(field: str) -> str:
    """A field as the command line has it. Environment variables keep their names."""
    from sandboil_cli.options import flag_of

    return field if field.isupper() else _FIELDS.get(field) or flag_of(field)


def _misuse(error: click.UsageError) -> Message:
    """What click refused. It has only English for it."""
    if isinstance(error, click.NoSuchOption):
        cause = Message("cli.no_such_option", option=error.option_name)
    elif isinstance(error, click.BadParameter) and error.param:
        name = error.param.get_error_hint(error.ctx).strip("'")
        missing = isinstance(error, click.MissingParameter)
        cause = Message("cli.missing") if missing else Message.of(error.message)
        cause = Message("text.field", name=name, causes=cause)
    elif error.message == "Missing command.":
        cause = Message("cli.no_command")
    else:
        cause = Message("cli.misuse", detail=error.format_message())
    return Message.sentences(cause, Message("cli.see_help"))


class _Commands(HelpedGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULE_OF)

    def line_of(self, name: str) -> str:
        if name in section("command"):
            return said(Message(f"command.{name}"))
        self._load(name)
        return super().line_of(name)

    def _load(self, name: str) -> None:
        module = importlib.import_module(f"sandboil_cli.commands.{_MODULE_OF[name]}")
        command = module.process_command(name) if name in ANALYSES else getattr(module, name)
        self.add_command(helped(command))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For a name that is none of them, click needs them all to suggest the nearest.
        for name in {cmd_name} & _MODULE_OF.keys() or _MODULE_OF:
            self._load(name)
        return self.commands.get(cmd_name)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        note_language(ctx, args)
        # Redirected output has the system's code page on Windows, which may lack Japanese.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return super().parse_args(ctx, args)

    def invoke(self, context: click.Context) -> Any:
        """Errors that a user can mend are messages, not tracebacks."""
        try:
            return super().invoke(context)
        except InputError as error:
            each = [
                Message("text.field", name=_spelt(name), causes=causes)
                for name, causes in error.fields.items()
            ]
            raise _FailureError(Message("cli.lines", parts=each), 2) from None
        except click.UsageError as error:
            if language() == "en" or isinstance(error, click.exceptions.NoArgsIsHelpError):
                raise
            raise _FailureError(_misuse(error), 2) from None
        except BrokenPipeError:  # as in `sandboil screen ... -o - | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return None
        except (SandboilError, OSError) as error:
            raise _FailureError(error, 1) from None


main = _Commands(
    "sandboil",
    Message("help.sandboil"),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
click.version_option(__version__, prog_name="sandboil")(main)
