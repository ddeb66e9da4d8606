"""Scenario inputs, and the sweep that their product makes."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from sandboil.core.inputs import Inputs, product_rows, product_size
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.engine.tables import column_type
from sandboil.ground import columns
from sandboil.models.consequences import mine, saitou, song
from sandboil.models.consequences.gamma_l_table import INPUT, GammaLTable
from sandboil.models.registry import METHODS
from sandboil.models.triggering import jra_motion
from sandboil.models.triggering.soil_behaviour import STRESS_EXPONENTS

METHOD = Parameter(
    "method",
    "Method; there is no default, since the choice changes the answer",
    choices=tuple(METHODS),
    required=True,
)
MAGNITUDE = Parameter("magnitude", "Moment magnitude", "", 4, 10, default=7.5)

# Scenarios are numbered in this order, the last input changing fastest. Stored results rely on
# it, so keep the order of what is here. Accelerations come last because they share resistances.
PARAMETERS = (
    METHOD,
    Parameter("motion", "JRA design motion", choices=jra_motion.MOTIONS),
    Parameter(
        "region", "JRA region; with motion it stands in for pga_g", choices=jra_motion.REGIONS
    ),
    Parameter(
        "ground_type",
        "JRA ground type, in place of the one that each log gives",
        choices=jra_motion.GROUND_TYPES,
    ),
    Parameter(
        "unknown_plasticity",
        "Whether silt with no plasticity index is left out above 50% fines, or assessed",
        choices=("by_fines", "non_plastic"),
        default="by_fines",
    ),
    Parameter("dense_extension", "Extend konno above N1 = 20", choices=(True, False), default=True),
    columns.ENERGY_RATIO,
    Parameter("borehole_factor", "CB, for the borehole's diameter", "", 0.5, 2, default=1.0),
    Parameter("sampler_factor", "CS, for the sampler", "", 0.5, 2, default=1.0),
    Parameter(
        "k_sigma_exponent",
        "Exponent f of K_sigma in youd2001 and robertson1998",
        "",
        0.1,
        1,
        default=0.7,
    ),
    Parameter(
        "stress_exponent",
        "How the stress exponent of Ic is found; each method has its own default",
        choices=STRESS_EXPONENTS,
    ),
    Parameter(
        "ic_limit", "Ic above which soil is clay-like; 2.6, or 2.7 in robertson2009", "", 1.5, 4
    ),
    Parameter(
        "cfc", "Boulanger and Idriss's CFC, which fits fines to Ic; 0 if not given", "", -1, 1
    ),
    Parameter("free_face_height_m", "Height of a river bank or other free face", "m", 0.01, 1000),
    Parameter("free_face_distance_m", "Distance from the toe of the free face", "m", 0.01, 1e5),
    mine.GAMMA_L,
    song.RU,
    saitou.STRAIN_RATE,
    MAGNITUDE,
    columns.WATER_TABLE,
    Parameter("water_table_rise_m", "Rise of the logged water table", "m", -100, 100),
    columns.SLOPE,
    Parameter("pga_scale", "Factor on the acceleration", "", 0.001, 100, default=1.0),
    columns.PGA,
)
_FREE_FACE = ("free_face_height_m", "free_face_distance_m")
TABLES = (INPUT,)
# Inputs that only a slope's displacement or the slices table heed.
PAPER_INPUTS = ("gamma_l", "ru", "strain_rate_pct_min", "slope_pct", *_FREE_FACE)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One value of each input; None where it was not given."""

    method: str
    unknown_plasticity: str
    dense_extension: bool
    borehole_factor: float
    sampler_factor: float
    k_sigma_exponent: float
    magnitude: float
    pga_scale: float = 1.0
    pga_g: float | None = None
    motion: str | None = None
    region: str | None = None
    ground_type: str | None = None
    energy_ratio_pct: float | None = None
    stress_exponent: str | None = None
    ic_limit: float | None = None
    cfc: float | None = None
    free_face_height_m: float | None = None
    free_face_distance_m: float | None = None
    gamma_l: float | None = None
    ru: float | None = None
    strain_rate_pct_min: float | None = None
    water_table_m: float | None = None
    water_table_rise_m: float | None = None
    slope_pct: float | None = None
    gamma_l_table: GammaLTable | None = None

    @property
    def choices(self) -> tuple[object, ...]:
        """What scenarios must share to be evaluated in one pass."""
        return tuple(getattr(self, each.name) for each in PARAMETERS if each.choices)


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
            {name: values for name, values in self._axes.items() if name in ("pga_g", "pga_scale")}
        )

    def take(self, numbers: Sequence[int]) -> list[Scenario]:
        """The scenarios with these numbers."""
        found = product_rows(self._axes, np.array(numbers, dtype=np.int64))
        rows = zip(*(values.tolist() for values in found.values()), strict=True)
        return [Scenario(**dict(zip(found, row, strict=True)), **self._tables) for row in rows]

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
    inputs.at_most_one("water_table_m", "water_table_rise_m")
    inputs.at_most_one("pga_g", "shake_map")
    inputs.at_most_one("gamma_l", INPUT.name)
    if "region" in inputs:
        inputs.need(["motion"], Message("input.with", other="region"))
    for name, other in (_FREE_FACE, _FREE_FACE[::-1]):
        if name in inputs:
            inputs.need([other], Message("input.with", other=name))
    methods = np.asarray(inputs.swept.get("method", []))
    if len(set(methods)) < len(methods):
        inputs.errors["method"] = Message("input.method_twice")


def size(inputs: Inputs, limits: Limits) -> int:
    """The number of scenarios, unless it is past the limit."""
    count = Sweep(inputs).size
    limits.check("max_scenarios", count, Message("limit.scenarios"))
    return count
