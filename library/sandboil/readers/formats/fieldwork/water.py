"""One water table from the several readings of a log."""

from operator import itemgetter

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers.formats.fieldwork.notes import Notes

_SPREAD_M = 1.0
_PICKS = {"shallowest": min, "deepest": max, "first": itemgetter(0), "last": itemgetter(-1)}

# A sortable date, empty if unknown, and a depth in m below the ground.
Reading = tuple[str, float]


def water_table_m(readings: list[Reading], choice: str, notes: Notes) -> float | None:
    """The chosen reading. They are in order of date if all have one, else in the file's order."""
    if all(date for date, _ in readings):
        readings = sorted(readings, key=itemgetter(0))
    # A bare 0 is as often an empty field as water at the surface.
    depths_m = [depth_m for _, depth_m in readings if depth_m]
    if not depths_m:
        if readings:
            notes.flag(Flag.WATER_TABLE_DOUBTFUL)
        return 0.0 if readings else None
    if round(max(depths_m) - max(min(depths_m), 0), 6) > _SPREAD_M:
        notes.flag(Flag.WATER_TABLE_SPREAD)
    chosen_m: float = _PICKS[choice](depths_m)  # type: ignore[operator]
    if chosen_m < 0:
        notes.flag(Flag.WATER_AT_SURFACE)
    if chosen_m <= -1:
        cause = Message("survey.water_above_ground")
        notes.add("warning", "water_above_ground", cause, column="water_table_m", value=chosen_m)
    return max(chosen_m, 0.0)
