"""Imported files: boreholes to screen, a shake map, or districts."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import polars as pl

from sandboil.flags import flag_names
from sandboil.ground import logs, problems
from sandboil.ground.ground import Ground
from sandboil.stages import Pieces

_BOREHOLE_COLUMNS = (
    *("borehole_id", "name", "source", "lon", "lat", "water_table_m", "pga_g", "slope_pct"),
    *("logged_depth_m", "tests", "reason", "flags"),
)


class Chunks:
    """The stored form of a dataset, fetched a chunk at a time."""

    def __init__(self, pieces: Pieces) -> None:
        self._pieces = pieces

    @cached_property
    def _stored_report(self) -> dict[str, Any]:
        return dict(self._pieces["report"])

    @property
    def report(self) -> dict[str, Any]:
        """The import's report."""
        return {key: value for key, value in self._stored_report.items() if key != "layout"}

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """The boreholes and slices in each chunk."""
        return [tuple(size) for size in self._stored_report["layout"]["chunks"]]

    def boreholes(self, chunk: int) -> pl.DataFrame:
        """The boreholes of a chunk, without their slices."""
        frame: pl.DataFrame = self._pieces[f"ground/{chunk}/boreholes"]
        return frame

    def ground(self, chunk: int) -> Ground:
        """A whole chunk."""
        return Ground(self.boreholes(chunk), self._pieces[f"ground/{chunk}/slices"])

    def areas(self) -> pl.DataFrame:
        """The features of a shake map or of districts, as `logs.AREAS`."""
        frames = [self._pieces[f"areas/{part}"] for part in self._stored_report["layout"]["areas"]]
        return pl.concat([pl.DataFrame(schema=logs.AREAS), *frames])

    def problems(self) -> Iterator[pl.DataFrame]:
        """The problems, a frame at a time. The first is empty."""
        yield pl.DataFrame(schema=problems.SCHEMA)
        for step, _ in self._stored_report["layout"]["problems"]:
            yield self._pieces[f"problems/{step}"]


class Dataset:
    """What `read` returns. It serves any number of screenings."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks = chunks

    @property
    def report(self) -> dict[str, Any]:
        """What was read and what was assumed: counts, bounding box, options and hash."""
        return self._chunks.report

    @property
    def boreholes(self) -> pl.DataFrame:
        """A row per borehole, with the `reason` if it cannot be screened."""
        chunks = range(len(self._chunks.sizes))
        frame = pl.concat(self._chunks.boreholes(chunk) for chunk in chunks)
        return frame.select(_BOREHOLE_COLUMNS).with_columns(flag_names(frame["flags"]))

    @property
    def problems(self) -> pl.DataFrame:
        """A row per skipped or doubtful item: file, row, column, value and cause."""
        return pl.concat(self._chunks.problems())

    def __repr__(self) -> str:
        report = self.report
        return f"<Dataset of {report['boreholes']:,} boreholes and {report['tests']:,} tests>"


def chunks_of(dataset: Dataset) -> Chunks:
    """The stored form behind a dataset, for Sandboil's own modules."""
    return dataset._chunks
