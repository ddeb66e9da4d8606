"""Cells as text, and a stretch of them under one row of headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from sandboil.readers.table.headers.header_rows import VALUE
from sandboil.readers.table.headers.increments import counted_steps
from sandboil.readers.table.headers.meanings import ColumnsOption, meaning_of
from sandboil.readers.table.layout import Column, Row, names_tests
from sandboil.readers.table.vocabulary import MEASURING

LIKE_AN_ID = re.compile(r"(?<![A-Za-z])[A-Za-z]{1,5}[-_.]? ?\d+[\w-]*")


@dataclass(frozen=True)
class CellGrid:
    """Cells as text. Rows count from 0; `numbers` are the sheet's rows or the file's lines."""

    cells: pl.DataFrame
    numbers: pl.Series
    widths: pl.Series | None = None  # of each row as it was written, in a text file
    merged: Mapping[int, list[tuple[int, int]]] = field(default_factory=dict)  # rows, by column

    @cached_property
    def filled(self) -> pl.DataFrame:
        """Which cells hold anything."""
        return self.cells.select(pl.all().str.contains(r"\S").fill_null(False))

    @cached_property
    def values(self) -> pl.DataFrame:
        """Which cells begin as a number does."""
        return self.cells.select(pl.all().str.contains(VALUE.pattern).fill_null(False))

    def rows(self, start: int, stop: int) -> list[Row]:
        """Some rows, trimmed and with blanks as empty text."""
        chosen = self.cells.slice(start, max(stop - start, 0))
        return [[(cell or "").strip() for cell in row] for row in chosen.iter_rows()]

    def row(self, number: int) -> Row:
        """One row, in the same form."""
        return [(cell or "").strip() for cell in self.cells.row(number)]

    def unmerged(self, index: int, start: int) -> pl.Series:
        """A column in which a cell that is merged over rows from `start` on stands in each."""
        values = self.cells[:, index].clone()
        for first, last in self.merged.get(index, []):
            if start <= first < min(last, len(values)):
                values.scatter(range(first, min(last + 1, len(values))), values[first])
        return values


@dataclass
class Block:
    """Headers at the row `top`, and data from `start` until `stop`."""

    headers: Row
    mapping: ColumnsOption
    top: int
    start: int
    width: int  # as the headers were written; a row that goes beyond it is a shifted one
    columns: Sequence[int]  # of the grid, one for each header
    header_rows: list[Row]  # as they were written
    lifted: list[Row]  # the last titles, without the words that the headers took from them
    own: Sequence[int] = ()  # the columns of its borehole, if it shares the others
    stop: int = 0
    titles: list[Row] = field(default_factory=list)  # and footers
    facts: list[Column] = field(default_factory=list)  # the values that those give
    passed: list[int] = field(default_factory=list)  # the rows of notes below it

    @cached_property
    def places(self) -> dict[str, int]:
        """Where the surest header of each known column stands."""
        meanings = [
            (at, meaning_of(each, self.mapping)) for at, each in enumerate(self.headers) if each
        ]
        ranked = [
            (each.rank, at, each.name) for at, each in meanings if each and not each.objection
        ]
        places = {name: at for _, at, name in sorted(ranked, reverse=True)}
        steps = [] if places.keys() & {*MEASURING} else counted_steps(self.headers)
        return places | {"n_value": steps[0]} if steps else places

    @property
    def holds_tests(self) -> bool:
        """Whether its headers are enough for a test."""
        return names_tests(self.places)

    def place_of(self, names: Sequence[str]) -> int | None:
        """Where the first of these columns that it has stands."""
        return next((self.places[name] for name in names if name in self.places), None)


def in_any_column(marks: pl.DataFrame) -> pl.Series:
    """Which rows have a marked cell."""
    return marks.select(pl.any_horizontal(pl.all())).to_series()
