"""Positions and shapes of a table, in WGS 84."""

import re
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.core.arrays import Bools, Floats
from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.ground.columns import LAT, LON
from sandboil.readers import crs
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.units import SOUTH_OR_WEST, squash
from sandboil.readers.table.values.cells import Cells, as_text, flagged

NO_CRS = Message("crs.not_named")
_DATUM_HEADERS = ("測地系", "datum", "horizontaldatum", "geodeticdatum", "crs", "epsg", "srid")
# The exports of New Zealand's database of soundings name their grid only in this way.
_NEW_ZEALAND, _NEW_ZEALAND_GRID = re.compile("^nationaleast$|nztm"), "EPSG:2193"
_MODERN = re.compile(r"wgs|jgd|世界|新測地|20(?:00|11|24)|nad83|etrs|4326|4612|6668|^0?[123]$")


def settle_position(layout: TableLayout, options: ReadOptions) -> None:
    """Say how columns of coordinates will be read."""
    if layout.position == ("lon", "lat"):
        _doubt_datum(layout, options)
    elif layout.position[1:]:
        _settle_grid(layout, options)


def _settle_grid(layout: TableLayout, options: ReadOptions) -> None:
    named = _NEW_ZEALAND.search(squash(layout.columns[layout.position[0]].header))
    if named and not (layout.crs or options.crs):
        layout.crs, layout.crs_assumed = _NEW_ZEALAND_GRID, True
        cause = Message("crs.of_the_header", code=layout.crs)
        layout.note("warning", "no_crs", cause, layout.columns[layout.position[0]].header)
    first, code = layout.columns[layout.position[0]], _known(layout.crs or options.crs)
    if code is None:
        layout.note("warning", "no_crs", Message("crs.not_used", why=NO_CRS), first.header)
    elif first.name == "x" and crs.x_is_north(code):
        cause = Message("crs.x_is_north", code=code)
        layout.note("info", "x_is_north", cause, first.header)
    feet = first.unit in ("ft", "feet", "usft")
    if code and (feet or first.unit.startswith("m")) and feet != crs.is_in_feet(code):
        cause = Message("crs.grid_unit", code=code)
        layout.note("warning", "grid_unit", cause, first.header)


def _doubt_datum(layout: TableLayout, options: ReadOptions) -> None:
    """A column that names a datum is not applied, which matters unless it names WGS 84."""
    code = _known(layout.crs or options.crs)
    if code and crs.is_geographic(code):
        return
    columns = zip(layout.headers, layout.sample, strict=True)
    named = {
        x for header, own in columns if squash(header[:200]) in _DATUM_HEADERS for x in own if x
    }
    if others := sorted(each for each in named if not _MODERN.search(squash(each))):
        cause = Message("crs.datum_column", datum=repr(others[0][:40]))
        layout.note("warning", "unknown_datum", cause, layout.columns["lon"].header)


