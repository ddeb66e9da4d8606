"""What a screening method is given, and what it declares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.demand import Demand

MAGNITUDE = Parameter("magnitude", "Moment magnitude", "", 4, 10, default=7.5)


@dataclass(frozen=True, kw_only=True)
class Site:
    """The slices to assess, under one scenario's choices. Each kind of test adds its own fields."""

    depth_m: Floats
    sigma_v_kpa: Floats
    sigma_v_eff_kpa: Floats  # under the scenario's water table
    sigma_v_eff_logged_kpa: Floats  # when the test was made: whatever normalises it uses this
    # The procedure's `inputs` by name. A number is an array, with a value for each slice or one
    # for all, and NaN if it was not given. A choice is its value, or None.
    inputs: Mapping[str, Any] = field(default_factory=dict)

    def input(self, parameter: Parameter) -> Any:
        """The value of a scenario input that the procedure declares."""
        return self.inputs[parameter.name]

    @property
    def stress_ratio(self) -> Floats:
        """Total over effective vertical stress."""
        return self.sigma_v_kpa / self.sigma_v_eff_kpa


AnySite = TypeVar("AnySite", bound=Site)


@dataclass(frozen=True)
class Triggering:
    """FL = resistance / demand. Only the demand depends on the acceleration."""

    resistance: Floats  # infinite where the method says that the soil never liquefies
    demand: Demand
    intermediates: dict[str, Floats]
    flags: Bits | np.uint64 = field(default=np.uint64(0))


@dataclass(frozen=True, kw_only=True)
class Shaken(Generic[AnySite]):
    """Assessed slices at a given acceleration. The last three may have a row for each."""

    site: AnySite
    triggering: Triggering
    pga_g: Floats
    demand: Floats
    fl: Floats


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[AnySite]):
    """How a method assesses one kind of test."""

    test_type: str
    evaluate: Callable[[AnySite], Triggering]
    requires: frozenset[str]  # the quantities of the site that it reads, besides depth and stresses
    inputs: tuple[Parameter, ...] = ()  # its scenario inputs, besides those of its kind of test
    # Its own values of scenario inputs that were not given.
    defaults: Mapping[str, float | str] = field(default_factory=dict)
    intermediates: tuple[Parameter, ...]
    ranges: tuple[Range, ...] = ()  # over the site's fields, its inputs and the intermediates
    # The intermediates that depend on the acceleration.
    shaken: Callable[[Shaken[AnySite]], Mapping[str, Floats]] = lambda shaken: {}

    def gives(self, intermediate: str) -> bool:
        """Whether it reports an intermediate of this name."""
        return any(each.name == intermediate for each in self.intermediates)

    def assess(self, site: AnySite) -> Triggering:
        """`evaluate`, with the declared ranges checked and the resistance floored at 0."""
        triggering = self.evaluate(site)
        flags = triggering.flags | Flag.RESISTANCE_FLOORED.where(triggering.resistance < 0)
        quantities = {**vars(site), **site.inputs, **triggering.intermediates}
        for limit in self.ranges:
            flags = flags | limit.flags(quantities[limit.quantity])
        return replace(triggering, resistance=np.maximum(triggering.resistance, 0), flags=flags)


@dataclass(frozen=True, kw_only=True)
class Method:
    """A screening method. The API, the CLI and the dashboard describe it from this alone."""

    name: str
    title: str
    citation: str
    source: Literal["paper", "code"]
    procedures: tuple[Procedure[Any], ...]  # one for each kind of test that it can use

    @property
    def test_types(self) -> list[str]:
        """The kinds of test that it can use."""
        return [procedure.test_type for procedure in self.procedures]

    def procedure(self, test_type: str) -> Procedure[Any] | None:
        """How it assesses that kind of test, if it can."""
        return next((each for each in self.procedures if each.test_type == test_type), None)

    @cached_property
    def inputs(self) -> tuple[Parameter, ...]:
        """The scenario inputs that its procedures declare."""
        return tuple(dict.fromkeys(x for procedure in self.procedures for x in procedure.inputs))

    @cached_property
    def intermediates(self) -> tuple[Parameter, ...]:
        """What it reports of each slice."""
        return tuple(dict.fromkeys(x for each in self.procedures for x in each.intermediates))

    @cached_property
    def ranges(self) -> tuple[Range, ...]:
        """What it was fitted to."""
        return tuple(dict.fromkeys(x for each in self.procedures for x in each.ranges))

    @property
    def gives_dcy(self) -> bool:
        """Whether it gives the cyclic strains whose sum is Dcy."""
        return any(each.gives("gamma_cy") for each in self.procedures)
