"""Numbers as people write them: one cell at a time, for those that a plain cast cannot read."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.problems import Severity
from sandboil.readers.blow_counts import parse_blows, parse_steps
from sandboil.readers.table.headers.meanings import MAPPED, if_so
from sandboil.readers.table.layout import Column
from sandboil.readers.table.units import size_of, squash, unit_of
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, DITTO, MEASURING, words_for

_LONGEST = 80
_SIGNS = str.maketrans(dict.fromkeys("−‐‑–—―ー", "-") | {"〜": "~", "’": "'", "′": "'", "”": '"'})
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\ufeff]")
_MISSING = re.compile(
    r"[-.?*/]*|n\.?/?a\.?|#n/a|n\.?d\.?|nan|null|none|nil|なし|無し|不明|欠測|未測定"
)
_NO_WATER = set(words_for("no_water"))
_AT_SURFACE = set(words_for("at_surface"))
_STATED_N = re.compile(r"\bn ?= ?(\d{1,3})(?= ?(?:\(|$))")
_MARKS = re.compile(r"^[*†‡#※(\[]+|(?<=\d) ?[*†‡#※()\]a-z][^\d/]*$")
_OF_PLASTICITY = ("plasticity_index", "liquid_limit", "plastic_limit")
_NON_PLASTIC = re.compile(r"n\.?/?p\.?|non-? ?plastic|非塑性")
_NUMBER = re.compile(r"([-+]?) ?((?:\d[\d.,' ]*\d|\d[.,]?|[.,]\d+)(?:e[-+]?\d+)?) ?(\D.*)?")
_FEET_INCHES = re.compile(r"(\d+) ?(?:'|ft) ?-? ?((?:1[01]|\d)(?:\.\d+)?) ?(?:\"|''|in)")
_GROUND_LEVEL = re.compile(r"g\.?l\.? ?([-+±]?) ?(\d.*)")
_ABOVE_DATUM = re.compile(r"^(?:[taoy]\.?p|[erd]\.?l)\.? ?[=:]? ?(?=[-+]? ?\d)")
_RANGE = re.compile(r"([\d.,]+) ?[m']? ?(?:~|-|to) ?([\d.,]+)(\D*)")
_BOUND = re.compile(r"([<≤≦>≥≧])=? ?(\d.*)")
_SAFER_WHEN_HIGHER = ("fines_pct", "silt_pct", "clay_pct", "plasticity_index", "water_table_m")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+nsew]|[北南]緯|[東西]経)? ?{_PART}(?: ?[°o度d: ] ?(?:{_PART}"
    rf"(?: ?['分m: ] ?(?:{_PART} ?(?:\"|''|秒)?)?)?)?)? ?([a-z]{{1,2}})?"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    rf"\d{{4}}[-/]\d\d?[-/]\d\d?.*|\d+月\d+日|\d+-(?:{'|'.join(_MONTHS)}).*"
    rf"|(?:{'|'.join(_MONTHS)})-\d+"
)
_WAS_REFUSAL = re.compile(r"19([56]0)[-/](\d\d?)[-/]0?1(?: 00:00:00)?|([a-z]{3})-([56]0)")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    "point": re.compile(r"[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?"),
    "comma": re.compile(r"[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?"),
}
_ONE_MARK = re.compile(r"[-+]?\d*([.,])\d+")


class CellValue(NamedTuple):
    """A cell's value in Sandboil's unit, its flag bits, and what there is to say about it."""

    value: float | None = None
    flags: int = 0
    severity: Severity | None = None
    code: str | None = None
    cause: Message | None = None


class _UnreadableError(Exception):
    """The cause is the message."""


def decimal_mark(texts: Iterable[str]) -> str | None:
    """`point` or `comma`, if the numbers that can be read only one way agree."""
    marks = set()
    for text in texts:
        text = text.strip().lstrip("-+")
        if _EITHER.fullmatch(text):
            continue
        if found := _ONE_MARK.fullmatch(text):
            marks.add("point" if found[1] == "." else "comma")
        elif "." in text and "," in text:
            marks |= {mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text)}
    return marks.pop() if len(marks) == 1 else None


def is_missing(text: str) -> bool:
    """Whether a cell says only that there is no value."""
    return bool(_MISSING.fullmatch(text.casefold().translate(_SIGNS)))


def is_range(text: str) -> bool:
    """Whether a cell gives two depths, as `1.5-3.0` does."""
    return bool(_RANGE.fullmatch(_plain(text[:_LONGEST]).replace(" ", "")))


def names_datum(text: str) -> bool:
    """Whether a cell says that it is an elevation, as `T.P.+1.2` and `EL. 98.5` do."""
    return bool(_ABOVE_DATUM.match(_plain(text[:_LONGEST])))


def needs_decimal_mark(text: str) -> bool:
    """Whether a number's comma may as well mark thousands."""
    return "," in text and bool(_EITHER.fullmatch(text))


