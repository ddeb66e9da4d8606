"""The `grid.xml` of the US Geological Survey's ShakeMap, versions 3 and 4."""

import io
import re
from dataclasses import replace

import numpy as np

from sandboil.core.arrays import Floats, Ints
from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.core.names import column_names
from sandboil.geo.layer import RESERVED, Band, Layer
from sandboil.geo.projection import WGS84
from sandboil.geo.raster import Raster
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.notes import Notes, to_number
from sandboil.readers.formats.fieldwork.xml_document import Element, parse, root_name
from sandboil.readers.formats.shaking.accelerations import check_size, in_g, is_unit, pga_band
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.text import decode, marked_encoding

_DATA = re.compile(rb"<(?:\w+:)?grid_data\s*>")
_FIELDS = ("LON", "LAT", "PGA")
_MOST_OTHER_FIELDS = 100
_BOUNDS = ("lon_min", "lon_max", "lat_min", "lat_max", "nlon", "nlat")


def _read(file: File, options: ReadOptions) -> Logs:
    content = file.content
    if marked_encoding(file.head):
        content = decode(content)[0].encode()
    # The numbers are nearly all of the file, and would be slow and large as a node of XML.
    opened = _DATA.search(content)
    if not opened or (end := content.find(b"<", opened.end())) < 0:
        raise ReadError(Message("xml.cut_short"))
    root, _ = parse(content[: opened.end()] + content[end:])
    notes = Notes(Problems(), file.source)
    fields = {each.get("name", "").upper(): each for each in root.iter("grid_field")}
    if "PGA" not in fields and "STDPGA" in fields:
        notes.add("info", "passed_over", Message("shaking.uncertainty"))
        return Logs(problems=notes.problems)
    if missing := [name for name in _FIELDS if name not in fields]:
        raise ReadError(Message("shaking.no_field", fields=missing))
    # Percent of g is what the format means, also where it names no unit.
    written = fields["PGA"].get("units", "").strip() or "%g"
    if not is_unit(written):
        raise ReadError(Message("cone.unknown_unit", quantity="PGA", unit=repr(written[:40])))
    numbers = content[opened.end() : end]
    if not numbers or numbers.isspace():
        raise ReadError(Message("shaking.no_values"))
    with parsing("ShakeMap"):
        others = [name for name in fields if name not in _FIELDS][:_MOST_OTHER_FIELDS]
        columns = [int(fields[name].get("index", "")) - 1 for name in (*_FIELDS, *others)]
        lon, lat, pga, *rest = np.loadtxt(io.BytesIO(numbers), usecols=columns, ndmin=2).T
    placing, rows = _nodes(root, lon, lat)
    raster = Raster(in_g(pga, written)[rows], placing, WGS84, margin=0)
    event = root.find("event")
    magnitude = None if event is None else to_number(event.get("magnitude", ""))
    notes.add("info", "shaking_read", Message("shaking.grid_values", unit=written))
    if magnitude and 0 < magnitude <= 10:
        notes.add("info", "shaking_read", Message("shaking.magnitude", magnitude=magnitude))
    else:
        notes.add("warning", "no_magnitude", Message("shaking.no_magnitude"))
        magnitude = None
    bands = [pga_band(raster, notes)]
    with np.errstate(over="ignore"):
        for name, values in zip(column_names(others, RESERVED), rest, strict=True):
            bands.append(Band.of(name, replace(raster, values=values.astype(np.float32)[rows])))
    return Logs(
        layer=Layer(bands=bands),
        layer_source=file.source,
        magnitude=magnitude,
        problems=notes.problems,
    )


def _nodes(root: Element, lon: Floats, lat: Floats) -> tuple[Floats, Ints]:
    """The grid's placing, and the row of the data for each node.

    Spacing comes from the bounds and counts, since the nominal one is rounded.
    """
    stated = root.find("grid_specification")
    bounds = [None if stated is None else to_number(stated.get(name, "")) for name in _BOUNDS]
    west, east, south, north, columns, rows = np.array(bounds, np.float64)
    width = east - west if east >= west else east - west + 360
    if not (0 < width <= 360 and -90 <= south < north <= 90 and columns >= 2 and rows >= 2):
        raise ReadError(Message("shaking.no_specification"))
    shape = int(rows), int(columns)
    check_size(shape[0] * shape[1])
    across, down = width / (shape[1] - 1), (south - north) / (shape[0] - 1)
    column, row = (lon - west + across / 2) % 360 // across, np.rint((lat - north) / down)
    nodes = np.where(column < shape[1], row * shape[1] + column, np.nan)
    order = np.argsort(nodes, kind="stable")
    if not np.array_equal(nodes[order], np.arange(shape[0] * shape[1])):
        cause = Message("shaking.other_nodes", found=len(nodes), columns=shape[1], rows=shape[0])
        raise ReadError(cause)
    return np.array([[across, 0, west], [0, down, north]]), order.reshape(shape)


FORMAT = Format(
    "shakemap_grid",
    lambda file: (root_name(file.head) or "").endswith("shakemap_grid"),
    _read,
)
