"""A stored log as the record that `read` and the process `borehole` take."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.flags import HOLE_FLAGS, TEST_FLAGS, Flag, FlagBit
from sandboil.ground import columns
from sandboil.ground.insitu.holes import HeldTests
from sandboil.ground.insitu.registry import KINDS
from sandboil.ground.logs import SAMPLES, STRATA, of_holes
from sandboil.ground.stored import StoredDataset
from sandboil.ground.strata.cutting import measured_and_logged

Record = dict[str, Any]

_OF_EVERY_HOLE = (
    *("borehole_id", "name", "survey_name", "drilled_on", "elevation_m"),
    *(parameter.name for parameter in columns.BOREHOLE_NUMBERS),
)
_LINK = ("borehole", "row")


def log_record(dataset: StoredDataset, chunk: int, row: int) -> Record:
    """A hole as it was logged, with nothing assumed. Read again, it gives the same results."""
    tables = of_holes(dataset.logs(chunk), np.array([row]))
    held = HeldTests(tables["boreholes"], tables["tests"])
    kind, hole = KINDS[held.own_kind[0]], tables["boreholes"].row(0, named=True)
    record = hole_record(hole | {"test_type": kind.name})
    # A log needs the options that it was read with, where they supply what it lacks.
    options = dataset.report["options"] | filled(hole, ["default_water_table_m", "soil_table"])
    if hole["water_table_m"] is None:
        record |= filled(options, ["default_water_table_m"])
    if not kind.in_borehole:
        placed = tables["tests"].filter(pl.col("depth_m").is_between(0, columns.DEPTH.maximum))
        return record | {"readings": _records(placed, [x.name for x in kind.columns])}
    tests, strata = measured_and_logged(held.rows_of(kind), tables["strata"], kind.identified_by)
    tests = pl.concat([tests, *(held.rows_of(further) for further in held.kinds[1:])])
    names = [x.name for held_kind in held.kinds for x in held_kind.columns]
    record["tests"] = records_of_tests(tests.to_dicts(), [*names, *columns.TEST_TEXTS])
    for name, rows, schema in (("layers", strata, STRATA), ("samples", tables["samples"], SAMPLES)):
        if len(rows):
            record[name] = _records(rows, [x for x in schema if x not in _LINK])
    return record | filled(options, ["soil_table"])


def hole_record(hole: Mapping[str, Any]) -> Record:
    """What a row of `boreholes` says of its hole, with its survey details and import flags."""
    kind = KINDS[hole["test_type"]]
    own = (columns.CUSTOMARY_ENERGY,) if kind.in_borehole else ()
    names = [*_OF_EVERY_HOLE, *(parameter.name for parameter in (*kind.hole_columns, *own))]
    return filled(hole, names) | _flags(hole, HOLE_FLAGS)


def records_of_tests(tests: Sequence[Mapping[str, Any]], names: Sequence[str]) -> list[Record]:
    """Tests with their import flags. Where every N was given as N60, it has that name again."""
    if not all(test["flags"] & Flag.N60_GIVEN.bit for test in tests):
        return [filled(test, names) | _flags(test, TEST_FLAGS) for test in tests]
    flags = [flag for flag in TEST_FLAGS if flag is not Flag.N60_GIVEN]
    names = ["n60" if x == "n_value" else x for x in names if x != columns.ENERGY_RATIO.name]
    return [filled({**x, "n60": x["n_value"]}, names) | _flags(x, flags) for x in tests]


def filled(row: Mapping[str, Any], names: Iterable[str]) -> Record:
    """Return those of the named values that the row has, and that JSON can hold."""
    values = {name: row.get(name) for name in names}
    return {
        name: value
        for name, value in values.items()
        if value is not None and not (isinstance(value, float) and not math.isfinite(value))
    }


def _records(rows: pl.DataFrame, names: Sequence[str]) -> list[Record]:
    return [filled(row, names) for row in rows.select(names).iter_rows(named=True)]


def _flags(row: Mapping[str, Any], among: Iterable[FlagBit]) -> Record:
    labels = [flag.label for flag in among if row[flag.column] & flag.bit]
    return {"flags": labels} if labels else {}
