"""What a process declares, so that the API, the CLI and the workers can offer it unseen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sandboil.core.inputs import Inputs, Signature
from sandboil.core.limits import Limits
from sandboil.core.parameters import Parameter, Range
from sandboil.engine.outputs import Analysis, Outputs
from sandboil.engine.pieces import Pieces


@dataclass(frozen=True)
class Sources:
    """The datasets and finished jobs that a run was given, by input name."""

    datasets: Mapping[str, Pieces]
    jobs: Mapping[str, Outputs]


@dataclass(frozen=True, kw_only=True)
class Process:
    """A named calculation."""

    id: str
    title: str
    description: str
    signature: Signature
    # Notes errors across inputs. It must cope with inputs that are themselves wrong.
    rules: Callable[[Inputs], None] = lambda inputs: None
    # Refuses, before any dataset is at hand, a sweep that is too large. Returns its size.
    size: Callable[[Inputs, Limits], int] = lambda inputs, limits: 1
    start: Callable[[Inputs, Sources], Analysis]
    tables: tuple[str, ...]
    outputs: tuple[Parameter, ...] = ()
    ranges: tuple[Range, ...] = ()
    needs_shaking: bool = False
    citation: str = ""
    methods: tuple[str, ...] = ()  # by name

    def inputs(self, given: Mapping[str, Any]) -> Inputs:
        """The given inputs, checked. `InputError` lists every bad one."""
        inputs = Inputs(self.signature, given)
        self.rules(inputs)
        inputs.raise_errors()
        return inputs
