"""Result positions in another CRS. Here x is always east, as GIS files have it."""

import re
from functools import lru_cache
from typing import Any

from sandboil.arrays import Floats

WGS84 = 4326


def epsg_code(crs: str) -> int:
    """The number of `EPSG:n`, or a `ValueError`. Nothing else is taken, since a PROJ string can
    name files."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    match = re.fullmatch(r"(?:EPSG:)?([0-9]{4,6})", crs.strip().upper())
    try:
        found = CRS.from_epsg(int(match[1])) if match else None
    except CRSError:
        found = None
    if not match or not found or not (found.is_geographic or found.is_projected):
        raise ValueError("Must be the EPSG code of a geographic or projected CRS, as EPSG:6674.")
    return int(match[1])


def transform(x: Floats, y: Floats, source: int, target: int) -> tuple[Floats, Floats]:
    """Positions in another CRS; infinite where it does not reach."""
    if source == target or not len(x):
        return x, y
    if len(x) == 1:  # pyproj takes an array of one for a scalar, which NumPy deprecates
        east, north = transform(x.repeat(2), y.repeat(2), source, target)
        return east[:1], north[:1]
    east, north = _transformer(source, target).transform(x, y)
    return east, north


@lru_cache(maxsize=16)
def _transformer(source: int, target: int) -> Any:
    from pyproj import Transformer, network

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    return Transformer.from_crs(source, target, always_xy=True)
