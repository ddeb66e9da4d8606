"""The table `scenarios`: each scenario's number and all its inputs."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from sandboil.analysis.sweep.scenarios import Sweep
from sandboil.engine.tables import ROW, Selection, Table, integers, skipping, with_schema


class ScenarioTable(Table):
    """An input that was not given has its default, or is null. Only `scenario` filters it."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self.schema = sweep, integers("scenario") | sweep.schema

    def count(self, selection: Selection) -> int:
        return len(selection.scenarios(self._sweep.size))

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        numbers = np.array(selection.scenarios(self._sweep.size), np.int64)
        frame = pl.DataFrame({"scenario": numbers, ROW: numbers})
        frame = self._sweep.with_inputs(frame, self.schema)
        return skipping(iter([with_schema(frame, self.schema)]), offset)
