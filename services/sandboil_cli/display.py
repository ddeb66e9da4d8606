"""What commands print. A user's text is never taken for markup, nor for terminal codes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Table

from sandboil.core.messages import Message, section
from sandboil.engine.stages import Progress
from sandboil_cli.language import said

_PIPE_WIDTH = 140
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def console(stderr: bool = False) -> Console:
    """Standard output, or standard error."""
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = _PIPE_WIDTH
    return made


def plain(value: Any) -> str:
    """A value as text that is safe to print. A message is in the command's language."""
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    text = said(value) if isinstance(value, Message) else "" if value is None else str(value)
    return _CONTROL.sub("\ufffd", text)


def say(out: Console, text: str) -> None:
    """Print a line, unwrapped."""
    out.print(plain(text), soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """A plain table, with numbers to the right. The catalogue's `heading` names the headers."""
    listed = list(rows)
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for number, header in enumerate(headers):
        numeric = any(type(row[number]) in (int, float) for row in listed)
        shown = Message(f"heading.{header}") if header in section("heading") else header
        made.add_column(plain(shown), justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        made.add_row(*map(plain, row))
    return made


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal."""
    out = console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=out, transient=True, disable=not out.is_terminal
    ) as bar:
        task = bar.add_task(said(Message("cli.starting")), total=1)
        yield lambda done, doing: bar.update(task, completed=done, description=plain(doing)[:40])
