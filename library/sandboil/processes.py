"""The processes. A new one is one module and one line here."""

from sandboil.analysis.fragility import process as fragility
from sandboil.analysis.hazard_map import process as hazard_map
from sandboil.analysis.screening import process as screening
from sandboil.calculators import (
    cyclic_strength,
    partial_drainage,
    post_cyclic,
    post_liquefaction,
    strength_curve,
)
from sandboil.engine.process import Process

PROCESSES: dict[str, Process] = {
    process.id: process
    for process in (
        screening.PROCESS,
        fragility.PROCESS,
        hazard_map.PROCESS,
        cyclic_strength.CALCULATOR.process,
        strength_curve.CALCULATOR.process,
        partial_drainage.CALCULATOR.process,
        post_liquefaction.CALCULATOR.process,
        post_cyclic.CALCULATOR.process,
    )
}
