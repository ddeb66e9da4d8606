"""Make a kriged map on a server, and keep its worst cells as one outline in a GeoPackage.

    python examples/gis_pipeline.py http://127.0.0.1:8000 examples/city.csv zone.gpkg

If the server wants a key, put it in SANDBOIL_API_KEY.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyogrio
import shapely

from sandboil_cli import Client, ServerError


def outline(server: str, logs: Path, output: Path, crs: str) -> None:
    with Client(server) as client, TemporaryDirectory() as folder:
        inputs = {"method": "jra2017", "pga_g": 0.3, "interpolation": "kriging"}
        job = client.submit("hazard-map", dataset=client.upload(logs), **inputs)
        client.wait(job)
        score = client.summary(job)["scenarios"][0]["leave_site_out"]
        client.download(job, cells_path := Path(folder, "cells.gpkg"), "cells", crs=crs)
        about, cells = pyogrio.read_arrow(cells_path, layer="cells", where="pl > 15")

    shapes = shapely.from_wkb(cells[about["geometry_name"]].to_pylist())
    zone = shapely.MultiPolygon(shapely.get_parts(shapely.union_all(shapes)).tolist())
    area_km2 = zone.area / 1e6
    row = pa.table({"cells": [len(cells)], "area_km2": [area_km2], "geometry": [zone.wkb]})
    pyogrio.write_arrow(
        row, output, "very_high", geometry_name="geometry", geometry_type="MultiPolygon", crs=crs
    )
    print(f"{len(cells)} cells with PL above 15, {area_km2:.2f} km2")
    if score["rmse"] is not None:
        print(f"Error of PL: {score['rmse']:.1f}; by the plain mean: {score['rmse_of_mean']:.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Outline the ground with PL above 15.")
    parser.add_argument("server", help="the server's address")
    parser.add_argument("logs", type=Path, help="a file, zip or folder of borehole logs")
    parser.add_argument("output", type=Path, help="the GeoPackage to write")
    parser.add_argument("--crs", default="EPSG:6690", help="in metres; the default is UTM 53N")
    try:
        outline(**vars(parser.parse_args()))
    except ServerError as error:
        sys.exit(str(error))
