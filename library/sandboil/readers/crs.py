"""Positions in any CRS with an EPSG code, brought to WGS 84 without the network."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from sandboil.arrays import Bools, Floats

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = "EPSG:4326"
TOKYO = "EPSG:4301"
_CODE = re.compile(r"(?:EPSG:{1,2} ?)?([0-9]{4,6})", re.IGNORECASE)


def epsg_code(crs: str) -> str:
    """`EPSG:n` for a horizontal CRS, or `ValueError`.

    Nothing else reaches PROJ: its other notations can name files and addresses.
    """
    found = _CODE.fullmatch(str(crs).strip())
    if not found:
        raise ValueError("Must be an EPSG code, such as EPSG:6674.")
    code = f"EPSG:{int(found[1])}"
    if code != WGS84:
        _transformer(code)
    return code


def to_wgs84(x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
    """Longitude and latitude from east (`x`) and north (`y`). NaN where there is no answer."""
    code = epsg_code(crs)
    if code == WGS84 or not len(x):
        return x, y
    # pyproj takes an array of one for a scalar, and NumPy warns of that.
    given = (x.tolist(), y.tolist()) if len(x) == 1 else (x, y)
    lon, lat = np.array(_transformer(code).transform(*given), dtype=np.float64)
    found = np.isfinite(lon) & np.isfinite(lat)
    return np.where(found, lon, np.nan), np.where(found, lat, np.nan)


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
    return crs == WGS84 or _definition(epsg_code(crs)).is_geographic


def is_tokyo_datum(crs: str) -> bool:
    """Whether positions are on Japan's old datum, whose shift is good to about 10 m."""
    base = None if crs == WGS84 else _definition(epsg_code(crs)).geodetic_crs
    return base is not None and base.name == "Tokyo"


def x_is_north(crs: str) -> bool:
    """Whether the axis that the CRS calls X points north, as in Japan's plane systems."""
    axes = [] if crs == WGS84 else _definition(epsg_code(crs)).axis_info
    return any(axis.abbrev.upper() == "X" and axis.direction == "north" for axis in axes)


def covers(crs: str, lon: Floats, lat: Floats, margin_degrees: float = 1.0) -> Bools:
    """Which positions lie in or near the area that the CRS is meant for."""
    area = _definition(epsg_code(crs)).area_of_use
    west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
    width = (east - west) % 360 or 360
    across = (lon - west + margin_degrees) % 360 <= width + 2 * margin_degrees
    return across & (lat >= south - margin_degrees) & (lat <= north + margin_degrees)


@lru_cache(maxsize=64)
def _definition(code: str) -> "CRS":
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        definition = pyproj.CRS.from_user_input(code)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"{code} is not a known coordinate reference system.") from error
    if not (definition.is_geographic or definition.is_projected):
        raise ValueError(f"{code} ({definition.name}) does not give positions on a map.")
    return definition.to_2d()


@lru_cache(maxsize=64)
def _transformer(code: str) -> "Transformer":
    import pyproj

    try:
        return pyproj.Transformer.from_crs(_definition(code), WGS84, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"{code} cannot be converted to WGS 84.") from error
