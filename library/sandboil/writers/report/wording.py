"""Words and numbers in English and Japanese. The dashboard reads the same word files."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from sandboil.core.messages import Message, section
from sandboil.core.parameters import Parameter
from sandboil.ground.insitu.registry import TEST_NUMBERS
from sandboil.models.registry import METHODS
from sandboil.processes import BY_COMMAND
from sandboil.writers.report.columns import bounded, figure

UNITS = {
    "_kn_m3": "kN/m³",
    "_pct_min": "%/min",
    "_kpa": "kPa",
    "_mpa": "MPa",
    "_km2": "km²",
    "_pct": "%",
    "_mm": "mm",
    "_m": "m",
    "_g": "g",
}
_IDENTIFIER = re.compile(r" ?`?(?<![A-Za-z0-9_/.])([a-z][a-z0-9_]{2,}|pl)(?![A-Za-z0-9_/])`? ?")


def unit_of(name: str) -> str:
    """The unit that stands at the end of a name."""
    return next((unit for ending, unit in UNITS.items() if name.endswith(ending)), "")


@cache
def _declared() -> dict[str, Parameter]:
    signatures = [process.signature for process in BY_COMMAND.values()]
    inputs = [each for signature in signatures for each in signature.swept + signature.single]
    steps = [each for method in METHODS.values() for each in method.intermediates]
    outputs = [column for process in BY_COMMAND.values() for column in process.outputs]
    return {parameter.name: parameter for parameter in (*TEST_NUMBERS, *outputs, *steps, *inputs)}


class Wording:
    """The words of one language."""

    def __init__(self, language: str) -> None:
        self.language = language

    def _entry(self, key: str, *parts: str) -> str | None:
        entries = (section(part, self.language).get(key) for part in parts)
        return next(filter(None, entries), None)

    def word(self, part: str, key: str, english: str | None = None) -> str:
        """An entry. Where there is none, the given English, or else the key."""
        return self._entry(key, part) or english or key

    def say(self, key: str, *values: Any) -> str:
        """A sentence of the report, with its blanks filled."""
        return self.word("report", key).format(*map(figure, values))

    def listed(self, texts: Iterable[str]) -> str:
        """Texts with commas between them, or semicolons if they have commas of their own."""
        texts = list(texts)
        comma = "; " if any(", " in text for text in texts) else ", "
        return ("、" if self.language == "ja" else comma).join(texts)

    def name(self, name: str) -> str:
        """What an input or column is called. That of another job is `job.name`."""
        if "." in name:
            return ": ".join(map(self.name, name.split(".")))
        declared = _declared().get(name)
        return self._entry(name, "label", "name") or (declared.title if declared else name)

    def title(self, name: str) -> str:
        """An input or column, with its unit."""
        unit = unit_of(name)
        return f"{self.name(name)} ({unit})" if unit else self.name(name)

    def value(self, name: str, value: Any) -> str:
        """An input's value, in full."""
        if name == "method":
            return self.word("method", value, METHODS[value].title)
        if value is None:
            return self.word("choice", "cw_1") if name == "motion" else figure(None)
        if isinstance(value, Mapping):
            return (
                "("
                + self.listed(f"{self.name(k)} {self.value(k, x)}" for k, x in value.items())
                + ")"
            )
        if isinstance(value, float):
            return f"{value:.10g}"
        key = str(value).lower() if isinstance(value, bool) else str(value)
        return self._entry(key, "choice", "label", "name") or key

    def cell(self, row: Mapping[str, Any], name: str) -> str:
        """A value of a result's table."""
        value = row[name]
        if name.endswith("_class"):
            return self.word("class", value) if value else figure(None)
        if name == "rank" and value is None and row.get("status") == "ok":
            return self.say("withheld")
        return self.value(name, value) if isinstance(value, str) else bounded(row, name)

    def soil(self, kind: str, logged: str | None, both: bool = False) -> str:
        """The logged name of a soil. Where that is in the other language, its class instead, or
        `both`."""
        if logged and (kind == "unknown" or logged.isascii() == (self.language == "en")):
            return logged
        return (
            f"{self.word('soil', kind)} ({logged})" if logged and both else self.word("soil", kind)
        )

    def condition(self, name: str, value: Any) -> str:
        """An input and its value, as part of a scenario's label."""
        if value is None:
            return self.say("no_motion")
        if isinstance(value, float):  # one converted from gal has no end of digits
            value = float(f"{value:.5g}")
        shown = f"{self.value(name, value)} {unit_of(name)}".strip()
        return shown if name in ("pga_g", "motion") else f"{self.name(name)} {shown}"

    def prose(self, message: str) -> str:
        """A message for a printed page. A Japanese reader does not know the names that are typed,
        so inputs, columns and methods get their Japanese titles."""
        message = Message.of(message)
        text = message.in_language(self.language)
        if self.language != "ja" or text == message:
            return text

        def titled(found: re.Match[str]) -> str:
            title = self._entry(found[1], "method", "label", "name", "choice", "class")
            return f"「{title.partition(' (PL')[0]}」" if title else found[0]

        return _IDENTIFIER.sub(titled, text)
