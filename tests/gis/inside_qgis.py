"""Run by the system's Python, which has QGIS: opens layers, and says what QGIS made of them."""

import json
import os
import sys

from qgis.core import (
    NULL,
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

SIDE = 600


def drawn(layer, picture):
    """How many pixels each colour has."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setBackgroundColor(QColor("white"))
    settings.setOutputSize(QSize(SIDE, SIDE))
    settings.setFlag(QgsMapSettings.Antialiasing, False)
    extent = layer.extent()
    extent.scale(1.1)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image, colours = job.renderedImage(), {}
    image.save(picture)
    pixels = image.constBits().asstring(SIDE * SIDE * 4)
    for pixel in memoryview(pixels).cast("I"):
        colours[pixel] = colours.get(pixel, 0) + 1
    return {f"#{pixel & 0xFFFFFF:06x}": count for pixel, count in colours.items()}


def vector(layer):
    names = layer.fields().names()
    return {
        "types": {field.name(): field.typeName() for field in layer.fields()},
        "rows": [
            {name: None if row[name] == NULL else row[name] for name in names}
            for row in layer.getFeatures()
        ],
    }


def raster(layer):
    return {"bands": [layer.bandName(band + 1) for band in range(layer.bandCount())]}


def described(source, provider="ogr", picture=None):
    is_raster = provider == "gdal"
    layer = (QgsRasterLayer if is_raster else QgsVectorLayer)(source, "layer", provider)
    if not layer.isValid():
        return {"valid": False}
    renderer = layer.renderer()
    within = QgsProviderRegistry.instance().querySublayers(source) if provider == "ogr" else []
    legend = renderer.legendSymbolItems() if renderer and not is_raster else []
    return {
        "valid": True,
        "crs": layer.crs().authid(),
        "layers": [each.name() for each in within],
        "renderer": renderer and renderer.type(),
        "legend": [[x.label(), x.symbol() and x.symbol().color().name()] for x in legend],
        "colours": picture and drawn(layer, picture),
        **(raster if is_raster else vector)(layer),
    }


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    json.dump([described(**each) for each in json.load(sys.stdin)], sys.stdout, default=str)
    sys.stdout.flush()
    os._exit(0)  # QGIS 3.22 can crash while Python tears its objects down
