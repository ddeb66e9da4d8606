"""The columns that a table of logs may have, with their units and their headers."""

import tomllib
from importlib.resources import files

from manual.inputs import possible, titled
from manual.markdown import names, paragraphs, table
from manual.meanings import check_same, meanings
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.readers.table import spellings
from sandboil.readers.table.vocabulary import columns_on_offer

_DECLARED = {each.name: each for each in vars(columns).values() if isinstance(each, Parameter)}


def table_columns() -> str:
    """Each column, with its bounds and the units that are converted."""
    said, offered = meanings("headers"), columns_on_offer()
    check_same("headers", said, offered.keys() - _DECLARED.keys())
    rows = (
        (
            names([name]),
            said.get(name) or titled(_DECLARED[name]),
            possible(_DECLARED[name]) if name in _DECLARED else "",
            ", ".join(units),
        )
        for name, units in offered.items()
    )
    return table(("Column", "Meaning", "Possible values", "Units that are read"), rows)


def known_headers() -> str:
    """A table for each language, with the vague headers in italics."""
    parts = []
    for file in sorted(
        files(spellings).iterdir(), key=lambda x: (x.name != "english.toml", x.name)
    ):
        if file.name.endswith(".toml"):
            lists = tomllib.loads(file.read_text("utf-8"))
            rows = []
            for name in columns_on_offer():
                sure, vague = (lists[part].get(name, "").split() for part in ("sure", "vague"))
                if sure or vague:
                    rows.append((names([name]), ", ".join([*sure, *(f"*{x}*" for x in vague)])))
            language = file.name.removesuffix(".toml").title()
            parts += [f"### {language}", table(("Column", "Headers"), rows)]
    return paragraphs(*parts)
