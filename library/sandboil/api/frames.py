"""Any library's data frame, as the Parquet file that the readers see."""

import io
import json
import sys
from typing import Any, Protocol

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message


class ArrowFrame(Protocol):
    """A frame of polars, pandas, geopandas, pyarrow or any other library that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def as_parquet(frame: Any) -> bytes:
    """The frame, with its CRS if it has one."""
    content, pandas = io.BytesIO(), sys.modules.get("pandas")  # it is loaded if its frame is here
    if isinstance(frame, pl.DataFrame):
        frame.write_parquet(content, compression="lz4")
    elif pandas and isinstance(frame, pandas.DataFrame):
        _with_one_type_a_column(frame).to_parquet(content, index=False)  # geopandas adds its CRS
    elif hasattr(frame, "__arrow_c_stream__"):
        import pyarrow
        from pyarrow import parquet

        parquet.write_table(_with_crs(pyarrow.table(frame)), content)
    else:
        raise ReadError(Message("input.source"))
    return content.getvalue()


def _with_crs(table: Any) -> Any:
    """An Arrow table whose GeoArrow geometry, if it has any, is described as GeoParquet asks."""
    for field in table.schema:
        about = {key.decode(): text.decode() for key, text in (field.metadata or {}).items()}
        family, _, encoding = about.get("ARROW:extension:name", "").partition(".")
        if family == "geoarrow":
            crs = json.loads(about.get("ARROW:extension:metadata") or "{}").get("crs")
            column = {"encoding": encoding.replace("wkb", "WKB"), "crs": crs}
            geo = {
                "version": "1.1.0",
                "primary_column": field.name,
                "columns": {field.name: column},
            }
            return table.replace_schema_metadata({"geo": json.dumps(geo)})
    return table


def _with_one_type_a_column(frame: Any) -> Any:
    """A pandas frame with its named index as columns, and text for a mix such as 5 and 50/12."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = (frame.reset_index(named) if named else frame).rename(columns=str)
    if twice := sorted(set(frame.columns[frame.columns.duplicated()])):
        raise ReadError(Message("input.repeated_columns", names=twice))
    for name in frame.columns[frame.dtypes == "object"]:
        if set(map(type, frame[name].dropna())) != {bytes}:
            frame[name] = frame[name].astype("string")
    return frame
