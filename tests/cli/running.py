"""The command, run in the test's own process."""

import io

import numpy as np
import polars as pl
import rasterio
from click.testing import CliRunner

from sandboil_cli.main import main
from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"
EXPECTED = pl.read_csv(DATA / "worked_borehole_expected.csv")


def run(*arguments, code=0, locale="C.UTF-8"):
    done = CliRunner(env={"LC_ALL": locale}).invoke(
        main, list(map(str, arguments)), catch_exceptions=False
    )
    assert done.exit_code == code, done.stderr
    return done


def printed(*arguments):
    return pl.read_csv(io.BytesIO(run(*arguments).stdout_bytes))


def raster_in_gal(folder):
    """A made-up GeoTIFF of 200 gal around the worked borehole, which does not state its unit."""
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.5, 0, 135.5, 0, -0.5, 37)}
    size = {"width": 4, "height": 4, "count": 1, "dtype": "float32"}
    with rasterio.open(path := folder / "quake.tif", "w", "GTiff", **size, **place) as file:
        file.write(np.full((1, 4, 4), 200, np.float32))
    return path
