"""Which kinds of test each hole holds, and which rows belong to each.

A sounding states its one kind. A borehole may hold several, such as logs of N and of
shear-wave velocity. The first in the registry is its *own* kind, and the rest are *further* kinds.
"""

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.registry import IN_BOREHOLES, KINDS, is_sounding, kind_names


class HeldTests:
    """The tables `boreholes` and `tests` of some logs, sorted by kind of test."""

    def __init__(self, holes: pl.DataFrame, tests: pl.DataFrame) -> None:
        self._tests, self.own_kind = tests, kind_names(holes)
        self._measured = [kind for kind in IN_BOREHOLES if tests[kind.identified_by].count()]
        self._holding: dict[str, Bools] = {}
        if any(kind is not IN_BOREHOLES[0] for kind in self._measured):
            is_borehole = ~holes.select(is_sounding()).to_series().to_numpy()
            for kind in reversed(self._measured):
                owners = tests["borehole"].filter(tests[kind.identified_by].is_not_null())
                holding = is_borehole & (np.bincount(owners.to_numpy(), minlength=len(holes)) > 0)
                self._holding[kind.name] = holding
                self.own_kind = self.own_kind.clone().scatter(np.flatnonzero(holding), kind.name)

    @property
    def kinds(self) -> list[Kind]:
        """The kinds of test that any hole holds."""
        return [x for name, x in KINDS.items() if name in self._holding or name in self.own_kind]

    def holes_with(self, kind: Kind) -> Bools:
        """Which holes hold that kind, as their own or as a further one."""
        holding: Bools = (self.own_kind == kind.name).to_numpy() | self._holding.get(
            kind.name, False
        )
        return holding

    def rows_of(self, kind: Kind) -> pl.DataFrame:
        """That kind's tests. A row that measures two kinds is a test of each, and one that
        measures nothing belongs to its hole's own kind."""
        tests, holding = self._tests, self.holes_with(kind)
        if not holding.all():
            tests = tests.filter(holding[tests["borehole"].to_numpy()])
        others = [other.identified_by for other in self._measured if other is not kind]
        if not (others and kind.in_borehole):
            return tests
        own = (self.own_kind == kind.name).gather(tests["borehole"])
        bare = pl.all_horizontal(pl.col(others).is_null()) & own
        tests = tests.filter(pl.col(kind.identified_by).is_not_null() | bare)
        return tests.with_columns(pl.lit(None, pl.Float64).alias(name) for name in others)
