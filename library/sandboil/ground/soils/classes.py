"""The classes that logged soil names are sorted into."""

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

    @property
    def label(self) -> str:
        """The class as results and soil tables spell it."""
        return self.name.lower()
