"""Messages as codes with values, and the one catalogue that puts them into a language.

The catalogue is the folder `words`, with a folder for each language and a file for each subject.
The code `input.missing` is the entry `missing` of the section `[input]`. Where a declaration, such
as a `Parameter`, gives the English, only the other languages have an entry. Stored data holds
codes, so a released one keeps its name and its blanks.

A blank is `{name}`, or `{name:,}` for a count with thousands separators. A list is joined by
commas, or by spaces in `{name: }`. The dashboard fills blanks by the same rules.
"""

from __future__ import annotations

import json
import math
import string
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any, Self, TypedDict

# The command's help is made of messages, and must load neither polars nor NumPy.
if TYPE_CHECKING:
    import polars as pl

LANGUAGES = ("en", "ja")
_COMMAS = {"en": ", ", "ja": "、"}


class MessageData(TypedDict):
    """A message as JSON. A value may itself be a message in this form."""

    code: str
    values: dict[str, Any]


@cache
def catalogue(language: str = "en") -> dict[str, dict[str, str]]:
    """Every section of one language."""
    sections: dict[str, dict[str, str]] = {}
    for file in sorted((files("sandboil") / "words" / language).iterdir(), key=str):
        sections |= tomllib.loads(file.read_text("utf-8"))
    return sections


def section(name: str, language: str = "en") -> dict[str, str]:
    """The entries of one section."""
    return catalogue(language).get(name, {})


class Message(str):
    """A code with values. As text it is its English, which is what the released fields hold."""

    code: str
    values: dict[str, Any]

    def __new__(cls, code: str, /, **values: Any) -> Self:
        values = {name: _plain(value) for name, value in values.items()}
        self = super().__new__(cls, _filled(code, values, "en"))
        self.code, self.values = code, values
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.code,), self.values

    @classmethod
    def of(cls, said: str | Mapping[str, Any] | BaseException) -> Message:
        """The message of an error or of its JSON form. Other text is the same in any language."""
        if isinstance(said, BaseException):
            return cls.of(said.args[0] if [*map(type, said.args)] == [Message] else str(said))
        if isinstance(said, Mapping):
            return cls(said["code"], **said["values"])
        return said if isinstance(said, Message) else cls("text.plain", text=said)

    @classmethod
    def stored(cls, text: str) -> Message:
        """The reverse of `json`. Version 0.1.0 stored English, which is kept as it stands."""
        return cls.of(json.loads(text) if text.startswith('{"code":') else text)

    @classmethod
    def declared(cls, code: str, english: str) -> Message:
        """The catalogue's entry if it has one, and else the English of a declaration."""
        name, _, key = code.partition(".")
        return cls(code) if key in section(name) else cls.of(english)

    @classmethod
    def sentences(cls, *parts: str) -> Message:
        """Several messages, one after another."""
        return cls("text.sentences", parts=[part for part in parts if part])

    def in_language(self, language: str) -> str:
        """The text in one of `LANGUAGES`."""
        return _filled(self.code, self.values, language)

    @property
    def data(self) -> MessageData:
        """The form that replies and stored documents hold."""
        return {"code": self.code, "values": {k: _data(v) for k, v in self.values.items()}}

    @property
    def json(self) -> str:
        """The form that a column of a frame holds."""
        return json.dumps(self.data, ensure_ascii=False, separators=(",", ":"))


def message_per_row(code: str, /, **values: pl.Expr | Message | float) -> pl.Expr:
    """A column of messages in their `json` form, whose values may be expressions."""
    import polars as pl

    filled = [_literal(value).alias(name) for name, value in values.items()]
    return pl.struct(code=pl.lit(code), values=pl.struct(filled)).struct.json_encode()


def column_in_language(messages: pl.Series, language: str = "en") -> pl.Series:
    """A column of messages as text."""
    distinct = messages.drop_nulls().unique()
    texts = {text: Message.stored(text).in_language(language) for text in distinct}
    return messages.replace(texts) if texts else messages


def _literal(value: pl.Expr | Message | float) -> pl.Expr:
    import polars as pl

    if isinstance(value, Message):
        return pl.lit(pl.Series([value.data])).first()
    return value if isinstance(value, pl.Expr) else pl.lit(value)


def _plain(value: Any) -> Any:
    """A value that JSON can hold, with the messages in it made whole."""
    if isinstance(value, Mapping | BaseException):
        return Message.of(value)
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    value = value.item() if getattr(value, "ndim", None) == 0 else value  # NumPy's scalars
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int) else str(value)


def _data(value: Any) -> Any:
    if isinstance(value, list):
        return [_data(each) for each in value]
    return value.data if isinstance(value, Message) else value


def _filled(code: str, values: Mapping[str, Any], language: str) -> str:
    name, _, key = code.partition(".")
    template = section(name, language)[key]
    return "".join(
        text + ("" if blank is None else _shown(values[blank], style or "", language))
        for text, blank, style, _ in string.Formatter().parse(template)
    )


def _shown(value: Any, style: str, language: str) -> str:
    if isinstance(value, Message):
        return value.in_language(language)
    if isinstance(value, list):
        return (style or _COMMAS[language]).join(_shown(each, "", language) for each in value)
    if isinstance(value, str):
        return value
    return format(value, f"{style}.10g" if isinstance(value, float) else style)
