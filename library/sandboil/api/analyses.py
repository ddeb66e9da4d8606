"""The analyses, run in this Python process."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, Unpack

from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.keywords import FragilityInputs, HazardMapInputs, ScreeningInputs
from sandboil.api.reading import Source, read
from sandboil.api.result import Result, outputs_of
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.engine.outputs import Outputs
from sandboil.engine.process import Sources
from sandboil.engine.stages import Progress, run_here
from sandboil.processes import PROCESSES, checked_analysis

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
    jobs = {x: outputs_of(given[x], x) for x in process.signature.jobs if x in inputs}
    datasets = {
        name: given[name] if isinstance(given[name], Dataset) else read(given[name], limits=limits)
        for name in process.signature.datasets
        if name in inputs
    }
    sources = Sources({name: stored_form(x).pieces for name, x in datasets.items()}, jobs)
    analysis = checked_analysis(process, inputs, sources, limits)
    return Outputs(analysis, run_here(analysis.stages, progress))


def _with_inputs_of(process_id: str, keywords: type) -> Callable[[Function], Function]:
    """Spell out a function's inputs for `help()` and notebooks, with their ranges and defaults."""

    def document(function: Function) -> Function:
        lines = "".join(f"    {line}\n" for line in PROCESSES[process_id].signature.described())
        function.__doc__ = f"{inspect.getdoc(function)}\n\nArgs:\n{lines}"
        signature = inspect.signature(function)
        dataset, *options, _ = signature.parameters.values()
        inputs = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
            for name, hint in keywords.__annotations__.items()
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[dataset, *inputs, *options])
        return function

    return document


@_with_inputs_of("screening", ScreeningInputs)
def screen(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Unpack[ScreeningInputs],
) -> Result:
    """Screen boreholes and soundings under every combination of the inputs.

    `method` is needed, and so is shaking: `pga_g`, a `shake_map`, the JRA `motion` with `region`,
    or each borehole's own `pga_g`. A scenario input takes a value, a list, or a range as
    `{"start", "stop", "count"}`. None stands for the input's default.
    """
    return Result(run("screening", {"dataset": dataset, **inputs}, limits, progress))


@_with_inputs_of("fragility", FragilityInputs)
def fragility(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Unpack[FragilityInputs],
) -> Result:
    """The accelerations at which each borehole first liquefies, and reaches a PL of 5 and 15.

    Given shaking, Monte Carlo draws also give the percentiles of PL. The scenario inputs are
    those of `screen`.
    """
    return Result(run("fragility", {"dataset": dataset, **inputs}, limits, progress))


@_with_inputs_of("hazard-map", HazardMapInputs)
def hazard_map(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Unpack[HazardMapInputs],
) -> Result:
    """A screening, interpolated to the JIS mesh (`mesh_m`) or to a square grid (`grid_m`).

    The scenario inputs are those of `screen`.
    """
    return Result(run("hazard-map", {"dataset": dataset, **inputs}, limits, progress))
