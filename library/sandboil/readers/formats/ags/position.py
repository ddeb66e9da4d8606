"""Locator of AGS locations: degrees, or a grid that the file or the option `crs` names."""

import re
from contextlib import suppress
from functools import lru_cache

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.geo.projection import definition, epsg_number
from sandboil.readers import crs
from sandboil.readers.formats.ags.groups import DataRow
from sandboil.readers.formats.fieldwork.hole import shifted_position
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, to_number

# Grids and datums, by their names without spaces or marks.
_SYSTEMS = {
    name: f"EPSG:{number}"
    for number, names in {
        27700: "OSGB OSGB36 OSGB1936 BNG BRITISHNATIONALGRID",
        29903: "OSI OSNI IRISHGRID IRISHNATIONALGRID TM75",
        2157: "ITM IRISHTRANSVERSEMERCATOR",
        2326: "HK80 HK1980",
        2193: "NZTM NZTM2000",
        27200: "NZMG NZGD49",
        3414: "SVY21",
        4326: "WGS84 WGS1984 GPS ETRS89 ETRF89 IRENET95 NAD83 NZGD2000 GDA94 GDA2020",
        4230: "ED50",
        4267: "NAD27",
        4301: "TOKYO",
    }.items()
    for name in names.split()
}
_UTM_SERIES = {"WGS84": 32600, "ETRS89": 25800, "ED50": 23000}
_DEGREES = re.compile(
    r"([-+NSEW]?) ?(\d{1,3}(?:\.\d+)?)(?:[:° ]+(\d\d?(?:\.\d+)?)(?:[:' ]+(\d\d?(?:\.\d+)?))?)?"
    r"[°'\" ]*([NSEW]?)"
)


class Locator:
    """Places the locations of one file. `unplaced` counts those that lack only a named grid."""

    def __init__(self, given_crs: str | None) -> None:
        self._given = given_crs and crs.epsg_code(given_crs)
        self.unplaced = 0

    def of(self, row: DataRow, notes: Notes) -> dict[str, float]:
        """`lon` and `lat` in WGS 84, or nothing."""
        lon, lat = written_degrees(row, notes)
        stated, line = _system(row["LOCA_LLZ"]), row.line_in(notes.file)
        if lon is not None and lat is not None and (lon or lat):
            if stated is None and not is_blank(row["LOCA_LLZ"]):
                notes.flag(Flag.DATUM_ASSUMED)
                row.report(notes, "warning", "unknown_datum", Message("ags.datum"), "LOCA_LLZ")
            datum = _datum_of(stated or crs.WGS84)
            if datum == crs.WGS84:
                return {"lon": lon, "lat": lat}
            return shifted_position(lon, lat, datum, notes, line)
        east, north = (row.number(heading, notes) for heading in ("LOCA_NATE", "LOCA_NATN"))
        if not east or not north:
            if row["LOCA_LOCX"] or row["LOCA_LETT"]:
                notes.add("warning", "no_position", Message("ags.local_grid"), line, "lon")
            return {}
        in_degrees = max(abs(east), abs(north)) <= 180
        for grid in (_system(row["LOCA_GREF"]), stated, self._given):
            if grid and (in_degrees or not crs.is_geographic(grid)):
                return shifted_position(east, north, grid, notes, line)
        self.unplaced += 1
        return {}


def _system(name: str) -> str | None:
    """The EPSG code of a name such as OSGB, EPSG:2157 or ETRS89 / UTM zone 31N."""
    bare = re.sub(r"[\W_]|ZONE", "", name.upper())
    if utm := re.fullmatch(rf"({'|'.join(_UTM_SERIES)})UTM(\d\d?)N", bare):
        name = str(_UTM_SERIES[utm[1]] + int(utm[2]))
    with suppress(ValueError):
        return _SYSTEMS.get(bare) or crs.epsg_code(name)
    return None


@lru_cache(maxsize=64)
def _datum_of(code: str) -> str:
    """The degrees that go with a grid."""
    base = None if crs.is_geographic(code) else definition(epsg_number(code)).geodetic_crs
    return f"EPSG:{number}" if base and (number := base.to_epsg()) else code


def written_degrees(row: DataRow, notes: Notes) -> tuple[float | None, float | None]:
    """Longitude and latitude as the file gives them."""
    return _degrees(row, "LOCA_LON", notes), _degrees(row, "LOCA_LAT", notes)


def _degrees(row: DataRow, heading: str, notes: Notes) -> float | None:
    """From -0.1275, or the standard's -0:07:39.0."""
    text = row[heading]
    if is_blank(text) or to_number(text) is not None:
        return to_number(text)
    found = _DEGREES.fullmatch(text.upper())
    if not found or max(float(found[3] or 0), float(found[4] or 0)) > 60:
        return row.number(heading, notes)
    degrees = sum(float(found[2 + part] or 0) / 60**part for part in range(3))
    return -degrees if {found[1], found[5]} & {"-", "S", "W"} else degrees
