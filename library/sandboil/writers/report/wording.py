"""Words and numbers in English and Japanese. The dashboard reads the same word files."""

from typing import Any

from sandboil.core.messages import LANGUAGES, section

UNITS = {
    "_kn_m3": "kN/m³",
    "_pct_min": "%/min",
    "_kpa": "kPa",
    "_pct": "%",
    "_mm": "mm",
    "_m": "m",
    "_g": "g",
}


def unit_of(name: str) -> str:
    """The unit that stands at the end of a name."""
    return next((unit for ending, unit in UNITS.items() if name.endswith(ending)), "")


def figure(value: Any, decimals: int | None = None) -> str:
    """A value for a table. Without `decimals`, a float keeps four significant figures."""
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    if decimals is None or 0 < abs(value) < 10**-decimals:
        # A PL just above 0 is in another class than 0, so it must not be printed as 0.
        return f"{value:.4g}" if decimals is None else f"{value:.1g}"
    return f"{value:,.{decimals}f}"


class Wording:
    """The words of one language."""

    def __init__(self, language: str) -> None:
        self.language = language

    def word(self, part: str, key: str, english: str | None = None) -> str:
        """An entry. Where there is none, the given English, or else the key."""
        entry = section(part).get(key)
        if isinstance(entry, list):
            return str(entry[LANGUAGES.index(self.language)])
        return str(entry) if entry and self.language == "ja" else english or key

    def say(self, key: str, *values: Any) -> str:
        """A sentence of the report, with its blanks filled."""
        return self.word("report", key).format(*map(figure, values))

    def title(self, name: str, english: str | None = None) -> str:
        """An input or column, with its unit."""
        title, unit = self.word("name", name, english), unit_of(name)
        return f"{title} ({unit})" if unit else title

    def value(self, value: Any) -> str:
        """An input's value, in full."""
        if isinstance(value, bool):
            value = str(value).lower()
        return f"{value:.10g}" if isinstance(value, float) else self.word("choice", str(value))
