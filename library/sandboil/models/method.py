"""What a screening method is given, and what it declares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from sandboil.core.arrays import Bits, Bools, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter, Range
from sandboil.models.triggering.clean_sand import clean_sand_blow_count


@dataclass(frozen=True, kw_only=True)
class Site:
    """The slices to assess, under one scenario's choices."""

    depth_m: Floats
    n_value: Floats  # at the 72% hammer energy that the Japanese methods expect
    n60: Floats
    fines_pct: Floats
    d50_mm: Floats
    sigma_v_kpa: Floats
    sigma_v_eff_kpa: Floats  # under the scenario's water table
    sigma_v_eff_logged_kpa: Floats  # when N was measured: whatever normalises N uses this
    magnitude: Floats
    k_sigma_exponent: Floats
    alluvial: Bools  # not known to be fill or older than Holocene
    motion: str | None = None
    dense_extension: bool = False

    @cached_property
    def n1_60cs(self) -> Floats:
        """Boulanger and Idriss's clean-sand blow count, on which every method's strains rest."""
        return clean_sand_blow_count(self.n60, self.fines_pct, self.sigma_v_eff_logged_kpa)

    @property
    def stress_ratio(self) -> Floats:
        """Total over effective vertical stress."""
        return self.sigma_v_kpa / self.sigma_v_eff_kpa


@dataclass(frozen=True)
class Triggering:
    """No resistance here depends on the acceleration, so FL = resistance / (demand_per_g · pga)."""

    resistance: Floats  # infinite where the method says that the soil never liquefies
    demand_per_g: Floats
    intermediates: dict[str, Floats]
    flags: Bits | np.uint64 = field(default=np.uint64(0))


@dataclass(frozen=True, kw_only=True)
class Soils:
    """What the screening rules look at. An unknown value is NaN."""

    fines_pct: Floats
    fines_measured: Bools
    d10_mm: Floats
    clay_pct: Floats
    plasticity_index: Floats
    fill: Bools
    pre_holocene: Bools
    water_table_m: Floats


@dataclass(frozen=True)
class Plasticity:
    """The verdict on soil that is rich in fines."""

    excluded: Bools
    unknown: Bools  # a plasticity index could overturn the verdict


def plasticity_rule(soils: Soils, plastic: Bools) -> Plasticity:
    """Over 35% fines and plastic is fine-grained; with Ip unknown, over 50% fines is."""
    rich = soils.fines_pct > 35
    unknown = rich & np.isnan(soils.plasticity_index)
    return Plasticity((rich & plastic) | (unknown & (soils.fines_pct > 50)), unknown)


def plastic_above_15(soils: Soils) -> Plasticity:
    """The Japanese rule."""
    return plasticity_rule(soils, soils.plasticity_index > 15)


def plastic_from_7(soils: Soils) -> Plasticity:
    """The American rule."""
    return plasticity_rule(soils, soils.plasticity_index >= 7)


@dataclass(frozen=True, kw_only=True)
class Shaken:
    """Assessed slices at a given acceleration. `fl` and `demand` may have a row for each."""

    site: Site
    triggering: Triggering
    demand: Floats
    fl: Floats


@dataclass(frozen=True, kw_only=True)
class Method:
    """A screening method. The API, the CLI and the dashboard describe it from this alone."""

    name: str
    title: str
    citation: str
    source: Literal["paper", "code"]
    evaluate: Callable[[Site], Triggering]
    intermediates: tuple[Parameter, ...]
    ranges: tuple[Range, ...] = ()  # over the site's fields and the intermediates
    uses: tuple[str, ...] = ()  # scenario inputs that not every method heeds
    uses_n60: bool = False
    fine_grained: Callable[[Soils], Plasticity] = plastic_above_15
    # Further reasons not to assess a slice.
    exclusions: Callable[[Soils], Mapping[str, Bools]] = lambda soils: {}
    # Intermediates that depend on the acceleration.
    shaken: Callable[[Shaken], Mapping[str, Floats]] = lambda shaken: {}
    gives_dcy: bool = False  # `shaken` gives `gamma_cy`, whose sum is Dcy
    gives_design_motion: bool = False  # `motion` and `region` can stand in for `pga_g`

    def assess(self, site: Site) -> Triggering:
        """`evaluate`, with the declared ranges checked and the resistance floored at 0."""
        found = self.evaluate(site)
        flags = found.flags | Flag.RESISTANCE_FLOORED.where(found.resistance < 0)
        for limit in self.ranges:
            values = found.intermediates.get(limit.quantity)
            flags |= limit.flags(getattr(site, limit.quantity) if values is None else values)
        resistance = np.maximum(found.resistance, 0)
        return Triggering(resistance, found.demand_per_g, found.intermediates, flags)
