"""The templates, with what all of them use."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from sandboil.models.method import Method
from sandboil.writers.report import columns, lettering
from sandboil.writers.report.equations import typeset
from sandboil.writers.report.wording import Wording, unit_of


def _cited(method: Method) -> str:
    """Page one says in the reader's language what a citation's last sentence says in English."""
    return method.citation.partition(" Not checked against")[0]


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("sandboil.writers.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "figure": columns.figure,
        "printed": columns.printed,
        "unit": unit_of,
        "typeset": typeset,
        "shortened": lettering.shortened,
        "folded": lettering.folded,
        "cited": _cited,
    }
    environment.globals |= {"symbol": columns.symbol, "is_assumed": columns.is_assumed}
    environment.tests["bound"] = columns.is_bound
    return environment


def rendered(template: str, language: str, **values: Any) -> Iterator[str]:
    """A template's text, a piece at a time."""
    wording = Wording(language)

    def code(name: str) -> Markup:
        """The name that is typed, which only an English page shows."""
        return Markup(" <code>{}</code>").format(name) if language == "en" else Markup()

    return (
        _templates().get_template(template).generate(values, w=wording, say=wording.say, code=code)
    )