def with_coordinates(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """Add `east` and `north` as the table has them, and `place`, which spells out the pair."""
    names = cells.table.layout.position
    if names == ("geometry",):
        import shapely

        centres = shapely.centroid(shapes_of(frame, cells))
        centres[shapely.is_empty(centres)] = None
        both = {"east": shapely.get_x(centres), "north": shapely.get_y(centres)}
        frame = frame.with_columns(pl.DataFrame(both, nan_to_null=True))
        return frame.with_columns(place=pl.format("{},{}", "east", "north"))
    written = frame.select(names)
    for name in names:
        frame = cells.numbers(frame, name)
        if cells.table.layout.columns[name].unit in SOUTH_OR_WEST:  # with or without a minus
            frame = frame.with_columns(-pl.col(name).abs())
    frame = frame.with_columns(east=names[0], north=names[1])
    if "borehole_id" in frame.columns and not frame["borehole_id"].has_nulls():
        return frame
    # An unreadable position still begins a borehole.
    unread = pl.col("at").is_in(cells.errors(*names).implode())
    parts = [
        pl.col(name).cast(pl.String).fill_null(pl.when(unread).then(as_text(written[name])))
        for name in names
    ]
    return frame.with_columns(place=pl.format("{},{}", *parts))


def with_lon_lat(frame: pl.DataFrame, cells: Cells, options: ReadOptions) -> pl.DataFrame:
    """Turn `east` and `north` into `lon` and `lat`."""
    layout = cells.table.layout
    east, north = frame["east"].to_numpy(), frame["north"].to_numpy()
    code = crs_of(layout, options, east, north)
    if code is None:
        if layout.position == ("geometry",):
            cells.note(frame.head(1), "warning", "no_crs", Message("crs.not_used", why=NO_CRS))
        return frame
    placed = pl.col("east").is_not_null() & pl.col("north").is_not_null()
    if layout.position == ("geometry",) and not layout.crs and code != _known(options.crs):
        frame = flagged(frame, Flag.DATUM_ASSUMED, placed)
    if crs.is_geographic(code):
        frame = _on_earth(frame, cells)
        east, north = frame["east"].to_numpy(), frame["north"].to_numpy()
    if code == crs.WGS84:
        return frame.with_columns(lon="east", lat="north")
    if layout.position == ("x", "y") and crs.x_is_north(code):
        east, north = north, east
    lon, lat = crs.to_wgs84(east, north, code)
    frame = frame.with_columns(pl.DataFrame({"lon": lon, "lat": lat}, nan_to_null=True))
    given = pl.col("east").is_not_null() | pl.col("north").is_not_null()
    cause = Message("crs.impossible", code=code)
    cells.note(frame.filter(given, pl.col("lon").is_null()), "error", "impossible_value", cause)
    outside = pl.col("lon").is_not_null() & pl.Series(~crs.covers(code, lon, lat))
    cause = Message("crs.outside", code=code)
    cells.note(frame.filter(outside), "warning", "outside_crs", cause)
    frame = flagged(frame, Flag.POSITION_DOUBTFUL, outside)
    rough = note_rough_shift(frame, cells, code, lon, lat)
    assumed = HoleFlag.CRS_ASSUMED.where(~np.isnan(lon) & layout.crs_assumed)
    frame = frame.with_columns(hole_flags=HoleFlag.DATUM_APPROXIMATE.where(rough) | assumed)
    return flagged(frame, Flag.DATUM_SHIFTED, placed) if crs.is_tokyo_datum(code) else frame


def note_rough_shift(
    frame: pl.DataFrame, cells: Cells, code: str, lon: Floats, lat: Floats
) -> Bools:
    """Which positions came by a rough datum shift. The table is warned of once."""
    accuracy_m = crs.shift_accuracy_m(code, lon, lat)
    if (rough := accuracy_m > crs.APPROXIMATE_M).any():
        cause = crs.shift_doubt(code, accuracy_m.max())
        cells.note(frame.head(1), "warning", "datum_approximate", cause)
    return rough


def _on_earth(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """Leave out impossible degrees now, or they would pass for a second place of their borehole."""
    east, north = pl.col("east"), pl.col("north")
    if cells.table.layout.position == ("x", "y"):
        turned = north.abs() > LAT.maximum  # so X is the latitude, as Japanese tables have it
        frame = frame.with_columns(
            east=pl.when(turned).then(north).otherwise(east),
            north=pl.when(turned).then(east).otherwise(north),
        )
    for axis, given in ((LON, "east"), (LAT, "north")):
        wrong = frame[given].abs() > axis.maximum
        if wrong.any():
            name = axis.name if cells.table.layout.has(axis.name) else ""
            cause = Message("crs.position_left_out", rule=axis.rule)
            cells.note(frame.filter(wrong), "error", "impossible_value", cause, name)
            frame = frame.with_columns(
                pl.when(wrong).then(None).otherwise(each).alias(each) for each in ("east", "north")
            )
    return frame


def crs_of(layout: TableLayout, options: ReadOptions, east: Floats, north: Floats) -> str | None:
    """The CRS of a table's positions: its own, else the option's where that can be meant."""
    stated, given = _known(layout.crs), _known(options.crs)
    if layout.position == ("lon", "lat"):
        # One option serves all files: a grid given for the others does not apply to degrees.
        return next(
            (each for each in (stated, given) if each and crs.is_geographic(each)), crs.WGS84
        )
    if layout.position != ("geometry",):
        return stated or given
    finite = np.isfinite(east) & np.isfinite(north)
    degrees = not finite.any() or bool(np.median(np.abs([east[finite], north[finite]])) <= 180)
    for code in (stated, given):
        if code and (degrees == crs.is_geographic(code) or (code == stated and degrees)):
            return code
    return crs.WGS84 if degrees else None


def shapes_of(frame: pl.DataFrame, cells: Cells) -> NDArray[Any]:
    """The `geometry` column, WKB or WKT, as shapes. Those that are broken are reported."""
    import shapely

    raw = frame["geometry"]
    if raw.dtype != pl.Binary:
        raw = as_text(raw)
    with np.errstate(invalid="ignore", over="ignore"):
        parse = shapely.from_wkb if raw.dtype == pl.Binary else shapely.from_wkt
        shapes: NDArray[Any] = parse(np.array(raw.to_list(), object), on_invalid="ignore")
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    shapes[owner[~(np.abs(points) < 1e12).all(axis=1)]] = None
    broken = frame.filter(raw.is_not_null() & pl.Series(shapely.is_missing(shapes)))
    cells.note(broken, "error", "unreadable_geometry", Message("cell.broken_geometry"))
    return shapes


def _known(code: str | None) -> str | None:
    try:
        return crs.epsg_code(code) if code else None
    except ValueError as error:
        raise ReadError(Message("crs.unusable", why=error)) from error
