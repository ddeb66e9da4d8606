"""The features of a layer, from a table that has places and no tests."""

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.geo import landforms
from sandboil.geo.layer import GEOMETRY, MESH_CODE, NAME, SOURCE, SOURCE_ROW, Layer
from sandboil.ground.columns import PGA
from sandboil.ground.logs import Logs
from sandboil.readers import crs
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.attributes import with_attributes
from sandboil.readers.table.columns.refusal import what_is_missing
from sandboil.readers.table.headers.meanings import MAPPED
from sandboil.readers.table.layout import (
    Column,
    EmptyTableError,
    SourceTable,
    TableLayout,
)
from sandboil.readers.table.units import squash
from sandboil.readers.table.values import places
from sandboil.readers.table.values.cells import Cells, as_text
from sandboil.readers.table.vocabulary import BLOW_COUNTS, BOREHOLE_NUMBERS, DEPTHS

# JIS X 0410: 80 km; 10 km in eighths; 1 km in tenths; then up to three halvings.
_MESH_CODE = r"^[0-9]{2}[0-7][0-9]([0-7]{2}([0-9]{2}[1-4]{0,3})?)?$"
_POINTS, _LINES, _POLYGONS = (0, 4), (1, 5), (3, 6)  # shapely's type ids
_OF_TESTS = (*DEPTHS, "fines_pct", "d50_mm")
_OF_LOGS = (*_OF_TESTS, "water_table_m")


def is_surely_layer(layout: TableLayout) -> bool:
    """Whether the columns are those of a shake map, landforms or shapes, and not of a hole list."""
    if layout.has(*BLOW_COUNTS):
        return False
    if "n_value" in layout.objections:  # as any two columns of small whole numbers raise
        return layout.has("geometry")
    located_pga = layout.has("pga_g") and bool(layout.position)
    return layout.has("geometry") or _is_by_mesh(layout) or located_pga


def _is_by_mesh(layout: TableLayout) -> bool:
    return layout.has("mesh_code") and layout.has("pga_g", "landform")


def read_features(table: SourceTable, options: ReadOptions, *, without_logs: bool = False) -> Logs:
    """The rows of a table of places. A broken one is reported and left out.

    Bare points and mesh codes may as well list boreholes. They are features only `without_logs`
    in the other files.
    """
    layout, cells = table.layout, Cells(table)
    if "pga_g" in layout.objections and not layout.has("pga_g"):
        raise ReadError(Message("areas.give_unit", cause=layout.objections["pga_g"]))
    frame = table.cells.filter(pl.any_horizontal(pl.exclude("row").is_not_null()))
    if frame.is_empty():
        raise EmptyTableError
    frame = frame.with_row_index("at")
    if "fault" in frame.columns:
        cells.note(frame.drop_nulls("fault"), "error", "broken_row", pl.col("fault"))
    # A cell of the mesh says more than the point at its centre.
    by_mesh = _is_by_mesh(layout) or (
        without_logs and layout.has("mesh_code") and not layout.position
    )
    if by_mesh and not has_polygons(table):
        frame = _with_mesh_codes(frame, cells).drop(GEOMETRY, strict=False)
    else:
        frame = _with_shapes(frame, cells, options, without_logs)
    if layout.has("pga_g"):
        frame = cells.numbers(frame, "pga_g")
        possible = pl.Series(PGA.possible(frame["pga_g"].to_numpy()))
        wrong = _unreported(frame.filter(~possible), cells)
        cause = Message("areas.impossible_pga", rule=PGA.rule)
        cells.note(wrong, "error", "impossible_value", cause, "pga_g")
    # Another quantity of a site is converted only where the user names it, or uses its own name.
    named = [
        x.name for x in layout.given(*BOREHOLE_NUMBERS) if x.name in frame.columns and _is_named(x)
    ]
    for name in (name for name in named if name != PGA.name):
        frame = cells.numbers(frame, name)
    frame = frame.with_columns(_names(frame))
    if layout.has("landform"):
        frame = _with_landforms(frame, cells)
    frame = _unreported(frame, cells)
    own = dict.fromkeys((GEOMETRY, MESH_CODE, NAME, PGA.name, "landform", *named))
    features = frame.select(name for name in own if name in frame.columns).with_columns(
        frame["row"].alias(SOURCE_ROW), pl.repeat(table.source, len(frame)).alias(SOURCE)
    )
    features = with_attributes(features, frame["row"], table, options)
    logs = Logs(layer=Layer.of([features]), layer_source=table.source)
    cells.report(logs.problems)
    return logs


def _is_named(column: Column) -> bool:
    return not column.is_height and (
        column.rank == MAPPED or column.header.casefold() == column.name
    )


