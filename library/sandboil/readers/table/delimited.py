"""CSV tables."""

import polars as pl

from sandboil.ground.logs import Logs
from sandboil.ground.merging import merge_rows
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.options import ReadOptions


def _read(file: File, options: ReadOptions) -> Logs:
    rows = pl.read_csv(file.content, infer_schema_length=None).with_row_index("row", 2)
    rows = rows.with_columns(pl.col("borehole_id").cast(pl.String), source=pl.lit(file.source))
    problems = Problems()
    boreholes, index = merge_rows(rows, rows["borehole_id"], problems)
    return Logs(boreholes, rows.with_columns(borehole=index), problems=problems)


FORMAT = Format("csv", lambda file: b"borehole_id," in file.head, _read)
