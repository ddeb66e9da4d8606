"""The geometry of a hole's figure: its soil, its readings and each method's results by depth."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sandboil.core.flags import Flag
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.panels import SETTLEMENT, Panel
from sandboil.writers.report.columns import flag_labels, is_assumed

Row = Mapping[str, Any]
Points = list[tuple[float, float]]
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
_FINE_GRAINED_PCT = 35
WIDTH, _TOP, _HEIGHT, _GAP = 720, 50, 370, 18
_LEAST_DEPTH_M, _MOST_DEPTH_M = 20, 25
(_SETTLED,) = SETTLEMENT.columns


@dataclass(frozen=True)
class Axis(Panel):
    """A panel in its place on the figure."""

    left: float = 0
    width: float = 0

    def x(self, value: float) -> float:
        """The place of a value. One beyond the axis is drawn at its edge."""
        share = (value - self.marks[0]) / (self.marks[-1] - self.marks[0])
        return round(self.left + self.width * min(max(share, 0), 1), 1)


def soil_of(row: Row) -> tuple[str, str | None]:
    """A slice's class and name. One that has neither is drawn by its fines, if they are known."""
    known = row.get("fines_pct") is not None and not is_assumed(row, "fines_pct")
    if row.get("soil") == "unknown" and not row["soil_name"] and known:
        return "fine_grained" if row["fines_pct"] > _FINE_GRAINED_PCT else "coarse_grained", None
    return row.get("soil") or "unknown", row.get("soil_name")


def _with_settlement(log: Sequence[Row]) -> list[Row]:
    """Each depth sinks by the compression of all that lies below it."""
    rows, total_m = list[Row](), 0.0
    for row in reversed(log):
        total_m += (row["volumetric_strain"] or 0) * (row["counted_thickness_m"] or 0)
        rows.append({**row, _SETTLED: None if row["reason"] == "borehole_skipped" else total_m})
    return rows[::-1]


def _fitting_marks(most: float) -> tuple[float, ...]:
    power = 10 ** math.floor(math.log10(most := most or 0.1))
    end = next(step * power for step in (1, 2, 3, 4, 6, 8, 10) if step * power >= most)
    return 0, round(end / 2, 9), round(end, 9)


class LogFigure:
    """Positions in the figure's units. `logs` has the slices for each method."""

    top, bottom = _TOP, _TOP + _HEIGHT

    def __init__(self, borehole: Row, logs: Sequence[Sequence[Row]], kind: Kind) -> None:
        end_m = logs[0][-1]["bottom_m"]
        self.depth_m = min(max(math.ceil(round(end_m, 1)), _LEAST_DEPTH_M), _MOST_DEPTH_M)
        self.cut, self.continuous = end_m > _MOST_DEPTH_M, kind.continuous
        self._logs = [
            [x for x in _with_settlement(log) if x["top_m"] < self.depth_m] for log in logs
        ]
        water_m = borehole["water_table_m"]
        self.water = self.y(water_m) if water_m is not None and water_m <= self.depth_m else None
        self.left = 36 if kind.continuous else 262
        step = (WIDTH - 10 + _GAP - self.left) / len(kind.panels)
        self.panels = [
            Axis(
                x.columns, x.marks or self._marks(x), x.by_method, self.left + n * step, step - _GAP
            )
            for n, x in enumerate(kind.panels)
        ]

    def _marks(self, panel: Panel) -> tuple[float, ...]:
        values = (row.get(panel.columns[-1]) or 0 for log in self._logs for row in log)
        # R can be huge, so its axis follows L and leaves as much room again.
        return _fitting_marks(max([0, *values]) * len(panel.columns))

    def y(self, depth_m: float) -> float:
        """The height of a depth."""
        return round(_TOP + _HEIGHT * min(depth_m / self.depth_m, 1), 1)

    def _band(self, rows: Sequence[Row]) -> dict[str, float]:
        top = self.y(rows[0]["top_m"])
        return {"top": top, "height": round(self.y(rows[-1]["bottom_m"]) - top, 1)}

    def layers(self) -> list[dict[str, Any]]:
        """Runs of slices of one soil."""
        found = []
        for (soil, name), run in groupby(self._logs[0], soil_of):
            _, colour, hatching = next(each for each in _SOILS if each[0] in soil)
            look = {"colour": colour, "hatching": hatching, "soil": soil, "name": name}
            found.append({**self._band(list(run)), **look})
        return found

    def untested(self) -> list[dict[str, float]]:
        """Where nothing is known: gaps in the tests, and what lies under the hole down to 20 m."""
        log, read = self._logs[0], self.panels[0].columns[0]
        below = {"top_m": log[-1]["bottom_m"] if log else 0, "bottom_m": _LEAST_DEPTH_M}
        rows = [*log, below] if below["top_m"] < _LEAST_DEPTH_M else log
        runs = groupby(rows, lambda row: row.get(read) is None)
        return [self._band(list(run)) for unknown, run in runs if unknown]

    def doubtful(self) -> list[dict[str, float]]:
        """Soil that a method leaves out, but that may liquefy. It must not look like clay."""
        return [
            self._band(list(run))
            for log in self._logs
            for flagged, run in groupby(log, lambda x: Flag.DOUBTFUL_SOIL.label in flag_labels(x))
            if flagged
        ]

    def assumed(self, panel: Axis) -> Points:
        """The readings that were not measured there."""
        name = panel.columns[0]
        rows = (row for row in self._logs[0] if is_assumed(row, name))
        return [(panel.x(row[name]), self.y(row["depth_m"])) for row in rows]

    def curves(self, panel: Axis, name: str) -> list[list[Points]]:
        """For each method, or once, the runs of slices with a value. No line crosses a gap."""

        def has_value(row: Row) -> bool:
            return row.get(name) is not None and row["depth_m"] <= self.depth_m

        return [
            [
                [
                    (panel.x(row[name]), self.y(row["depth_m"]))
                    for row in run
                    if not is_assumed(row, name)
                ]
                for filled, run in groupby(log, has_value)
                if filled
            ]
            for log in (self._logs if panel.by_method else self._logs[:1])
        ]