def _names(frame: pl.DataFrame) -> pl.Expr:
    """What each feature is called on a map. Its row's number is no name."""
    columns = [x for x in ("name", "borehole_id", "landform") if x in frame.columns]
    name = pl.coalesce(*(as_text(frame[x]) for x in columns), pl.lit(None, pl.String))
    return pl.when(name != pl.col("row").cast(pl.String)).then(name).alias(NAME)


def _unreported(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    return frame.filter(~pl.col("at").is_in(cells.errors().implode()))


def has_polygons(table: SourceTable) -> bool:
    """Whether any of the first rows is a polygon, which no borehole is."""
    if not table.layout.has("geometry"):
        return False
    import shapely

    first = table.cells.drop_nulls("geometry").head(10).with_row_index("at")
    shapes = places.shapes_of(first, Cells(table))
    return bool(np.isin(shapely.get_type_id(shapes), _POLYGONS).any())


def _with_mesh_codes(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    codes = as_text(frame["mesh_code"]).str.normalize("NFKC").str.replace_all(r"[- ]|N$", "")
    wrong = _unreported(frame.filter(~codes.str.contains(_MESH_CODE).fill_null(False)), cells)
    cells.note(wrong, "error", "impossible_value", Message("areas.not_a_mesh_code"), "mesh_code")
    return frame.with_columns(codes.alias(MESH_CODE))


def _with_landforms(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """A row with no class is kept, since it may serve as a district."""
    given = as_text(frame["landform"])
    # A number is J-SHIS's code only under that header: elsewhere it is the user's own.
    if squash(cells.table.layout.columns["landform"].header) == "jcode":
        classes = {str(jcode): name for jcode, name in enumerate(landforms.CLASSES)}
        unknown, cause = ~given.is_in(list(classes)).fill_null(False), Message("areas.not_a_jcode")
    else:
        classes = {text: landforms.class_named(text) for text in given.drop_nulls().unique()}
        unknown, cause = given.is_null(), Message("areas.no_landform")
    cells.note(frame.filter(unknown), "warning", "unknown_landform", cause, "landform")
    return frame.with_columns(given.replace_strict(classes, default=None, return_dtype=pl.String))


def _with_shapes(
    frame: pl.DataFrame, cells: Cells, options: ReadOptions, without_logs: bool
) -> pl.DataFrame:
    import shapely

    layout = cells.table.layout
    if layout.has("geometry"):
        shapes = places.shapes_of(frame, cells)
    else:
        frame = places.with_coordinates(frame, cells)
        shapes = shapely.points(frame.select("east", "north").to_numpy())
    kinds = shapely.get_type_id(shapes)
    # Lines are outlines or pipes, unless they may be sections or inclined holes of a survey.
    of_survey = _LINES if layout.has(*_OF_LOGS) and not without_logs else ()
    if not np.isin(kinds, [*{*_POLYGONS, *_LINES} - {*of_survey}]).any():
        _check_points(layout, shapely.get_coordinates(shapes), without_logs)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    code = places.crs_of(layout, options, *points.T)
    if code is None:
        raise ReadError(places.NO_CRS)
    east, north = (
        points.T[::-1] if layout.position == ("x", "y") and crs.x_is_north(code) else points.T
    )
    lon, lat = crs.to_wgs84(east.copy(), north.copy(), code)
    on_earth = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
    places.note_rough_shift(frame, cells, code, lon[on_earth], lat[on_earth])
    moved = np.where(on_earth[:, None], np.column_stack([lon, lat]), 0)
    shapes = shapely.set_coordinates(shapely.force_2d(shapes), moved)
    shapes[owner[~on_earth]] = None
    shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    usable = np.isin(kinds, (*_POINTS, *_LINES, *_POLYGONS))
    usable &= ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    cause = Message("areas.no_place", crs=code)
    cells.note(_unreported(frame.filter(~usable), cells), "error", "unreadable_geometry", cause)
    return frame.with_columns(geometry=pl.Series(shapely.to_wkb(shapes).tolist(), dtype=pl.Binary))


def _check_points(layout: TableLayout, points: Floats, without_logs: bool) -> None:
    """Points are features only if they cannot be boreholes with an unrecognised column."""
    sites = len(np.unique(points[np.isfinite(points).all(axis=1)], axis=0))
    # Columns that look like a depth and an N are those of a log only if its rows share places.
    stacked = 2 * sites <= len(points) or (sites < len(points) and bool(layout.if_likely))
    if layout.has("pga_g"):
        refused = layout.has(*(_OF_TESTS if without_logs else _OF_LOGS))
    else:
        refused = not without_logs or layout.has(*_OF_TESTS)
    if stacked or refused:
        raise ReadError(what_is_missing(layout))
