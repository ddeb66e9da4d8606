"""A table, and all that is settled once for the whole of it."""

from collections.abc import Callable, Container, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, cast

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.insitu.registry import IN_BOREHOLES, SOUNDINGS
from sandboil.ground.problems import Severity
from sandboil.readers.table.headers.meanings import if_so, scoped_key
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    BOREHOLE_NUMBERS,
    DEPTHS,
    LABORATORY,
    MEASURING,
    POSITIONS,
    RATES,
)

Row = list[str]
Leftover = tuple[str, str, str | None]  # a topic, a text that was not read, and its column's key
TableNote = tuple[Severity, str, Message, str | None]  # with its code, and the header
GroundLevels = Callable[[pl.Series], pl.Series]  # of the boreholes with these ids, in other tables
# Conventions are told from this many rows, so that they do not depend on how a file is divided.
SAMPLE_ROWS = 1000
MAX_COLUMNS = 2000
MAX_CELLS = 60_000_000
SHIFTED_ROW = Message("cell.shifted_row")
ATTRIBUTE = "@"  # with a column's place, the name of its cells as they stand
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
    is_height: bool = False  # to be taken from the borehole's `elevation_m`
    unit_guessed: bool = False
    key: str = ""  # the entry of `columns` that names it; `block` if each block has its own value


