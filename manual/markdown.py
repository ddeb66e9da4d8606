"""Markdown that reads the same on a git host and on the site."""

from collections.abc import Iterable, Sequence


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table, with a line for each row."""
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def names(words: Iterable[object]) -> str:
    """Names or values as code, with commas between them."""
    return ", ".join(f"`{str(x).lower() if isinstance(x, bool) else x}`" for x in words)


def number(value: float) -> str:
    """A number in full, with thousands separators."""
    return f"{int(value):,}" if value == int(value) and abs(value) < 1e12 else f"{value:g}"


def paragraphs(*parts: str) -> str:
    """The parts that are not empty, with a blank line between them."""
    return "\n\n".join(filter(None, parts))
