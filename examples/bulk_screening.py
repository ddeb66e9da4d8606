"""Screen a city on a server, under three methods and nine accelerations.

    python examples/bulk_screening.py http://127.0.0.1:8000 examples/city.csv results

If the server wants a key, put it in SANDBOIL_API_KEY.
"""

import argparse
import sys
from pathlib import Path

import polars as pl

from sandboil_cli import Client, ServerError


def screen(server: str, logs: Path, folder: Path) -> None:
    with Client(server) as client:
        job = client.submit(
            "screening",
            dataset=client.upload(logs),
            method=["jra2017", "aij2019", "konno"],
            pga_g={"start": 0.1, "stop": 0.5, "count": 9},
        )
        client.wait(job)
        for warning in client.summary(job)["warnings"]:
            print(warning, file=sys.stderr)

        folder.mkdir(parents=True, exist_ok=True)
        client.download(job, folder / "boreholes.parquet")
        client.download(job, folder / "report.html")

    counts = (
        pl.scan_parquet(folder / "boreholes.parquet")
        .group_by("method", "pga_g", maintain_order=True)
        .agg(pl_over_5=(pl.col("pl") > 5).sum())
    )
    print(counts.collect().write_csv(float_precision=2), end="")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Screen a city on a Sandboil server.")
    parser.add_argument("server", help="the server's address")
    parser.add_argument("logs", type=Path, help="a file, zip or folder of borehole logs")
    parser.add_argument("folder", type=Path, help="where the results go")
    try:
        screen(**vars(parser.parse_args()))
    except ServerError as error:
        sys.exit(str(error))