@dataclass
class TableLayout:
    """What the headers and first rows say. It goes with each section of a large file as JSON."""

    headers: list[str]
    sample: list[Row] = field(default_factory=list)  # the first rows, by column; not in the JSON
    first_cells: list[Row] = field(default_factory=list)  # under each header, to show
    # By name. Where several columns give one value, the later ones are `name#1` and so on.
    columns: dict[str, Column] = field(default_factory=dict)
    # The headers that are not known, by `key_of`, each with the missing column that it may be.
    unknown: dict[str, str | None] = field(default_factory=dict)
    decimal: str | None = None
    crs: str | None = None  # as the file states it
    crs_assumed: bool = False  # unless only a header suggests it
    name: str = ""  # of its sheet or file
    typed: bool = False  # its format says which columns are numbers
    said_unit: str = ""  # `ft` or `m`, by a title or a column of units
    with_seating: bool = False  # the first of the increments of N only seats the sampler
    by_thickness: bool = False  # top and bottom are summed from one column of thicknesses
    with_strata: bool = False  # top and bottom are those of strata, each with any number of tests
    sampler_depths: bool = False  # top and bottom are those of the drive, not of the soil
    objections: dict[str, Message] = field(default_factory=dict)
    refusals: list[Message] = field(default_factory=list)  # what only an option can settle
    # What would still be refused or doubted if the `likely` entries of `columns` were given.
    if_likely: list[Message] = field(default_factory=list)
    leftovers: list[Leftover] = field(default_factory=list)
    notes: list[TableNote] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """The form that a section holds."""
        return asdict(replace(self, sample=[])) | {
            "objections": {name: why.data for name, why in self.objections.items()},
            "refusals": [why.data for why in self.refusals],
            "if_likely": [why.data for why in self.if_likely],
            "notes": [(*note[:2], note[2].data, note[3]) for note in self.notes],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "TableLayout":
        """The reverse of `as_json`."""
        return replace(
            cls(**stored),
            columns={name: Column(**each) for name, each in stored["columns"].items()},
            objections={name: Message.of(why) for name, why in stored["objections"].items()},
            refusals=[Message.of(why) for why in stored["refusals"]],
            if_likely=[Message.of(why) for why in stored["if_likely"]],
            notes=[
                (severity, code, Message.of(cause), at)
                for severity, code, cause, at in stored["notes"]
            ],
        )

    def has(self, *names: str) -> bool:
        """Whether any of these columns is there."""
        return any(name in self.columns for name in names)

    def given(self, *names: str) -> list[Column]:
        """Those of these columns that are there."""
        return [self.columns[name] for name in names if name in self.columns]

    def unknown_places(self) -> list[int]:
        """Where the columns stand whose headers are not known, and that nothing uses."""
        used = {each.index for each in self.columns.values()}
        free = (at for at in range(len(self.headers) if self.unknown else 0) if at not in used)
        return [at for at in free if self.key_of(at) in self.unknown]

    def texts(self, column: Column | str) -> Row:
        """The first cells of a column, or the value that a title gives for it."""
        column = self.columns[column] if isinstance(column, str) else column
        return [column.value or ""] if column.index is None else self.sample[column.index]

    def parts(self, name: str) -> list[str]:
        """The keys of the columns that together give one value."""
        return [key for key, each in self.columns.items() if each.name == name]

    def rename(self, old: str, new: str) -> None:
        """Read a column as another quantity."""
        self.use(replace(self.columns.pop(old), name=new))

    def forget(self, name: str) -> None:
        """Treat the header of a column as unknown after all."""
        self.unknown[self.key_of(self.columns.pop(name))] = None

    def object_to(self, name: str, header: str, why: Message) -> None:
        """Keep the reason why a header does not give a column, for a refusal."""
        self.objections[name] = Message("header.objected", header=repr(header), why=why)

    def use(self, *parts: Column) -> None:
        """Take one column, or several that together give one value."""
        self.columns |= {
            f"{each.name}#{n}" if n else each.name: each for n, each in enumerate(parts)
        }

    def key_of(self, column: Column | int) -> str:
        """How the option `columns` reaches a column, which may be given by its place."""
        index = column if isinstance(column, int) else column.index
        if index is None:
            return cast(Column, column).header
        header = self.headers[index]
        alone = 0 < len(header) <= 200 and self.headers.count(header) == 1
        return header if alone else self.scoped(f"column {index + 1}")

    def scoped(self, key: str) -> str:
        """An entry of `columns` that leaves other sheets and files alone."""
        return scoped_key(self.name, key)

    def if_so(self, column: Column | int, target: str) -> Message:
        """The advice to map a column. The tests may use the header of a list for something else."""
        key = self.key_of(column)
        return if_so({key if self.holds_tests else self.scoped(key): target})

    @property
    def likely(self) -> dict[str, str]:
        """The entries of `columns` that are suggested."""
        return {key: name for key, name in self.unknown.items() if name}

    @property
    def holds_tests(self) -> bool:
        """Whether there is a depth, with a measurement of some kind of test."""
        return names_tests(self.columns)

    @property
    def holds(self) -> str | None:
        """The kind of table, unless it is one of areas or of no use."""
        if self.holds_tests:
            in_borehole = self.has(*BLOW_COUNTS, *(kind.identified_by for kind in IN_BOREHOLES))
            return "tests" if in_borehole else "soundings"
        if self.has(*MEASURING, *RATES):
            return None
        if self.has("soil") and self.has("top_m", "bottom_m"):
            return "strata"
        if self.has(*LABORATORY) and self.has(*DEPTHS):
            return "samples"
        if self.position or self.has(*BOREHOLE_NUMBERS[1:], "energy_ratio_pct"):
            return "locations"
        return "water" if self.has("water_table_m") else None

    @property
    def may_be_layer(self) -> bool:
        """Whether its rows have places, and no measurements of any kind of test."""
        return (bool(self.position) or self.has("mesh_code")) and not self.holds_tests

    @property
    def places(self) -> dict[str, int]:
        """Where the cells to be read stand, by name. A layer keeps all its columns besides."""
        used = {key: x.index for key, x in self.columns.items() if x.index is not None}
        kept = range(len(self.headers)) if self.may_be_layer else ()
        return used | {f"{ATTRIBUTE}{at}": at for at in kept if at != used.get("geometry")}

    @property
    def lacks_ground(self) -> bool:
        """Whether it has elevations, and another table must give that of the ground."""
        return not self.has("elevation_m") and any(x.is_height for x in self.columns.values())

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
        for key in self.parts(name):
            self.unused(self.columns.pop(key).header, why, severity)

    def doubt(self, name: str, why: Message, severity: Severity = "warning") -> None:
        """Leave a column unused that may after all be what its header says, and name the option."""
        self.drop(name, Message.sentences(why, self.if_so(self.columns[name], name)), severity)

    def unused(self, header: str, why: Message = UNKNOWN, severity: Severity = "info") -> None:
        """List a column as unused."""
        self.note(severity, "unused_column", Message("header.unused", why=why), header[:200])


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
    notes_below: Sequence[tuple[int, str]] = ()  # the rows that were passed over, with their text
    header_recurs: bool = False
    ground_m: GroundLevels | None = None
    attributes: pl.DataFrame | None = None  # `row`, and the columns named by `ATTRIBUTE`

    @classmethod
    def of(
        cls, source: str, default_id: str, layout: TableLayout, read: pl.DataFrame, **more: Any
    ) -> "SourceTable":
        """From the cells at the layout's `places`."""
        names = [name for name in read.columns if name.startswith(ATTRIBUTE)]
        attributes = read["row", *names] if names else None
        return cls(source, default_id, layout, read.drop(names), attributes=attributes, **more)


def check_size(rows: int, columns: int, most: int = MAX_CELLS) -> None:
    """Refuse a table that would not fit in memory, before any of it is loaded."""
    if rows * max(columns, 1) > most:
        raise ReadError(Message("source.too_many_cells", rows=rows, columns=columns, most=most))


def names_tests(names: Container[str]) -> bool:
    """Whether these columns are enough for a test, or for a reading of a sounding."""
    placed = "depth_m" in names or "top_m" in names
    sounded = "length_m" in names and any(kind.identified_by in names for kind in SOUNDINGS)
    return sounded or (placed and any(name in names for name in MEASURING))
