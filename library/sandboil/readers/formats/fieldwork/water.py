"""One water table from all that a log says of water."""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter

from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.readers.formats.fieldwork.notes import Notes

FILLERS = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99)
_SPREAD_M = 1.0
_PICKS: dict[str, Callable[[list[float]], float]] = {
    "shallowest": min,
    "deepest": max,
    "first": itemgetter(0),
    "last": itemgetter(-1),
}

# A sortable date, empty if unknown, and a depth in m below the ground.
WaterLevel = tuple[str, float]


def is_filler(depth_m: float) -> bool:
    """Whether a number is one that forms write where no level was read."""
    return abs(depth_m) in FILLERS or not -99 < depth_m < 999


@dataclass
class WaterRecord:
    """The water in one hole, by how it was seen."""

    found: list[WaterLevel] = field(default_factory=list)  # struck, or measured in the open hole
    standpipes: list[WaterLevel] = field(default_factory=list)
    drilling: list[WaterLevel] = field(default_factory=list)  # may be the driller's own water
    dry_to_m: list[float] = field(default_factory=list)  # 0 where the depth is not known
    flowing: bool = False
    submerged: bool = False  # made from a river or the sea

    def table_m(self, choice: str, notes: Notes) -> float | None:
        """The water table from the best evidence that there is; None with none at all."""
        if self.flowing or self.submerged:
            notes.flag(HoleFlag.ARTESIAN if self.flowing else Flag.WATER_AT_SURFACE)
            return 0.0
        # A standpipe may be sealed below a perched table, so it does not overrule a strike.
        settled = self.found + self.standpipes
        if depths_m := _depths_m(settled):
            chosen_m = _chosen_m(depths_m, choice, notes)
            if self.standpipes or self.drilling:
                self._compare_sources(chosen_m, notes)
            return chosen_m
        if depths_m := _depths_m(self.drilling):
            notes.flag(HoleFlag.WATER_WHILE_DRILLING)
            return _chosen_m(depths_m, choice, notes)
        dry_m = max(self.dry_to_m, default=0)
        if settled or (self.drilling and dry_m <= 0):
            notes.flag(Flag.WATER_TABLE_DOUBTFUL)
            return 0.0
        if dry_m > 0:
            notes.flag(HoleFlag.DRY_HOLE)
            return dry_m
        if self.dry_to_m:
            notes.add("info", "water_not_used", Message("survey.dry_no_depth"))
        return None

    def _compare_sources(self, chosen_m: float, notes: Notes) -> None:
        sources = map(_depths_m, (self.found, self.standpipes, self.drilling))
        if _is_spread([min(depths_m) for depths_m in sources if depths_m]):
            notes.flag(HoleFlag.WATER_SOURCES_DISAGREE)
        highest_m = min(_depths_m(self.drilling), default=chosen_m)
        if highest_m < chosen_m and _is_spread([highest_m, chosen_m]):
            cause = Message("survey.higher_while_drilling", level_m=highest_m, table_m=chosen_m)
            notes.add("warning", "water_not_used", cause, column="water_table_m", value=highest_m)


def _depths_m(levels: list[WaterLevel]) -> list[float]:
    """In order of date if all have one. A bare 0 is as often an empty field as a level."""
    if all(date for date, _ in levels):
        levels = sorted(levels, key=itemgetter(0))
    return [depth_m for _, depth_m in levels if depth_m]


def _is_spread(depths_m: list[float]) -> bool:
    return round(max(depths_m) - max(min(depths_m), 0), 6) > _SPREAD_M


def _chosen_m(depths_m: list[float], choice: str, notes: Notes) -> float:
    if _is_spread(depths_m):
        notes.flag(Flag.WATER_TABLE_SPREAD)
    chosen_m = _PICKS[choice](depths_m)
    if chosen_m < 0:
        notes.flag(Flag.WATER_AT_SURFACE)
    if chosen_m <= -1:
        cause = Message("survey.water_above_ground")
        notes.add("warning", "water_above_ground", cause, column="water_table_m", value=chosen_m)
    return max(chosen_m, 0.0)
