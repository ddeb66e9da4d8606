"""Which of a job's scenarios are shown, and what each is called."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from sandboil.analysis.sweep.scenario_inputs import PARAMETERS, used_by
from sandboil.analysis.sweep.stored_rows import SweepTable
from sandboil.analysis.sweep.study import Study
from sandboil.ground.insitu.registry import KINDS
from sandboil.models.method import Method
from sandboil.models.registry import METHODS
from sandboil.writers.export import Export
from sandboil.writers.report.wording import Wording

Item = TypeVar("Item")
_ALWAYS_NAMED = ("pga_g", "motion", "region")
INPUTS = tuple(each.name for each in PARAMETERS if each.name != "method")


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many items, evenly spaced. The last is always among them."""
    places = np.linspace(len(items) - 1, 0, min(most, len(items))).round().astype(int)
    return [items[place] for place in places[::-1]]


def study_of(export: Export) -> Study | None:
    """What the job screened. One that builds on other jobs, and a calculator, screened nothing."""
    boreholes = export.outputs.tables.get("boreholes")
    return boreholes.study if isinstance(boreholes, SweepTable) else None


class Scenarios:
    """The scenarios of an export. Those that differ in method alone share a *situation*."""

    def __init__(self, export: Export) -> None:
        summary, self._wording = export.outputs.summary, Wording(export.language)
        self.all: list[dict[str, Any]] = summary["scenarios"]
        self._situations = len(self.all) // len({each["method"] for each in self.all})
        self.selected = export.selection.scenarios(len(self.all))
        # A row of that table stands for all the methods, and has the first one's number.
        self._compared = export.name == "agreement"
        if self._compared:
            self.selected = sorted({number % self._situations for number in self.selected})
        self._study = study_of(export)
        of_one_method = self.all[: self._situations]
        self._swept = {x for x in INPUTS if len({each.get(x) for each in of_one_method}) > 1}

    @classmethod
    def of(cls, export: Export) -> "Scenarios | None":
        """The scenarios, if the job has any."""
        return cls(export) if export.outputs.summary.get("scenarios") else None

    @property
    def study(self) -> Study:
        """The holes and the sweep, of a job that screens holes itself."""
        assert self._study is not None
        return self._study

    @cached_property
    def leading(self) -> int:
        """The one to show first: the last that screens most holes, by a design code if any does."""

        def merit(number: int) -> tuple[int, bool, int]:
            return self.all[number]["ok"], self.method(number).source == "code", number

        return max(self.selected, key=merit, default=0)

    def by_situation(self, numbers: Sequence[int]) -> list[list[int]]:
        """The numbers in groups, each with its methods side by side."""
        groups: dict[int, list[int]] = {}
        for number in numbers:
            groups.setdefault(number % self._situations, []).append(number)
        return [groups[situation] for situation in sorted(groups)]

    def some(self, most: int) -> list[int]:
        """At most so many from across the sweep, the leading one among them."""
        numbers = self.selected
        if len(numbers) > most:
            groups = self.by_situation(numbers)
            groups = spread(groups, max(1, most // max(map(len, groups))))
            numbers = [number for group in groups for number in group][:most]
            if self.leading not in numbers:
                numbers[-1] = self.leading
        return [number for group in self.by_situation(numbers) for number in group]

    def method(self, number: int) -> Method:
        """A scenario's method."""
        return METHODS[self.all[number]["method"]]

    def inputs(self, *numbers: int, test_type: str | None = None) -> dict[str, Any]:
        """The inputs in force that one of these methods uses, in one situation. A method that
        uses the motion always states it, since it changes the answer even where none is given."""
        held = self._study.sweep.test_types if self._study else list(KINDS)
        test_types = [test_type] if test_type else held
        used = {number: used_by(self.method(number), test_types) for number in numbers}
        found = {
            name: self.all[number].get(name)
            for name in dict.fromkeys(_ALWAYS_NAMED + INPUTS)
            for number in numbers
            if name in used[number]
        }
        return {
            name: value for name, value in found.items() if value is not None or name == "motion"
        }

    def _telling(self, *numbers: int) -> dict[str, Any]:
        named = self._swept.union(_ALWAYS_NAMED)
        return {name: value for name, value in self.inputs(*numbers).items() if name in named}

    def method_title(self, number: int) -> str:
        """The title of a scenario's method."""
        return self._wording.value("method", self.all[number]["method"])

    def unchecked(self, numbers: Sequence[int]) -> list[str]:
        """The titles of the methods that were written without their standard at hand."""
        titles = (self.method_title(x) for x in numbers if self.method(x).source == "code")
        return list(dict.fromkeys(titles))

    def situation(self, *numbers: int) -> str:
        """The shaking, and the inputs that tell this situation from the others."""
        values = self._telling(*numbers).items()
        return self._wording.listed(self._wording.condition(*each) for each in values)

    def label(self, number: int) -> str:
        """Its method and situation."""
        if self._compared:
            return self.situation(*range(number, len(self.all), self._situations))
        return " · ".join(filter(None, [self.method_title(number), self.situation(number)]))

    def numbered_label(self, number: int) -> str:
        """Its number, method and situation."""
        return f"#{number} {self.label(number)}"

    def as_inputs(self, number: int) -> str:
        """Its method and situation as they are typed, in ASCII."""
        given = [f"{name}={x}" for name, x in self._telling(number).items() if x is not None]
        return ", ".join([self.method(number).name, *given])
