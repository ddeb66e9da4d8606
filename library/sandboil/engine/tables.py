"""Result tables, which are read a frame at a time so that none is ever held whole."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.core.names import column_names
from sandboil.core.parameters import Parameter
from sandboil.geo.grids import Grid

ROW = "_row"  # a row's place in the unfiltered table

# Columns that mean something to a writer or to a GIS format, wherever they stand.
_SPECIAL = (
    *("fid", "geom", "geometry", "wkt", "x", "y", "lon", "lat", "scenario", "method", "status"),
    *("reason", "flags", "rank", "soil", "pl_class", "pl_class_max", "pga_pl5_g"),
    *("name", "district", "borehole_id", "cell_id", "ogc_fid"),
)
Geometry = Literal["Point", "Polygon", "MultiPolygon", "MultiLineString"]
Box = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which rows are wanted. `bbox` is west, south, east, north in degrees."""

    scenario: Sequence[int] | None = None
    borehole_id: Sequence[str] | None = None
    bbox: Box | None = None
    language: str = field(default="en", compare=False)  # of a skipped borehole's `reason`

    def __post_init__(self) -> None:
        if self.bbox is not None and not (len(self.bbox) == 4 and self.bbox[1] <= self.bbox[3]):
            raise InputError({"bbox": Message("input.bbox")})

    def scenarios(self, count: int) -> Sequence[int]:
        """The wanted ones of `count` scenarios, in order."""
        if self.scenario is None:
            return range(count)
        if not all(0 <= number < count for number in self.scenario):
            raise InputError({"scenario": Message("input.scenario", last=count - 1)})
        return sorted(set(self.scenario))

    def overlaps(self, west: pl.Expr, south: pl.Expr, east: pl.Expr, north: pl.Expr) -> pl.Expr:
        """Whether a box meets `bbox`, which may cross the antimeridian."""
        if self.bbox is None:
            return pl.lit(True)
        after, before = east >= self.bbox[0], west <= self.bbox[2]
        across = after & before if self.bbox[0] <= self.bbox[2] else after | before
        return across & (north >= self.bbox[1]) & (south <= self.bbox[3])

    def of_boreholes(self) -> pl.Expr:
        """Which rows of a frame with `borehole_id`, `lon` and `lat` are wanted."""
        lon, lat = pl.col("lon"), pl.col("lat")
        wanted = self.overlaps(lon, lat, lon, lat)
        if self.borehole_id is not None:
            wanted &= pl.col("borehole_id").is_in(list(self.borehole_id))
        return wanted


EVERYTHING = Selection()


@dataclass(frozen=True, kw_only=True)
class Section:
    """How a table appears in its job's report: some of its rows, under the leading scenario."""

    name: str  # of its heading in the catalogue's `report`
    title: str = ""  # the heading, where the catalogue has none
    label: str  # the column that names a row
    detail: str | None = None  # a column that stands beside the label where it says more
    columns: tuple[str, ...]  # those that the table lacks, or that are empty, are left out
    ranking: tuple[pl.Expr, ...] = ()  # the greatest come first
    shortlist: pl.Expr | None = None  # the only rows of interest; without it, all are counted
    notes: tuple[str, ...] = ()  # in the catalogue's `report`
    most_rows: int = 44


class Table(ABC):
    """A table's columns, and a way through its rows. Points are at `lon` and `lat`."""

    schema: Mapping[str, pl.DataType]
    geometry: Geometry | None = None
    grid: Grid | None = None  # for cells, which a raster can hold
    section: Section | None = None
    recomputed = False  # its rows are not stored, so reading many is real work

    @abstractmethod
    def count(self, selection: Selection) -> int:
        """How many rows are selected. An impossible selection raises `InputError` here."""

    @abstractmethod
    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        """The selected rows from `offset` on, with `ROW` beside the schema's columns."""

    def frames(self, selection: Selection = EVERYTHING) -> Iterator[pl.DataFrame]:
        """The selected rows. There is always a frame, if only an empty one."""
        found = False
        for frame in self.numbered(selection):
            if len(frame):
                found = True
                yield frame.drop(ROW)
        if not found:
            yield pl.DataFrame(schema=self.schema)

    def page(self, selection: Selection, offset: int, limit: int) -> pl.DataFrame:
        """At most `limit` numbered rows."""
        frames = [pl.DataFrame(schema={**self.schema, ROW: pl.Int64()})]
        for frame in self.numbered(selection, offset):
            frames.append(frame.head(limit).select(*self.schema, ROW))
            if (limit := limit - len(frames[-1])) == 0:
                break
        return pl.concat(frames)


def with_attributes(
    own: pl.DataFrame, attributes: pl.DataFrame, taken: Iterable[str]
) -> pl.DataFrame:
    """A table's own columns, and a layer's attributes. One is numbered if its name is taken."""
    plain = [column for column in attributes if column.count() and not column.dtype.is_nested()]
    names = column_names((column.name for column in plain), (*own.columns, *taken, *_SPECIAL))
    return own.hstack([column.alias(name) for name, column in zip(names, plain, strict=True)])


def skipping(frames: Iterator[pl.DataFrame], offset: int) -> Iterator[pl.DataFrame]:
    """The frames without their first `offset` rows."""
    for frame in frames:
        if offset < len(frame):
            yield frame[offset:]
        offset = max(offset - len(frame), 0)


def with_schema(frame: pl.DataFrame, schema: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """The frame in the schema's types, with `ROW`. Absent columns, NaN and infinity are null."""
    present, columns = frame.schema, []
    for name, kind in {**schema, ROW: pl.Int64()}.items():
        column = pl.col(name) if name in present else pl.lit(None).alias(name)
        if kind == pl.Float64 and present.get(name) == kind:
            column = pl.when(column.is_finite()).then(column)
        columns.append(column.cast(kind))
    return frame.with_columns(columns).select(*schema, ROW)


def column_type(parameter: Parameter) -> pl.DataType:
    """The type of the column of an input or output."""
    kinds: dict[type, pl.DataType] = {str: pl.String(), bool: pl.Boolean()}
    return kinds.get(parameter.kind, pl.Float64())


def floats(*names: str) -> dict[str, pl.DataType]:
    """Schema entries of float columns."""
    return dict.fromkeys(names, pl.Float64())


def texts(*names: str) -> dict[str, pl.DataType]:
    """Schema entries of text columns."""
    return dict.fromkeys(names, pl.String())


def integers(*names: str) -> dict[str, pl.DataType]:
    """Schema entries of integer columns."""
    return dict.fromkeys(names, pl.Int32())
