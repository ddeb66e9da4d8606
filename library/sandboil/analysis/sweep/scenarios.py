"""The sweep that the product of the scenario inputs makes."""

from collections.abc import Container, Mapping, Sequence
from functools import cached_property

import numpy as np
import polars as pl

from sandboil.analysis.sweep.scenario_inputs import PARAMETERS
from sandboil.analysis.sweep.shaking import PGA_SCALE
from sandboil.core.inputs import Inputs, product_rows, product_size
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.tables import column_type
from sandboil.ground.columns import PGA
from sandboil.ground.conditions import Scenario
from sandboil.models.consequences import gamma_l_table, mine
from sandboil.models.registry import METHODS

_CHOICES = [parameter.name for parameter in PARAMETERS if parameter.choices]


def choices_of(scenario: Scenario) -> list[object]:
    """What scenarios must share to be evaluated in one pass."""
    return [scenario.get(name) for name in _CHOICES]


class Sweep:
    """Every combination of the scenario inputs, for a dataset with these kinds of test."""

    def __init__(self, inputs: Inputs, test_types: Sequence[str] = ()) -> None:
        self.test_types = test_types
        self._axes = {
            each.name: inputs.swept[each.name] for each in PARAMETERS if each.name in inputs.swept
        }
        self._tables = inputs.tables
        # Every input of the process as a column, and those that were given.
        self.schema = {x.name: column_type(x) for x in PARAMETERS if x in inputs.signature.swept}
        self._given = [name for name in self.schema if name in inputs]
        self.size = product_size(self._axes)
        self.methods: list[str] = np.asarray(self._axes["method"]).tolist()
        self.per_method = self.size // len(self.methods)
        # How many scenarios in a row differ in acceleration alone.
        self.shakings = product_size(
            {
                name: values
                for name, values in self._axes.items()
                if name in (PGA.name, PGA_SCALE.name)
            }
        )

    def method_of(self, scenario: int) -> str:
        """The method of a scenario."""
        return self.methods[scenario // self.per_method]

    def take(self, numbers: Sequence[int]) -> list[Scenario]:
        """The scenarios with these numbers."""
        found = product_rows(self._axes, np.array(numbers, dtype=np.int64))
        rows = zip(*(values.tolist() for values in found.values()), strict=True)
        return [dict(zip(found, row, strict=True)) | self._tables for row in rows]

    def schema_with_inputs(self, schema: Mapping[str, pl.DataType]) -> dict[str, pl.DataType]:
        """A table's columns, and after them each given input that it lacks."""
        return {**schema, **{x: self.schema[x] for x in self._given if x not in schema}}

    def with_inputs(self, frame: pl.DataFrame, names: Container[str]) -> pl.DataFrame:
        """The frame, with the value of each named input in each row's `scenario`."""
        return frame.with_columns(
            values.gather(frame["scenario"]) for values in self.in_force if values.name in names
        )

    @cached_property
    def in_force(self) -> pl.DataFrame:
        """`values`, and each method's own defaults for the inputs that were not given."""
        defaults = [
            {
                name: value
                for procedure in METHODS[method].procedures
                if procedure.test_type in self.test_types
                for name, value in procedure.defaults.items()
            }
            for method in self.methods
        ]
        method = np.arange(self.size) // self.per_method
        lacking = sorted(set().union(*defaults) - self.values.keys())
        own = [pl.Series(x, [each.get(x) for each in defaults]).gather(method) for x in lacking]
        return pl.DataFrame(self.values).hstack(own)

    @cached_property
    def values(self) -> dict[str, np.typing.NDArray[np.generic]]:
        """Each input's value in every scenario."""
        return product_rows(self._axes, np.arange(self.size))


def rules(inputs: Inputs) -> None:
    """Note scenario inputs that contradict one another."""
    inputs.at_most_one("pga_g", "shake_map")
    inputs.at_most_one(mine.GAMMA_L.name, gamma_l_table.INPUT.name)
    methods = np.asarray(inputs.swept.get("method", []))
    if len(set(methods)) < len(methods):
        inputs.errors["method"] = Message("input.method_twice")


def size(inputs: Inputs, limits: Limits) -> int:
    """The number of scenarios, unless it is past the limit."""
    count = Sweep(inputs).size
    limits.check("max_scenarios", count, Message("limit.scenarios"))
    return count