def iso_date(text: str) -> str | None:
    """A date as 2024-03-31, unless it is none or its day and month can be taken for each other."""
    plain = _plain(text[:_LONGEST])
    month = next((at + 1 for at, name in enumerate(_MONTHS) if name in plain), None)
    numbers = [
        int(each)
        for each in re.findall("[0-9]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain))
    ]
    first, second, third = [*numbers, 0, 0, 0][:3]
    if month:
        readings = {(second, month, first)}
    else:
        readings = {(first, second, third), (third, second, first), (third, first, second)}
    dates = set()
    for reading in readings:
        with suppress(ValueError, OverflowError):
            dates |= {datetime.date(*reading).isoformat()} if reading[0] >= 1850 else set()
    return dates.pop() if len(dates) == 1 else None


def read_cell(text: str, column: Column, decimal: str | None) -> CellValue:
    """What a cell of a numeric column says."""
    plain = " ".join(_plain(text).split()).removeprefix("'")
    if plain.startswith('="') and plain.endswith('"'):
        plain = plain[2:-1]
    if _MISSING.fullmatch(plain):
        return CellValue()
    try:
        if len(plain) > _LONGEST:
            raise _UnreadableError(Message("cell.not_a_number"))
        return _read(plain, column, decimal)
    except _UnreadableError as error:
        if text.strip() in DITTO and column.name in ("water_table_m", "lon", "lat", "x", "y"):
            return CellValue()
        needed = column.name in ("depth_m", "penetration_cm", *MEASURING)
        cause = Message(f"log.{'row' if needed else 'value'}_left_out", rule=error)
        return CellValue(None, 0, "error", "unreadable_value", cause)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).casefold().translate(_SIGNS)


def _read(text: str, column: Column, decimal: str | None) -> CellValue:
    name = column.name
    if _DATE.fullmatch(text):
        return _date(text, name)
    if name == "elevation_m" or column.is_height:
        text = _ABOVE_DATUM.sub("", text)
    if name in BLOW_COUNTS:
        return _blows(text, column, decimal)
    if name in ("lon", "lat") and (angle := _ANGLE.fullmatch(text)):
        return CellValue(_degrees(angle, column))
    if name in _OF_PLASTICITY and _NON_PLASTIC.fullmatch(text):
        return CellValue(0.0)
    if name == "water_table_m" and (said := _water_in_words(squash(text), column)):
        return said
    if name in (*DEPTHS, "water_table_m") and (level := _GROUND_LEVEL.fullmatch(text)):
        depth_m = _quantity(level[2], column, decimal)
        if level[1] == "+" and depth_m and name == "water_table_m":
            return CellValue(0.0, Flag.WATER_AT_SURFACE.bit)
        return CellValue(-depth_m if level[1] == "+" else depth_m)
    if name in DEPTHS and (ends := _ends(text, column, decimal)):
        middle_m = round(sum(ends) / 2, 9)
        return CellValue({"top_m": ends[0], "bottom_m": ends[1]}.get(name, middle_m))
    bounded = name in _SAFER_WHEN_HIGHER and not column.is_height and column.sign > 0
    if bounded and (least := _least(text, column, decimal)) is not None:
        return CellValue(least, 0, "warning", "lower_bound", Message("cell.least", value=least))
    return CellValue(_quantity(text, column, decimal) * column.sign)


def _water_in_words(words: str, column: Column) -> CellValue | None:
    if words in _NO_WATER:
        return CellValue(None, 0, "info", "no_water", Message("cell.no_water"))
    return CellValue(0.0) if words in _AT_SURFACE and not column.is_height else None


def _least(text: str, column: Column, decimal: str | None) -> float | None:
    """The lowest value that a cell such as `<5`, `>50` or `12-15` allows."""
    if bound := _BOUND.fullmatch(text):
        value = _quantity(bound[2], column, decimal)
        return value if bound[1] in ">≥≧" else 0.0
    return ends[0] if (ends := _ends(text, column, decimal)) else None


def _ends(text: str, column: Column, decimal: str | None) -> tuple[float, float] | None:
    if _FEET_INCHES.fullmatch(text) or not (found := _RANGE.fullmatch(text)):
        return None
    low, high = (_quantity(found[end] + found[3], column, decimal) for end in (1, 2))
    return (low, high) if low < high else None


