"""A stored table with a row for each scenario and borehole, in that order."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np
import polars as pl

from sandboil.analysis.sweep.outcome import SKIP_REASONS, Skip
from sandboil.analysis.sweep.run_pieces import RunReader
from sandboil.analysis.sweep.study import Study
from sandboil.core.arrays import Ints
from sandboil.core.flags import flag_names
from sandboil.core.messages import column_in_language
from sandboil.engine.pieces import Pieces
from sandboil.engine.tables import (
    ROW,
    Selection,
    Table,
    floats,
    integers,
    skipping,
    texts,
    with_schema,
)
from sandboil.ground.insitu.registry import kind_names
from sandboil.models.registry import METHODS

IDENTITY = {**texts("borehole_id", "name", "source"), **floats("lon", "lat")}
SCENARIO = {**integers("scenario"), **texts("method"), **floats("pga_g", "magnitude")}
_CACHED_BOREHOLES = 250_000
_FRAME_ROWS = 30_000


class Chosen:
    """The boreholes that a selection wants, chunk by chunk."""

    def __init__(self, study: Study, selection: Selection) -> None:
        self._study, self._selection = study, selection
        self._frames: dict[tuple[int, Sequence[str]], pl.DataFrame] = {}
        self.rows: dict[int, Ints] = {}
        for chunk, (boreholes, _) in enumerate(study.chunks.sizes):
            rows = np.arange(boreholes)
            if selection.borehole_id is not None or selection.bbox is not None:
                numbered = self.frame(chunk).with_columns(row=rows)
                rows = numbered.filter(selection.of_boreholes())["row"].to_numpy()
            if len(rows):
                self.rows[chunk] = rows
        self.count = sum(map(len, self.rows.values()))

    def frame(self, chunk: int, method: str | None = None) -> pl.DataFrame:
        """What the dataset says of all the boreholes of a chunk, as a method takes them."""
        key = (
            chunk,
            tuple(METHODS[method].test_types)
            if method and self._study.chunks.has_further(chunk)
            else (),
        )
        if key in self._frames:
            return self._frames[key]
        frame = self._study.chunks.boreholes(*key)
        frame = frame[[*IDENTITY, "logged_depth_m", "reason", "slices"]].with_columns(
            kind_names(frame)
        )
        if self._study.first_rows[chunk] < _CACHED_BOREHOLES:
            self._frames[key] = frame
        return frame


class SweepTable(Table):
    """Reads the runs of `{name}/{group}`, where a group is a method.

    Pieces hold numbers and codes only; names and words are put back here.
    """

    geometry = "Point"

    def __init__(
        self,
        study: Study,
        pieces: Pieces,
        name: str,
        schema: Mapping[str, pl.DataType],
        words: Mapping[str, Sequence[str]],
        groups: int | None = None,
    ) -> None:
        self.study, self._pieces, self._name = study, pieces, name
        self.schema, self._words = study.sweep.schema_with_inputs(schema), words
        if groups:  # a row stands for every method
            del self.schema["method"]
        self._inputs = {"method", "magnitude", *(self.schema.keys() - schema.keys())}
        self._scenarios = study.sweep.per_method * (groups or len(study.sweep.methods))

    def count(self, selection: Selection) -> int:
        return len(self._wanted(selection)) * Chosen(self.study, selection).count

    def _wanted(self, selection: Selection) -> Sequence[int]:
        """Where a row stands for all the methods, any of their scenarios selects it."""
        numbers = selection.scenarios(self.study.sweep.size)
        if self._scenarios == self.study.sweep.size:
            return numbers
        return sorted({number % self._scenarios for number in numbers})

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        return self.read(selection, offset, lambda rows: self._in_words(rows, selection.language))

    def read(
        self,
        selection: Selection,
        offset: int = 0,
        finish: Callable[[pl.DataFrame], pl.DataFrame] = lambda frame: frame,
    ) -> Iterator[pl.DataFrame]:
        """The selected rows in their stored codes, each frame passed through `finish`."""
        chosen = Chosen(self.study, selection)
        if not chosen.count:
            return
        reader = RunReader(self._pieces)
        run_length = reader.division.run_length
        passed, offset = divmod(offset, chosen.count)
        per_method = self.study.sweep.per_method

        def run_of(scenario: int) -> tuple[int, int]:
            return scenario // per_method, scenario % per_method // run_length

        for (group, run), some in groupby(self._wanted(selection)[passed:], run_of):
            scenarios, chunks = np.array(list(some)), list(chosen.rows)
            while len(scenarios) == 1 and offset >= len(chosen.rows[chunks[0]]):
                offset -= len(chosen.rows[chunks.pop(0)])
            places = scenarios % per_method % run_length
            frames = (
                self._rows(
                    reader.run(f"{self._name}/{group}", run, chunk),
                    chunk,
                    chosen,
                    scenarios,
                    places,
                )
                for chunk in chunks
            )
            if len(scenarios) > 1:
                frames = iter([pl.concat(frames, how="diagonal").sort(ROW)])  # type: ignore[assignment]
            yield from map(finish, _gathered(skipping(frames, offset)))
            offset = 0

    def _rows(
        self, stored: pl.DataFrame, chunk: int, chosen: Chosen, scenarios: Ints, places: Ints
    ) -> pl.DataFrame:
        boreholes = chosen.frame(chunk, self.study.sweep.method_of(scenarios[0]))
        rows = chosen.rows[chunk]
        wanted = (places[:, None] * len(boreholes) + rows).ravel()
        if len(wanted) < len(stored):
            stored = stored[wanted]
        borehole, scenario = np.tile(rows, len(scenarios)), np.repeat(scenarios, len(rows))
        if len(scenarios) > 1 or len(rows) < len(boreholes):
            boreholes = boreholes[borehole]
        first_rows = self.study.first_rows
        number = scenario * first_rows[-1] + first_rows[chunk] + borehole
        return boreholes.hstack([*stored, pl.Series("scenario", scenario), pl.Series(ROW, number)])

    def _in_words(self, frame: pl.DataFrame, language: str) -> pl.DataFrame:
        frame = self.study.sweep.with_inputs(frame, self._inputs)
        columns = {
            name: spelt(frame[name], words)
            for name, words in self._words.items()
            if name in frame.columns
        }
        if "flags" in frame.columns:
            columns["flags"] = flag_names(frame)
        if "skip" in frame.columns:
            reasons = [SKIP_REASONS[x].json if x in SKIP_REASONS else None for x in Skip]
            reason = frame["reason"].fill_null(spelt(frame["skip"], reasons))
            columns["reason"] = column_in_language(reason, language)
            columns["status"] = spelt(frame["skip"].clip(0, 1), ("ok", "skipped"))
        return with_schema(frame.with_columns(**columns), self.schema)


def _gathered(frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Ever larger frames: a page needs only the first, and a download pays for each."""
    held, rows, wanted = [], 0, 1
    for frame in frames:
        held.append(frame)
        if (rows := rows + len(frame)) >= wanted:
            yield pl.concat(held, how="diagonal", rechunk=True)
            held, rows, wanted = [], 0, min(4 * rows, _FRAME_ROWS)
    if held:
        yield pl.concat(held, how="diagonal", rechunk=True)


def spelt(codes: pl.Series, words: Sequence[str | None]) -> pl.Series:
    """The word for each code; null for a code that has none."""
    return pl.Series([*words, None], dtype=pl.String).gather(codes.clip(0, len(words)))
