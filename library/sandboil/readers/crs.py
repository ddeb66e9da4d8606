"""What readers need to know of the CRS that positions come in."""

import math
import re

from sandboil.core.arrays import Bools, Floats
from sandboil.core.messages import Message
from sandboil.geo import projection
from sandboil.geo.projection import definition, epsg_number

WGS84 = "EPSG:4326"
TOKYO = "EPSG:4301"
APPROXIMATE_M = 25.0  # a datum shift worse than this can move a borehole to other ground


def epsg_code(crs: str) -> str:
    """`EPSG:n` for a horizontal CRS, or `ValueError`."""
    return f"EPSG:{epsg_number(crs)}"


def to_wgs84(x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
    """Longitude and latitude from east (`x`) and north (`y`). NaN where there is no answer."""
    return projection.transform(x, y, epsg_number(crs), projection.WGS84)


def shift_accuracy_m(crs: str, lon: Floats, lat: Floats) -> Floats:
    """How good the datum shift of each WGS 84 position is. Infinite where none is known."""
    return projection.shift_accuracy_m(epsg_number(crs), lon, lat)


def shift_doubt(crs: str, accuracy_m: float) -> Message:
    """What to tell of a datum shift that is worse than `APPROXIMATE_M`."""
    if math.isinf(accuracy_m):
        return Message("crs.ballpark", code=crs)
    return Message("crs.coarse", code=crs, accuracy=accuracy_m)


def code_of_wkt(wkt: str) -> str | None:
    """The EPSG code that a definition such as a `.prj` matches. Only the code is ever used."""
    if not re.match(r"\s*[A-Z_]+\[", wkt) or re.search("EXTENSION|FILE|PROJ4|PROJ ", wkt.upper()):
        return None  # it may name files
    import pyproj

    try:
        found = pyproj.CRS.from_wkt(wkt[:20_000])
        code = (found.sub_crs_list[0] if found.is_compound else found).to_epsg()
    except pyproj.exceptions.CRSError:
        return None
    return f"EPSG:{code}" if code else None


def is_geographic(crs: str) -> bool:
    """Whether positions are in degrees."""
    return crs == WGS84 or definition(epsg_number(crs)).is_geographic


def is_tokyo_datum(crs: str) -> bool:
    """Whether positions are on Japan's old datum, whose shift is good to about 10 m."""
    base = None if crs == WGS84 else definition(epsg_number(crs)).geodetic_crs
    return base is not None and base.name == "Tokyo"


def x_is_north(crs: str) -> bool:
    """Whether the axis that the CRS calls X points north, as in Japan's plane systems."""
    axes = [] if crs == WGS84 else definition(epsg_number(crs)).axis_info
    return any(axis.abbrev.upper() == "X" and axis.direction == "north" for axis in axes)


def is_in_feet(crs: str) -> bool:
    """Whether a grid is in any kind of foot, as many American ones are."""
    return any("foot" in axis.unit_name for axis in definition(epsg_number(crs)).axis_info)


def covers(crs: str, lon: Floats, lat: Floats, margin_degrees: float = 1.0) -> Bools:
    """Which positions lie in or near the area that the CRS is meant for."""
    area = definition(epsg_number(crs)).area_of_use
    return projection.within(area.bounds if area else projection.WORLD, lon, lat, margin_degrees)
