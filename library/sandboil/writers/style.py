"""The colours of the PL classes, and the QGIS style that uses them."""

from collections.abc import Mapping

import polars as pl
from lxml.builder import E
from lxml.etree import _Element, tostring

from sandboil.engine.tables import Table

# Blue to red, with no green: apart in lightness and for colour-blind readers. No class is grey.
COLOURS = {
    "very_low": "#4575b4",
    "low": "#fee090",
    "high": "#f46d43",
    "very_high": "#a50026",
    "undetermined": "#9e9ac8",
    "": "#bdbdbd",
}
_LABELS = {
    "very_low": "Very low (PL = 0)",
    "low": "Low (0 < PL <= 5)",
    "high": "High (5 < PL <= 15)",
    "very_high": "Very high (PL > 15)",
    "undetermined": "Undetermined",
    "": "Skipped",  # QGIS gives the empty category whatever matches no other
}


def layer_styles(layers: Mapping[str, Table]) -> pl.DataFrame:
    """The table in which QGIS looks for a layer's default style."""
    return pl.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": name,
            "f_geometry_column": "geom",
            "styleName": "PL class",
            "styleQML": _qml(table.geometry == "Point"),
            "styleSLD": "",
            "useAsDefault": True,
            "description": "Liquefaction potential index PL",
            "owner": "",
            "ui": "",
        }
        for name, table in layers.items()
        if "pl_class" in table.schema
    )


def _qml(points: bool) -> str:
    categories = [
        E.category(value=name, label=_LABELS[name], symbol=str(number), render="true")
        for number, name in enumerate(COLOURS)
    ]
    symbols = [_symbol(number, colour, points) for number, colour in enumerate(COLOURS.values())]
    renderer = E(
        "renderer-v2",
        E.categories(*categories),
        E.symbols(*symbols),
        type="categorizedSymbol",
        attr="pl_class",
    )
    root = E.qgis(renderer, version="3.28.0", styleCategories="Symbology")
    return tostring(root, encoding="unicode")


def _symbol(number: int, colour: str, points: bool) -> _Element:
    options = {"color": ",".join(map(str, [*bytes.fromhex(colour[1:]), 255]))}
    if points:
        options |= {"name": "circle", "size": "2.4", "outline_color": "50,50,50,255"}
    else:
        options |= {"style": "solid", "outline_style": "no"}
    entries = [E.Option(name=name, value=value, type="QString") for name, value in options.items()]
    layer = E.layer(
        E.Option(*entries, type="Map"),
        {"class": "SimpleMarker" if points else "SimpleFill", "enabled": "1"},
    )
    kind, alpha = ("marker", "1") if points else ("fill", "0.75")
    return E.symbol(layer, name=str(number), type=kind, alpha=alpha)
