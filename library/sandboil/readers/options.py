"""The choices that settle how files are read. The API and the CLI are built from this class."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.ground.columns import WATER_TABLE
from sandboil.ground.soils.defaults import SoilTable
from sandboil.readers.crs import epsg_code
from sandboil.readers.table.headers.meanings import check_mapping
from sandboil.readers.text import check_encoding


def _option(description: str, kind: type = str, choices: tuple[str, ...] = ()) -> dict[str, Any]:
    return {"description": description, "kind": kind, "choices": choices}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Reader options. Each field's metadata gives its description, type and choices."""

    crs: str | None = field(
        default=None, metadata=_option("The CRS of positions that state none, as EPSG:n.")
    )
    encoding: str | None = field(
        default=None, metadata=_option("The encoding of text tables, such as cp932 or cp1252.")
    )
    columns: Mapping[str, str] | None = field(
        default=None,
        metadata=_option(
            "Other headers, each mapped to a column name (depth_m), a name with a unit "
            "(depth_m:ft, depth_m:elevation) or ignore. Several headers may give one column.",
            dict,
        ),
    )
    sheet: str | None = field(
        default=None,
        metadata=_option("The only sheet of a workbook, or GeoPackage layer, to read."),
    )
    rows: str | None = field(
        default=None,
        metadata=_option("The only rows of a table to read, as 5-40, or as 5- for all from row 5."),
    )
    decimal: str | None = field(
        default=None,
        metadata=_option(
            "The decimal mark of text tables, where their numbers do not show it.",
            choices=("point", "comma"),
        ),
    )
    negative_water: str | None = field(
        default=None,
        metadata=_option(
            "Whether a negative water level in a table lies below or above the ground.",
            choices=("below", "above"),
        ),
    )
    water_reading: str = field(
        default="shallowest",
        metadata=_option(
            "Which of several water readings is used.",
            choices=("shallowest", "deepest", "first", "last"),
        ),
    )
    default_water_table_m: float | None = field(
        default=None,
        metadata=_option("The water table of logs that have none; 1.0 if not given.", float),
    )
    soil_table: str | None = field(
        default=None, metadata=_option("CSV text whose rows replace or add to the soil defaults.")
    )

    def __post_init__(self) -> None:
        errors: dict[str, Any] = {}
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            try:
                if option.metadata["kind"] is str and not isinstance(value, str | None):
                    raise ValueError(Message("source.not_text"))
                if value is not None and choices and value not in choices:
                    raise ValueError(Message("input.one_of", choices=choices))
                if value is not None and option.name in _CHECKS:
                    _CHECKS[option.name](value)
            except InputError as error:
                errors |= error.fields
            except (ValueError, LookupError) as error:
                errors[option.name] = Message.of(error)
        if errors:
            raise InputError(errors)


def row_range(rows: str) -> tuple[int, int]:
    """The first and last row that the option `rows` names, or `ValueError`."""
    found = re.fullmatch(r" *([0-9]{0,9}) *[-:] *([0-9]{0,9}) *", rows)
    first, last = (int(found[1] or 1), int(found[2] or 10**9)) if found else (0, 0)
    if not 1 <= first <= last:
        raise ValueError(Message("source.not_a_row_range"))
    return first, last


_CHECKS: dict[str, Any] = {
    "crs": epsg_code,
    "columns": check_mapping,
    "rows": row_range,
    "encoding": check_encoding,
    "default_water_table_m": WATER_TABLE.check,
    "soil_table": SoilTable,
}
