"""Every process: the analyses of `analysis/registry.py`, and the calculators."""

from importlib import import_module

from sandboil.analysis.registry import ANALYSES
from sandboil.analysis.sources import check_sources
from sandboil.calculators import (
    cyclic_strength,
    partial_drainage,
    post_cyclic,
    post_liquefaction,
    strength_curve,
)
from sandboil.core.inputs import Inputs
from sandboil.core.limits import Limits
from sandboil.engine.outputs import Analysis
from sandboil.engine.process import Process, Sources

BY_COMMAND: dict[str, Process] = {
    command: import_module(module).PROCESS for command, module in ANALYSES.items()
}
PROCESSES: dict[str, Process] = {
    process.id: process
    for process in (
        *BY_COMMAND.values(),
        cyclic_strength.CALCULATOR.process,
        strength_curve.CALCULATOR.process,
        partial_drainage.CALCULATOR.process,
        post_liquefaction.CALCULATOR.process,
        post_cyclic.CALCULATOR.process,
    )
}


def checked_analysis(
    process: Process, inputs: Inputs, sources: Sources, limits: Limits
) -> Analysis:
    """A run that is about to begin. Sources that do not suit it, and too much work, are refused."""
    check_sources(process.signature, sources)
    analysis = process.start(inputs, sources)
    analysis.check(limits)
    return analysis
