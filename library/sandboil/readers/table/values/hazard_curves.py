"""Hazard curves as plain tables: a row for each acceleration, at one site or several."""

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.geo.layer import CURVE_LEVELS, CURVE_RATES, GEOMETRY, NAME, SOURCE, SOURCE_ROW, Layer
from sandboil.ground.logs import Logs
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.values import places
from sandboil.readers.table.values.cells import Cells
from sandboil.readers.table.values.data_rows import data_rows
from sandboil.readers.table.vocabulary import RATES

_MOST_G = 20  # curves go far beyond any recorded shaking, but not as far as a value in gal


def holds_curves(table: SourceTable) -> bool:
    """Whether accelerations stand beside their rates. With a single rate, they are a shake map."""
    rates = [table.cells[name] for name in RATES if name in table.cells.columns]
    return table.layout.has("pga_g") and any(each.drop_nulls().n_unique() > 1 for each in rates)


def read_curves(table: SourceTable, options: ReadOptions) -> Logs:
    """A curve for each position. One that is no hazard curve is reported and left out."""
    import shapely

    found, cells, layout = Logs(), Cells(table), table.layout
    frame = data_rows(table, found.problems)[0]
    for name in filter(layout.has, ("pga_g", *RATES)):
        frame = cells.numbers(frame, name)
    if layout.position:
        frame = places.with_lon_lat(places.with_coordinates(frame, cells), cells, options)
        if "lon" not in frame.columns:
            raise ReadError(places.NO_CRS)
    else:
        frame = frame.with_columns(lon=None, lat=None)
    rate = pl.col("annual_rate") if layout.has("annual_rate") else 1 / pl.col("return_period_yr")
    site = pl.coalesce(*filter(layout.has, ("name", "borehole_id")), pl.lit(table.default_id))
    frame = frame.with_columns(rate=rate, name=site.cast(pl.String))
    possible = (
        pl.col("pga_g").is_between(0, _MOST_G, closed="right") & pl.col("rate").is_between(0, 1e6)
    ).fill_null(False)
    possible &= pl.col("lon").is_not_null() | (not layout.position)
    cells.note(frame.filter(~possible), "error", "impossible_value", Message("cell.not_on_a_curve"))
    levels = frame.filter(possible, pl.col("rate") > 0).sort("pga_g", maintain_order=True)
    sound = (pl.len() > 1) & (pl.col("pga_g").diff() > 0).all() & (pl.col("rate").diff() <= 0).all()
    curves = (
        levels.group_by("lon", "lat", "name")
        .agg(pl.col("at", "row").min(), sound=sound, curve_pga_g="pga_g", curve_rate="rate")
        .sort("row")
    )
    cells.note(
        curves.filter(~pl.col("sound")), "error", "impossible_value", Message("cell.not_a_curve")
    )
    cells.report(found.problems)
    curves = curves.filter("sound")
    features = curves.select(
        pl.lit(table.source).alias(SOURCE),
        pl.col("row").alias(SOURCE_ROW),
        NAME,
        CURVE_LEVELS,
        CURVE_RATES,
    )
    if layout.position:
        points = shapely.to_wkb(shapely.points(curves.select("lon", "lat").to_numpy()))
        features = features.with_columns(pl.Series(GEOMETRY, points.tolist(), pl.Binary))
    return Logs(layer=Layer.of([features]), layer_source=table.source, problems=found.problems)
