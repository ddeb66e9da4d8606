"""KML, with a folder for each scenario. One of them is switched on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.sax.saxutils import escape

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.layer import GEOMETRY
from sandboil.geo.projection import WGS84
from sandboil.writers import geometry
from sandboil.writers.export import Export, Writer, needs_geometry
from sandboil.writers.legend import Legend, legend_of
from sandboil.writers.report.scenarios import Scenarios

# The default pin is yellow, and would tint every colour.
_ICON = "https://maps.google.com/mapfiles/kml/shapes/shaded_dot.png"
_NOT_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]"
_NAMES = ("name", "borehole_id", "district", "cell_id")


def _refuse(export: Export) -> None:
    needs_geometry(export)
    if export.epsg != WGS84:
        raise InputError({"crs": Message("export.kml_crs")})


def _style(level: int, colour: str | None) -> str:
    """KML writes a colour backwards, as alpha, blue, green and red."""
    backwards = bytes.fromhex((colour or "#323232")[1:])[::-1].hex()
    return (
        f'<Style id="level{level}"><IconStyle><color>ff{backwards}</color><scale>0.7</scale>'
        f"<Icon><href>{_ICON}</href></Icon></IconStyle><LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>ff{backwards}</color></LineStyle>"
        f"<PolyStyle><color>{'ff' if colour else '00'}{backwards}</color></PolyStyle></Style>\n"
    )


def _head(export: Export, legend: Legend | None, columns: list[str]) -> str:
    shades = legend.shades if legend else ()
    key = "".join(
        f'<p><font color="{x.colour}">■</font> {escape(x.label.in_language(export.language))}</p>'
        for x in shades
    )
    kinds: dict[Any, str] = {pl.Float64: "double", pl.Int32: "int"}
    fields = "".join(
        f'<SimpleField name="{x}" type="{kinds.get(type(export.table.schema[x]), "string")}"/>'
        for x in columns
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
        f"<Document><name>{export.name}</name><description>{escape(key)}</description>\n"
        f"{''.join(_style(x.level, x.colour) for x in shades) or _style(0, None)}"
        f'<Schema name="{export.name}" id="columns">{fields}</Schema>\n'
    )


def _shape(shape: Any) -> str:
    def corners(line: Any) -> str:
        return f"<coordinates>{' '.join(f'{x},{y}' for x, y, *_ in line.coords)}</coordinates>"

    if hasattr(shape, "geoms"):
        return f"<MultiGeometry>{''.join(map(_shape, shape.geoms))}</MultiGeometry>"
    if shape.geom_type == "LineString":
        return f"<LineString>{corners(shape)}</LineString>"
    rings = [
        ("outerBoundaryIs", shape.exterior),
        *(("innerBoundaryIs", x) for x in shape.interiors),
    ]
    borders = "".join(f"<{tag}><LinearRing>{corners(x)}</LinearRing></{tag}>" for tag, x in rings)
    return f"<Polygon>{borders}</Polygon>"


def _text(value: pl.Expr) -> pl.Expr:
    text = value.cast(pl.String).str.replace_all(_NOT_XML, "\ufffd")
    return text.str.replace_many({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def _placemarks(frame: pl.DataFrame, columns: list[str], level: pl.Expr, shown: bool) -> bytes:
    """A missing value, name or position makes its element null, which leaves it out."""
    shape = pl.format("<Point><coordinates>{},{}</coordinates></Point>", "lon", "lat")
    if GEOMETRY in frame.columns:
        outlines = [_shape(x) if x else None for x in geometry.shapes(frame, WGS84)]
        shape = pl.lit(pl.Series(outlines, dtype=pl.String))
    names = [name for name in _NAMES if name in frame.columns]
    placemark = pl.concat_str(
        pl.lit("<Placemark>"),
        pl.format("<name>{}</name>", _text(pl.coalesce(*names, pl.lit(None, pl.String)))),
        pl.format(f"<visibility>{shown:d}</visibility><styleUrl>#level{{}}</styleUrl>", level),
        pl.lit('<ExtendedData><SchemaData schemaUrl="#columns">'),
        *(
            pl.format(f'<SimpleData name="{x}">{{}}</SimpleData>', _text(pl.col(x)))
            for x in columns
        ),
        pl.lit("</SchemaData></ExtendedData>"),
        shape,
        pl.lit("</Placemark>\n"),
        ignore_nulls=True,
    )
    return str(frame.select(placemark.str.join("")).item()).encode()


def _stream(export: Export) -> Iterator[bytes]:
    legend, scenarios, current = legend_of(export), Scenarios.of(export), None
    columns = [name for name in export.kept_columns if name != GEOMETRY]
    level = legend.level() if legend else pl.lit(0)
    yield _head(export, legend, columns).encode()
    for frame in replace(export, columns=None).frames():  # the colours need their columns
        if not scenarios or "scenario" not in frame.columns:
            yield _placemarks(frame, columns, level, shown=True)
            continue
        for (number,), rows in frame.group_by("scenario", maintain_order=True):
            shown = number == scenarios.leading
            if number != current:
                name = escape(scenarios.numbered_label(number))
                start = f"<Folder><name>{name}</name><visibility>{shown:d}</visibility>\n"
                yield (start if current is None else f"</Folder>\n{start}").encode()
                current = number
            yield _placemarks(rows, columns, level, shown)
    yield (b"" if current is None else b"</Folder>\n") + b"</Document></kml>\n"


WRITER = Writer(
    name="kml",
    media_type="application/vnd.google-earth.kml+xml",
    extensions=(".kml",),
    stream=_stream,
    refuse=_refuse,
)
