"""Work as stages of independent steps, which one process or many workers can run alike.

A step reads and writes named pieces. It writes the same pieces however often it runs, and reads
only what earlier stages wrote.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Pieces

Progress = Callable[[float, str], None]
_LARGE_BLOCK_BYTES = 31 * 2**20


@dataclass(frozen=True)
class Stage:
    """`run(pieces, step)` returns how many steps the next stage has. The first stage has one."""

    name: str  # in the catalogue's section `stage`
    share: float  # of the whole work's time, for progress
    run: Callable[[Pieces, int], int]

    @property
    def doing(self) -> Message:
        """What users are told while it runs."""
        return Message.declared(f"stage.{self.name}", self.name)


def fraction_done(stages: Sequence[Stage], stage: int, within: float) -> float:
    """Progress of the whole, when the fraction `within` of that stage is done."""
    shares = [each.share for each in stages]
    return (sum(shares[:stage]) + shares[stage] * within) / sum(shares)


def run_here(stages: Sequence[Stage], progress: Progress | None = None) -> dict[str, Any]:
    """Run every step in this process, and return the pieces that are kept."""
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each step
    # gets its memory from the kernel again, a page at a time. The block itself is never touched.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    pieces: dict[str, Any] = {}
    steps = 1
    for number, stage in enumerate(stages):
        following = 1
        for step in range(steps):
            following = stage.run(pieces, step)
            if progress:
                progress(fraction_done(stages, number, (step + 1) / steps), stage.doing)
        steps = following
    return {name: piece for name, piece in pieces.items() if not name.startswith(SCRATCH)}
