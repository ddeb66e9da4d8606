"""A finished run as the writers and the server see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.pieces import Pieces
from sandboil.engine.process import SUMMARY, Analysis
from sandboil.engine.tables import Table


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
