"""The words for soils in each language. They are data, in the folder `languages`."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, NamedTuple

from sandboil.ground.soils.classes import Soil

# The languages that a script may be. Where two explain a name equally well, the first is taken.
_SCRIPTS = {
    "[ぁ-ヿ一-鿿]": ("ja",),
    "^[^ぁ-ヿ]*[一-鿿][^ぁ-ヿ]*$": ("zh",),
    "[가-힣]": ("ko",),
    "[A-Za-z]{3}": ("en", "es", "pt", "tr", "id"),
}
_ACCENTS = dict.fromkeys(range(0x300, 0x370)) | {ord("ı"): ord("i")}
# Nouns of no class: ground named by its origin, and waste that fill is made of.
_CLASSLESS = {"deposit": Soil.SAND_WITH_FINES, "debris": Soil.FILL}


class Term(NamedTuple):
    """A word that was found. `table` and `key` say where it stands in its language's file."""

    table: str
    key: str
    ending: str  # the key of the ending that follows a noun, if any
    text: str
    gap: str  # the text between it and the term before

    @property
    def soil(self) -> Soil:
        """The soil that a noun, an adjective or a size stands for."""
        return _CLASSLESS.get(self.key) or Soil[self.key.upper()]


@dataclass(frozen=True)
class Vocabulary:
    """One language's file. `languages/en.toml` explains its entries."""

    entries: dict[str, Any]

    def respelt(self, name: str) -> str:
        """The name in the spelling that the words are listed in."""
        name = name.translate(self._spelling)
        for pattern, replacement in self.entries.get("rewrites", ()):
            name = re.sub(pattern, replacement, name)
        return name

    def terms(self, name: str) -> list[Term]:
        """The known words of a respelt name, in order."""
        terms, end = [], 0
        for found in self._pattern.finditer(name):
            table, _, key = str(found.lastgroup).partition("__")
            ending = key if table == "endings" else ""
            if ending:
                noun = next(group for group, text in found.groupdict().items() if text)
                table, _, key = noun.partition("__")
            terms.append(Term(table, key, ending, found[0], name[end : found.start()]))
            end = found.end()
        return terms

    def finds(self, sign: str, text: str) -> bool:
        """Whether the text has one of the `signs`."""
        pattern = self.entries["signs"].get(sign)
        return bool(pattern and re.search(pattern, text, re.IGNORECASE))

    @cached_property
    def _spelling(self) -> dict[int, int]:
        return str.maketrans(*self.entries.get("spelling", ("", "")))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        def either(table: str) -> str:
            rows = self.entries.get(table, {}).items()
            patterns = {key: re.sub(r",\s", "|", text) for key, text in rows}
            return "|".join(f"(?P<{table}__{k}>{text})" for k, text in patterns.items()) or "(?!)"

        edge = r"\b" if self.entries["spaced"] else ""
        noun = f"(?:{either('nouns')}){self.entries.get('suffix', '')}(?:{either('endings')})?"
        words = "|".join((either("adjectives"), noun, either("sizes"), either("marks")))
        full_stop = r"(?P<marks__stop>(?<=[a-z)]{3})\.(?: |$)|;|。)"
        return re.compile(f"{edge}(?=\\w)(?:{words}){edge}|{full_stop}", re.IGNORECASE)


def plain_letters(name: str) -> str:
    """A name with letters of ordinary width, single spaces and no Latin accents."""
    bare = unicodedata.normalize("NFKD", name).translate(_ACCENTS)
    return " ".join(unicodedata.normalize("NFC", bare).split())


def vocabularies(name: str) -> Iterator[Vocabulary]:
    """The languages that a name may be in."""
    for script, languages in _SCRIPTS.items():
        if re.search(script, name):
            yield from map(_vocabulary, languages)


@cache
def _vocabulary(language: str) -> Vocabulary:
    text = files(__package__).joinpath("languages", f"{language}.toml").read_text("utf-8")
    return Vocabulary(tomllib.loads(text))
