"""The process `hazard-map`: a screening, carried over to cells and districts."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map import districts, map_tables
from sandboil.analysis.hazard_map.inverse_distance import InverseDistance, candidate_cells
from sandboil.analysis.screening import process as screening
from sandboil.analysis.sweep import outcome, scenarios
from sandboil.analysis.sweep.summary import warn
from sandboil.core.errors import InputError
from sandboil.core.flags import Flag
from sandboil.core.inputs import Inputs
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import SUMMARY, Datasets, Process
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Selection, Table
from sandboil.geo import mesh
from sandboil.geo.grids import Grid, utm_zone
from sandboil.models.registry import METHODS

_DEFAULT_MESH_M = 250
_SLOPE_QUANTITIES = ("displacement_mine_m", "displacement_hamada_m")
_QUANTITIES = (
    *("pl", "pl_upper", "liquefied_thickness_m", "settlement_m", "lsn", "ldi_m", "dcy_m"),
    *_SLOPE_QUANTITIES,
)
SETTINGS = (
    Parameter(
        "mesh_m",
        f"Size of the JIS X 0410 mesh; {_DEFAULT_MESH_M} unless grid_m is given",
        "m",
        choices=tuple(mesh.DIGITS_BY_SIZE_M),
        whole=True,
    ),
    Parameter("grid_m", "Side of a square grid in the local UTM zone, instead", "m", 5, 100_000),
    Parameter("max_distance_m", "How far a borehole reaches", "m", 1, 20_000, default=500.0),
    Parameter("quantity", "The result that `value` holds", choices=_QUANTITIES, default="pl"),
)
_MESH_LATITUDE_MARGIN = 0.5
_LAYOUT = Piece[dict[str, Any]](SCRATCH + "map")  # the grid and its extent
_CANDIDATES = Piece[pl.DataFrame](SCRATCH + "candidates")
_SCENARIO_SUMMARY = Piece[dict[str, Any]](SCRATCH + "map/{}")


class HazardMap:
    """One run of the process."""

    def __init__(self, inputs: Inputs, datasets: Datasets) -> None:
        self._screening = screening.Screening(inputs, datasets, "hazard-map")
        self._study, self._settings = self._screening.study, inputs.single
        self._limits = DEFAULT_LIMITS
        if "grid_m" not in inputs:
            inputs.single.setdefault("mesh_m", _DEFAULT_MESH_M)
        self.stages: Sequence[Stage] = [
            *self._screening.stages[:-1],
            Stage("cells", 0.1, self._lay_out),
            Stage("interpolating", 1, self._interpolate),
            Stage("summing", 0.02, self._sum_up),
        ]

    def check(self, limits: Limits) -> None:
        """Refuse datasets that do not suit the inputs, and work that is too large."""
        self._screening.check(limits)
        self._limits, box = limits, self._study.chunks.report["bbox"]
        if box is None:
            raise InputError({"dataset": Message("map.no_positions")})
        west, south, east, north = mesh.BOUNDS
        in_reach = box[0] < east and box[2] >= west and box[1] < north and box[3] >= south
        if "mesh_m" in self._settings and not in_reach:
            raise InputError({"mesh_m": Message("map.off_the_mesh")})

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        """`cells`, `districts` if there are any, and the screening's tables."""
        tables: dict[str, Table] = {"cells": map_tables.CellTable(self._study.sweep, pieces)}
        if "districts" in self._study.datasets:
            tables["districts"] = map_tables.DistrictTable(self._study.sweep, pieces)
        return tables | self._screening.tables(pieces)

    def _lay_out(self, pieces: Pieces, step: int) -> int:
        study, chunks = self._study, self._study.chunks
        places = pl.concat(
            chunks.boreholes(c).select("lon", "lat") for c in range(len(chunks.sizes))
        )
        lon, lat = places.drop_nulls().to_numpy().T
        if "mesh_m" in self._settings:
            grid = Grid.jis(self._settings["mesh_m"])
        else:
            side_m = self._settings["grid_m"]
            grid = Grid(utm_zone(float(np.median(lon)), float(np.median(lat))), side_m, side_m)
        occupied = _in_cells(places, grid)
        northmost = float(occupied["lat"].to_numpy().max(initial=0)) + _MESH_LATITUDE_MARGIN
        reach = grid.reach(self._settings["max_distance_m"], northmost)
        cells = candidate_cells(occupied, reach, self._limits)
        self._limits.check(
            "max_result_rows", len(cells) * study.sweep.size, Message("limit.cell_rows")
        )
        extent = grid.extent(cells["column"].to_numpy(), cells["row"].to_numpy())
        pieces[_LAYOUT], pieces[_CANDIDATES] = {"grid": asdict(grid), "extent": extent}, cells
        if "districts" in study.datasets:
            areas = study.datasets["districts"].areas()
            pieces[map_tables.DISTRICTS] = districts.polygons_of(areas)
        return study.sweep.size

    def _boreholes(self, pieces: Pieces, scenario: int, grid: Grid) -> pl.DataFrame:
        """The screened boreholes on the grid. A duplicate with the same results counts once."""
        quantity = self._settings["quantity"]

        def needed(frame: pl.DataFrame) -> pl.DataFrame:
            repeated = (pl.col("flags") & Flag.DUPLICATE.bit) != 0
            value = pl.col(quantity) if quantity in frame.columns else pl.lit(None, pl.Float64)
            screened = frame.filter(pl.col("skip") == 0)
            return screened.select(
                "lon", "lat", "pl", "pl_class", value=value.fill_nan(None), repeated=repeated
            )

        table = self._screening.boreholes(pieces)
        found = pl.concat(table.read(Selection(scenario=[scenario]), 0, needed))
        if len(found) and not found["value"].count():
            raise InputError({"quantity": Message("map.no_slope", quantity=quantity)})
        # Duplicates share position and tests, but another soil or water table is another result.
        echo = pl.col("repeated") & ~pl.struct(pl.exclude("repeated")).is_first_distinct()
        return _in_cells(found.filter(~echo).drop("repeated"), grid)

    def _interpolate(self, pieces: Pieces, scenario: int) -> int:
        grid = Grid(**pieces[_LAYOUT]["grid"])
        boreholes = self._boreholes(pieces, scenario, grid)
        # An undetermined borehole's PL of 0 would paint unknown ground as safe.
        known = boreholes.filter(pl.col("pl_class") != outcome.UNDETERMINED).drop_nulls("value")
        interpolator = InverseDistance(known, self._settings["max_distance_m"])
        held = boreholes.group_by("column", "row").len("boreholes")
        # Where a cell's own boreholes are all undetermined, its neighbours cannot clear it.
        cleared = (
            (pl.col("pl") == 0) & pl.col("boreholes").is_not_null() & pl.col("pl_max").is_null()
        )
        cells = (
            interpolator.cells(grid, pieces[_CANDIDATES])
            .join(held, on=["column", "row"], how="left", maintain_order="left")
            .filter(pl.any_horizontal(pl.col("pl", "boreholes").is_not_null()))
            .with_columns(pl.when(~cleared).then(pl.col("pl", "value")))
        )
        classes = outcome.pl_class(cells["pl"].to_numpy())
        classes[cells["pl"].is_null().to_numpy()] = outcome.UNDETERMINED
        cells = cells.with_columns(pl.col("boreholes").fill_null(0), pl_class=classes)
        pieces[map_tables.CELLS.of(scenario)] = cells
        if "districts" in self._study.datasets:
            found = districts.totals(pieces[map_tables.DISTRICTS], boreholes, cells, grid)
            pieces[map_tables.DISTRICT_TOTALS.of(scenario)] = found
        by_class = np.bincount(classes, minlength=len(outcome.PL_CLASSES)).tolist()
        pieces[_SCENARIO_SUMMARY.of(scenario)] = {
            "cells": len(cells),
            "cells_by_class": dict(zip(outcome.PL_CLASSES, by_class, strict=True)),
            "boreholes_used": len(known),
            "leave_one_out": interpolator.leave_one_out(),
        }
        return 1

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        summary: dict[str, Any] = self._screening.summarise(pieces)
        for number, scenario in enumerate(summary["scenarios"]):
            scenario |= pieces[_SCENARIO_SUMMARY.of(number)]
        if left_out := max(each["ok"] - each["boreholes_used"] for each in summary["scenarios"]):
            quantity = self._settings["quantity"]
            warn(summary, Message("map.not_interpolated", count=left_out, quantity=quantity))
        counts = [each["cells"] for each in summary["scenarios"]]
        pieces[map_tables.MAP] = {"grid": pieces[_LAYOUT]["grid"], "cells": counts}
        pieces[SUMMARY] = summary | pieces[_LAYOUT]
        return 1


