"""The keyword arguments of the analyses, for type checkers and editors.

A test checks them against the inputs that the processes declare.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypedDict

from numpy.typing import NDArray

from sandboil.api.dataset import Dataset
from sandboil.api.reading import Source


class Array(Protocol):
    """An array of NumPy, or a column of any data frame."""

    def __array__(self) -> NDArray[Any]: ...


Numbers = float | Sequence[float] | Array | Mapping[str, float]  # the last is start, stop and count
Words = str | Sequence[str]
Rows = Sequence[Mapping[str, float]]


class TriggeringInputs(TypedDict, total=False):
    """The inputs on which FL depends."""

    method: Words | None
    pga_g: Numbers | None
    magnitude: Numbers | None
    water_table_m: Numbers | None
    water_table_rise_m: Numbers | None
    motion: Words | None
    region: Words | None
    ground_type: Words | None
    unknown_plasticity: Words | None
    dense_extension: bool | Sequence[bool] | None
    energy_ratio_pct: Numbers | None
    borehole_factor: Numbers | None
    sampler_factor: Numbers | None
    k_sigma_exponent: Numbers | None
    stress_exponent: Words | None
    ic_limit: Numbers | None
    cfc: Numbers | None
    pga_scale: Numbers | None
    shake_map: Dataset | Source | None
    shake_map_radius_m: float | None


class ScreeningInputs(TriggeringInputs, total=False):
    """The inputs of `screen`."""

    slope_pct: Numbers | None
    free_face_height_m: Numbers | None
    free_face_distance_m: Numbers | None
    gamma_l: Numbers | None
    ru: Numbers | None
    strain_rate_pct_min: Numbers | None
    gamma_l_table: Rows | None


class FragilityInputs(TriggeringInputs, total=False):
    """The inputs of `fragility`."""

    hazard_curve: Dataset | Source | None
    hazard_curve_radius_m: float | None
    draws: int | None
    seed: int | None
    n_sigma: float | None
    n_sigma_assumed: float | None
    fines_sigma: float | None
    fines_sigma_assumed: float | None
    qc_sigma: float | None
    friction_sigma: float | None
    cfc_sigma: float | None
    correlation_length_m: float | None
    water_sigma_m: float | None
    water_sigma_assumed_m: float | None
    pga_sigma: float | None
    layer_correlation: float | None


class HazardMapInputs(ScreeningInputs, total=False):
    """The inputs of `hazard_map`."""

    districts: Dataset | Source | None
    landforms: Dataset | Source | None
    outlines: Dataset | Source | None
    mesh_m: int | None
    grid_m: float | None
    max_distance_m: float | None
    quantity: str | None
    interpolation: str | None
