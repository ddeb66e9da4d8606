"""Soil liquefaction screening from SPT borehole logs and CPT soundings.

    result = sandboil.screen("city.zip", method=["konno", "jra2017"], pga_g=0.3)
    result.boreholes

The names in `__all__` are the library's public surface. Its modules are internal.
"""

import importlib
import typing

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

# These need NumPy and polars, so they load at first use: `sandboil --help` must not wait for them.
_MODULE_OF = {
    "fragility": "api.analyses",
    "hazard_map": "api.analyses",
    "screen": "api.analyses",
    "Dataset": "api.dataset",
    "read": "api.reading",
    "Result": "api.result",
    "cyclic_strength": "calculators.cyclic_strength",
    "partial_drainage": "calculators.partial_drainage",
    "post_cyclic": "calculators.post_cyclic",
    "post_liquefaction": "calculators.post_liquefaction",
    "strength_curve": "calculators.strength_curve",
}

if typing.TYPE_CHECKING:
    from sandboil.api.analyses import fragility, hazard_map, screen
    from sandboil.api.dataset import Dataset
    from sandboil.api.reading import read
    from sandboil.api.result import Result
    from sandboil.calculators.cyclic_strength import cyclic_strength
    from sandboil.calculators.partial_drainage import partial_drainage
    from sandboil.calculators.post_cyclic import post_cyclic
    from sandboil.calculators.post_liquefaction import post_liquefaction
    from sandboil.calculators.strength_curve import strength_curve
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"sandboil.{_MODULE_OF[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
