"""What a process declares, so that the API, the CLI and the workers can offer it unseen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from sandboil.core.inputs import Inputs, Signature
from sandboil.core.limits import Limits
from sandboil.core.parameters import Parameter, Range
from sandboil.engine.pieces import Piece, Pieces
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Table

Datasets = Mapping[str, Pieces]  # by input name
SUMMARY = Piece[dict[str, Any]]("summary")


class Analysis(Protocol):
    """One run of a process. Its stages leave the piece `SUMMARY`, and those its tables read."""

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
    methods: tuple[str, ...] = ()  # by name

    def inputs(self, given: Mapping[str, Any]) -> Inputs:
        """The given inputs, checked. `InputError` lists every bad one."""
        inputs = Inputs(self.signature, given)
        self.rules(inputs)
        inputs.raise_errors()
        return inputs
