"""The analyses, run in this Python process. A test keeps their arguments as they are declared."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Never, Protocol, TypeVar

from numpy.typing import NDArray

from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.reading import Source, read
from sandboil.api.result import Result
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.engine.outputs import Outputs
from sandboil.engine.stages import Progress, run_here
from sandboil.processes import PROCESSES


class Array(Protocol):
    """An array of NumPy, or a column of any data frame."""

    def __array__(self) -> NDArray[Any]: ...


Numbers = float | Sequence[float] | Array | Mapping[str, float]  # the last is start, stop and count
Words = str | Sequence[str]
Rows = Sequence[Mapping[str, float]]
Function = TypeVar("Function", bound=Callable[..., Result])


def run(
    process_id: str,
    given: Mapping[str, Any],
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Outputs:
    """Check the inputs, read whichever datasets are not yet read, and run every stage."""
    process = PROCESSES[process_id]
    inputs = process.inputs(given)
    process.size(inputs, limits)
    sources = {name: given[name] for name in process.signature.datasets if name in inputs}
    datasets = {
        name: stored_form(each if isinstance(each, Dataset) else read(each, limits=limits)).pieces
        for name, each in sources.items()
    }
    analysis = process.start(inputs, datasets)
    analysis.check(limits)
    return Outputs(analysis, run_here(analysis.stages, progress))


def _result(process_id: str, arguments: dict[str, Any]) -> Result:
    """An unknown name is passed on, so that its error can name the nearest known one."""
    given = dict(arguments)
    limits, progress, unknown = (given.pop(name) for name in ("limits", "progress", "unknown"))
    return Result(run(process_id, given | unknown, limits, progress))


def _with_inputs_of(process_id: str) -> Callable[[Function], Function]:
    """Add each input's meaning, range and default to a docstring, for `help()`."""

    def document(function: Function) -> Function:
        lines = "".join(f"    {each}\n" for each in PROCESSES[process_id].signature.described())
        function.__doc__ = f"{inspect.getdoc(function)}\n\nArgs:\n{lines}"
        return function

    return document


@_with_inputs_of("screening")
def screen(
    dataset: Dataset | Source,
    *,
    method: Words | None = None,
    pga_g: Numbers | None = None,
    magnitude: Numbers | None = None,
    water_table_m: Numbers | None = None,
    water_table_rise_m: Numbers | None = None,
    slope_pct: Numbers | None = None,
    motion: Words | None = None,
    region: Words | None = None,
    ground_type: Words | None = None,
    unknown_plasticity: Words | None = None,
    dense_extension: bool | Sequence[bool] | None = None,
    energy_ratio_pct: Numbers | None = None,
    borehole_factor: Numbers | None = None,
    sampler_factor: Numbers | None = None,
    k_sigma_exponent: Numbers | None = None,
    stress_exponent: Words | None = None,
    ic_limit: Numbers | None = None,
    cfc: Numbers | None = None,
    free_face_height_m: Numbers | None = None,
    free_face_distance_m: Numbers | None = None,
    gamma_l: Numbers | None = None,
    ru: Numbers | None = None,
    strain_rate_pct_min: Numbers | None = None,
    pga_scale: Numbers | None = None,
    shake_map: Dataset | Source | None = None,
    shake_map_radius_m: float | None = None,
    gamma_l_table: Rows | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **unknown: Never,
) -> Result:
    """Screen boreholes and soundings under every combination of the inputs.

    `method` is needed, and so is shaking: `pga_g`, a `shake_map`, the JRA `motion` with `region`,
    or each borehole's own `pga_g`. A scenario input takes a value, a list, or a range as
    `{"start", "stop", "count"}`. None stands for the input's default.
    """
    return _result("screening", locals())


@_with_inputs_of("fragility")
def fragility(
    dataset: Dataset | Source,
    *,
    method: Words | None = None,
    pga_g: Numbers | None = None,
    magnitude: Numbers | None = None,
    water_table_m: Numbers | None = None,
    water_table_rise_m: Numbers | None = None,
    motion: Words | None = None,
    region: Words | None = None,
    ground_type: Words | None = None,
    unknown_plasticity: Words | None = None,
    dense_extension: bool | Sequence[bool] | None = None,
    energy_ratio_pct: Numbers | None = None,
    borehole_factor: Numbers | None = None,
    sampler_factor: Numbers | None = None,
    k_sigma_exponent: Numbers | None = None,
    stress_exponent: Words | None = None,
    ic_limit: Numbers | None = None,
    cfc: Numbers | None = None,
    pga_scale: Numbers | None = None,
    shake_map: Dataset | Source | None = None,
    hazard_curve: Dataset | Source | None = None,
    shake_map_radius_m: float | None = None,
    draws: int | None = None,
    seed: int | None = None,
    n_sigma: float | None = None,
    n_sigma_assumed: float | None = None,
    fines_sigma: float | None = None,
    fines_sigma_assumed: float | None = None,
    qc_sigma: float | None = None,
    friction_sigma: float | None = None,
    cfc_sigma: float | None = None,
    correlation_length_m: float | None = None,
    water_sigma_m: float | None = None,
    water_sigma_assumed_m: float | None = None,
    pga_sigma: float | None = None,
    layer_correlation: float | None = None,
    hazard_curve_radius_m: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **unknown: Never,
) -> Result:
    """The accelerations at which each borehole first liquefies, and reaches a PL of 5 and 15.

    Given shaking, Monte Carlo draws also give the percentiles of PL. The scenario inputs are
    those of `screen`.
    """
    return _result("fragility", locals())


@_with_inputs_of("hazard-map")
def hazard_map(
    dataset: Dataset | Source,
    *,
    method: Words | None = None,
    pga_g: Numbers | None = None,
    magnitude: Numbers | None = None,
    water_table_m: Numbers | None = None,
    water_table_rise_m: Numbers | None = None,
    slope_pct: Numbers | None = None,
    motion: Words | None = None,
    region: Words | None = None,
    ground_type: Words | None = None,
    unknown_plasticity: Words | None = None,
    dense_extension: bool | Sequence[bool] | None = None,
    energy_ratio_pct: Numbers | None = None,
    borehole_factor: Numbers | None = None,
    sampler_factor: Numbers | None = None,
    k_sigma_exponent: Numbers | None = None,
    stress_exponent: Words | None = None,
    ic_limit: Numbers | None = None,
    cfc: Numbers | None = None,
    free_face_height_m: Numbers | None = None,
    free_face_distance_m: Numbers | None = None,
    gamma_l: Numbers | None = None,
    ru: Numbers | None = None,
    strain_rate_pct_min: Numbers | None = None,
    pga_scale: Numbers | None = None,
    shake_map: Dataset | Source | None = None,
    districts: Dataset | Source | None = None,
    landforms: Dataset | Source | None = None,
    outlines: Dataset | Source | None = None,
    shake_map_radius_m: float | None = None,
    mesh_m: int | None = None,
    grid_m: float | None = None,
    max_distance_m: float | None = None,
    quantity: str | None = None,
    interpolation: str | None = None,
    gamma_l_table: Rows | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **unknown: Never,
) -> Result:
    """A screening, interpolated to the JIS mesh (`mesh_m`) or to a square grid (`grid_m`).

    The scenario inputs are those of `screen`.
    """
    return _result("hazard-map", locals())
