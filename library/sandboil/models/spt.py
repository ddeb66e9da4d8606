"""What a method for boreholes is given, and the rules by which it leaves soil out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sandboil.core.arrays import Bools, Floats
from sandboil.models.method import Procedure, Site
from sandboil.models.triggering.clean_sand import clean_sand_blow_count

RICH_IN_FINES_PCT = 35


@dataclass(frozen=True, kw_only=True)
class SptSite(Site):
    """Slices that have a blow count."""

    n_value: Floats  # at the 72% hammer energy that the Japanese methods expect
    n60: Floats
    fines_pct: Floats
    d50_mm: Floats
    alluvial: Bools  # not known to be fill or older than Holocene

    @cached_property
    def n1_60cs(self) -> Floats:
        """Boulanger and Idriss's clean-sand blow count, on which every method's strains rest."""
        return clean_sand_blow_count(self.n60, self.fines_pct, self.sigma_v_eff_logged_kpa)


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
    plastic: Bools  # its plasticity index shows it


def plasticity_rule(soils: Soils, plastic: Bools) -> Plasticity:
    """Over 35% fines and plastic is fine-grained; with Ip unknown, over 50% fines is."""
    plastic = plastic & (soils.fines_pct > RICH_IN_FINES_PCT)
    return Plasticity(
        plastic | (np.isnan(soils.plasticity_index) & (soils.fines_pct > 50)), plastic
    )


def plastic_above_15(soils: Soils) -> Plasticity:
    """The Japanese rule."""
    return plasticity_rule(soils, soils.plasticity_index > 15)


def plastic_from_7(soils: Soils) -> Plasticity:
    """The American rule."""
    return plasticity_rule(soils, soils.plasticity_index >= 7)


@dataclass(frozen=True, kw_only=True)
class SptProcedure(Procedure[SptSite]):
    """A procedure for the standard penetration test."""

    test_type: str = "spt"
    fine_grained: Callable[[Soils], Plasticity] = plastic_above_15
    # Further reasons not to assess a slice.
    exclusions: Callable[[Soils], Mapping[str, Bools]] = lambda soils: {}
