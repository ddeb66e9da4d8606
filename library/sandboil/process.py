"""What a process declares, so that the API, the CLI and the workers can offer it unseen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from sandboil.dataset import Chunks
from sandboil.inputs import Inputs, Signature
from sandboil.limits import Limits
from sandboil.models.method import Method
from sandboil.parameters import Parameter, Range
from sandboil.stages import Pieces, Stage
from sandboil.tables import Table

Datasets = Mapping[str, Chunks]  # by input name


class Analysis(Protocol):
    """One run of a process. Its stages leave the piece `summary`, and those its tables read."""

    @property
    def stages(self) -> Sequence[Stage]:
        """The work to do."""

    def check(self, limits: Limits) -> None:
        """Refuse datasets that do not suit the inputs, and work that is too large."""

    def tables(self, pieces: Pieces) -> dict[str, Table]:
        """The finished run's tables. The first is the main one."""


@dataclass(frozen=True, kw_only=True)
class Process:
    """A named calculation."""

    id: str
    title: str
    description: str
    signature: Signature
    # Notes errors across inputs. It must cope with inputs that are themselves wrong.
    rules: Callable[[Inputs], None]
    # Refuses, before any dataset is at hand, a sweep that is too large. Returns its size.
    size: Callable[[Inputs, Limits], int]
    start: Callable[[Inputs, Datasets], Analysis]
    tables: tuple[str, ...]
    outputs: tuple[Parameter, ...] = ()
    ranges: tuple[Range, ...] = ()
    needs_shaking: bool = False
    citation: str = ""
    methods: tuple[Method, ...] = ()

    def inputs(self, given: Mapping[str, Any]) -> Inputs:
        """The given inputs, checked. `InputError` lists every bad one."""
        inputs = Inputs(self.signature, given)
        self.rules(inputs)
        inputs.raise_errors()
        return inputs
