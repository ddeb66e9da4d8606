"""How a step's results are stored: a piece for each run of scenarios.

A run is a data frame with a row for each scenario and borehole. But where a step's scenarios differ
only in shaking, a third of the columns do not vary, and the rest would hardly compress. Then the
step stores the unvarying columns once, and each run is the plain bytes of the others.
"""

from typing import TypedDict

import numpy as np
import polars as pl

from sandboil.analysis.sweep.study import Division
from sandboil.core.arrays import Columns, same_in_every_row
from sandboil.core.flags import FLAGS
from sandboil.engine.pieces import Piece, Pieces


class _Varying(TypedDict):
    """A column of the runs that are bytes. One with a single value for each scenario is narrow."""

    name: str
    dtype: str
    narrow: bool


_RUN = Piece[pl.DataFrame | bytes]("{}/{}/{}")  # by table and method, run, and chunk
_UNVARYING = Piece[pl.DataFrame]("{}/unvarying/{}/{}")  # by table and method, step's runs, chunk
_VARYING = Piece[list[_Varying]]("{}/varying/{}/{}")
_OWN_COLUMNS = {flag.own_column: flag for flag in FLAGS}
_KEPT_BOREHOLES = 250_000


def store_runs(
    pieces: Pieces, table: str, chunk: int, results: Columns, division: Division, within: range
) -> None:
    """Store a step's results, which have a row for each of the scenarios `within`."""
    length, first = division.run_length, within[0] // division.run_length
    runs = dict(enumerate((np.s_[x : x + length] for x in range(0, len(within), length)), first))
    unvarying = {name: each[0] for name, each in results.items() if same_in_every_row(each)}
    if len(runs) == 1 or not unvarying:
        for run, rows in runs.items():
            flat = {name: values[rows].ravel() for name, values in results.items()}
            pieces[_RUN.of(table, run, chunk)] = pl.DataFrame(flat)
        return
    varying = {
        name: values[:, :1] if _same_for_every_hole(values) else values
        for name, values in results.items()
        if name not in unvarying
    }
    place = table, first // division.step_runs, chunk
    pieces[_UNVARYING.of(*place)] = pl.DataFrame(unvarying)
    pieces[_VARYING.of(*place)] = [
        _Varying(name=name, dtype=values.dtype.str, narrow=values.shape[1] == 1)
        for name, values in varying.items()
    ]
    for run, rows in runs.items():
        parts = (np.ascontiguousarray(values[rows]).data for values in varying.values())
        pieces[_RUN.of(table, run, chunk)] = b"".join(parts)


def _same_for_every_hole(values: np.typing.NDArray[np.generic]) -> bool:
    return bool((values[-1] == values[-1, 0]).all() and (values == values[:, :1]).all())


class RunReader:
    """Reads runs as frames, with every flag in the columns of bits."""

    def __init__(self, pieces: Pieces) -> None:
        self._pieces, self.division = pieces, Division.of(pieces)
        self._steps: dict[tuple[str, int, int], tuple[pl.DataFrame, list[_Varying]]] = {}

    def run(self, table: str, run: int, chunk: int) -> pl.DataFrame:
        """The rows of one chunk under a run of scenarios."""
        stored = self._pieces[_RUN.of(table, run, chunk)]
        if isinstance(stored, bytes):
            stored = _unpacked(stored, *self._step((table, run // self.division.step_runs, chunk)))
        own = [_OWN_COLUMNS[name] for name in stored.columns if name in _OWN_COLUMNS]
        bits = {flag.column: stored[flag.column].to_numpy() for flag in own}
        for flag in own:
            bits[flag.column] = bits[flag.column] | flag.where(stored[flag.own_column].to_numpy())
        kept = [each for each in stored if each.name not in bits and each.name not in _OWN_COLUMNS]
        return pl.DataFrame([*kept, *(pl.Series(*each) for each in bits.items())])

    def _step(self, place: tuple[str, int, int]) -> tuple[pl.DataFrame, list[_Varying]]:
        if place not in self._steps:
            if sum(len(frame) for frame, _ in self._steps.values()) > _KEPT_BOREHOLES:
                self._steps.clear()
            pieces = self._pieces
            self._steps[place] = pieces[_UNVARYING.of(*place)], pieces[_VARYING.of(*place)]
        return self._steps[place]


def _unpacked(stored: bytes, unvarying: pl.DataFrame, varying: list[_Varying]) -> pl.DataFrame:
    holes = len(unvarying)
    widths = [1 if each["narrow"] else holes for each in varying]
    sizes = [
        np.dtype(x["dtype"]).itemsize * width for x, width in zip(varying, widths, strict=True)
    ]
    scenarios, start = len(stored) // sum(sizes), 0
    columns = pl.concat([unvarying] * scenarios, rechunk=True).get_columns()
    for each, width, size in zip(varying, widths, sizes, strict=True):
        values = np.frombuffer(stored, each["dtype"], scenarios * width, start)
        columns.append(pl.Series(each["name"], values.repeat(holes // width)))  # an aligned copy
        start += scenarios * size
    return pl.DataFrame(columns)
