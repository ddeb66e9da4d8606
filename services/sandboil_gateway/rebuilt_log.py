"""The log of a hole that a version before 0.3 stored, rebuilt from its slices.

Such a dataset keeps slices, not the log that they were cut from. So records are tried from the
plainest to the fullest, and the first that is cut into the same slices is taken.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from sandboil.api.dataset import stored_form
from sandboil.api.reading import read
from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil.ground.insitu.cpt.declaration import CPT
from sandboil.ground.insitu.registry import kind_names
from sandboil.ground.profiles import Ground
from sandboil.writers.log_record import Record, filled, hole_record, records_of_tests

# The flags that say that a value was not in the log.
_DERIVED = {
    "fines_pct": Flag.FINES_ASSUMED.bit | Flag.FINES_INTERPOLATED.bit,
    "d50_mm": Flag.D50_ASSUMED.bit | Flag.D50_INTERPOLATED.bit,
    "unit_weight_kn_m3": Flag.UNIT_WEIGHT_ASSUMED.bit,
}
_BORROWED = Flag.N_BORROWED.bit
_BOUNDS = ("top_m", "bottom_m")
_OLD_AGE = "Pleistocene"


def rebuilt_log(hole: Ground) -> tuple[Record, list[Message]]:
    """The record, and warnings where it is not simply the log."""
    for record, warnings in _candidates(hole):
        if not len(hole.slices) or _gives(record, hole):
            return record, warnings
    return record, [*warnings, Message("request.inexact_record")]


def _candidates(hole: Ground) -> Iterator[tuple[Record, list[Message]]]:
    head = hole.boreholes.with_columns(kind_names(hole.boreholes)).row(0, named=True)
    if not head["water_table_known"]:
        head["water_table_m"] = None
    record = hole_record(head)
    slices = hole.slices.fill_nan(None).to_dicts()
    if head["test_type"] == CPT.name:
        names = ["depth_m", *(each.name for each in columns.READING_NUMBERS)]
        readings = [filled(each, names) for each in slices if each.get("qc_mpa") is not None]
        yield record | {"readings": readings}, []
        return
    tested = [each for each in slices if each["n_value"] is not None]
    own = [each for each in tested if not each["flags"] & _BORROWED]
    for bounded in (False, True):
        for layers in ([], _layers(slices, head["logged_depth_m"])):
            tests = _tests(own, layers, bounded)
            yield record | {"tests": tests} | ({"layers": layers} if layers else {}), []
    as_logged = [row | {"flags": row["flags"] & ~sum(_DERIVED.values())} for row in tested]
    for layers in ([], _layers(slices, head["logged_depth_m"])):
        tests = _tests(as_logged, layers, bounded=True)
        yield record | {"tests": tests, "layers": layers}, [Message("request.derived_record")]


def _soil(row: Mapping[str, Any]) -> Record:
    found = {"soil": row.get("soil_name"), "age": _OLD_AGE if row["pre_holocene"] else None}
    return filled(found, found)


def _layers(slices: list[Record], logged_depth_m: float) -> list[Record]:
    starts = [number for number, each in enumerate(slices) if each["starts_layer"]]
    layers = []
    for start, stop in pairwise([*starts, len(slices)]):
        # A slice with no test of its own has the layer's name; a test may have another.
        lent = (x for x in slices[start:stop] if x["n_value"] is None or x["flags"] & _BORROWED)
        bottom_m = slices[stop - 1]["bottom_m"]
        if stop == len(slices) and logged_depth_m > slices[start]["top_m"]:
            bottom_m = logged_depth_m
        layers.append({"bottom_m": bottom_m, **_soil(next(lent, slices[start]))})
    return layers


def _tests(rows: list[Record], layers: list[Record], bounded: bool) -> list[Record]:
    names = [*(parameter.name for parameter in columns.TEST_NUMBERS), *columns.TEST_TEXTS]
    return records_of_tests([_test(row, layers, bounded) for row in rows], names)


def _test(row: Record, layers: list[Record], bounded: bool) -> Record:
    names = [
        each.name
        for each in (*columns.TEST_NUMBERS, columns.POST_CYCLIC_SOIL)
        if not row["flags"] & _DERIVED.get(each.name, 0) and (bounded or each.name not in _BOUNDS)
    ]
    test = filled(row, [*names, "flags"])
    # What its layer says is not repeated, so that a change to the layer reaches the test.
    layer = next((each for each in layers if each["bottom_m"] > row["depth_m"]), {})
    return test | {k: text for k, text in _soil(row).items() if text != layer.get(k)}


def _gives(record: Record, hole: Ground) -> bool:
    try:
        again = stored_form(read([record])).ground(0)
    except ReadError:
        return False
    wanted, found = _as_screened(hole), _as_screened(again)
    return (wanted.columns, len(wanted)) == (found.columns, len(found)) and bool(
        np.allclose(wanted.to_numpy(), found.to_numpy(), rtol=0, atol=1e-6, equal_nan=True)
    )


def _as_screened(hole: Ground) -> pl.DataFrame:
    """The numbers of the slices that a result rests on."""
    stated_pct = hole["energy_ratio_pct"]
    customary_pct = np.where(
        np.isnan(hole["n_value"]), np.nan, hole.per_borehole("customary_energy_pct")
    )
    frame = hole.slices.with_columns(
        energy_ratio_pct=np.where(np.isnan(stated_pct), customary_pct, stated_pct),
        flags=Flag.N60_GIVEN.is_in(hole["flags"]),
    )
    # A chunk has the columns of every kind of test in it, and the other kind's are false or NaN.
    frame = frame.with_columns(pl.col(pl.Boolean).replace(False, None))
    numbers = frame.select(pl.exclude(pl.String)).cast(pl.Float64).fill_nan(None)
    return numbers.select(sorted(each.name for each in numbers if each.count()))
