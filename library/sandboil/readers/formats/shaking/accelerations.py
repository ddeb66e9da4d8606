"""What every raster of accelerations is checked for."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.geo.layer import Band
from sandboil.geo.raster import Raster
from sandboil.ground.columns import PGA
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.table.units import size_of, squash, unit_of

MOST_NODES = 25_000_000
# A map whose strongest shaking lies outside these may well be in another unit than was said.
_USUAL_PEAK_G = (0.03, 2.5)
# Less is a mark for no data, such as 0, 1e-38 or -99 in ln g. As a value it would make the
# ground safe, and through its logarithm that of the cells around it too.
_LEAST_G = 1e-4
_LOGARITHM = "lng"  # of g, as ShakeMap 4 writes its rasters


def is_unit(unit: str) -> bool:
    """Whether `in_g` knows this unit."""
    return squash(unit) == _LOGARITHM or bool(unit_of("pga_g", squash(unit)))


def in_g(values: NDArray[np.floating], unit: str) -> NDArray[np.float32]:
    """Accelerations in g. What is too large to hold becomes infinite."""
    with np.errstate(over="ignore"):
        is_logarithm = squash(unit) == _LOGARITHM
        pga_g = np.exp(values) if is_logarithm else values * size_of("pga_g", squash(unit))
        return pga_g.astype(np.float32, copy=False)


def check_size(nodes: int) -> None:
    """Refuse a raster that is too large to hold, before it is unpacked."""
    if nodes > MOST_NODES:
        raise ReadError(Message("shaking.too_many_nodes", nodes=nodes, most=MOST_NODES))


def pga_band(raster: Raster, notes: Notes) -> Band:
    """The band `pga_g`, from a raster in g. What is next to 0, or below it, is missing."""
    pga_g = raster.values
    empty = pga_g < _LEAST_G
    if np.isnan(pga_g[~empty]).all():
        raise ReadError(Message("shaking.no_values"))
    peak_g, negative = float(np.nanmax(pga_g)), pga_g[pga_g < 0]
    # One negative number is a mark for no data. Several are logarithms, or another quantity.
    if peak_g > (PGA.maximum or 0) or (len(negative) and negative.min() < negative.max()):
        low, high = (float(f"{each:.4g}") for each in (np.nanmin(pga_g), peak_g))
        raise ReadError(Message("shaking.impossible", low=low, high=high))
    if empty.any():
        notes.add("warning", "empty_nodes", Message("shaking.empty_nodes", count=empty.sum()))
    if not _USUAL_PEAK_G[0] <= peak_g <= _USUAL_PEAK_G[1]:
        cause = Message("shaking.unusual_peak", peak=float(f"{peak_g:.3g}"))
        notes.add("warning", "implausible_pga", cause, column="pga_g")
    return Band.of(PGA.name, replace(raster, values=np.where(empty, np.float32("nan"), pga_g)))
