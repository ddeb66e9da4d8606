"""What a screening, a fragility study or a hazard map returns."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from sandboil.engine.outputs import Outputs
from sandboil.engine.tables import Box, Selection
from sandboil.writers.export import Export
from sandboil.writers.registry import save, writer_for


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
    ) -> None:
        """Write a table, the main one if none is named, in the format of the path's extension."""
        selection = replace(_selection(scenario, borehole_id, bbox), language=language)
        export = Export(self._outputs, table or self._outputs.main, selection, crs)
        save(writer_for(Path(path)), export, Path(path))

    def __repr__(self) -> str:
        return f"<Result of {self.summary['process']}: {', '.join(self.tables)}>"


def _selection(
    scenario: int | Sequence[int] | None, borehole_id: str | Sequence[str] | None, bbox: Box | None
) -> Selection:
    return Selection(
        scenario=None if scenario is None else np.array(scenario, ndmin=1).tolist(),
        borehole_id=None if borehole_id is None else np.array(borehole_id, str, ndmin=1).tolist(),
        bbox=bbox,
    )
