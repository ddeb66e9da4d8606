"""What a JSON record can say beyond any table: its import flags, samples and reader options."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from sandboil.core.errors import InputError, ReadError
from sandboil.core.flags import FLAG_COLUMNS, HOLE_FLAGS, TEST_FLAGS, FlagBit
from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil.ground.logs import Logs, join_logs
from sandboil.ground.soils.defaults import SoilTable

Record = dict[str, Any]

_NUMBERS = (columns.CUSTOMARY_ENERGY.name, columns.DEFAULT_WATER_TABLE.name)
_OF_A_SAMPLE = {parameter.name for parameter in (columns.DEPTH, *columns.SAMPLE_NUMBERS)}
_KEYS = {"flags", "samples", "soil_table", *_NUMBERS}
_MOST_SOIL_TABLES = 100  # the holes of each are cut apart from the others


@dataclass
class RecordDetails:
    """Rows of `logs.BOREHOLES`, `TESTS` and `SAMPLES`, with only the columns that are details."""

    holes: list[Record] = field(default_factory=list)
    tests: list[Record] = field(default_factory=list)
    samples: list[Record] = field(default_factory=list)

    def take_from(self, record: Record, number: int) -> None:
        """Remove a record's details. A value of another form stays, and is reported as unused."""
        tests = record.get("tests")
        for row, test in enumerate(tests if isinstance(tests, list) else (), 1):
            if isinstance(test, dict) and "flags" in test:
                self.tests.append({"borehole": number, "row": row} | _take_flags(test, TEST_FLAGS))
        if _KEYS.isdisjoint(record) or not isinstance(tests, list):
            return
        hole: Record = {"borehole": number, **_take_flags(record, HOLE_FLAGS)}
        hole |= {name: record.pop(name) for name in _NUMBERS if _is_number(record.get(name, ""))}
        if isinstance(record.get("soil_table", 0), str | None):
            hole["soil_table"] = record.pop("soil_table")
        self.holes.append(hole)
        samples = record.get("samples")
        if isinstance(samples, list) and all(map(_is_sample, samples)):
            for row, sample in enumerate(record.pop("samples"), 1):
                self.samples.append(sample | {"borehole": number, "row": row})

    def added_to(self, logs: Logs) -> Logs:
        """The logs that the rest of the records gave, with the details."""
        if not (self.holes or self.tests) or not len(logs.boreholes):
            return logs
        _check_soil_tables({hole.get("soil_table") for hole in self.holes} - {None})
        tables, _ = join_logs([logs])
        holes = tables["boreholes"].with_columns(borehole=pl.int_range(pl.len()))
        return replace(
            logs,
            boreholes=_updated(holes, self.holes, ["borehole"]).drop("borehole"),
            tests=_updated(tables["tests"], self.tests, ["borehole", "row"]),
            samples=self.samples,
        )


def _take_flags(holder: Record, possible: Sequence[FlagBit]) -> dict[str, int]:
    labels, bits = holder.get("flags"), dict.fromkeys((x.column for x in possible), 0)
    known = [flag.label for flag in possible]
    if isinstance(labels, list) and all(label in known for label in labels):
        del holder["flags"]
        for flag in (flag for flag in possible if flag.label in labels):
            bits[flag.column] |= flag.bit
    return bits


def _is_number(value: object) -> bool:
    return value is None or type(value) is float or (type(value) is int and abs(value) < 2**53)


def _is_sample(sample: object) -> bool:
    return (
        isinstance(sample, dict)
        and sample.keys() <= _OF_A_SAMPLE
        and all(map(_is_number, sample.values()))
    )


def _check_soil_tables(texts: set[Any]) -> None:
    if len(texts) > _MOST_SOIL_TABLES:
        raise ReadError(Message("soil_table.too_many", most=_MOST_SOIL_TABLES))
    try:
        for text in sorted(texts):
            text.encode()
            SoilTable(text)
    except (InputError, UnicodeError) as error:
        raise ReadError(Message.of(error)) from error


def _updated(frame: pl.DataFrame, details: list[Record], keys: list[str]) -> pl.DataFrame:
    """The frame with the details of its rows. Their flags are added to those that it has."""
    if not details:
        return frame
    given = set().union(*details)
    schema = {name: dtype for name, dtype in frame.schema.items() if name in given}
    joined = frame.join(pl.DataFrame(details, schema), keys, "left", maintain_order="left")
    return joined.with_columns(
        pl.col(name) | pl.col(f"{name}_right").fill_null(0)
        if name in FLAG_COLUMNS
        else pl.col(f"{name}_right").alias(name)
        for name in schema
        if name not in keys
    ).select(frame.columns)
