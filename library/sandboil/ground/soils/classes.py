"""The classes that logged soil names are sorted into, and the class of a mixture."""

from collections.abc import Collection, Iterable
from enum import IntEnum


class Soil(IntEnum):
    """Stored data holds these numbers: add classes, never renumber."""

    UNKNOWN = 0
    GRAVEL = 1
    GRAVEL_WITH_FINES = 2
    COARSE_SAND = 3
    SAND = 4
    FINE_SAND = 5
    SAND_WITH_FINES = 6
    SILTY_SAND = 7
    SANDY_SILT = 8
    SILT = 9
    CLAY = 10
    ORGANIC = 11
    TOPSOIL = 12
    FILL = 13
    ROCK = 14
    SOLID = 15  # concrete, asphalt or masonry: no grains, and no sign of the ground beneath

    @property
    def label(self) -> str:
        """The class as results and soil tables spell it."""
        return self.name.lower()


SOLIDS = (Soil.ROCK, Soil.SOLID)
SANDS = frozenset((Soil.SAND, Soil.FINE_SAND, Soil.COARSE_SAND))
GRANULAR = SANDS | {Soil.SAND_WITH_FINES, Soil.SILTY_SAND, Soil.GRAVEL, Soil.GRAVEL_WITH_FINES}
FINES = frozenset((Soil.SILT, Soil.CLAY))
_PRONE_FIRST = (
    *(Soil.SAND, Soil.FINE_SAND, Soil.COARSE_SAND, Soil.SAND_WITH_FINES, Soil.FILL),
    *(Soil.SILTY_SAND, Soil.GRAVEL_WITH_FINES, Soil.GRAVEL, Soil.SANDY_SILT, Soil.SILT),
    *(Soil.TOPSOIL, Soil.CLAY, Soil.ORGANIC, *SOLIDS, Soil.UNKNOWN),
)


def most_prone(soils: Iterable[Soil]) -> Soil:
    """The one most prone to liquefy, which stands for beds that were logged together."""
    return min(soils, key=_PRONE_FIRST.index, default=Soil.UNKNOWN)


def mixed(main: Soil, much: Collection[Soil], some: Collection[Soil]) -> Soil:
    """The class of a main soil with `much` of some soils in it, and `some` of others."""
    either = {*much, *some}
    if main is Soil.GRAVEL and FINES & either:
        return Soil.GRAVEL_WITH_FINES
    if main in SANDS or main is Soil.SAND_WITH_FINES:
        if FINES.intersection(much):
            return Soil.SILTY_SAND
        if FINES & either:
            return Soil.SAND_WITH_FINES
        if main is Soil.SAND and Soil.GRAVEL in either:
            return Soil.COARSE_SAND
    if main is Soil.SILT and (SANDS | {Soil.GRAVEL}).intersection(much):
        return Soil.SANDY_SILT
    return main