def _quantity(text: str, column: Column, decimal: str | None) -> float:
    if column.name in (*DEPTHS, "water_table_m") and (both := _FEET_INCHES.fullmatch(text)):
        return round((int(both[1]) + float(both[2]) / 12) * size_of(column.name, "ft"), 9)
    found = _NUMBER.fullmatch(text)
    if not found:
        raise _UnreadableError(Message("cell.not_a_number"))
    after = found[3] or ""
    unit = unit_of(column.name, "ft" if after == "'" else squash(after))
    if unit is None or (after and not unit):
        raise _UnreadableError(Message("cell.unknown_unit"))
    value = _number(found[2], decimal) * size_of(column.name, unit or column.unit)
    return float(f"{found[1]}{value:.15g}")


def _number(text: str, decimal: str | None) -> float:
    if _EITHER.fullmatch(text):
        if "," in text and decimal is None:
            raise _UnreadableError(Message("cell.comma"))
        grouped = ("," in text) == (decimal == "point") and decimal is not None
        return float(re.sub("[.,]", "" if grouped else ".", text))
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            text = re.sub("[,' ]" if mark == "point" else "[.' ]", "", text)
            break
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise _UnreadableError(Message("cell.not_a_number"))
    return value


def _blows(text: str, column: Column, decimal: str | None) -> CellValue:
    if re.fullmatch(r"[-+]?[\d.,]+(?:e[-+]?\d+)?", text) and text.count(",") < 2:
        return CellValue(_quantity(text, column, decimal))
    # Where depths are in feet, `50/3` is in inches.
    value, flags = parse_blows(text, "in" if column.unit == "bpf" else None)
    if value is None and (stated := _STATED_N.search(text)):  # beside its increments
        return CellValue(float(stated[1]))
    if value is None:
        return _doubtful_blows(text, column)
    if re.search("[>≥≧<以超未]|\\+$", text):
        return CellValue(value, flags, "info", "n_at_least", Message("cell.at_least"))
    return CellValue(value, flags)


def _doubtful_blows(text: str, column: Column) -> CellValue:
    """`5*` and `2/3/4` have a likely reading. It is taken only in a column that the user mapped."""
    bare = _MARKS.sub("", text)
    value, flags = parse_blows(bare, "in" if column.unit == "bpf" else None)
    doubt = "cell.marked_blows"
    if value is None and column.unit != "bpf":
        (value, flags), doubt = parse_steps(bare, in_feet=False), "cell.steps_of_15_cm"
    if value is None:
        raise _UnreadableError(Message("cell.not_blows"))
    if column.rank == MAPPED:
        return CellValue(value, flags, "warning", "doubtful_blows", Message(doubt))
    advice = if_so({column.header: column.name})
    raise _UnreadableError(Message.sentences(Message("cell.not_blows"), Message(doubt), advice))


def _date(text: str, name: str) -> CellValue:
    found = _WAS_REFUSAL.fullmatch(text) if name in BLOW_COUNTS else None
    month = found and (int(found[2]) if found[2] else _MONTHS.index(found[3]) + 1)
    # February 1950 may as well have been 2/50, which is very soft ground.
    if found and month and month > 3:
        written = f"{found[1] or found[4]}/{month}"
        cause = Message("cell.date_as_blows", written=written)
        return CellValue(*parse_blows(written), "warning", "date_as_blows", cause)
    raise _UnreadableError(Message("cell.date"))


def _degrees(found: re.Match[str], column: Column) -> float:
    name = column.name
    parts = [float(part.replace(",", ".")) for part in found.group(2, 3, 4) if part]
    sides = "".join(filter(None, found.group(1, 5)))
    if found[5] not in (None, *"nsew"):  # an O is west in Spanish, and east in German
        if column.unit not in (*"nsew",):
            named = {"letters": found[5].upper(), "key": column.header, "name": name}
            less, more = "WE" if name == "lon" else "SN"
            raise _UnreadableError(Message("cell.which_side", **named, less=less, more=more))
        sides = column.unit
    if re.search("[ns北南]" if name == "lon" else "[ew東西]", sides):
        raise _UnreadableError(Message("cell.other_axis"))
    if any(part >= 60 for part in parts[1:]) or not all(each.is_integer() for each in parts[:-1]):
        raise _UnreadableError(Message("cell.not_an_angle"))
    degrees: float = sum(part / 60**place for place, part in enumerate(parts))
    return -degrees if re.search("[-sw南西]", sides) else degrees
