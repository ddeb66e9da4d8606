"""What a screening, a fragility study or a hazard map returns."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.outputs import Outputs
from sandboil.engine.tables import Box, Selection
from sandboil.geo.layer import GEOMETRY
from sandboil.writers.export import Export, needs_geometry
from sandboil.writers.geometry import with_wkb
from sandboil.writers.registry import WRITERS, save, writer_for
from sandboil.writers.report import notebook


class Result:
    """A summary and tables. Filters take one value or several; `bbox` is in degrees."""

    def __init__(self, outputs: Outputs) -> None:
        self._outputs = outputs

    @property
    def summary(self) -> dict[str, Any]:
        """Counts for each scenario, every setting in force, and warnings."""
        return self._outputs.summary

    @property
    def tables(self) -> list[str]:
        """The names of the tables. The first is the main one."""
        return list(self._outputs.tables)

    @property
    def boreholes(self) -> pl.DataFrame:
        """A row for each scenario and borehole."""
        return self.table("boreholes")

    @property
    def slices(self) -> pl.DataFrame:
        """A row for each scenario and slice, with every intermediate."""
        return self.table("slices")

    def table(
        self,
        name: str,
        *,
        scenario: int | Sequence[int] | None = None,
        borehole_id: str | Sequence[str] | None = None,
        bbox: Box | None = None,
    ) -> pl.DataFrame:
        """A table, or some of its rows."""
        return pl.concat(self._outputs.table(name).frames(_selection(scenario, borehole_id, bbox)))

    def write(
        self,
        path: str | os.PathLike[str],
        table: str | None = None,
        *,
        crs: str | None = None,
        scenario: int | Sequence[int] | None = None,
        borehole_id: str | Sequence[str] | None = None,
        bbox: Box | None = None,
        language: str = "en",
        title: str | None = None,
        date: str | None = None,
        dataset_name: str | None = None,
    ) -> None:
        """Write a table, the main one if none is named, in the format of the path's extension.

        `title`, `date` and `dataset_name` head a report or a sheet. They are printed as given.
        """
        export = self._export(table, _selection(scenario, borehole_id, bbox), language)
        export = replace(export, crs=crs, title=title, date=date, dataset_name=dataset_name)
        save(writer_for(Path(path)), export, Path(path))

    def to_geopandas(
        self,
        table: str | None = None,
        *,
        crs: str | None = None,
        scenario: int | Sequence[int] | None = None,
        borehole_id: str | Sequence[str] | None = None,
        bbox: Box | None = None,
    ) -> Any:
        """A table, the main one if none is named, as a GeoDataFrame. It needs geopandas."""
        try:
            import geopandas
        except ImportError as error:
            raise ImportError(Message("export.no_geopandas")) from error
        export = replace(self._export(table, _selection(scenario, borehole_id, bbox)), crs=crs)
        needs_geometry(export)
        frame = with_wkb(pl.concat(export.frames()), export.epsg)
        shapes = geopandas.GeoSeries.from_wkb(frame[GEOMETRY].to_list(), crs=export.epsg)
        return geopandas.GeoDataFrame(frame.drop(GEOMETRY).to_pandas(), geometry=shapes)

    def map(
        self,
        column: str | None = None,
        *,
        scenario: int | None = None,
        bbox: Box | None = None,
        language: str = "en",
    ) -> notebook.Picture:
        """The report's map of one scenario, as SVG text that a notebook draws.

        It shows the PL classes, or another `column` that the report maps, such as `p_pl_over_15`.
        """
        export = self._export(None, _selection(scenario, None, bbox), language)
        WRITERS["html"].check(export)
        return notebook.map_picture(export, column)

    def figure(
        self, borehole_id: str, *, scenario: int | Sequence[int] | None = None, language: str = "en"
    ) -> notebook.Picture:
        """The figure of a borehole's sheet, as SVG text that a notebook draws.

        Of several scenarios it shows the last, with its methods side by side.
        """
        export = self._export("slices", _selection(scenario, borehole_id, None), language)
        WRITERS["json"].check(export)
        return notebook.log_picture(export)

    def _export(self, table: str | None, selection: Selection, language: str = "en") -> Export:
        return Export(
            self._outputs, table or self._outputs.main, replace(selection, language=language)
        )

    def _repr_html_(self) -> str | None:
        if "dataset" not in self.summary or "scenarios" not in self.summary:  # no sweep to count
            return None
        return notebook.result_summary(self._export(None, Selection()))

    def __repr__(self) -> str:
        return f"<Result of {self.summary['process']}: {', '.join(self.tables)}>"


def outputs_of(result: object, name: str) -> Outputs:
    """What stands behind the result that the input `name` was given, for Sandboil's own modules."""
    if not isinstance(result, Result):
        raise InputError({name: Message("input.not_a_result")})
    return result._outputs


def _selection(
    scenario: int | Sequence[int] | None, borehole_id: str | Sequence[str] | None, bbox: Box | None
) -> Selection:
    return Selection(
        scenario=None if scenario is None else np.array(scenario, ndmin=1).tolist(),
        borehole_id=None if borehole_id is None else np.array(borehole_id, str, ndmin=1).tolist(),
        bbox=bbox,
    )
