"""Soil liquefaction screening from SPT borehole logs.

    result = sandboil.screen("city.zip", method=["konno", "jra2017"], pga_g=0.3)
    result.boreholes

The names in `__all__` are the library's public surface. Its modules are internal.
"""

from sandboil.api.analyses import fragility, hazard_map, screen
from sandboil.api.dataset import Dataset
from sandboil.api.reading import read
from sandboil.api.result import Result
from sandboil.calculators.cyclic_strength import cyclic_strength
from sandboil.calculators.partial_drainage import partial_drainage
from sandboil.calculators.post_cyclic import post_cyclic
from sandboil.calculators.post_liquefaction import post_liquefaction
from sandboil.calculators.strength_curve import strength_curve
from sandboil.core.errors import InputError, LimitError, ReadError, SandboilError
from sandboil.core.limits import Limits
from sandboil.version import __version__

__all__ = [
    "Dataset",
    "InputError",
    "LimitError",
    "Limits",
    "ReadError",
    "Result",
    "SandboilError",
    "__version__",
    "cyclic_strength",
    "fragility",
    "hazard_map",
    "partial_drainage",
    "post_cyclic",
    "post_liquefaction",
    "read",
    "screen",
    "strength_curve",
]
