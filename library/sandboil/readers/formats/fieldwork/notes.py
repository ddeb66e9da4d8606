"""Reading the fields of one log, and noting what is wrong with them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from sandboil.core.flags import Flag, FlagBit, HoleFlag
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems, Severity

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})([T ][\d:.]+Z?)?")
_LONGEST_NUMBER = 40
_DASHES = str.maketrans(dict.fromkeys("−‐‑–—―ー", "-"))
_BLANKS = frozenset(("", "n/a", "na", "null", "none", "nan", "なし", "無し", "不明"))


def plain(text: str) -> str:
    """Text with ordinary digits, letters and minus signs."""
    if text.isascii():
        return text.strip()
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


@lru_cache(maxsize=1024)
def iso_date(text: str, month_first: bool = False) -> str:
    """2021-03-01 from that or from 01/03/2021, with any time after it; empty if it is no date."""
    if not (found := _DATE.fullmatch(text)):
        return ""
    year, month, day = map(int, found.group(1, 2, 3))
    if len(found[1]) < 4:
        year, month, day = (day, year, month) if month_first else (day, month, year)
    try:
        return date(year, month, day).isoformat() + (found[4] or "") if year > 1900 else ""
    except ValueError:
        return ""


@dataclass
class Notes:
    """The problems and flags of one borehole, or of a file that belongs to none."""

    problems: Problems
    file: str
    borehole_id: str | None = None
    flags: int = 0
    hole_flags: int = 0

    def add(
        self,
        severity: Severity,
        code: str,
        cause: Message,
        row: int | None = None,
        column: str | None = None,
        value: object = None,
        file: str | None = None,
    ) -> None:
        """Note a problem. An error means that something was left out, and flags the borehole."""
        if severity == "error":
            self.flag(Flag.INPUT_PROBLEM)
        self.problems.add(
            severity,
            code,
            cause,
            file=file or self.file,
            row=row,
            borehole_id=self.borehole_id,
            column=column,
            value=value,
        )

    def flag(self, flag: FlagBit) -> None:
        """Flag the borehole."""
        if isinstance(flag, HoleFlag):
            self.hole_flags |= flag.bit
        else:
            self.flags |= flag.bit

    def number(
        self, text: str, row: int | None, column: str, file: str | None = None
    ) -> float | None:
        """A field's number. What is neither a number nor blank is reported."""
        if not text:
            return None
        number = to_number(text)
        if number is None and not is_blank(text):
            cause = Message("survey.not_a_number")
            self.add("error", "unreadable_value", cause, row, column, text, file)
        return number
