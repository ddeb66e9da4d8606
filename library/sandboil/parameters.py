"""Declarations of quantities: the one statement of units and ranges that everything checks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from sandboil.arrays import Bits, Bools, Floats
from sandboil.flags import Flag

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
    hint: str = ""  # the usual slip, added to errors

    @property
    def kind(self) -> type:
        """`float`, `str` or `bool`."""
        first = self.choices[0] if self.choices else 0.0
        return type(first) if isinstance(first, str | bool) else float

    @property
    def rule(self) -> str:
        """What is possible, as a sentence."""
        if self.choices:
            return f"Must be one of: {', '.join(_spell(choice) for choice in self.choices)}."
        bounds = []
        if self.minimum is not None:
            bounds.append(f"{'above' if self.above else 'at least'} {self.minimum:g}")
        if self.maximum is not None:
            bounds.append(f"at most {self.maximum:g}")
        words = ["Must be a number", " and ".join(bounds), self.unit if bounds else ""]
        return f"{' '.join(filter(None, words))}. {self.hint}".strip()

    def possible(self, values: Floats) -> Bools:
        """Which numbers are finite and within the bounds."""
        good: Bools = np.isin(values, self.choices) if self.choices else np.isfinite(values)
        if self.minimum is not None:
            good &= values > self.minimum if self.above else values >= self.minimum
        if self.maximum is not None:
            good &= values <= self.maximum
        return good

    def check(self, value: object) -> Value:
        """One possible value, or a `ValueError` that gives the rule."""
        if isinstance(value, np.generic):
            value = value.item()
        if self.kind is float and isinstance(value, Real) and not isinstance(value, bool):
            number = float(value) if abs(value) < 1e300 else math.inf  # type: ignore[operator]
            if self.possible(np.array([number]))[0]:
                return number
        elif isinstance(value, str | bool) and type(value) is self.kind and value in self.choices:
            return value
        raise ValueError(f"{self.rule} Got {repr(value)[:60]}.")

    def values(self, given: object) -> "Sequence[Value] | Span":
        """The values of one number, a list, or `{"start", "stop", "count"}`."""
        if isinstance(given, Mapping):
            return self._span(given)
        if isinstance(given, np.ndarray):
            given = given.tolist()
        if not isinstance(given, list | tuple | range):
            return [self.check(given)]
        if not given:
            raise ValueError("Give at least one value.")
        return [self.check(value) for value in given]

    def _span(self, given: Mapping[Any, Any]) -> "Span":
        if self.choices:
            raise ValueError(f"Takes a value or a list, not a range. {self.rule}")
        if set(given) != {"start", "stop", "count"}:
            raise ValueError("A range has exactly the keys start, stop and count.")
        start, stop = float(self.check(given["start"])), float(self.check(given["stop"]))
        count = given["count"]
        if isinstance(count, float) and count.is_integer():
            count = int(count)
        if type(count) is not int or not 1 <= count <= 10**15:
            raise ValueError("A range's count must be a whole number from 1 to 1e15.")
        if count == 1 and start != stop:
            raise ValueError("A range from one value to another needs a count of 2 or more.")
        return Span(start, stop, count)


@dataclass(frozen=True)
class Span:
    """Evenly spaced values, both ends included. Its size is known before any value is made."""

    start: float
    stop: float
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> float:
        if index >= self.count:
            raise IndexError(index)
        if index in (0, self.count - 1):
            return self.stop if index else self.start
        value = self.start + (self.stop - self.start) * index / (self.count - 1)
        # 0.1 to 0.5 in five steps gives the 0.3 that a user would type, not 0.30000000000000004.
        return float(f"{value:.14g}")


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
    return (
        f"{value:g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )
