"""The process `hazard-map`: a screening, carried over to cells and districts."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map import districts, landforms, layout, map_tables, scoring
from sandboil.analysis.hazard_map.caveats import caveats, cells_to_warn_of
from sandboil.analysis.hazard_map.surfaces import Surfaces
from sandboil.analysis.screening import process as screening
from sandboil.analysis.sources import warn
from sandboil.analysis.sweep import outcome, scenarios
from sandboil.core.errors import InputError
from sandboil.core.flags import Flag
from sandboil.core.inputs import Inputs
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.engine.feature_table import FeatureTable
from sandboil.engine.outputs import SUMMARY
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import Process, Sources
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Selection, Table
from sandboil.geo import mesh
from sandboil.geo.grids import Grid
from sandboil.geo.layer import LANDFORM
from sandboil.models.registry import METHODS

_DEFAULT_MESH_M = 250
_SLOPE_QUANTITIES = ("displacement_mine_m", "displacement_hamada_m")
_QUANTITIES = (
    *("pl", "pl_upper", "liquefied_thickness_m", "settlement_m", "lsn", "ldi_m", "dcy_m"),
    *_SLOPE_QUANTITIES,
    *("lpi_ish", "displacement_zhang_m", "p_manifestation"),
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
    Parameter(
        "interpolation",
        "Inverse distance, or kriging, which also gives a band, chances and where to drill",
        choices=("idw", "kriging"),
        default="idw",
    ),
)
_DATASETS = {
    "districts": districts.DISTRICTS,
    "landforms": landforms.INPUT,
    "outlines": districts.OUTLINES,
}
_STEP_CELLS = {"idw": 200_000, "kriging": 4000}
_LAYOUT = Piece[dict[str, Any]](SCRATCH + "map")  # the grid, its extent, batches and warnings
_CANDIDATES = Piece[pl.DataFrame](SCRATCH + "candidates/{}")  # by batch
_LANDFORMS = Piece[pl.DataFrame](SCRATCH + "landforms")  # at the boreholes
_BOREHOLES = Piece[pl.DataFrame](SCRATCH + "mapped/{}")  # by scenario
_FIT = Piece[dict[str, Any]](SCRATCH + "fit/{}")
_BATCH = Piece[pl.DataFrame](SCRATCH + "batch/{}/{}")  # by scenario and batch
_COUNTS = Piece[dict[str, Any]](SCRATCH + "map/{}")
_WARNED = Piece[dict[str, Any]](SCRATCH + "warned/{}")


class HazardMap:
    """One run of the process."""

    def __init__(self, inputs: Inputs, sources: Sources) -> None:
        self._screening = screening.Screening(inputs, sources, "hazard-map")
        self._study, self._settings = self._screening.study, inputs.single
        self._limits = DEFAULT_LIMITS
        self._surfaces: dict[int, Surfaces] = {}  # the last scenario's, with its search trees
        if "grid_m" not in inputs:
            inputs.single.setdefault("mesh_m", _DEFAULT_MESH_M)
        self.stages: Sequence[Stage] = [
            *self._screening.stages[:-1],
            Stage("cells", 0.1, self._lay_out),
            Stage("fitting", 0.5, self._fit),
            Stage("interpolating", 1, self._interpolate),
            Stage("classing", 0.1, self._count),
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
        """`cells`, `districts` and `outlines` if there are any, and the screening's tables."""
        tables: dict[str, Table] = {"cells": map_tables.CellTable(self._study.sweep, pieces)}
        if "districts" in self._study.datasets:
            tables["districts"] = map_tables.DistrictTable(self._study.sweep, pieces)
        tables |= self._screening.tables(pieces)
        if "outlines" in self._study.datasets:
            tables["outlines"] = FeatureTable(pieces, map_tables.OUTLINES, "MultiLineString")
        return tables

    def _lay_out(self, pieces: Pieces, step: int) -> int:
        study, chunks, settings = self._study, self._study.chunks, self._settings
        places = pl.concat(
            chunks.boreholes(c).select("lon", "lat") for c in range(len(chunks.sizes))
        ).drop_nulls()
        grid = layout.choose_grid(settings, places)
        cells, warnings = self._candidates(pieces, places, grid)
        self._limits.check(
            "max_result_rows", len(cells) * study.sweep.size, Message("limit.cell_rows")
        )
        batches = list(cells.iter_slices(_STEP_CELLS[settings["interpolation"]])) or [cells]
        for number, batch in enumerate(batches):
            pieces[_CANDIDATES.of(number)] = batch
        warnings += layout.size_warnings(places, grid) + self._keep_shapes(pieces)
        pieces[_LAYOUT] = {
            "grid": asdict(grid),
            "extent": grid.extent(cells["column"].to_numpy(), cells["row"].to_numpy()),
            "batches": len(batches),
            "warnings": [each.data for each in warnings],
        }
        return study.sweep.size

    def _candidates(
        self, pieces: Pieces, places: pl.DataFrame, grid: Grid
    ) -> tuple[pl.DataFrame, list[Message]]:
        """The cells that may get a row, with their landforms. It also keeps the boreholes' own."""
        placed, places = layout.in_cells(places, grid), places.unique().sort("lon", "lat")
        near = layout.cells_around(placed, grid, self._settings["max_distance_m"], self._limits)
        if "landforms" not in self._study.datasets:
            pieces[_LANDFORMS] = places.clear().with_columns(landform=pl.lit(None, pl.String))
            return near.with_columns(landform=pl.lit(None, pl.String)), []
        layer = self._study.layer("landforms")
        cells = layout.cells_around(
            placed, grid, layout.surroundings_m(self._settings), self._limits
        )
        found = landforms.landforms_at(
            layer, *np.hstack([layout.centres(cells, grid), places.to_numpy().T])
        )
        of_cells, of_boreholes = found[: len(cells)], found[len(cells) :]
        pieces[_LANDFORMS] = places.with_columns(of_boreholes)
        cells = cells.with_columns(of_cells).drop_nulls()
        cells = cells.join(near, layout.CELL, "full", coalesce=True).sort("row", "column")
        warnings = [] if layer.has(LANDFORM) else [Message("map.names_as_classes")]
        if count := of_boreholes.null_count():
            warnings.append(Message("map.no_landform", count=count, total=len(places)))
        return cells, warnings

    def _keep_shapes(self, pieces: Pieces) -> list[Message]:
        datasets, count = self._study.datasets, 0
        if "outlines" in datasets:
            pieces[map_tables.OUTLINES] = districts.lines_of(self._study.layer("outlines"))
        if "districts" in datasets:
            layer = datasets["districts"].layer()
            polygons = districts.polygons_of(layer, self._study.sweep.schema)
            pieces[map_tables.DISTRICTS], count = polygons, len(layer.features) - len(polygons)
        return [Message("map.lines_as_districts", count=count)] if count else []

    def _boreholes(self, pieces: Pieces, scenario: int) -> pl.DataFrame:
        """The screened boreholes on the grid. A duplicate with the same results counts once."""
        quantity = self._settings["quantity"]

        def needed(frame: pl.DataFrame) -> pl.DataFrame:
            value = pl.col(quantity) if quantity in frame.columns else pl.lit(None, pl.Float64)
            return frame.filter(pl.col("skip") == 0).select(
                *("lon", "lat", "pl", "pl_upper", "pl_class"),
                value=value.fill_nan(None),
                untested=(pl.col("flags") & Flag.UNTESTED.bit) != 0,
                repeated=(pl.col("flags") & Flag.DUPLICATE.bit) != 0,
            )

        table = self._screening.boreholes(pieces)
        found = pl.concat(table.read(Selection(scenario=[scenario]), 0, needed))
        if len(found) and not found["value"].count():
            code = "map.no_slope" if quantity in _SLOPE_QUANTITIES else "map.no_quantity"
            raise InputError({"quantity": Message(code, quantity=quantity)})
        # Duplicates share position and tests, but another soil or water table is another result.
        echo = pl.col("repeated") & ~pl.struct(pl.exclude("repeated")).is_first_distinct()
        placed = layout.in_cells(found.filter(~echo).drop("repeated"), _grid(pieces))
        return placed.join(pieces[_LANDFORMS], ["lon", "lat"], "left", maintain_order="left")

    def _fit(self, pieces: Pieces, scenario: int) -> int:
        pieces[_BOREHOLES.of(scenario)] = boreholes = self._boreholes(pieces, scenario)
        surfaces = Surfaces(boreholes, self._settings)
        covariances = surfaces.fit()
        shown = {k: float(f"{v:.3g}") for k, v in covariances.get("pl", {}).items() if k != "scale"}
        pieces[_FIT.of(scenario)] = {
            "covariances": covariances,
            "sites": surfaces.kriging("pl").sites if covariances else None,
            "all_zero": not (surfaces.known["pl"] > 0).any(),
            "summary": {
                "boreholes_used": len(surfaces.valued),
                "leave_one_out": scoring.leave_one_out(surfaces),
                "leave_site_out": scoring.leave_site_out(surfaces),
                "covariance": shown or None,
            },
        }
        return self._study.sweep.size * int(pieces[_LAYOUT]["batches"])

    def _interpolate(self, pieces: Pieces, step: int) -> int:
        scenario, batch = divmod(step, pieces[_LAYOUT]["batches"])
        if scenario not in self._surfaces:
            covariances = pieces[_FIT.of(scenario)]["covariances"]
            boreholes = pieces[_BOREHOLES.of(scenario)]
            self._surfaces = {scenario: Surfaces(boreholes, self._settings, covariances)}
        cells = self._surfaces[scenario].cells(_grid(pieces), pieces[_CANDIDATES.of(batch)])
        pieces[_BATCH.of(scenario, batch)] = cells
        return self._study.sweep.size

    def _count(self, pieces: Pieces, scenario: int) -> int:
        self._surfaces = {}
        batches = range(pieces[_LAYOUT]["batches"])
        cells = pl.concat([pieces[_BATCH.of(scenario, each)] for each in batches], rechunk=True)
        if "survey_priority" in cells.columns:
            worth = pl.col("survey_priority")
            cells = cells.with_columns(worth.rank("max") / worth.count() * (worth > 0))
        pieces[map_tables.CELLS.of(scenario)] = cells.drop("undrilled")
        if "districts" in self._study.datasets:
            pieces[map_tables.DISTRICT_TOTALS.of(scenario)] = districts.totals(
                pieces[map_tables.DISTRICTS], pieces[_BOREHOLES.of(scenario)], cells, _grid(pieces)
            )
        by_class = np.bincount(cells["pl_class"].to_numpy(), minlength=outcome.NONE + 1).tolist()
        pieces[_COUNTS.of(scenario)] = {
            "cells": len(cells),
            "cells_by_class": dict(zip(outcome.PL_CLASSES, by_class, strict=False)),
            "cells_landform_only": by_class[outcome.NONE],
        }
        pieces[_WARNED.of(scenario)] = cells_to_warn_of(cells)
        return 1

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        summary: dict[str, Any] = self._screening.summarise(pieces)
        laid_out, each_scenario = pieces[_LAYOUT], summary["scenarios"]
        fits = [pieces[_FIT.of(k)] | pieces[_WARNED.of(k)] for k in range(len(each_scenario))]
        for number, scenario in enumerate(each_scenario):
            scenario |= pieces[_COUNTS.of(number)] | fits[number]["summary"]
        warn(summary, *caveats(each_scenario, fits, self._settings["quantity"]))
        warn(summary, *map(Message.of, laid_out["warnings"]))
        counts = [each["cells"] for each in each_scenario]
        pieces[map_tables.MAP] = {"grid": laid_out["grid"], "cells": counts}
        pieces[SUMMARY] = summary | {"grid": laid_out["grid"], "extent": laid_out["extent"]}
        return 1


def _grid(pieces: Pieces) -> Grid:
    return Grid(**pieces[_LAYOUT]["grid"])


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
        datasets={**_SCREENING.datasets, **_DATASETS},
    ),
    rules=_rules,
    size=scenarios.size,
    needs_shaking=True,
    methods=tuple(METHODS),
    start=HazardMap,
    tables=("cells", "districts", *screening.PROCESS.tables, "outlines"),
)
