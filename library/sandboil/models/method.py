"""What a screening method is given, and what it declares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, TypeVar

import numpy as np

from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range


@dataclass(frozen=True, kw_only=True)
class Site:
    """The slices to assess, under one scenario's choices. Each kind of test adds its own fields."""

    depth_m: Floats
    sigma_v_kpa: Floats
    sigma_v_eff_kpa: Floats  # under the scenario's water table
    sigma_v_eff_logged_kpa: Floats  # when the test was made: whatever normalises it uses this
    magnitude: Floats
    k_sigma_exponent: Floats

    @property
    def stress_ratio(self) -> Floats:
        """Total over effective vertical stress."""
        return self.sigma_v_kpa / self.sigma_v_eff_kpa


AnySite = TypeVar("AnySite", bound=Site)


@dataclass(frozen=True)
class Triggering:
    """No resistance here depends on the acceleration, so FL = resistance / (demand_per_g · pga)."""

    resistance: Floats  # infinite where the method says that the soil never liquefies
    demand_per_g: Floats
    intermediates: dict[str, Floats]
    flags: Bits | np.uint64 = field(default=np.uint64(0))


@dataclass(frozen=True, kw_only=True)
class Shaken(Generic[AnySite]):
    """Assessed slices at a given acceleration. `fl` and `demand` may have a row for each."""

    site: AnySite
    triggering: Triggering
    demand: Floats
    fl: Floats


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[AnySite]):
    """How a method assesses one kind of test."""

    test_type: ClassVar[str]
    inputs_of_kind: ClassVar[tuple[str, ...]]  # scenario inputs that only this kind of test heeds
    evaluate: Callable[[AnySite], Triggering]
    # The quantities of the site that it reads, besides depth and stresses, and the scenario
    # inputs that it heeds and some other methods do not.
    requires: frozenset[str]
    # Its own values of scenario inputs that were not given.
    defaults: Mapping[str, float | str] = field(default_factory=dict)
    intermediates: tuple[Parameter, ...]
    ranges: tuple[Range, ...] = ()  # over the site's fields and the intermediates
    # The intermediates that depend on the acceleration.
    shaken: Callable[[Shaken[AnySite]], Mapping[str, Floats]] = lambda shaken: {}

    def gives(self, intermediate: str) -> bool:
        """Whether it reports an intermediate of this name."""
        return any(each.name == intermediate for each in self.intermediates)

    def assess(self, site: AnySite) -> Triggering:
        """`evaluate`, with the declared ranges checked and the resistance floored at 0."""
        found = self.evaluate(site)
        flags = found.flags | Flag.RESISTANCE_FLOORED.where(found.resistance < 0)
        for limit in self.ranges:
            values = found.intermediates.get(limit.quantity)
            flags = flags | limit.flags(getattr(site, limit.quantity) if values is None else values)
        resistance = np.maximum(found.resistance, 0)
        return Triggering(resistance, found.demand_per_g, found.intermediates, flags)


# The scenario inputs that only some methods, or only one kind of test, heed.
OPTIONAL_INPUTS = (
    *("magnitude", "k_sigma_exponent", "motion", "region", "ground_type", "dense_extension", "cfc"),
    *("unknown_plasticity", "energy_ratio_pct", "borehole_factor", "sampler_factor"),
    *("ic_limit", "stress_exponent", "free_face_height_m", "free_face_distance_m"),
)


@dataclass(frozen=True, kw_only=True)
class Method:
    """A screening method. The API, the CLI and the dashboard describe it from this alone."""

    name: str
    title: str
    citation: str
    source: Literal["paper", "code"]
    procedures: tuple[Procedure[Any], ...]  # one for each kind of test that it can use

    def procedure(self, test_type: str) -> Procedure[Any] | None:
        """How it assesses that kind of test, if it can."""
        return next((each for each in self.procedures if each.test_type == test_type), None)

    @cached_property
    def uses(self) -> tuple[str, ...]:
        """The `OPTIONAL_INPUTS` that it requires, and other methods for the same test do not."""
        return tuple(x for x in OPTIONAL_INPUTS if any(x in y.requires for y in self.procedures))

    def heeds(self, name: str, *test_types: str) -> bool:
        """Whether a scenario input can change its results, for these kinds of test or for any."""
        procedures = [x for x in self.procedures if x.test_type in test_types or not test_types]
        if name in OPTIONAL_INPUTS:
            return any(name in (*each.requires, *each.inputs_of_kind) for each in procedures)
        return bool(procedures)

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
