"""Seismic demand: the cyclic stress ratio (CSR, or L) that a peak ground acceleration causes."""

from collections.abc import Callable
from dataclasses import dataclass

from sandboil.core.arrays import Bits, Floats


@dataclass(frozen=True)
class LinearDemand:
    """Demand in proportion to PGA. FL is then a critical acceleration over PGA, which gives
    thresholds in closed form and lets a large sweep run in the compiled loop."""

    per_g: Floats

    def at(self, pga_g: Floats) -> Floats:
        """The cyclic stress ratio of each slice."""
        return self.per_g * pga_g


@dataclass(frozen=True)
class NonlinearDemand:
    """Any other demand, such as one whose rd depends on PGA.

    It must be positive, and must never fall as PGA rises: thresholds are found by bisection.
    The last axis of PGA has a value for each slice, or one for them all.
    """

    at: Callable[[Floats], Floats]
    flags: Callable[[Floats], Bits] | None = None  # of limits that only strong shaking meets


Demand = LinearDemand | NonlinearDemand
