"""What a kind of in-situ test declares. The rest of the library knows a test only through this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import polars as pl

from sandboil.core.arrays import Bits, Bools, Columns, Floats, Ints
from sandboil.core.noise import Dice
from sandboil.core.parameters import Parameter
from sandboil.core.units import UnitSizes
from sandboil.ground.conditions import Conditions, SomeSlices
from sandboil.ground.insitu.panels import Panel
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.defaults import SoilTable
from sandboil.models.method import Triggering


@dataclass(frozen=True, kw_only=True)
class Sliced:
    """Logs cut into slices. All but `slices` has a value for each hole."""

    slices: pl.DataFrame  # at least top_m, bottom_m, depth_m, unit_weight_kn_m3, soil and flags
    counts: Ints
    tests: Ints
    logged_depth_m: Floats
    firm: Bools  # it ends in ground so firm that what lies beneath is of no concern
    flags: Mapping[str, Bits]  # by their column
    unusable: Mapping[str, Bools]  # by the code of the problem


@dataclass(frozen=True, kw_only=True)
class Eligibility:
    """What a procedure makes of the soil of each slice, whether or not it is under water."""

    reasons: Mapping[str, Bools]  # why it is left out; the first that holds is reported
    doubtful: Bools  # left out only for reasons that the field has been seen to overturn
    plastic: Bools  # left out as clay-like: shaking weakens it, though it has no FL
    soft: Bools  # cohesive, and too soft to be trusted as a crust
    flags: Bits  # for those under water and above 20 m
    found: Mapping[str, Floats] = field(default_factory=dict)  # what it worked out on the way


class StrainCurves(Protocol):
    """The strains of given slices, ready for any number of safety factors. They are fractions."""

    def max_shear(self, fl: Floats) -> Floats:
        """The greatest shear strain during the shaking."""

    def volumetric(self, fl: Floats, max_shear: Floats) -> Floats:
        """The strain of reconsolidation."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of test. `Any` is its own subclass of `Procedure` or of `Site`."""

    name: str
    title: str  # its holes, in the plural

    # As it is logged.
    columns: tuple[Parameter, ...]  # of a test; a row that lacks a required one is of no use
    identified_by: str  # the one of `columns` that shows a row to be such a test
    hole_columns: tuple[Parameter, ...] = ()
    units: Mapping[str, UnitSizes] = field(default_factory=dict)  # that a file may use, by column
    # It is made in a borehole, whose strata and samples it shares with the other such kinds.
    # Otherwise it is a sounding, which is a hole of its own.
    in_borehole: bool
    # Its readings are so dense that they are drawn as a line, and that `cut` counts the bad ones.
    # Otherwise each bad row is reported.
    continuous: bool = False

    # From logs to slices.
    cut: Callable[[Mapping[str, pl.DataFrame], SoilTable, Problems], Sliced]
    measured: str  # the column of the slices that is NaN where soil is untested
    # From slices to what a method is given.
    inputs: tuple[Parameter, ...] = ()  # the scenario inputs that the next two read
    eligibility: Callable[[Conditions, Any], Eligibility]
    site: Callable[[SomeSlices, Any, Eligibility], tuple[Any, Bits]]
    ground_types: Callable[[Ground], Columns] | None = None  # of the JRA code, with their flags
    # Consequences.
    strain_curves: Callable[[Any, Triggering], StrainCurves]
    density_pct: Callable[[Any, Triggering], Floats]  # relative density, for Mine's gamma_L
    # Further columns of `boreholes`, from the slices' 1 - FL and the sums that all kinds have.
    indices: Callable[[SomeSlices, Any, Floats, Columns], Columns] = lambda *given: {}
    index_inputs: tuple[Parameter, ...] = ()  # the scenario inputs that only `indices` reads
    # Those of its `inputs` that change a procedure's strains, but not its FL.
    strain_only_inputs: Callable[[Any], tuple[Parameter, ...]] = lambda procedure: ()
    # Its columns in the table `slices`: as logged; and, from a site and a procedure, the test as
    # the method takes it and as the strain curves do.
    logged_columns: Mapping[str, pl.DataType]
    test_columns: Mapping[str, Callable[[Any, Any], Floats]] = field(default_factory=dict)
    strain_columns: Mapping[str, Callable[[Any, Any], Floats]] = field(default_factory=dict)
    panels: tuple[Panel, ...]  # of a sheet's figure; the first shows where soil is tested

    # Monte Carlo: its settings; and, from those and a scenario's inputs, the drawn columns.
    spreads: tuple[Parameter, ...]
    draw: Callable[[Ground, Dice, Mapping[str, Any]], Mapping[str, Floats]]
