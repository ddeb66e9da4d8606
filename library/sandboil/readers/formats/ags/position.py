"""Locator of AGS4 locations: degrees, or a grid that the file or the option `crs` names."""

import re
from contextlib import suppress

import numpy as np

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers import crs
from sandboil.readers.formats.ags.groups import DataRow
from sandboil.readers.formats.fieldwork.notes import Notes, is_blank, to_number

_GRIDS = {
    **dict.fromkeys(("OSGB", "OSGB36", "OSGB1936", "BNG", "BRITISHNATIONALGRID"), "EPSG:27700"),
    **dict.fromkeys(("OSI", "OSNI", "IRISHGRID", "IRISHNATIONALGRID"), "EPSG:29903"),
    **dict.fromkeys(("ITM", "IRISHTRANSVERSEMERCATOR"), "EPSG:2157"),
    **dict.fromkeys(("HK80", "HK1980"), "EPSG:2326"),
    **dict.fromkeys(("NZTM", "NZTM2000"), "EPSG:2193"),
    "SVY21": "EPSG:3414",
}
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
        lon, lat = (_degrees(row, heading, notes) for heading in ("LOCA_LON", "LOCA_LAT"))
        if lon is not None and lat is not None and (lon or lat):
            return {"lon": lon, "lat": lat}
        east, north = (row.number(heading, notes) for heading in ("LOCA_NATE", "LOCA_NATN"))
        if not east or not north:
            return {}
        grid = _named_grid(row["LOCA_GREF"]) or self._given
        if grid is None or (crs.is_geographic(grid) and max(abs(east), abs(north)) > 180):
            self.unplaced += 1
            return {}
        lons, lats = crs.to_wgs84(np.array([east]), np.array([north]), grid)
        if not crs.covers(grid, lons, lats)[0]:
            cause = Message("ags.outside_grid", grid=grid)
            notes.add("warning", "doubtful_position", cause, row.line, "lon", f"{east} {north}")
            notes.flag(Flag.POSITION_DOUBTFUL)
        if crs.is_tokyo_datum(grid):
            notes.flag(Flag.DATUM_SHIFTED)
        return {} if np.isnan(lons[0]) else {"lon": float(lons[0]), "lat": float(lats[0])}


def _named_grid(name: str) -> str | None:
    with suppress(ValueError):
        return _GRIDS.get(re.sub(r"[\W_]", "", name.upper())) or crs.epsg_code(name)
    return None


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
