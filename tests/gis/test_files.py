"""Each file as real QGIS opens and draws it."""

import shutil

import pytest

import sandboil
from tests.gis.real_qgis import open_in_qgis
from tests.library.analysis.places import borehole, box, geojson

BLUE, YELLOW, ORANGE, RED = "#4575b4", "#fee090", "#f46d43", "#a50026"
PAPER, INK = "#ffffff", "#323232"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """Under 0.01 g nothing liquefies, and under 0.6 g the loose log has a PL over 15. The weak
    shaking comes first, so a map that showed it, or both, would have no red."""
    folder = tmp_path_factory.mktemp("files")
    (wards := folder / "wards.geojson").write_bytes(
        geojson(box(136.1, 36, 136.3, 36.1, name="中央"))
    )
    logs = [borehole("福井①", 136.2, 36.06, 1), borehole("firm", 136.23, 36.05, 80)]
    result = sandboil.hazard_map(logs, method="jra2017", pga_g=[0.01, 0.6], districts=wards)
    reverse = sandboil.hazard_map(logs, method="jra2017", pga_g=[0.6, 0.01])
    result.write(folder / "map.gpkg", language="ja")
    result.write(folder / "map.tif")
    result.write(folder / "holes.zip", "boreholes")
    shutil.unpack_archive(folder / "holes.zip", folder / "holes")
    result.write(folder / "cells.kml", scenario=1)
    reverse.write(folder / "reverse.gpkg")
    sandboil.fragility(logs, method="jra2017").write(folder / "thresholds.gpkg")
    sources = {
        "cells": "map.gpkg",
        "boreholes": "map.gpkg|layername=boreholes",
        "districts": "map.gpkg|layername=districts",
        "reverse": "reverse.gpkg",
        "thresholds": "thresholds.gpkg",
        "tif": "map.tif",
        "shp": "holes/boreholes.shp",
        "kml": "cells.kml",
    }
    layers = [
        {
            "source": folder / source,
            "provider": "gdal" if name == "tif" else "ogr",
            "picture": folder / f"{name}.png",
        }
        for name, source in sources.items()
    ]
    return dict(zip(sources, open_in_qgis(*layers), strict=True))


@pytest.mark.parametrize("layer", ["cells", "boreholes", "shp", "kml", "thresholds"])
def test_a_layer_opens_in_the_colours_of_its_legend(opened, layer):
    drawn = set(opened[layer]["colours"]) - {PAPER, INK}
    assert {RED, BLUE} <= drawn
    if layer == "cells":  # QGIS smooths the edge of a marker whatever it is told
        assert drawn <= {colour for _, colour in opened[layer]["legend"]}


def test_a_geopackage_shows_one_scenario_and_offers_the_others(opened):
    assert set(opened["reverse"]["colours"]) == {PAPER, BLUE}
    labels = [label for label, _ in opened["cells"]["legend"]]
    assert labels[:2] == ["#0 道路橋示方書 (2017) · 0.01 g、cw = 1", "極めて高い (PL > 15)"]


def test_districts_hide_nothing(opened):
    colours = opened["districts"]["colours"]
    assert set(colours) == {PAPER, INK}
    assert colours[INK] < colours[PAPER] / 20


def test_a_geotiff_opens_as_one_band_in_the_colours_of_the_classes(opened):
    assert opened["tif"]["renderer"] == "singlebandpseudocolor"
    assert set(opened["tif"]["colours"]) == {PAPER, RED, BLUE}
    assert opened["tif"]["bands"][1].endswith("scenario 1: jra2017, pga_g=0.6")


def test_a_shapefile_keeps_japanese_names(opened):
    assert [row["hole_id"] for row in opened["shp"]["rows"]] == ["福井①", "firm"] * 2
    assert opened["shp"]["crs"] == "EPSG:4326"


def test_kml_has_the_same_cells_with_numbers_as_numbers(opened):
    cells = [row["pl"] for row in opened["cells"]["rows"] if row["scenario"] == 1]
    assert [row["pl"] for row in opened["kml"]["rows"]] == cells