def _in_cells(points: pl.DataFrame, grid: Grid) -> pl.DataFrame:
    """The points that lie on the grid, with their `column` and `row`."""
    points = points.drop_nulls(["lon", "lat"])
    column, row = grid.cell_of(points["lon"].to_numpy(), points["lat"].to_numpy())
    placed = points.with_columns(column=column, row=row).filter(~np.isnan(column))
    return placed.with_columns(pl.col("column", "row").cast(pl.Int64))


def _rules(inputs: Inputs) -> None:
    scenarios.rules(inputs)
    inputs.at_most_one("mesh_m", "grid_m")
    methods = np.asarray(inputs.swept.get("method", []))
    if inputs.single.get("quantity") == "dcy_m" and not all(METHODS[m].gives_dcy for m in methods):
        inputs.errors["quantity"] = Message("map.no_dcy")


_SCREENING = screening.PROCESS.signature
PROCESS = Process(
    id="hazard-map",
    title="Hazard map on a mesh",
    description="A screening interpolated to the JIS mesh or a square grid, within a stated "
    "distance of the boreholes only; with totals for districts if they are given.",
    signature=replace(
        _SCREENING,
        single=_SCREENING.single + SETTINGS,
        datasets={**_SCREENING.datasets, "districts": "Polygons to give totals for"},
    ),
    rules=_rules,
    size=scenarios.size,
    needs_shaking=True,
    methods=tuple(METHODS),
    start=HazardMap,
    tables=("cells", "districts", *screening.PROCESS.tables),
)
