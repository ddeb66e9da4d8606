"""What the calculators share: rows from paired or combined inputs, worked out in blocks."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from sandboil.core.arrays import Columns
from sandboil.core.errors import InputError
from sandboil.core.flags import flag_names
from sandboil.core.inputs import Inputs, Signature, product_rows, product_size
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter, Range, TableParameter
from sandboil.engine.outputs import SUMMARY
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import Process
from sandboil.engine.stages import Stage
from sandboil.engine.tables import (
    EVERYTHING,
    ROW,
    Selection,
    Table,
    column_type,
    skipping,
    with_schema,
)
from sandboil.version import __version__

Sweepable = ArrayLike | Mapping[str, float]  # a value, a list or array, or start, stop and count
Combine = Literal["pairs", "product"]

_COMBINE = Parameter(
    "combine",
    "Whether lists pair up, or give every combination",
    choices=("pairs", "product"),
    default="pairs",
)
_BLOCK_ROWS = 100_000
_ROWS = Piece[pl.DataFrame]("rows/{}")
_FLAGS = Piece[Mapping[str, int]](SCRATCH + "flags/{}")
_SIZES = Piece[dict[str, int]]("layout")


@dataclass(frozen=True, kw_only=True)
class Calculator:
    """`compute` gets a column for each given input, and returns outputs and `flags`."""

    id: str
    title: str
    description: str
    citation: str
    inputs: tuple[Parameter, ...]
    outputs: tuple[Parameter, ...]
    ranges: tuple[Range, ...] = ()
    rules: Callable[[Inputs], None] = lambda inputs: None
    compute: Callable[[Columns, Inputs], Columns]
    tables: tuple[TableParameter, ...] = ()
    methods: tuple[str, ...] = ()

    @cached_property
    def process(self) -> Process:
        """The calculator as a process, whose one table is `rows`."""
        return Process(
            id=self.id,
            title=self.title,
            description=self.description,
            signature=Signature(swept=self.inputs, single=(_COMBINE,), tables=self.tables),
            rules=self._all_rules,
            size=_checked_size,
            start=lambda inputs, sources: _Calculation(self, inputs),
            tables=("rows",),
            outputs=self.outputs,
            ranges=self.ranges,
            citation=self.citation,
            methods=self.methods,
        )

    def __call__(self, given: Mapping[str, Any]) -> pl.DataFrame:
        """Every row at once."""
        inputs = self.process.inputs(given)
        return self.rows(inputs, range(_checked_size(inputs, Limits()))).drop(ROW)

    def _all_rules(self, inputs: Inputs) -> None:
        self.rules(inputs)
        if inputs.single.get("combine") == "pairs":
            longest = max(map(len, inputs.swept.values()), default=1)
            for name, values in inputs.swept.items():
                if len(values) not in (1, longest):
                    inputs.errors[name] = Message(
                        "input.unpaired", count=len(values), longest=longest
                    )

    def schema(self, inputs: Inputs) -> dict[str, pl.DataType]:
        """The given inputs, every output, and `flags`."""
        given = [each for each in self.inputs if each.name in inputs.swept]
        columns = {each.name: column_type(each) for each in (*given, *self.outputs)}
        return columns | {"flags": pl.String()}

    def rows(self, inputs: Inputs, numbers: range) -> pl.DataFrame:
        """The numbered rows. An output that the inputs do not lead to is null."""
        rows = np.arange(numbers.start, numbers.stop)
        if inputs.single["combine"] == "product":
            given = product_rows(inputs.swept, rows)
        else:
            given = {name: values[rows % len(values)] for name, values in inputs.swept.items()}
        with np.errstate(over="ignore"):  # what overflows has no meaning, and becomes null
            frame = pl.DataFrame(given | self.compute(given, inputs) | {ROW: rows})
        return with_schema(frame.with_columns(flag_names(frame)), self.schema(inputs))


def _size(inputs: Inputs) -> int:
    if inputs.single["combine"] == "product":
        return product_size(inputs.swept)
    return max(map(len, inputs.swept.values()))


def _checked_size(inputs: Inputs, limits: Limits) -> int:
    limits.check("max_result_rows", _size(inputs), Message("limit.rows"))
    return _size(inputs)


class _Calculation:
    def __init__(self, calculator: Calculator, inputs: Inputs) -> None:
        self._calculator, self._inputs = calculator, inputs
        self._starts = range(0, _size(inputs), _BLOCK_ROWS)
        self.stages: Sequence[Stage] = [
            Stage("planning", 0.01, lambda pieces, step: len(self._starts)),
            Stage("calculating", 1, self._calculate),
            Stage("summing", 0.01, self._sum_up),
        ]

    def check(self, limits: Limits) -> None:
        _checked_size(self._inputs, limits)

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        return {"rows": _RowTable(pieces, self._calculator.schema(self._inputs))}

    def _calculate(self, pieces: Pieces, step: int) -> int:
        start = self._starts[step]
        numbers = range(start, min(start + _BLOCK_ROWS, self._starts.stop))
        pieces[_ROWS.of(step)] = frame = self._calculator.rows(self._inputs, numbers)
        counts: Counter[str] = Counter()
        for names, count in frame["flags"].value_counts().iter_rows():
            counts.update(dict.fromkeys(filter(None, names.split(";")), count))
        pieces[_FLAGS.of(step)] = counts
        return 1

    def _sum_up(self, pieces: Pieces, step: int) -> int:
        blocks = range(len(self._starts))
        flags = sum((Counter(pieces[_FLAGS.of(each)]) for each in blocks), Counter[str]())
        pieces[_SIZES] = {"rows": self._starts.stop, "block_rows": _BLOCK_ROWS}
        pieces[SUMMARY] = {
            "process": self._calculator.id,
            "version": __version__,
            "settings": self._inputs.in_force(),
            "rows": self._starts.stop,
            "flags": dict(sorted(flags.items())),
        }
        return 1


class _RowTable(Table):
    def __init__(self, pieces: Pieces, schema: dict[str, pl.DataType]) -> None:
        self._pieces, self.schema = pieces, schema

    def count(self, selection: Selection) -> int:
        if selection != EVERYTHING:
            given = [k for k, value in vars(selection).items() if value != getattr(EVERYTHING, k)]
            raise InputError(dict.fromkeys(given, Message("input.no_filters")))
        return int(self._pieces[_SIZES]["rows"])

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        starts = range(0, self.count(selection), self._pieces[_SIZES]["block_rows"])
        frames = (self._pieces[_ROWS.of(block)] for block in range(len(starts)))
        return skipping((with_schema(frame, self.schema) for frame in frames), offset)
