"""The geometry of a borehole's figure: soil column, the test's readings and FL against depth."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from sandboil.core.flags import SEPARATOR, Flag

Row = Mapping[str, Any]
_ASSUMED_BY = {
    "n_value": (Flag.N_BORROWED, Flag.N_REFUSAL),
    "fines_pct": (Flag.FINES_ASSUMED, Flag.FINES_INTERPOLATED),
    "d50_mm": (Flag.D50_ASSUMED, Flag.D50_INTERPOLATED),
    "unit_weight_kn_m3": (Flag.UNIT_WEIGHT_ASSUMED,),
    "water_table_m": (Flag.WATER_TABLE_ASSUMED, Flag.WATER_TABLE_DOUBTFUL),
}
# The first word that a soil class holds gives its colour and hatching.
_SOILS = (
    ("gravel", "#e8b87c", "rings"),
    ("sandy_silt", "#cfe3d8", "dashes"),
    ("sand", "#f7e8a4", "dots"),
    ("silt", "#c3dcea", "dashes"),
    ("clay", "#a9c4e0", "lines"),
    ("organic", "#b9a7c4", "lines"),
    ("rock", "#c4bdb5", "cross"),
    ("coarse_grained", "#f7e8a4", "none"),
    ("fine_grained", "#c3dcea", "none"),
    ("unknown", "#f3f4f6", "none"),
    ("", "#dccbb8", "cross"),
)
# What a test measures, and the marks of its axis.
READINGS = {"n_value": (0, 10, 20, 30, 40, 50)}
_FINE_GRAINED_PCT = 35
_TOP, _HEIGHT = 44, 380
_LEAST_DEPTH_M, _MOST_DEPTH_M = 20, 25


def is_assumed(row: Row, name: str) -> bool:
    """Whether a row's value was not measured there."""
    labels = (row["flags"] or "").split(SEPARATOR)
    return row[name] is not None and any(x.label in labels for x in _ASSUMED_BY.get(name, ()))


def _soil(row: Row) -> tuple[str, str | None]:
    """A slice's class and name. One that has neither is drawn by its fines, if they are known."""
    known = row["fines_pct"] is not None and not is_assumed(row, "fines_pct")
    if row["soil"] == "unknown" and not row["soil_name"] and known:
        return "fine_grained" if row["fines_pct"] > _FINE_GRAINED_PCT else "coarse_grained", None
    return row["soil"], row["soil_name"]


class LogFigure:
    """Positions in the figure's units. `logs` has the slices for each method."""

    top, bottom = _TOP, _TOP + _HEIGHT
    left, fl_left, panel = 286, 510, 200

    def __init__(self, borehole: Row, logs: Sequence[Sequence[Row]]) -> None:
        end_m = logs[0][-1]["bottom_m"]
        self.depth_m = min(max(math.ceil(end_m), _LEAST_DEPTH_M), _MOST_DEPTH_M)
        self.cut = end_m > self.depth_m
        self._logs = [[row for row in log if row["top_m"] < self.depth_m] for log in logs]
        filled = (x for x in READINGS if any(row[x] is not None for row in logs[0]))
        self.reading = next(filled, next(iter(READINGS)))
        self.axes = {self.reading: READINGS[self.reading], "fl": (0, 0.5, 1, 1.5, 2)}
        water_m = borehole["water_table_m"]
        self.water = self.y(water_m) if water_m is not None and water_m <= self.depth_m else None

    def y(self, depth_m: float) -> float:
        """The height of a depth."""
        return round(_TOP + _HEIGHT * min(depth_m / self.depth_m, 1), 1)

    def x(self, column: str, value: float) -> float:
        """The place of a value in its column's panel."""
        left = self.fl_left if column == "fl" else self.left
        return round(left + self.panel * min(value / self.axes[column][-1], 1), 1)

    def layers(self) -> list[dict[str, Any]]:
        """Runs of slices of one soil."""
        found = []
        for (soil, name), run in groupby(self._logs[0], _soil):
            rows = list(run)
            _, colour, hatching = next(each for each in _SOILS if each[0] in soil)
            top, bottom = self.y(rows[0]["top_m"]), self.y(rows[-1]["bottom_m"])
            look = {"colour": colour, "hatching": hatching, "soil": soil, "name": name}
            found.append({"top": top, "height": round(bottom - top, 1), **look})
        return found

    def tests(self) -> list[tuple[float, float, bool]]:
        """Each reading, and whether it is assumed."""
        name = self.reading
        return [
            (self.x(name, row[name]), self.y(row["depth_m"]), is_assumed(row, name))
            for row in self._logs[0]
            if row[name] is not None and row["depth_m"] <= self.depth_m
        ]

    def curves(self) -> list[list[list[tuple[float, float]]]]:
        """For each method, its runs of assessed slices. No line crosses ground that is not."""
        return [
            [
                [(self.x("fl", row["fl"]), self.y(row["depth_m"])) for row in run]
                for assessed, run in groupby(log, lambda row: row["fl"] is not None)
                if assessed
            ]
            for log in self._logs
        ]
