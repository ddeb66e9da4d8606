"""A table, and all that is settled once for the whole of it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems, Severity
from sandboil.readers.table.header_meanings import LIKELY
from sandboil.readers.table.vocabulary import BLOW_COUNTS, POSITIONS

Row = list[str]
# Conventions are told from this many rows, so that they do not depend on how a file is divided.
SAMPLE_ROWS = 1000
MAX_COLUMNS = 2000
MAX_CELLS = 60_000_000
UNKNOWN = Message("header.unknown")


class EmptyTableError(ReadError):
    """A table with nothing below its header."""

    def __init__(self) -> None:
        super().__init__(Message("source.header_alone"))


@dataclass
class Column:
    """A column that is used. One given in a title row has a `value` and `row`, and no `index`."""

    name: str
    header: str
    index: int | None
    unit: str = ""
    rank: int = 0
    sign: int = 1
    value: str | None = None
    row: int | None = None


@dataclass
class TableLayout:
    """What the headers and first rows say. It goes with each section of a large file as JSON."""

    headers: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    decimal: str | None = None
    crs: str | None = None  # as the file states it
    sampler_depths: bool = False  # top and bottom are those of the drive, not of the soil
    objections: dict[str, Message] = field(default_factory=dict)
    notes: list[tuple[Severity, str, Message, str | None]] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """The form that a section holds."""
        return asdict(self) | {
            "objections": {name: why.data for name, why in self.objections.items()},
            "notes": [(*note[:2], note[2].data, note[3]) for note in self.notes],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "TableLayout":
        """The reverse of `as_json`."""
        return replace(
            cls(**stored),
            columns={name: Column(**each) for name, each in stored["columns"].items()},
            objections={name: Message.of(why) for name, why in stored["objections"].items()},
            notes=[
                (severity, code, Message.of(cause), at)
                for severity, code, cause, at in stored["notes"]
            ],
        )

    def has(self, *names: str) -> bool:
        """Whether any of these columns is there."""
        return any(name in self.columns for name in names)

    @property
    def holds_tests(self) -> bool:
        """Whether there is both a depth and a blow count."""
        return names_tests(self.columns)

    @property
    def lists_boreholes(self) -> bool:
        """Whether it surely names boreholes and gives their own values, but no blow counts."""
        ids = self.columns.get("borehole_id")
        described = bool(self.position) or self.has("water_table_m")
        return ids is not None and ids.rank != LIKELY and described and not self.has(*BLOW_COUNTS)

    @property
    def position(self) -> tuple[str, ...]:
        """The columns that give a position, if any."""
        pairs = [("geometry",), *POSITIONS]
        return next((pair for pair in pairs if all(map(self.has, pair))), ())

    def note(
        self, severity: Severity, code: str, cause: Message, column: str | None = None
    ) -> None:
        """Say something about the whole table."""
        self.notes.append((severity, code, cause, column))

    def drop(self, name: str, why: Message = UNKNOWN, severity: Severity = "info") -> None:
        """Leave a recognised column unused."""
        if column := self.columns.pop(name, None):
            self.unused(column.header, why, severity)

    def unused(self, header: str, why: Message = UNKNOWN, severity: Severity = "info") -> None:
        """List a column as unused."""
        self.note(severity, "unused_column", Message("header.unused", why=why), header[:200])

    def report(self, problems: Problems, source: str) -> None:
        """Hand over the notes."""
        for severity, code, cause, column in self.notes:
            problems.add(severity, code, cause, file=source, column=column)


@dataclass(frozen=True)
class SourceTable:
    """Cells as text or numbers under Sandboil's names, with the `row` of each.

    Optional columns: `key` tells boreholes apart where the format does; `fault` says why a row
    cannot be trusted.
    """

    source: str
    default_id: str
    layout: TableLayout
    cells: pl.DataFrame


def check_size(rows: int, columns: int, most: int = MAX_CELLS) -> None:
    """Refuse a table that would not fit in memory, before any of it is loaded."""
    if rows * max(columns, 1) > most:
        raise ReadError(Message("source.too_many_cells", rows=rows, columns=columns, most=most))


def names_tests(names: Iterable[str]) -> bool:
    """Whether these columns are enough for a test."""
    found = set(names)
    return bool(found & {"depth_m", "top_m"} and found & set(BLOW_COUNTS))
