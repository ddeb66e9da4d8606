"""A method's equations, from the catalogue."""

import re
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup, escape

from sandboil.core.messages import section

_POWER = re.compile(r"\^(?:\[(.*?)\]|(−?[\w.]+))")
_SUBSCRIPT = re.compile(r"_([^\W_]+%?)")


def equations_of(method: str, test_type: str, inputs: Mapping[str, Any]) -> list[str]:
    """The lines that lead from a slice to PL, for the inputs in force."""
    entries = section("equations")

    def special(name: str, case: object) -> str:
        return entries.get(f"{name}_{case}".lower(), entries.get(name, ""))

    chosen = [special(name, value) for name, value in inputs.items()]
    parts = [entries.get(test_type, ""), special(method, test_type), *chosen, entries["indices"]]
    return "".join(parts).splitlines()


def typeset(text: str) -> Markup:
    """An equation or symbol with its subscripts and powers, as HTML."""
    html = _POWER.sub(lambda found: f"<sup>{found[1] or found[2]}</sup>", str(escape(text)))
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", html).replace("  ", "&emsp;"))
