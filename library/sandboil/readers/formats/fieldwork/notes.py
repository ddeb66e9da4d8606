"""Reading the fields of one log, and noting what is wrong with them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems, Severity

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_LONGEST_NUMBER = 40
_DASHES = str.maketrans(dict.fromkeys("−‐‑–—―ー", "-"))
_BLANKS = frozenset(("", "n/a", "na", "null", "none", "nan", "なし", "無し", "不明"))


def plain(text: str) -> str:
    """Text with ordinary digits, letters and minus signs."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def is_blank(text: str) -> bool:
    """Whether a field is empty, or holds a mark that stands for empty."""
    return plain(text).strip("-*/").casefold() in _BLANKS


def to_number(text: str) -> float | None:
    """The number that a field holds, if it holds nothing else."""
    return _to_number(text) if len(text) <= _LONGEST_NUMBER else None


@lru_cache(maxsize=4096)  # logs repeat the same few depths and counts
def _to_number(text: str) -> float | None:
    if not (text.isascii() and text.replace(".", "", 1).isdigit()):
        text = plain(text)
        # 1,234 could be a decimal or a thousand; 1,23 cannot.
        text = re.sub(r"^([+-]?\d+),(\d\d?)$", r"\1.\2", text)
        if not _NUMBER.fullmatch(text):
            return None
    number = float(text)
    return number if math.isfinite(number) else None


@dataclass
class Notes:
    """The problems and flags of one borehole, or of a file that belongs to none."""

    problems: Problems
    file: str
    borehole_id: str | None = None
    flags: int = 0

    def add(
        self,
        severity: Severity,
        code: str,
        cause: Message,
        row: int | None = None,
        column: str | None = None,
        value: object = None,
    ) -> None:
        """Note a problem. An error means that something was left out, and flags the borehole."""
        if severity == "error":
            self.flag(Flag.INPUT_PROBLEM)
        self.problems.add(
            severity,
            code,
            cause,
            file=self.file,
            row=row,
            borehole_id=self.borehole_id,
            column=column,
            value=value,
        )

    def flag(self, flag: Flag) -> None:
        """Flag the borehole."""
        self.flags |= flag.bit

    def number(self, text: str, row: int | None, column: str) -> float | None:
        """A field's number. What is neither a number nor blank is reported."""
        if not text:
            return None
        number = to_number(text)
        if number is None and not is_blank(text):
            cause = Message("survey.not_a_number")
            self.add("error", "unreadable_value", cause, row, column, text)
        return number
