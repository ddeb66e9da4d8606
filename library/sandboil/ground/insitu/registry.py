"""The kinds of test. A new one is one module and one line here."""

import polars as pl

from sandboil.ground.insitu.cpt.declaration import CPT
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.spt.declaration import SPT

KINDS: dict[str, Kind] = {kind.name: kind for kind in (SPT, CPT)}
IN_BOREHOLES = [kind for kind in KINDS.values() if kind.in_borehole]
SOUNDINGS = [kind for kind in KINDS.values() if not kind.in_borehole]
TEST_NUMBERS = tuple(dict.fromkeys(x for kind in KINDS.values() for x in kind.columns))
HOLE_NUMBERS = tuple(dict.fromkeys(x for kind in KINDS.values() for x in kind.hole_columns))


def kind_names(boreholes: pl.DataFrame) -> pl.Series:
    """Each hole's `test_type`. One that states none, as in version 0.1.0, is a borehole."""
    names = boreholes["test_type"]
    return names.fill_null(SPT.name) if names.has_nulls() else names


def is_sounding() -> pl.Expr:
    """Which rows of a frame with `test_type` are soundings, and not boreholes."""
    return pl.col("test_type").is_in([kind.name for kind in SOUNDINGS]).fill_null(False)


def kind_of(boreholes: pl.DataFrame) -> Kind:
    """The kind of holes that are all of one kind."""
    return KINDS[kind_names(boreholes)[0]] if len(boreholes) else SPT
