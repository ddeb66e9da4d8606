"""The public names of the two Python packages, with their arguments and docstrings."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any

import sandboil
import sandboil_cli
from manual.markdown import paragraphs, table

_WIDTH = 88


def public_names() -> str:
    """For each package: its functions, then its classes, then its errors."""
    parts = []
    for package in (sandboil, sandboil_cli):
        found = [getattr(package, name) for name in package.__all__]
        classes = list(filter(inspect.isclass, found))
        errors = [each for each in classes if issubclass(each, Exception)]
        parts.append(f"## `{package.__name__}`")
        for function in sorted(filter(inspect.isfunction, found), key=lambda x: x.__module__):
            parts += [f"### `{function.__name__}`", _call_block(function), _about(function)]
        for each in classes:
            parts += [] if each in errors else _class(each)
        rows = ((f"`{x.__name__}`", f"`{x.__bases__[0].__name__}`", _about(x)) for x in errors)
        parts += [f"### Errors of `{package.__name__}`", table(("Error", "Base", "Meaning"), rows)]
    return paragraphs(*parts)


def _class(owner: type) -> list[str]:
    rows = [
        (f"`{name if isinstance(member, property) else _call(member)}`", _about(member))
        for name, member in vars(owner).items()
        if not name.startswith("_") and (isinstance(member, property) or inspect.isfunction(member))
    ]
    # Users get these from the functions, and never make them.
    returned = owner in (sandboil.Dataset, sandboil.Result)
    return [
        f"### `{owner.__name__}`",
        "" if returned else _call_block(owner),
        _about(owner),
        table(("Member", "Meaning"), rows) if rows else "",
    ]


def _about(documented: object) -> str:
    """The docstring, without the list of inputs that the page of inputs has."""
    return (inspect.getdoc(documented) or "").partition("\n\nArgs:")[0]


def _call(function: Callable[..., Any]) -> str:
    """The call as a user writes it, with no annotations."""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "unknown")
    ]
    call = function.__name__ + str(inspect.Signature(parameters))
    return call.replace(repr(sandboil.Limits()), "Limits()")


def _call_block(function: Callable[..., Any]) -> str:
    return f"```text\n{textwrap.fill(_call(function), _WIDTH, subsequent_indent='    ')}\n```"
