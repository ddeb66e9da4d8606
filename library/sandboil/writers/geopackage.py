"""GeoPackage: the table, its slices, the run's settings and a QGIS style, in one file."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from sandboil.core.messages import Message
from sandboil.writers import gdal, style
from sandboil.writers.export import Export, Writer, needs_geometry
from sandboil.writers.settings import settings_of

MOST_SLICES = 2_500_000
_MOST_INDEXED = 1_500_000  # a larger index outgrows its memory, and then takes many minutes


def _companions(export: Export) -> list[Export]:
    """The further layers that go with the table."""
    names = {"boreholes": ["slices"], "cells": ["districts", "boreholes"]}.get(export.name, [])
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
    settings = settings_of(export.outputs.summary)
    if len(layers) <= len(companions):
        settings.append(("slices_left_out", Message("export.slices_left_out", most=MOST_SLICES)))
    plain = {
        "settings": pl.DataFrame(settings, ["name", "value"], orient="row"),
        "layer_styles": style.layer_styles({each.name: each.table for each in layers}),
    }
    for name, frame in plain.items():
        if len(frame):
            options = {"FID": "id"} if name == "layer_styles" else {}
            gdal.write_layer(iter([frame]), path, driver="GPKG", layer=name, layer_options=options)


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
