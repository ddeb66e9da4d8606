"""GeoPackage: the table, its slices, the scenarios, the settings and QGIS styles, in one file."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from sandboil.core.messages import Message
from sandboil.writers import gdal, style
from sandboil.writers.export import Export, Writer, needs_geometry
from sandboil.writers.settings import settings_table

MOST_SLICES = 2_500_000
_MOST_INDEXED = 1_500_000  # a larger index outgrows its memory, and then takes many minutes


def _companions(export: Export) -> list[Export]:
    """The further layers that go with the table."""
    names = {"boreholes": ["slices"], "cells": ["districts", "outlines", "boreholes"]}.get(
        export.name, []
    )
    return [replace(export, name=name) for name in names if name in export.outputs.tables]


def _fits(export: Export) -> bool:
    return export.name != "slices" or export.count <= MOST_SLICES


def _write(export: Export, path: Path) -> None:
    companions = _companions(export)
    layers = [export, *filter(_fits, companions)]
    for layer in layers:
        gdal.write_table(
            layer,
            gdal.with_geometry(layer),
            path,
            driver="GPKG",
            dataset_options={"VERSION": "1.2"},  # which older QGIS opens without a warning
            layer_options={"SPATIAL_INDEX": "YES" if layer.count <= _MOST_INDEXED else "NO"},
        )
    left_out = [("slices_left_out", str(Message("export.slices_left_out", most=MOST_SLICES)))]
    notes = left_out if len(layers) <= len(companions) else []
    plain = {"settings": iter([settings_table(export.outputs.summary, *notes)])}
    if "scenarios" in export.outputs.tables:
        plain["scenarios"] = export.outputs.table("scenarios").frames()
    plain["layer_styles"] = iter([pl.DataFrame(map(_style_row, layers))])
    for name, frames in plain.items():
        options = {"FID": "id"} if name == "layer_styles" else {}
        gdal.write_layer(frames, path, driver="GPKG", layer=name, layer_options=options)


def _style_row(layer: Export) -> dict[str, object]:
    """A row of the table in which QGIS looks for a layer's default style. It needs every column."""
    return {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": layer.name,
        "f_geometry_column": "geom",
        "styleName": "Sandboil",
        "styleQML": style.vector_style(layer),
        "styleSLD": "",
        "useAsDefault": True,
        "description": "",
        "owner": "",
        "ui": "",
        "update_time": datetime(2000, 1, 1, tzinfo=UTC),  # the same result, the same bytes
    }


WRITER = Writer(
    name="gpkg",
    media_type="application/geopackage+sqlite3",
    extensions=(".gpkg",),
    write=_write,
    picks_columns=False,
    refuse=needs_geometry,
    load=lambda export: (
        export.count + sum(each.count for each in filter(_fits, _companions(export)))
    ),
)
