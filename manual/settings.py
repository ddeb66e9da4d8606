"""The settings of a server."""

from manual.markdown import names, number, paragraphs, table
from manual.meanings import check_same, meanings
from sandboil_workers.settings import Settings


def settings() -> str:
    """Every environment variable with its default, by subject."""
    groups = meanings("settings")
    check_same("settings", (x for each in groups.values() for x in each), Settings.model_fields)
    parts = []
    for title, group in groups.items():
        rows = ((names([f"SANDBOIL_{x.upper()}"]), _default(x), said) for x, said in group.items())
        parts += [f"## {title}", table(("Setting", "Default", "Meaning"), rows)]
    return paragraphs(*parts)


def _default(name: str) -> str:
    default = Settings.model_fields[name].default
    if type(default) in (int, float):
        return number(default)
    return names([default]) if default or default is False else ""
