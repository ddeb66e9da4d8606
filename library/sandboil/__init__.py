"""Soil liquefaction screening from SPT borehole logs."""

from sandboil.dataset import Dataset
from sandboil.errors import InputError, LimitError, ReadError, SandboilError
from sandboil.limits import Limits
from sandboil.reading import read
from sandboil.version import __version__

__all__ = [
    "Dataset",
    "InputError",
    "LimitError",
    "Limits",
    "ReadError",
    "SandboilError",
    "__version__",
    "read",
]
