"""Declarations of quantities: the one statement of units and ranges that everything checks."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Bits, Bools, Floats, Ints
from sandboil.core.flags import Flag
from sandboil.core.messages import Message, section

Value = float | str | bool


@dataclass(frozen=True)
class Parameter:
    """An input or output. Its bounds say what is possible; `Range` says what a method covers."""

    name: str
    title: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    above: bool = False  # the minimum itself is impossible
    choices: tuple[Value, ...] = ()
    default: Value | None = None
    required: bool = False
    whole: bool = False
    needs: tuple[str, ...] = ()  # inputs without which it cannot be given
    excludes: tuple[str, ...] = ()  # inputs with which it cannot be given

    @property
    def kind(self) -> type:
        """`float`, `int`, `str` or `bool`."""
        first = self.choices[0] if self.choices else 0.0
        return type(first) if isinstance(first, str | bool) else int if self.whole else float

    @property
    def rule(self) -> Message:
        """What is possible, with the usual slip if the catalogue has a `hint`."""
        if self.choices:
            return Message("input.one_of", choices=[_spell(choice) for choice in self.choices])
        number, bounds = Message("input.whole_number" if self.whole else "input.number"), None
        if self.minimum is not None:
            bounds = Message("input.above" if self.above else "input.at_least", bound=self.minimum)
        if self.maximum is not None and bounds:
            bounds = Message("input.both", low=bounds, bound=self.maximum)
        elif self.maximum is not None:
            bounds = Message("input.at_most", bound=self.maximum)
        if bounds is None:
            return Message("input.any_number", number=number)
        unit = self.unit and Message("input.unit", unit=self.unit)
        rule = Message("input.bounded", number=number, bounds=bounds, unit=unit)
        hinted = self.name in section("hint")
        return Message.sentences(rule, Message(f"hint.{self.name}")) if hinted else rule

    def possible(self, values: Floats) -> Bools:
        """Which numbers are finite and within the bounds."""
        good: Bools = np.isin(values, self.choices) if self.choices else np.isfinite(values)
        if self.whole:
            good &= values == np.floor(values)
        if self.minimum is not None:
            good &= values > self.minimum if self.above else values >= self.minimum
        if self.maximum is not None:
            good &= values <= self.maximum
        return good

    def all_possible(self, values: Floats) -> bool:
        """Whether every one is. Between mere bounds the extremes tell, far sooner."""
        bounded = len(values) and not (self.choices or self.whole)
        return bool(
            self.possible(np.array([values.min(), values.max()]) if bounded else values).all()
        )

    def check(self, value: object) -> Value:
        """One possible value, or a `ValueError` that gives the rule."""
        if isinstance(value, np.generic):
            value = value.item()
        if self.kind in (float, int) and type(value) in (float, int):
            number = float(value) if abs(value) < 1e300 else math.inf  # type: ignore[arg-type]
            if self.possible(np.array([number]))[0]:
                return int(number) if self.whole else number
        elif isinstance(value, str | bool) and type(value) is self.kind and value in self.choices:
            return value
        raise ValueError(Message("input.got", rule=self.rule, value=repr(value)[:60]))

    def values(self, given: object) -> "Values":
        """The values of one number, a list, or `{"start", "stop", "count"}`."""
        if isinstance(given, Mapping):
            return self._span(given)
        if hasattr(given, "__array__") and np.ndim(given):
            array = np.asarray(given)
            numeric = array.ndim == 1 and array.dtype.kind in "fiu" and self.kind is float
            if numeric and len(array) and self.possible(array.astype(np.float64)).all():
                return array.astype(np.float64)
            given = array.tolist()
        if not isinstance(given, list | tuple | range):
            given = [given]
        if not given:
            raise ValueError(Message("input.no_value"))
        if self.kind is float and set(map(type, given)) <= {float, int}:
            with suppress(OverflowError):
                array = np.array(given, dtype=np.float64)
                if (possible := self.possible(array)).all():
                    return array
                self.check(given[int(possible.argmin())])
        # A check is slow, and a list may fill a request: refuse the odd value before the rest.
        usual = {float, int} if self.kind in (float, int) else {self.kind}
        for value in given:
            if type(value) not in usual:
                self.check(value)
        checked = {value: self.check(value) for value in dict.fromkeys(given)}
        return np.array([checked[value] for value in given])

    def _span(self, given: Mapping[Any, Any]) -> "Span":
        if self.choices:
            raise ValueError(Message("input.not_a_range", rule=self.rule))
        if set(given) != {"start", "stop", "count"}:
            raise ValueError(Message("input.range_keys"))
        start, stop = float(self.check(given["start"])), float(self.check(given["stop"]))
        try:
            count = int(_COUNT.check(given["count"]))
        except ValueError as error:
            raise ValueError(Message("text.field", name="count", causes=error)) from None
        if count == 1 and start != stop:
            raise ValueError(Message("input.range_count"))
        return Span(start, stop, count)


_COUNT = Parameter("count", "Number of values", "", 1, 1e15, whole=True)


@dataclass(frozen=True)
class Span:
    """Evenly spaced values, both ends included. Its size is known before any value is made."""

    start: float
    stop: float
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: Ints) -> Floats:
        values = self.start + (self.stop - self.start) * index / max(self.count - 1, 1)
        # 0.1 to 0.5 in five steps gives the 0.3 that a user would type, not 0.30000000000000004.
        scale = max(abs(self.start), abs(self.stop), 1e-9)
        values = values.round(13 - math.floor(math.log10(scale)))
        values[index == 0], values[index == self.count - 1] = self.start, self.stop
        held: Floats = values.clip(min(self.start, self.stop), max(self.start, self.stop))
        return held


Values = NDArray[Any] | Span


@dataclass(frozen=True)
class TableParameter:
    """An input that is a small table, given as a list of rows."""

    name: str
    title: str
    columns: tuple[Parameter, ...]
    most_rows: int
    # Makes what the calculation uses from the checked columns, or raises `ValueError`.
    build: Callable[[list[Floats]], object]

    def check(self, rows: object) -> object:
        """What `build` makes of possible rows, or a `ValueError` that gives the rule."""
        names = [each.name for each in self.columns]
        if not (
            isinstance(rows, list | tuple)
            and 0 < len(rows) <= self.most_rows
            and all(isinstance(row, Mapping) and set(row) == set(names) for row in rows)
        ):
            raise ValueError(Message("input.rows", most=self.most_rows, columns=names))
        columns = []
        for column in self.columns:
            try:
                columns.append(np.array([column.check(row[column.name]) for row in rows], float))
            except ValueError as error:
                raise ValueError(Message("text.field", name=column.name, causes=error)) from None
        return self.build(columns)


@dataclass(frozen=True)
class Range:
    """What a method was fitted to. Outside it there is still a value, and this flag."""

    quantity: str
    low: float | None
    high: float | None
    flag: Flag

    def flags(self, values: Floats) -> Bits:
        """The flag's bit for each value outside the range."""
        low = -math.inf if self.low is None else self.low
        high = math.inf if self.high is None else self.high
        return self.flag.where((values < low) | (values > high))

    def __str__(self) -> str:
        low = "" if self.low is None else f"{self.low:g} <= "
        high = "" if self.high is None else f" <= {self.high:g}"
        return f"{low}{self.quantity}{high}"


def _spell(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)
