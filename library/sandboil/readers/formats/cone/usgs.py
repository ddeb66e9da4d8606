"""The soundings that the US Geological Survey publishes: keys and values, then a table."""

import csv
import re
from collections import defaultdict

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.cone import sounding
from sandboil.readers.formats.cone.records import (
    Channel,
    check_size,
    columns_of,
    unit_size,
    with_decimal_points,
)
from sandboil.readers.formats.fieldwork.notes import Notes, iso_date, plain, to_number
from sandboil.readers.formats.plain_text import head_text, whole_text
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table.units import squash

_VOID = -32768
# Keys and headings by how they begin, once squashed: their spelling varies from file to file.
_COLUMNS = {"depth_m": "depth", "qc_mpa": "tip", "fs_kpa": "sleeve", "u2_kpa": "porepressure|u2"}
_KEY = re.compile(
    "(filename|date|utmgridzone|utmx|utmy|datum|elev|waterdepth|predrill)(?:ation|ed)?(?:depth)?(.*)"
)
_UTM_KEY = re.compile(r'^[ "]*utm.?(?:grid.?zone|x, ?m)', re.IGNORECASE | re.MULTILINE)
_HEADINGS = re.compile(r"^(?=.*depth)(?=.*tip.?res).{,1000}$\n?", re.IGNORECASE | re.MULTILINE)
# The EPSG code of each datum's UTM zone 0, and its last zone.
_DATUMS = {"27": (26700, 22), "83": (26900, 23)}
_WGS84_NORTH, _WGS84_SOUTH = 32600, 32700
_ROUGHLY = re.compile(r"(~|<|ca?\.|about|approx\.?|est\.?)? ?(\d*\.?\d+) ?(?:\?|\(?est\w*\.?\)?)?")

# A key's value, and the unit that follows the key.
_Keys = dict[str, tuple[str, str]]


def _claims(file: File) -> bool:
    head = head_text(file)
    headings = _HEADINGS.search(head)
    return bool(headings and _UTM_KEY.search(head, 0, headings.start()))


def _read(file: File, options: ReadOptions) -> Logs:
    text = whole_text(file, options.encoding or "latin-1")
    if not (found := _HEADINGS.search(text)):
        raise ReadError(Message("cone.no_depths"))
    check_size(text, "\n")
    separator = next((each for each in "\t;|" if each in found[0]), ",")
    body = with_decimal_points(text[found.end() :], separator)
    with parsing("USGS"):
        *above, headings = csv.reader(text[: found.end()].splitlines(), delimiter=separator)
        lines = list(csv.reader(body.split("\n"), delimiter=separator))
    if any(_HEADINGS.finditer(body)):
        raise ReadError(Message("cone.several_soundings"))
    records = [
        (line, _fitted(fields, len(headings)))
        for line, fields in enumerate(lines, len(above) + 2)
        if "".join(fields).strip()
    ]
    notes = Notes(Problems(), file.source, file.stem)
    keys = _keys(above)
    hole = {
        "name": keys["filename"][0] or None,
        "drilled_on": iso_date(keys["date"][0], month_first=True)[:10] or None,
        "elevation_m": _length_m(keys, "elev", notes),
        "predrill_m": _length_m(keys, "predrill", notes),
        "water_table_m": _water_table_m(keys, notes),
        **_position(keys, options, notes),
    }
    widths = range(len(headings), len(headings) + 1)
    return sounding.logs_of(hole, *columns_of(records, _channels(headings), widths, notes), notes)


def _fitted(fields: list[str], width: int) -> list[str]:
    """Empty fields at the end of a line are often left off, and as often added."""
    return fields if "".join(fields[width:]).strip() else (fields + [""] * width)[:width]


def _keys(lines: list[list[str]]) -> _Keys:
    keys: _Keys = defaultdict(lambda: ("", ""))
    for fields in lines:
        if fields[1:] and (found := _KEY.fullmatch(squash(fields[0]))):
            keys.setdefault(found[1], (plain(fields[1]), found[2]))
    return keys


def _channels(headings: list[str]) -> dict[str, Channel]:
    channels: dict[str, Channel] = {}
    for field, heading in enumerate(headings):
        for name, start in _COLUMNS.items():
            if name not in channels and re.match(start, squash(heading)):
                unit = re.split(r"[(\[,]", plain(heading))[-1].strip(")] ")
                channels[name] = Channel(field, unit_size(name, unit), _VOID)
    return channels


def _length_m(keys: _Keys, key: str, notes: Notes) -> float | None:
    text, unit = keys[key]
    number = sounding.measured(notes.number(text, None, key), 999 if key == "elev" else 99.9)
    return number and number * unit_size("depth_m", unit or "m")


def _water_table_m(keys: _Keys, notes: Notes) -> float | None:
    text, unit = keys["waterdepth"]
    text = text.casefold()
    if "artesian" in text:
        notes.flag(HoleFlag.ARTESIAN)
        return 0.0
    if text.startswith((">", "dry")):
        notes.flag(HoleFlag.WATER_BELOW_DEPTH)
        return None
    if to_number(text) is None and (rough := _ROUGHLY.fullmatch(text)):
        notes.flag(Flag.WATER_TABLE_DOUBTFUL)
        return 0.0 if rough[1] == "<" else float(rough[2]) * unit_size("depth_m", unit or "m")
    return sounding.water_table_m(_length_m(keys, "waterdepth", notes), notes)


def _position(keys: _Keys, options: ReadOptions, notes: Notes) -> dict[str, float]:
    east, north = (_length_m(keys, key, notes) for key in ("utmx", "utmy"))
    zone = re.fullmatch(r"([0-9]{1,2}) ?([C-X]?)", keys["utmgridzone"][0].upper())
    if not (east and north and zone and 1 <= int(zone[1]) <= 60):
        return sounding.position(east, north, options.crs, notes)
    # The letter is a band of latitude: S is California's, and only C to M lie south.
    first = _WGS84_SOUTH if "C" <= zone[2] <= "M" else _WGS84_NORTH
    datum = squash(keys["datum"][0])
    year = re.fullmatch(r"(?:nad|northamericandatum(?:of)?)?(?:19)?(27|83)(?:nad|conus)?", datum)
    if year and first == _WGS84_NORTH and int(zone[1]) <= _DATUMS[year[1]][1]:
        first = _DATUMS[year[1]][0]
    elif not ("wgs" in datum and "84" in datum):
        if options.crs:
            return sounding.position(east, north, options.crs, notes)
        notes.flag(Flag.DATUM_ASSUMED)
        notes.add("warning", "unknown_datum", Message("cone.unknown_datum"), value=datum or None)
    return sounding.position(east, north, f"EPSG:{first + int(zone[1])}", notes)


FORMAT = Format("usgs_cpt", _claims, _read)
