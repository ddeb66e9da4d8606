"""The stored form of a dataset, which an import leaves and every analysis reads."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import polars as pl

from sandboil.core.messages import column_in_language
from sandboil.engine.pieces import Piece, Pieces
from sandboil.ground import logs, problems
from sandboil.ground.profiles import Ground

REPORT = Piece[dict[str, Any]]("report")
BOREHOLES = Piece[pl.DataFrame]("ground/{}/boreholes")  # by chunk
SLICES = Piece[pl.DataFrame]("ground/{}/slices")
AREAS = Piece[pl.DataFrame]("areas/{}")  # by part of the files
PROBLEMS = Piece[pl.DataFrame]("problems/{}")  # by step of the import


class StoredDataset:
    """A dataset, fetched a chunk at a time. Columns that an earlier version lacked are null."""

    def __init__(self, pieces: Pieces) -> None:
        self.pieces = pieces

    @cached_property
    def _stored_report(self) -> dict[str, Any]:
        return self.pieces[REPORT]

    @property
    def report(self) -> dict[str, Any]:
        """The import's report."""
        return {key: value for key, value in self._stored_report.items() if key != "layout"}

    @property
    def test_types(self) -> dict[str, int]:
        """How many usable holes there are of each kind of test."""
        report = self._stored_report
        return dict(report.get("test_types") or {"spt": report["usable_boreholes"]})

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """The boreholes and slices in each chunk."""
        return [tuple(size) for size in self._stored_report["layout"]["chunks"]]

    def boreholes(self, chunk: int) -> pl.DataFrame:
        """The boreholes of a chunk, without their slices."""
        frame = self.pieces[BOREHOLES.of(chunk)]
        if later := logs.BOREHOLES.keys() - {"row", *frame.columns}:
            frame = logs.conform(
                frame, frame.schema | {x: logs.BOREHOLES[x] for x in sorted(later)}
            )
        return frame

    def ground(self, chunk: int) -> Ground:
        """A whole chunk."""
        return Ground(self.boreholes(chunk), self.pieces[SLICES.of(chunk)])

    def areas(self) -> pl.DataFrame:
        """The features of a dataset that holds no boreholes, as `logs.AREAS`."""
        frames = [self.pieces[AREAS.of(part)] for part in self._stored_report["layout"]["areas"]]
        return pl.concat([pl.DataFrame(schema=logs.AREAS), *frames], how="diagonal")

    def problems(self, language: str = "en") -> Iterator[pl.DataFrame]:
        """The problems, a frame at a time, with `cause` in that language. The first is empty."""
        yield pl.DataFrame(schema=problems.SCHEMA)
        for step, _ in self._stored_report["layout"]["problems"]:
            frame = logs.conform(self.pieces[PROBLEMS.of(step)], problems.SCHEMA)
            if language != "en":
                causes = column_in_language(frame["message"], language).fill_null(frame["cause"])
                frame = frame.with_columns(cause=causes)
            yield frame
