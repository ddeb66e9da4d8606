"""The panels of a hole's figure, which a kind of test chooses."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Panel:
    """Columns of `slices` on one axis. With no `marks`, the axis grows to fit the last one."""

    columns: tuple[str, ...]
    marks: tuple[float, ...] = ()
    by_method: bool = False


RESISTANCE_AND_DEMAND = Panel(("resistance", "demand"), by_method=True)
SAFETY_FACTOR = Panel(("fl",), (0, 1, 2), by_method=True)
SETTLEMENT = Panel(("settled_m",), by_method=True)  # of the ground at each depth
