"""The stored form of a dataset, which an import leaves and every analysis reads."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Ints
from sandboil.core.messages import column_in_language
from sandboil.engine.pieces import Piece, Pieces
from sandboil.geo.layer import Band, Contents, Layer
from sandboil.ground import logs, older_layers, problems
from sandboil.ground.insitu.spt.declaration import SPT
from sandboil.ground.logs import Tables
from sandboil.ground.profiles import Ground

REPORT = Piece[dict[str, Any]]("report")
BOREHOLES = Piece[pl.DataFrame]("ground/{}/boreholes")  # by chunk
SLICES = Piece[pl.DataFrame]("ground/{}/slices")
FURTHER_BOREHOLES = Piece[pl.DataFrame]("ground/{}/further/boreholes")  # see `building.Built`
FURTHER_SLICES = Piece[pl.DataFrame]("ground/{}/further/slices")
LOGS = Piece[pl.DataFrame]("logs/{}/{}")  # by chunk and table, without the empty columns
FEATURES = Piece[pl.DataFrame]("layer/features/{}")  # by part of the files
BAND = Piece[bytes]("layer/bands/{}/{}")  # by part, and number there
_AREAS = Piece[pl.DataFrame]("areas/{}")  # in place of those two, before version 0.3
PROBLEMS = Piece[pl.DataFrame]("problems/{}")  # by step of the import

Portion = tuple[str, list[str], int]  # of a layer: a geometry, its attributes, and how many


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
        return dict(report.get("test_types") or {SPT.name: report["usable_boreholes"]})

    @property
    def portions(self) -> list[Portion]:
        """A layer's files, by geometry and attributes. An older dataset does not say."""
        return list(self._stored_report["layout"].get("portions", ()))

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """The boreholes and slices in each chunk."""
        return [tuple(size) for size in self._stored_report["layout"]["chunks"]]

    def boreholes(self, chunk: int, test_types: Sequence[str] = ()) -> pl.DataFrame:
        """The boreholes of a chunk, without their slices, as `grounds` would choose them."""
        own = self._holes(BOREHOLES.of(chunk))
        if not (test_types and self.has_further(chunk)):
            return own
        further = self._holes(FURTHER_BOREHOLES.of(chunk))
        return pl.concat([own, further.drop("hole")])[_chosen_rows(own, further, test_types)]

    def ground(self, chunk: int) -> Ground:
        """A whole chunk, with each hole cut by its own kind of test."""
        return Ground(self.boreholes(chunk), self.pieces[SLICES.of(chunk)])

    def grounds(self, chunk: int, preferences: Sequence[Sequence[str]]) -> list[Ground]:
        """A chunk for each list of kinds of test. A hole whose own kind is not in the list is cut
        by the first further one that is."""
        own = self.ground(chunk)
        if not self.has_further(chunk):
            return [own] * len(preferences)
        further = self._holes(FURTHER_BOREHOLES.of(chunk))
        both = Ground.joined([own, Ground(further, self.pieces[FURTHER_SLICES.of(chunk)])])
        return [both.take(_chosen_rows(own.boreholes, further, kinds)) for kinds in preferences]

    def has_further(self, chunk: int) -> bool:
        """Whether any borehole of a chunk holds more than one kind of test."""
        return chunk in self._stored_report["layout"].get("further", ())

    def _holes(self, piece: Piece[pl.DataFrame]) -> pl.DataFrame:
        frame = self.pieces[piece]
        if later := logs.BOREHOLES.keys() - {"row", *frame.columns}:
            frame = logs.conform(
                frame, frame.schema | {x: logs.BOREHOLES[x] for x in sorted(later)}
            )
        return frame

    @property
    def has_logs(self) -> bool:
        """Whether it keeps its logs. Versions before 0.3 kept only the slices."""
        return bool(self._stored_report["layout"].get("logs"))

    def logs(self, chunk: int) -> Tables:
        """The checked logs of a chunk, whose holes are in the order of `boreholes`."""
        return {
            table: logs.conform(self.pieces[LOGS.of(chunk, table)], logs.SCHEMAS[table])
            for table in ("boreholes", *logs.LINKED)
        }

    def find(self, borehole_id: str) -> tuple[int, int] | None:
        """The chunk that has a hole, and the hole's row there."""
        for chunk in range(len(self.sizes)):
            if (row := self.boreholes(chunk)["borehole_id"].index_of(borehole_id)) is not None:
                return chunk, row
        return None

    def layer(self) -> Layer:
        """All that is not a log. Its bands are fetched only when they are sampled."""
        layout = self._stored_report["layout"]
        if layout.get("areas"):
            return older_layers.layer_of_areas([self.pieces[_AREAS.of(x)] for x in layout["areas"]])
        bands = [
            Band(attribute, geometry, partial(self.pieces.__getitem__, BAND.of(part, number)))
            for part, number, attribute, geometry in layout.get("bands", ())
        ]
        return Layer.of([self.pieces[FEATURES.of(x)] for x in layout.get("features", ())], bands)

    def problems(self, language: str = "en") -> Iterator[pl.DataFrame]:
        """The problems, a frame at a time, with `cause` in that language. The first is empty."""
        yield pl.DataFrame(schema=problems.SCHEMA)
        for step, _ in self._stored_report["layout"]["problems"]:
            frame = logs.conform(self.pieces[PROBLEMS.of(step)], problems.SCHEMA)
            if language != "en":
                causes = column_in_language(frame["message"], language).fill_null(frame["cause"])
                frame = frame.with_columns(cause=causes)
            yield frame


def layer_contents(report: Mapping[str, Any]) -> Contents | None:
    """What the layer of a dataset holds, by its report; None for a dataset of logs."""
    return report.get("layer") or older_layers.CONTENTS.get(report.get("kind", ""))


def _chosen_rows(own: pl.DataFrame, further: pl.DataFrame, test_types: Sequence[str]) -> Ints:
    """For each hole, its row among the own and the further ones together."""
    rows, hole = np.arange(len(own)), further["hole"].to_numpy()
    unsuited = ~own["test_type"].is_in(test_types).to_numpy()
    for test_type in reversed(test_types):
        offered = np.flatnonzero((further["test_type"] == test_type).to_numpy() & unsuited[hole])
        rows[hole[offered]] = len(own) + offered
    return rows
