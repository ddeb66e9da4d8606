"""The kinds of test. A new one is one folder and one line here."""

import polars as pl

from sandboil.ground.insitu.cpt.declaration import CPT
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.spt.declaration import SPT

KINDS: dict[str, Kind] = {kind.name: kind for kind in (SPT, CPT)}


def kind_names(boreholes: pl.DataFrame) -> pl.Series:
    """Each hole's `test_type`. One that states none, as in version 0.1.0, is a borehole."""
    names = boreholes["test_type"]
    return names.fill_null(SPT.name) if names.has_nulls() else names


def kind_of(boreholes: pl.DataFrame) -> Kind:
    """The kind of holes that are all of one kind."""
    return KINDS[kind_names(boreholes)[0]] if len(boreholes) else SPT
