"""The landform at any place, from J-SHIS tiles, mesh cells, polygons or a raster."""

import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.errors import InputError
from sandboil.core.inputs import LayerInput
from sandboil.core.messages import Message
from sandboil.geo import landforms
from sandboil.geo.layer import LANDFORM, NAME, Layer
from sandboil.geo.sampling import sample

INPUT = LayerInput(
    "A J-SHIS surface-ground file, or polygons with a landform class",
    ("mesh", "polygon", "raster"),
    (LANDFORM, NAME),
)


def landforms_at(layer: Layer, lon: Floats, lat: Floats) -> pl.Series:
    """Null where there is none. Of several, the stronger tendency counts, then the smaller area."""
    classed = layer if layer.has(LANDFORM) else _classed_by_name(layer)
    classes = sample(classed, LANDFORM, lon, lat, interpolation="nearest", precedence=_precedence)
    return classes.cast(pl.String).str.strip_suffix(".0") if classes.dtype != pl.String else classes


def _precedence(classes: pl.Series) -> pl.Series:
    names = classes.cast(pl.String)
    ranks = {name: landforms.precedence(name) for name in names.unique()}
    return names.replace_strict(ranks, default=0, return_dtype=pl.Int8)


def _classed_by_name(layer: Layer) -> Layer:
    if not layer.has(NAME):
        raise InputError({"landforms": Message("map.no_classes")})
    names = layer.features[NAME]
    classes = {name: landforms.class_named(name) for name in names.drop_nulls().unique()}
    return Layer(layer.features.with_columns(names.replace(classes).alias(LANDFORM)))
