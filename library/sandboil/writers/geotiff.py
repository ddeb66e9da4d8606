"""A hazard map's `value` as a GeoTIFF, with a band for each scenario, and its QGIS style."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from sandboil.analysis.sweep.outcome import PL_BOUNDS
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.projection import WGS84
from sandboil.writers.export import Export, Writer
from sandboil.writers.legend import COLOURS, VALUE_COLOURS, value_steps
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.style import raster_style

NO_DATA = -9999.0
MOST_PIXELS = 50_000_000  # in one band
_TILE = 256
_CLASS_COLOURS = [COLOURS[name] for name in ("very_low", "low", "high", "very_high")]


def _bounds(export: Export) -> tuple[int, int, int, int]:
    """The first and last column and row that hold a cell."""
    edges = pl.col("column", "row")
    ends = pl.concat(
        frame.select(edges.min(), edges.max().name.suffix("_last")) for frame in export.frames()
    )
    return (*ends.min().row(0)[:2], *ends.max().row(0)[2:])


def _refuse(export: Export) -> None:
    grid = export.table.grid
    if grid is None:
        raise InputError({"f": Message("export.not_cells")})
    if export.crs is not None and export.epsg != grid.epsg:
        raise InputError({"crs": Message("export.raster_crs", epsg=grid.epsg)})
    if not export.count:
        raise InputError({"f": Message("export.no_cells")})


def _tiles(
    export: Export, scenarios: Sequence[int], west: int, north: int, shape: tuple[int, int]
) -> Iterator[np.typing.NDArray[np.float32]]:
    for scenario in scenarios:
        band = np.full(shape, NO_DATA, np.float32)
        for cells in export.table.frames(replace(export.selection, scenario=[scenario])):
            place = north - cells["row"].to_numpy(), cells["column"].to_numpy() - west
            band[place] = cells["value"].fill_null(NO_DATA).to_numpy()
        for top in range(0, shape[0], _TILE):
            for left in range(0, shape[1], _TILE):
                yield band[top : top + _TILE, left : left + _TILE]


def _quantity(export: Export) -> str:
    return str(export.outputs.summary["settings"]["quantity"])


def _write(export: Export, path: Path) -> None:
    import tifffile

    grid, scenarios = export.table.grid, Scenarios(export)
    assert grid is not None, "`_refuse` has seen to that"
    west, south, east, north = _bounds(export)
    shape = north - south + 1, east - west + 1
    if shape[0] * shape[1] > MOST_PIXELS:
        raise InputError({"bbox": Message("export.many_pixels", most=MOST_PIXELS)})
    model, crs_key = (2, 2048) if grid.epsg == WGS84 else (1, 3072)
    keys = (1, 1, 0, 3, 1024, 0, 1, model, 1025, 0, 1, 1, crs_key, 0, 1, grid.epsg)
    names = "".join(
        f'<Item name="DESCRIPTION" sample="{band}" role="description">'
        f"{_quantity(export)}, scenario {number}: {scenarios.as_inputs(number)}</Item>"
        for band, number in enumerate(scenarios.selected)
    )
    tags = [
        (33550, "d", 3, (grid.width, grid.height, 0), True),  # pixel size
        (33922, "d", 6, (0, 0, 0, west * grid.width, (north + 1) * grid.height, 0), True),  # corner
        (34735, "H", len(keys), keys, True),
        (42112, "s", 0, f"<GDALMetadata>{names}</GDALMetadata>", True),
        (42113, "s", 0, f"{NO_DATA:g}", True),
    ]
    several = len(scenarios.selected) > 1
    tifffile.imwrite(
        path,
        _tiles(export, scenarios.selected, west, north, shape),
        shape=(len(scenarios.selected), *shape) if several else shape,
        dtype=np.float32,
        photometric="minisblack",
        planarconfig="separate" if several else None,
        tile=(_TILE, _TILE),
        compression="zlib",
        metadata=None,
        extratags=tags,
    )


def _style(export: Export) -> Iterator[bytes]:
    """QGIS takes any raster of several bands for a photograph, and reads no style from within
    the file. It does read a `.qml` that lies beside it."""
    scenarios, name = Scenarios(export), _quantity(export)
    limits: Sequence[float] = PL_BOUNDS
    colours: Sequence[str] = _CLASS_COLOURS
    if name not in ("pl", "pl_upper"):
        frames = export.of_scenarios([scenarios.leading]).frames()
        limits, colours = value_steps(pl.concat(x["value"] for x in frames)), VALUE_COLOURS
    labels = [f"{name} = 0", *(f"{name} ≤ {x:g}" for x in limits[1:]), f"{name} > {limits[-1]:g}"]
    steps = list(zip([*limits, math.inf], colours, labels, strict=True))
    yield raster_style(scenarios.selected.index(scenarios.leading) + 1, steps).encode()


STYLE_WRITER = Writer(
    name="qml",
    media_type="application/x-qgis-layer-settings",
    extensions=(".qml",),
    stream=_style,
    picks_columns=False,
    refuse=_refuse,
)
WRITER = Writer(
    name="tif",
    media_type="image/tiff; application=geotiff",
    extensions=(".tif", ".tiff"),
    write=_write,
    picks_columns=False,
    refuse=_refuse,
)
