"""Coordinate reference systems, by EPSG code and without the network. Here x is always east."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from sandboil.core.arrays import Floats

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = 4326
_CODE = re.compile(r"(?:EPSG:{1,2} ?)?([0-9]{4,6})", re.IGNORECASE)


def epsg_number(crs: str) -> int:
    """The number of a horizontal CRS written as `EPSG:n`, or `ValueError`.

    Nothing else reaches PROJ: its other notations can name files and addresses.
    """
    found = _CODE.fullmatch(str(crs).strip())
    if not found:
        raise ValueError("Must be an EPSG code, such as EPSG:6674.")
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


@lru_cache(maxsize=64)
def definition(number: int) -> "CRS":
    """What PROJ knows of a CRS, without any height."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        found = pyproj.CRS.from_epsg(number)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"EPSG:{number} is not a known coordinate reference system.") from error
    if not (found.is_geographic or found.is_projected):
        raise ValueError(f"EPSG:{number} ({found.name}) does not give positions on a map.")
    return found.to_2d()


@lru_cache(maxsize=64)
def _transformer(source: int, target: int) -> "Transformer":
    import pyproj

    try:
        return pyproj.Transformer.from_crs(definition(source), definition(target), always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"EPSG:{source} cannot be converted to EPSG:{target}.") from error
