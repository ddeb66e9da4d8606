"""Coordinate reference systems, by EPSG code and without the network. Here x is always east."""

import re
import warnings
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from sandboil.core.arrays import Bools, Floats
from sandboil.core.messages import Message

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

Bounds = tuple[float, float, float, float]  # west, south, east and north
WGS84 = 4326
WORLD = (-180.0, -90.0, 180.0, 90.0)
# The Tokyo datum was carried by triangulation over the main islands and down to Okinawa. Remoter
# islands were fixed by the stars, hundreds of metres apart from it, yet EPSG's shift spans them.
_TOKYO_NETWORK = (
    (128.0, 32.3, 146.0, 46.0),
    (126.5, 26.0, 131.1, 32.3),
    (131.1, 30.0, 134.0, 32.3),
)
_TOKYO_ACCURACY_M, _GEOCENTRIC_ACCURACY_M = 9.0, 2.0
_MODERN_RADIUS_M = 6_378_137
_CODE = re.compile(r"(?:EPSG:{1,2} ?)?([0-9]{4,6})", re.IGNORECASE)


def epsg_number(crs: str) -> int:
    """The number of a horizontal CRS written as `EPSG:n`, or `ValueError`.

    Nothing else reaches PROJ: its other notations can name files and addresses.
    """
    found = _CODE.fullmatch(str(crs).strip())
    if not found:
        raise ValueError(Message("crs.not_a_code"))
    if (number := int(found[1])) != WGS84:
        _transformer(number, WGS84)
    return number


def transform(x: Floats, y: Floats, source: int, target: int) -> tuple[Floats, Floats]:
    """Positions in another CRS; NaN where it does not reach."""
    if source == target or not len(x):
        return x, y
    # pyproj takes an array of one for a scalar, and NumPy warns of that.
    given = (x.tolist(), y.tolist()) if len(x) == 1 else (x, y)
    east, north = np.array(_transformer(source, target).transform(*given), dtype=np.float64)
    found = np.isfinite(east) & np.isfinite(north)
    return np.where(found, east, np.nan), np.where(found, north, np.nan)


def shift_accuracy_m(source: int, lon: Floats, lat: Floats) -> Floats:
    """The stated accuracy of the shift to WGS 84 at each place; 0 where there is no position.

    Where PROJ knows no shift, it takes the two datums for one. That is infinite here.
    """
    accuracy_m = np.where(np.isnan(lon) | (source == WGS84), 0, np.inf)
    for bounds, stated_m in _shifts(source) if accuracy_m.any() else ():
        accuracy_m = np.where(
            within(bounds, lon, lat), np.minimum(accuracy_m, stated_m), accuracy_m
        )
    return accuracy_m


def within(bounds: Bounds, lon: Floats, lat: Floats, margin_degrees: float = 0) -> Bools:
    """Which positions lie in or near a box, which may span the 180th meridian."""
    west, south, east, north = bounds
    width = (east - west) % 360 or 360
    across = (lon - west + margin_degrees) % 360 <= width + 2 * margin_degrees
    return across & (lat >= south - margin_degrees) & (lat <= north + margin_degrees)


@lru_cache(maxsize=64)
def _shifts(source: int) -> list[tuple[Bounds, float]]:
    from pyproj.transformer import TransformerGroup

    datum = definition(source).geodetic_crs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a better shift needs a grid which is not installed
        known = TransformerGroup(datum, definition(WGS84), allow_ballpark=False).transformers
    shifts = [
        (each.area_of_use.bounds if each.area_of_use else WORLD, each.accuracy)
        for each in known
        if each.accuracy >= 0
    ]
    if datum is not None and datum.name == "Tokyo":
        korea = [each for each in shifts if each[0][2] < 132 and each[0][1] > 32]
        return [*korea, *((bounds, _TOKYO_ACCURACY_M) for bounds in _TOKYO_NETWORK)]
    # EPSG lists no shift for some datums that are centred on the earth, such as China's of 2000.
    ellipsoid = datum and datum.ellipsoid
    geocentric = ellipsoid and ellipsoid.semi_major_metre == _MODERN_RADIUS_M
    return shifts or ([(WORLD, _GEOCENTRIC_ACCURACY_M)] if geocentric else [])


@lru_cache(maxsize=64)
def definition(number: int) -> "CRS":
    """What PROJ knows of a CRS, without any height."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        found = pyproj.CRS.from_epsg(number)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(Message("crs.unknown", number=number)) from error
    if not (found.is_geographic or found.is_projected):
        raise ValueError(Message("crs.not_horizontal", number=number, name=found.name))
    return found.to_2d()


@lru_cache(maxsize=64)
def _transformer(source: int, target: int) -> "Transformer":
    import pyproj

    try:
        return pyproj.Transformer.from_crs(definition(source), definition(target), always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(Message("crs.no_conversion", source=source, target=target)) from error
