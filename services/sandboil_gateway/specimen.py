"""Telling QGIS the types of columns that have no value in a layer's first features.

QGIS 3.22 reads no schema. When it opens a layer, it guesses the types from ten features, which it
then throws away. That request, and no other, gets one more feature with a value in each column.
"""

import json
import re

import polars as pl
from flask import request

from sandboil.engine.tables import ROW
from sandboil.geo.layer import GEOMETRY
from sandboil_schemas import json_schema

_ACCEPT = "application/geo+json, application/json"
_VALUES = {"number": 9999.5, "integer": 9999, "boolean": False, "string": "(column types)"}
_LOWER_IS_WORSE = re.compile("min_fl|h1_m|pga_.+_g|return_period_")
_NO_ID = 2**31 - 1


def specimen_for(page: pl.DataFrame) -> str | None:
    """The made-up feature as GeoJSON, if this is QGIS's sample and it would guess wrongly."""
    if not _is_sample() or all(each.count() for each in page if each.dtype != pl.String):
        return None
    kinds = page.drop(GEOMETRY, ROW, strict=False).schema
    properties = {name: _value(name, kind) for name, kind in kinds.items()}
    # With no position among the ten, QGIS would also take the layer for a plain table.
    unplaced = GEOMETRY not in page.columns and not page["lon"].count()
    point = {"type": "Point", "coordinates": [0, 0]} if unplaced else None
    return json.dumps(
        {"type": "Feature", "id": _NO_ID, "geometry": point, "properties": properties}
    )


def _is_sample() -> bool:
    """QGIS forbids caches whenever it fetches features to keep, also through GDAL."""
    return (
        "QGIS/" in request.user_agent.string
        and request.headers.get("Accept") == _ACCEPT
        and not ("Cache-Control" in request.headers or "Pragma" in request.headers)
        and request.args.get("limit") == "10"
        and request.args.keys() <= {"limit", "language"}
    )


def _value(name: str, kind: pl.DataType) -> object:
    """An impossible value, on the side that could never pass for safe ground."""
    return -9999.5 if _LOWER_IS_WORSE.match(name) else _VALUES[json_schema.of_column(kind)["type"]]
