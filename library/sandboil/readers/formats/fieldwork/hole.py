"""What every survey format does with a hole, once its fields are read."""

import math
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

import numpy as np

from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.readers import crs
from sandboil.readers.formats.fieldwork.notes import Notes

_VERTICAL_DEGREES = 5  # such a tilt shortens a depth by 0.4%
_LAST_STRATUM_REACH_M = 1.0
_LENGTHS = ("depth_m", "bottom_m", "water_table_m", "predrill_m")


@dataclass
class LoggedHole:
    """A borehole or sounding, as rows of the tables of `Logs`."""

    heading: dict[str, Any]
    tests: list[dict[str, Any]] = field(default_factory=list)
    strata: list[dict[str, Any]] = field(default_factory=list)
    samples: list[dict[str, Any]] = field(default_factory=list)

    def check_strata(self, notes: Notes) -> None:
        """Report blow counts that have no logged soil around them."""
        if not self.tests:
            return
        logged_m = max((stratum["bottom_m"] or 0 for stratum in self.strata), default=0)
        deepest = max(self.tests, key=itemgetter("depth_m"))
        if not self.strata:
            notes.add("warning", "no_layers", Message("survey.no_layers"))
        elif round(deepest["depth_m"] - logged_m, 6) > _LAST_STRATUM_REACH_M:
            cause = Message("survey.layers_stop", logged_m=logged_m, test_m=deepest["depth_m"])
            notes.add("warning", "layer_gap", cause, deepest["row"], "bottom_m", logged_m)

    def make_vertical(self, tilt_degrees: float, column: str, notes: Notes) -> None:
        """Turn lengths along a hole that leans this far from the vertical into depths."""
        if tilt_degrees <= _VERTICAL_DEGREES:
            return
        share = math.cos(math.radians(tilt_degrees))
        for row in (self.heading, *self.tests, *self.strata, *self.samples):
            row |= {name: round(row[name] * share, 6) for name in _LENGTHS if row.get(name)}
        notes.flag(HoleFlag.INCLINED_HOLE)
        cause = Message("survey.inclined", degrees=round(tilt_degrees), share=round(share, 3))
        notes.add("warning", "inclined_hole", cause, column=column)


def shifted_position(
    east: float, north: float, code: str, notes: Notes, line: int | None = None
) -> dict[str, float]:
    """`lon` and `lat` in WGS 84, or nothing. A position that may be far off is reported."""
    lon, lat = crs.to_wgs84(np.array([east]), np.array([north]), code)
    if not crs.covers(code, lon, lat)[0]:
        cause = Message("survey.outside_crs", code=code)
        notes.add("warning", "doubtful_position", cause, line, "lon", f"{east} {north}")
        notes.flag(Flag.POSITION_DOUBTFUL)
    if np.isnan(lon[0]):
        return {}
    if crs.is_tokyo_datum(code):
        notes.flag(Flag.DATUM_SHIFTED)
    if (accuracy_m := float(crs.shift_accuracy_m(code, lon, lat)[0])) > crs.APPROXIMATE_M:
        notes.flag(HoleFlag.DATUM_APPROXIMATE)
        notes.add("warning", "datum_approximate", crs.shift_doubt(code, accuracy_m), line, "lon")
    return {"lon": float(lon[0]), "lat": float(lat[0])}
