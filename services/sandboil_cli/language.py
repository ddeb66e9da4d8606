"""The language that a command speaks: that of `--language`, else the locale's."""

import locale
import os
from collections.abc import Sequence
from itertools import pairwise

import click

from sandboil.core.messages import LANGUAGES, Message, section

_ASKED = "sandboil.language"
_LOCALE_VARIABLES = ("LC_ALL", "LC_MESSAGES", "LANG")  # the first that is set decides


def note_language(context: click.Context, arguments: Sequence[str]) -> None:
    """Find `--language` before parsing, so that help and errors of parsing heed it too."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    for option, value in pairwise(words):
        if option == "--language" and value in LANGUAGES:
            context.meta[_ASKED] = value


def asked_language() -> str | None:
    """`--language`. Files heed it alone, so that a command writes the same bytes anywhere."""
    context = click.get_current_context(silent=True)
    return context.meta.get(_ASKED) if context else None


def language() -> str:
    """The language of whatever is printed."""
    names = [os.environ.get(name) for name in _LOCALE_VARIABLES]
    # Windows sets no variable, and calls the locale Japanese_Japan.
    name = next(filter(None, names), None) or locale.setlocale(locale.LC_CTYPE)
    return asked_language() or ("ja" if name.lower().startswith("ja") else "en")


def said(text: str | BaseException) -> str:
    """A message, or an error's, in the command's language. Other text stays as it is."""
    return Message.of(text).in_language(language())


def word(name: str, key: str, english: str) -> str:
    """A declaration's own English, or the catalogue's Japanese for it."""
    return english if language() == "en" else section(name, language()).get(key, english)
