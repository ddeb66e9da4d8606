"""GEF-CPT-Report, the Dutch and Belgian exchange format: `#KEY= a, b` lines, then records."""

import re
from collections import defaultdict
from contextlib import suppress

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers import crs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.cone import sounding
from sandboil.readers.formats.cone.records import (
    Channel,
    RawRecord,
    check_size,
    columns_of,
    unit_size,
    with_decimal_points,
)
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, iso_date, to_number
from sandboil.readers.formats.plain_text import head_text, whole_text
from sandboil.readers.options import ReadOptions

# By quantity number, with the unit that the standard prescribes. Names are free text.
_QUANTITIES = {
    1: ("length_m", "m"),
    2: ("qc_mpa", "MPa"),
    3: ("fs_kpa", "MPa"),
    4: ("friction_ratio_pct", "%"),
    6: ("u2_kpa", "MPa"),
    11: ("depth_m", "m"),
    13: ("qt_mpa", "MPa"),
}
_VARIABLES = {"area_ratio": 3, "predrill_m": 13, "water_table_m": 14, "open_water_m": 15}
_REFERENCE_LEVEL = 9  # the `#MEASUREMENTTEXT` that names what the lengths count from
_WATER_BED = re.compile(r"(?:water|zee) ?bodem|(?:sea|river) ?(?:bed|floor)|mud ?line", re.I)
# How a variable's unit or name says what it is measured from.
_FROM_DATUM = re.compile(r"(?:\b|(?<=m))(?:N\.?A\.?P|T\.?A\.?W)\b|\bdatum\b", re.I)
_FROM_GROUND = re.compile(r"maaiveld|(?:\b|(?<=m))(?:mv|bgl)\b|(?:below|from) (?:gr|surf)", re.I)
# Water and ground are both measured roughly, so a level may come out just above the ground.
_ROUGHNESS_M = 0.25
# GEF's own codes, most of which are also the EPSG code of some other place. None is not one grid.
_GRIDS = {31000: "EPSG:28992", 32000: "EPSG:31370", 31001: None, 31002: None, 49000: None}
_START = re.compile(r"^[ \t]*#[ \t]*(?:GEFID|COLUMNINFO)\s*=", re.IGNORECASE | re.MULTILINE)
_LINE = re.compile(r"^[ \t]*#[ \t]*(\w+)[ \t]*=(.*)", re.MULTILINE)
_END = re.compile(r"^[ \t]*#[ \t]*EOH\b.*\n?", re.IGNORECASE | re.MULTILINE)
_OTHER_REPORT = re.compile("BORE|DISS|SIEVE", re.IGNORECASE)
_ANY_WIDTH = 1000


class _GefHeader:
    """The lines before `#EOH`. Only those asked for are looked at, so no person's name is."""

    def __init__(self, text: str, notes: Notes) -> None:
        self._notes = notes
        self._lines: dict[str, list[str]] = defaultdict(list)
        for key, value in _LINE.findall(text):
            self._lines[key.upper()].append(value.strip())

    def text(self, key: str) -> str:
        return next(iter(self._lines[key]), "")

    def fields(self, key: str) -> list[list[str]]:
        return [[field.strip() for field in line.split(",")] for line in self._lines[key]]

    def number(self, key: str, field: int = 0) -> float | None:
        fields = self.text(key).split(",")[field:]
        return self._notes.number(fields[0].strip(), None, key) if fields else None

    def numbered(self, key: str, number: int) -> list[str]:
        """The fields that follow the number, on the first line of `key` that has it."""
        return next((each[1:] for each in self.fields(key) if to_number(each[0]) == number), [])

    def variable(self, name: str) -> float | None:
        number = _VARIABLES[name]
        text, unit, *_ = *self.numbered("MEASUREMENTVAR", number), "", ""
        value = sounding.measured(self._notes.number(text, None, f"MEASUREMENTVAR {number}"))
        if not value or name == "area_ratio" or is_blank(unit):
            return value
        if name == "water_table_m":  # the only one that may be a level
            unit = _FROM_DATUM.sub("", unit)
        return value * unit_size(name, _FROM_GROUND.sub("", _symbol(unit)))


def _read(file: File, options: ReadOptions) -> Logs:
    text = whole_text(file, options.encoding or "latin-1")
    if not (end := _END.search(text)):
        raise ReadError(Message("cone.gef_no_end"))
    check_size(text, "\n")
    notes = Notes(Problems(), file.source, file.stem)
    header = _GefHeader(text[: end.start()], notes)
    for key in ("REPORTCODE", "PROCEDURECODE"):
        if _OTHER_REPORT.search(report := header.text(key).partition(",")[0]):
            raise ReadError(Message("cone.other_report", report=report[:60]))
    channels = _channels(header, notes)
    records = _records(header, text[end.end() :], text.count("\n", 0, end.end()) + 1)
    declared = int((header.number("LASTSCAN") or 0) - (header.number("FIRSTSCAN") or 1) + 1)
    if len(records) < declared - 1:  # programs differ by one in how they count
        cause = Message("cone.fewer_records", found=len(records), declared=declared)
        notes.add("warning", "records_missing", cause)
    least = max(len(header.fields("COLUMNINFO")), *(each.field + 1 for each in channels.values()))
    most = max(least, int(header.number("COLUMN") or 0))
    widths = range(least, most + (_ANY_WIDTH if header.text("COLUMNTEXT") else 1))
    elevation_m = sounding.measured(header.number("ZID", 1), least_filler=999)
    predrill_m = header.variable("predrill_m")
    hole = {
        "name": header.text("TESTID") or None,
        "survey_name": header.text("PROJECTNAME") or None,
        "drilled_on": iso_date(re.sub(r"\s*,\s*", "-", header.text("STARTDATE"))) or None,
        "elevation_m": elevation_m,
        "predrill_m": predrill_m and abs(predrill_m),
        "area_ratio": header.variable("area_ratio") or None,
        "water_table_m": _water_table_m(header, elevation_m, notes),
        **sounding.position(
            header.number("XYID", 1), header.number("XYID", 2), _grid(header) or options.crs, notes
        ),
    }
    return sounding.logs_of(hole, *columns_of(records, channels, widths, notes), notes)


