"""The sums of `Indices` for many accelerations, under a linear demand, in one compiled loop.

NumPy passes over every slice some twenty times for each acceleration. This loop passes once, and
is about ten times as quick. It adds in another order, so the last digit or two may differ.
Importing and compiling it takes seconds, so only a large sweep imports this module.
"""

from collections.abc import Callable
from typing import TypeVar

import numba
import numpy as np

from sandboil.analysis.screening import safety
from sandboil.core.arrays import Columns, Floats, Ints, Runs
from sandboil.models.consequences import yoshimine

Function = TypeVar("Function")
SUMS = ("pl", "pl_upper", "liquefied_thickness_m", "h1_m", "settlement_m", "lsn", "ldi_m")
# No fast-math, so that every machine adds alike. No threads, which crash a forked worker. No cache
# on disk, since numba would not notice a corrected formula in another file.
_compiled: Callable[[Function], Function] = numba.njit(error_model="numpy", nogil=True)
_safety_factor, _severity = _compiled(safety.capped_fl), _compiled(safety.severity)
_max_shear = _compiled(yoshimine.max_shear_strain)
_volumetric = _compiled(yoshimine.volumetric_strain)


def sums(
    runs: Runs,
    critical_pga_g: Floats,
    weights: safety.Weights,
    curves: yoshimine.YoshimineStrains,
    pga_g: Floats,
) -> Columns:
    """The `SUMS`, with a row for each row of accelerations and a column for each case."""
    found = tuple(np.empty((len(pga_g), len(runs))) for _ in SUMS)
    terms = np.stack([critical_pga_g, *weights, curves.f_alpha, curves.limit, curves.compression])
    _loop(runs.offsets, terms, np.ascontiguousarray(pga_g.T), found)
    return dict(zip(SUMS, found, strict=True))


@_compiled
def _loop(offsets: Ints, terms: Floats, pga_g: Floats, found: tuple[Floats, ...]) -> None:
    """Accelerations are innermost, where the processor takes several at once."""
    count = pga_g.shape[1]
    total = np.empty((len(found), count))
    fl, shear, volume = np.empty(count), np.empty(count), np.empty(count)
    for case in range(len(offsets) - 1):
        shaking = pga_g[min(case, len(pga_g) - 1)]
        total[:], total[3] = 0, np.inf
        for row in range(offsets[case], offsets[case + 1]):
            critical_g, pl, pl_upper, thickness_m, top_m, per_depth = terms[:6, row]
            f_alpha, limit, compression = terms[6:, row]
            # Short loops over few arrays: the compiler gives up on vectors for a long one.
            for at in range(count):
                fl[at] = _safety_factor(critical_g, shaking[at])
                shear[at] = _max_shear(fl[at], f_alpha, limit)
                volume[at] = _volumetric(shear[at], compression)
            for at in range(count):
                total[0, at] += _severity(fl[at]) * pl
                total[1, at] += _severity(fl[at]) * pl_upper
            for at in range(count):
                total[2, at] += thickness_m if fl[at] <= 1 else 0
                total[3, at] = min(total[3, at], top_m if fl[at] <= 1 else np.inf)
            for at in range(count):
                total[4, at] += volume[at] * thickness_m
                total[5, at] += volume[at] * per_depth
                total[6, at] += shear[at] * thickness_m
        for column, values in enumerate(found):
            for at in range(count):
                values[at, case] = total[column, at]
