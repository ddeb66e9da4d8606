"""Running a process in this Python process."""

from collections.abc import Mapping
from typing import Any

from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.reading import Source, read
from sandboil.api.result import Result
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.engine.outputs import Outputs
from sandboil.engine.stages import Progress, run_here
from sandboil.processes import PROCESSES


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
        name: stored_form(
            source if isinstance(source, Dataset) else read(source, limits=limits)
        ).pieces
        for name, source in sources.items()
    }
    analysis = process.start(inputs, datasets)
    analysis.check(limits)
    return Outputs(analysis, run_here(analysis.stages, progress))


def screen(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Any,
) -> Result:
    """Screen boreholes under every combination of the inputs, such as `method` and `pga_g`.

    Each input takes a value, a list, or `{"start", "stop", "count"}`.
    """
    return Result(run("screening", {"dataset": dataset, **inputs}, limits, progress))


def fragility(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Any,
) -> Result:
    """The accelerations at which boreholes liquefy; given shaking, also the uncertainty of PL."""
    return Result(run("fragility", {"dataset": dataset, **inputs}, limits, progress))


def hazard_map(
    dataset: Dataset | Source,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    **inputs: Any,
) -> Result:
    """A screening interpolated to the JIS mesh (`mesh_m`) or a square grid (`grid_m`)."""
    return Result(run("hazard-map", {"dataset": dataset, **inputs}, limits, progress))