def _symbol(unit: str) -> str:
    """`MPa` of `MPa (megaPascal)`."""
    return unit.partition("(")[0].strip() or unit


def _channels(header: _GefHeader, notes: Notes) -> dict[str, Channel]:
    voids = {
        to_number(each[0]): to_number(each[1]) for each in header.fields("COLUMNVOID") if each[1:]
    }
    channels: dict[str, Channel] = {}
    for column, unit, *rest in (each for each in header.fields("COLUMNINFO") if each[2:]):
        # The quantity comes after a name, which may itself hold commas.
        quantity = next((int(each) for each in rest[1:] if re.fullmatch("[0-9]{1,4}", each)), 0)
        name, usual = _QUANTITIES.get(quantity, ("", ""))
        if not name or name in channels or not re.fullmatch("0*[1-9][0-9]{0,2}", column):
            continue
        if is_blank(unit) and usual != "%":
            unit = usual
            notes.add("warning", "unit_assumed", Message("cone.usual_unit", unit=unit), column=name)
        void = voids.get(int(column))
        size = 1 if usual == "%" else unit_size(name, _symbol(unit))
        channels[name] = Channel(int(column) - 1, size, float("nan") if void is None else void)
    if not (channels.keys() & {"qc_mpa", "qt_mpa"} and channels.keys() & {"length_m", "depth_m"}):
        raise ReadError(Message("cone.gef_no_columns"))
    return channels


def _records(header: _GefHeader, body: str, first_line: int) -> list[RawRecord]:
    """A separator that is a space or a tab reads as none, which splits on either."""
    separator = header.text("COLUMNSEPARATOR")[:1] or (";" if ";" in body[:200] else None)
    ending = header.text("RECORDSEPARATOR")[:1] or "!"
    ending = "\n" if ending == separator else ending
    check_size(body, ending)
    records = []
    for line, text in enumerate(with_decimal_points(body, separator).split("\n"), first_line):
        for record in text.split(ending):
            if record := record.strip():
                records.append((line, record.removesuffix(separator or "").split(separator)))
    return records


def _grid(header: _GefHeader) -> str | None:
    code = int(header.number("XYID") or 0)
    if code in _GRIDS:
        return _GRIDS[code]
    with suppress(ValueError):
        return crs.epsg_code(str(code))
    return None


def _water_table_m(header: _GefHeader, elevation_m: float | None, notes: Notes) -> float | None:
    """The standard means a level above the datum; most files give a depth, of either sign."""
    reference = " ".join(header.numbered("MEASUREMENTTEXT", _REFERENCE_LEVEL)[:1])
    if header.variable("open_water_m") or _WATER_BED.search(reference):
        return sounding.under_water(notes)
    written = header.variable("water_table_m")
    if not written or header.text("PROJECTID") == "BRO":  # the register gives depths
        return sounding.water_table_m(written, notes)
    as_level_m = None if elevation_m is None else round(elevation_m - written, 3)
    label = " ".join(header.numbered("MEASUREMENTVAR", _VARIABLES["water_table_m"]))
    is_level, is_depth = bool(_FROM_DATUM.search(label)), bool(_FROM_GROUND.search(label))
    if is_level == is_depth:
        return _shallower_meaning_m(written, as_level_m, notes)
    if is_level and as_level_m is None:
        notes.add("warning", "water_not_used", Message("cone.level_no_ground"), value=written)
    return sounding.water_table_m(as_level_m if is_level else abs(written), notes)


def _shallower_meaning_m(written: float, as_level_m: float | None, notes: Notes) -> float:
    """Of a depth and a level, the one that leaves more soil under water."""
    used_m = as_depth_m = abs(written)
    if as_level_m is not None and -_ROUGHNESS_M <= as_level_m < as_depth_m:
        used_m = max(as_level_m, 0.0)
    if used_m != written:
        notes.flag(Flag.WATER_TABLE_DOUBTFUL)
        cause = Message("cone.depth_or_level", used=used_m, depth=as_depth_m)
        notes.add("warning", "water_depth_or_level", cause, column="water_table_m", value=written)
    return used_m


FORMAT = Format("gef", lambda file: bool(_START.search(head_text(file))), _read)
