"""Commands whose help is in the user's language, with their options under headings.

Help is looked up when it is shown, since the language is not known before. A command or option
that is declared with English help has its Japanese in the catalogue's `help`, under its name.
"""

import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click
from rich.cells import cell_len, chop_cells

from sandboil.core.messages import LANGUAGES, Message
from sandboil_cli.language import said, word

Text = str | Callable[[], str]
_HEADINGS = ("shaking", "ground", "map", "draws", "inputs", "output", "reading", "server", "other")
_NAMES_WIDTH = 30


class HelpedOption(click.Option):
    """`heading` is one of `_HEADINGS`."""

    def __init__(self, flags: Sequence[str], heading: str, text: Text, **settings: Any) -> None:
        super().__init__(flags, **settings)
        self.heading, self.text = heading, text


class HelpedCommand(click.Command):
    """Each one takes `--language`. The first paragraph of its text is its line in a list."""

    def __init__(self, name: str | None, text: Text | None = None, **settings: Any) -> None:
        super().__init__(name, **settings)
        english = inspect.cleandoc(self.help or "")
        self.text = text or (lambda: word("help", f"{name}_command", english))
        choice = {"type": click.Choice(LANGUAGES), "expose_value": False}
        self.params = [
            *self.params,
            HelpedOption(["--language"], "other", Message("help.language"), **choice),
        ]

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for paragraph in _shown(self.text).split("\n\n"):
            lines = _wrapped(paragraph, formatter.width - 2)
            formatter.write("\n" + "".join(f"  {line}\n" for line in lines))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in _HEADINGS}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                flags, english = record
                if isinstance(option, HelpedOption):
                    rows[option.heading].append((flags, _shown(option.text)))
                else:
                    name = option.opts[-1].lstrip("-").replace("-", "_")
                    rows["other"].append((flags, word("help", f"{name}_option", english)))
        for heading, listed in rows.items():
            _write_list(formatter, Message(f"help.{heading}_heading"), listed)


class HelpedGroup(HelpedCommand, click.Group):
    """A command that has commands of its own."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_options(ctx, formatter)
        rows = [(name, self.line_of(name)) for name in self.list_commands(ctx)]
        _write_list(formatter, Message("help.commands_heading"), rows)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def line_of(self, name: str) -> str:
        """What the list of commands says of one."""
        return _shown(helped(self.commands[name]).text).partition("\n\n")[0]


def helped(command: click.Command) -> HelpedCommand:
    """The same command, for one that was made by click's decorators."""
    if isinstance(command, HelpedCommand):
        return command
    return HelpedCommand(
        command.name, params=command.params, callback=command.callback, help=command.help
    )


def _shown(text: Text) -> str:
    return said(text() if callable(text) else text)


def _wrapped(text: str, width: int) -> list[str]:
    """Click counts characters and breaks at spaces, but Japanese is twice as wide and has none."""
    text = " ".join(text.split())
    if cell_len(text) == len(text):
        return click.wrap_text(text, width).splitlines()
    return chop_cells(text, width)


def _write_list(
    formatter: click.HelpFormatter, heading: Message, rows: Iterable[tuple[str, str]]
) -> None:
    if not (rows := list(rows)):
        return
    width = min(max(len(name) for name, _ in rows), _NAMES_WIDTH)
    formatter.write(f"\n{said(heading)}:\n")
    for name, text in rows:
        lines = _wrapped(text, formatter.width - width - 4) or [""]
        for place, line in enumerate([""] * (len(name) > width) + lines):
            formatter.write(f"  {'' if place else name:{width}}  {line}".rstrip() + "\n")
