"""The base of request schemas, and fields that check against the library's declarations."""

from collections.abc import Mapping
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validates_schema

from sandboil.inputs import missing, unknown_name
from sandboil.parameters import Parameter
from sandboil_schemas import json_schema

_MOST_UNKNOWN = 20


class RequestSchema(Schema):
    """An unknown name is an error that lists the known ones."""

    class Meta:
        unknown = EXCLUDE  # and reported below

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _refuse_unknown(self, data: Any, original: Any, **_: Any) -> None:
        known = [field.data_key or name for name, field in self.load_fields.items()]
        unknown = (
            [name for name in original if name not in known]
            if isinstance(original, Mapping)
            else []
        )
        if unknown:
            raise ValidationError(
                {name[:100]: [unknown_name(name, known)] for name in unknown[:_MOST_UNKNOWN]}
            )


class Declared(fields.Raw):
    """One value of a declared quantity. Text is never taken for a number."""

    def __init__(self, parameter: Parameter, required: bool = False) -> None:
        super().__init__(
            required=required,
            allow_none=not required,
            error_messages={"required": missing(parameter)},
            metadata={
                "description": json_schema.described(parameter),
                **json_schema.of_value(parameter),
            },
        )
        self._parameter = parameter

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> Any:
        try:
            return self._parameter.check(value)
        except ValueError as error:
            raise ValidationError(str(error)) from None
