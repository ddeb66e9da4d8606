"""Boreholes given in a request, with the names that a table's columns have."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields

from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil_schemas.request_fields import DeclaredValue, MaxLength, ObjectList, RequestSchema


class _Id(fields.String):
    """Text, or a whole number taken as text."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **options: Any) -> str:
        return super()._deserialize(
            str(value) if type(value) is int else value, attr, data, **options
        )


def _text(description: str, kind: type[fields.String] = fields.String) -> fields.String:
    return kind(allow_none=True, validate=MaxLength(1000), metadata={"description": description})


def _soil() -> dict[str, Any]:
    return {"soil": _text("Soil name, as logged"), "age": _text("Geological age, as logged")}


def _of_test() -> dict[str, Any]:
    declared = (*columns.TEST_NUMBERS, columns.POST_CYCLIC_SOIL)
    return {each.name: DeclaredValue(each, each.required) for each in declared} | _soil()


def _of_borehole() -> dict[str, Any]:
    declared = (*columns.BOREHOLE_NUMBERS, columns.ENERGY_RATIO)
    return {
        "borehole_id": _text("Its id", _Id),
        "name": _text("Its name"),
        **{each.name: DeclaredValue(each) for each in declared},
    }


_Test = RequestSchema.from_dict(_of_test(), name="Test")
_Layer = RequestSchema.from_dict(
    {"bottom_m": DeclaredValue(columns.BOTTOM, True), **_soil()}, name="Layer"
)
BoreholeSchema = RequestSchema.from_dict(
    {
        **_of_borehole(),
        "tests": ObjectList(_Test, required=True),
        "layers": ObjectList(_Layer),
    },
    name="Borehole",
)
RowSchema = RequestSchema.from_dict(_of_borehole() | _of_test(), name="TestRow")


class Boreholes(fields.Raw):
    """A list of boreholes with their `tests`, or of flat rows, one for each test."""

    def __init__(self, description: str) -> None:
        shapes = [{"$ref": f"#/components/schemas/{name}"} for name in ("Borehole", "TestRow")]
        listed = {"type": "array", "minItems": 1, "items": {"oneOf": shapes}}
        super().__init__(metadata={"description": description, **listed})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> Any:
        if not isinstance(value, list) or not value:
            raise ValidationError(Message("field.boreholes"))
        flat = all(isinstance(each, Mapping) and "tests" not in each for each in value)
        flat = flat and any("depth_m" in each or "n_value" in each for each in value)
        return ObjectList(RowSchema if flat else BoreholeSchema).deserialize(value)
