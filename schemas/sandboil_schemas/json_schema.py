"""The library's declarations as JSON Schema, in the dialect of OpenAPI 3.0."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from sandboil.core.parameters import Parameter, TableParameter

JsonSchema = dict[str, Any]
_TYPES = {float: "number", int: "integer", str: "string", bool: "boolean"}
_COLUMN_TYPES = {pl.Float64: "number", pl.Int32: "integer", pl.Boolean: "boolean"}


def of_value(parameter: Parameter) -> JsonSchema:
    """One value."""
    schema = {
        "type": _TYPES[parameter.kind],
        "enum": list(parameter.choices) or None,
        "minimum": parameter.minimum,
        "exclusiveMinimum": parameter.above or None,
        "maximum": parameter.maximum,
    }
    return {key: value for key, value in schema.items() if value is not None}


def of_input(parameter: Parameter, swept: bool) -> JsonSchema:
    """A value; if it can be swept, also a list or a range."""
    schema = value = of_value(parameter)
    if swept:
        count = {"type": "integer", "minimum": 1}
        span = of_object(
            {"start": value, "stop": value, "count": count}, ["start", "stop", "count"]
        )
        listed = {"type": "array", "items": value, "minItems": 1}
        schema = {"oneOf": [value, listed] if parameter.choices else [value, listed, span]}
    return schema if parameter.default is None else schema | {"default": parameter.default}


def of_object(properties: Mapping[str, JsonSchema], required: Iterable[str] = ()) -> JsonSchema:
    """An object with only these properties."""
    schema = {"type": "object", "properties": dict(properties), "additionalProperties": False}
    return schema | ({"required": needed} if (needed := list(required)) else {})


def of_table(table: TableParameter) -> JsonSchema:
    """The rows of an input that is a table."""
    columns = {each.name: of_value(each) for each in table.columns}
    rows = {"minItems": 1, "maxItems": table.most_rows}
    return {"type": "array", "items": of_object(columns, columns), **rows}


def of_column(kind: pl.DataType) -> JsonSchema:
    """A column of a result table."""
    return {"type": _COLUMN_TYPES.get(type(kind), "string")}


def described(parameter: Parameter) -> str:
    """A title with its unit."""
    return f"{parameter.title} ({parameter.unit})" if parameter.unit else parameter.title
