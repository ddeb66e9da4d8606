"""Which of a job's scenarios are shown, and what each is called."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from sandboil.models.registry import METHODS
from sandboil.writers.report.wording import Wording, unit_of

Item = TypeVar("Item")


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many items, evenly spaced. The last is always among them."""
    places = np.linspace(len(items) - 1, 0, min(most, len(items))).round().astype(int)
    return [items[place] for place in places[::-1]]


class Scenarios:
    """Scenarios that differ in method alone share a *situation*."""

    def __init__(self, summary: Mapping[str, Any], wording: Wording) -> None:
        self.all: list[dict[str, Any]] = summary["scenarios"]
        self.methods = list(dict.fromkeys(each["method"] for each in self.all))
        self._situations, self._wording = len(self.all) // len(self.methods), wording
        self._named = [
            name
            for name in summary["settings"]
            if name != "method"
            and name in self.all[0]
            and (name in ("pga_g", "motion") or len({each[name] for each in self.all}) > 1)
        ]

    def by_situation(self, numbers: Sequence[int]) -> list[list[int]]:
        """The numbers in groups, each with its methods side by side."""
        groups: dict[int, list[int]] = {}
        for number in numbers:
            groups.setdefault(number % self._situations, []).append(number)
        return [groups[situation] for situation in sorted(groups)]

    def some(self, numbers: Sequence[int], most: int) -> list[int]:
        """At most so many, from across the sweep, keeping methods side by side."""
        if len(numbers) > most:
            groups = self.by_situation(numbers)
            groups = spread(groups, max(1, most // max(map(len, groups))))
            numbers = [number for group in groups for number in group][:most]
        return [number for group in self.by_situation(numbers) for number in group]

    def method(self, number: int) -> str:
        """The title of a scenario's method."""
        name = self.all[number]["method"]
        return self._wording.word("method", name, METHODS[name].title)

    def situation(self, number: int) -> str:
        """The shaking, and the inputs that tell this scenario from the others."""
        values = {name: self._wording.value(self.all[number][name]) for name in self._named}
        return ", ".join(
            f"{value} {unit_of(name)}" if name == "pga_g" else f"{name} = {value}"
            for name, value in values.items()
        )

    def label(self, number: int) -> str:
        """Its method and situation."""
        return " · ".join(filter(None, [self.method(number), self.situation(number)]))
