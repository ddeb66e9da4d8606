"""A hazard map's `value` as a GeoTIFF, with a band for each scenario."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.projection import WGS84
from sandboil.writers.export import Export, Writer

NO_DATA = -9999.0
MOST_PIXELS = 50_000_000  # in one band
_TILE = 256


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
    export: Export, scenarios: list[int], west: int, north: int, shape: tuple[int, int]
) -> Iterator[np.typing.NDArray[np.float32]]:
    for scenario in scenarios:
        band = np.full(shape, NO_DATA, np.float32)
        for cells in export.table.frames(replace(export.selection, scenario=[scenario])):
            place = north - cells["row"].to_numpy(), cells["column"].to_numpy() - west
            band[place] = cells["value"].fill_null(NO_DATA).to_numpy()
        for top in range(0, shape[0], _TILE):
            for left in range(0, shape[1], _TILE):
                yield band[top : top + _TILE, left : left + _TILE]


def _write(export: Export, path: Path) -> None:
    import tifffile

    grid, summary = export.table.grid, export.outputs.summary
    assert grid is not None, "`_refuse` has seen to that"
    west, south, east, north = _bounds(export)
    shape = north - south + 1, east - west + 1
    if shape[0] * shape[1] > MOST_PIXELS:
        raise InputError({"bbox": Message("export.many_pixels", most=MOST_PIXELS)})
    scenarios = list(export.selection.scenarios(len(summary["scenarios"])))
    model, crs_key = (2, 2048) if grid.epsg == WGS84 else (1, 3072)
    keys = (1, 1, 0, 3, 1024, 0, 1, model, 1025, 0, 1, 1, crs_key, 0, 1, grid.epsg)
    names = "".join(
        f'<Item name="DESCRIPTION" sample="{band}" role="description">'
        f"{summary['settings']['quantity']}, scenario {scenario}</Item>"
        for band, scenario in enumerate(scenarios)
    )
    tags = [
        (33550, "d", 3, (grid.width, grid.height, 0), True),  # pixel size
        (33922, "d", 6, (0, 0, 0, west * grid.width, (north + 1) * grid.height, 0), True),  # corner
        (34735, "H", len(keys), keys, True),
        (42112, "s", 0, f"<GDALMetadata>{names}</GDALMetadata>", True),
        (42113, "s", 0, f"{NO_DATA:g}", True),
    ]
    several = len(scenarios) > 1
    tifffile.imwrite(
        path,
        _tiles(export, scenarios, west, north, shape),
        shape=(len(scenarios), *shape) if several else shape,
        dtype=np.float32,
        photometric="minisblack",
        planarconfig="separate" if several else None,
        tile=(_TILE, _TILE),
        compression="zlib",
        metadata=None,
        extratags=tags,
    )


WRITER = Writer(
    name="tif",
    media_type="image/tiff; application=geotiff",
    extensions=(".tif", ".tiff"),
    write=_write,
    picks_columns=False,
    refuse=_refuse,
)
