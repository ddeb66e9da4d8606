"""One run of a process, and what it leaves for the writers, the server and later jobs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from sandboil.core.errors import InputError
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.pieces import Piece, Pieces
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Table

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


@dataclass(frozen=True)
class Outputs:
    """The summary and tables of an analysis, read from its pieces when they are needed."""

    analysis: Analysis
    pieces: Pieces

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Counts, settings and warnings, as JSON."""
        return dict(self.pieces[SUMMARY])

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The tables by name. The first is the main one."""
        return self.analysis.tables(self.pieces)

    @property
    def main(self) -> str:
        """The name of the main table."""
        return next(iter(self.tables))

    def table(self, name: str) -> Table:
        """One table, or an error that lists them."""
        if name not in self.tables:
            raise InputError({"table": Message("input.table", tables=[*self.tables])})
        return self.tables[name]
