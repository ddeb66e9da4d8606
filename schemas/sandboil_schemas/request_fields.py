"""The base of request schemas, whose every error has a code."""

from collections.abc import Mapping
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validate, validates_schema

from sandboil.core.inputs import unknown_name
from sandboil.core.messages import Message, section

_MOST_UNKNOWN = 20
# The code for a value of the wrong type. The first class that fits a field counts.
_WRONG_TYPE = {
    fields.String: "field.not_text",
    fields.Integer: "field.not_integer",
    fields.Float: "field.not_number",
    fields.Boolean: "field.not_boolean",
    fields.List: "field.not_list",
    fields.Dict: "field.not_mapping",
    fields.Field: "field.not_object",
}


def _give_codes(field: fields.Field[Any]) -> None:
    """Replace marshmallow's sentences. Outside a list, it would format a message into text."""
    wrong_type = next(code for kind, code in _WRONG_TYPE.items() if isinstance(field, kind))
    for key, said in field.error_messages.items():
        if isinstance(said, str):
            code = f"field.{key}" if key in section("field") else wrong_type
            field.error_messages[key] = [Message(code)]
    if isinstance(field, fields.List):
        _give_codes(field.inner)


class OneOf(validate.OneOf):
    """One of some words."""

    def __call__(self, value: Any) -> Any:
        if value not in self.choices:
            raise ValidationError(Message("input.one_of", choices=[*self.choices]))
        return value


class Between(validate.Range):
    """A number with a least value, and perhaps a greatest."""

    def __call__(self, value: Any) -> Any:
        if self.max is None and value < self.min:
            raise ValidationError(Message("field.at_least", least=self.min))
        if self.max is not None and not self.min <= value <= self.max:
            raise ValidationError(Message("field.between", least=self.min, most=self.max))
        return value


class MaxLength(validate.Length):
    """Text of at most so many characters."""

    def __init__(self, most: int) -> None:
        super().__init__(max=most)

    def __call__(self, value: Any) -> Any:
        if self.max is not None and len(value) > self.max:
            raise ValidationError(Message("field.too_long", most=self.max))
        return value


class RequestSchema(Schema):
    """Every error is a `Message`. An unknown name is an error that lists the known ones."""

    error_messages = {"type": Message("field.not_object")}  # noqa: RUF012

    class Meta:
        unknown = EXCLUDE  # and reported below

    def on_bind_field(self, field_name: str, field_obj: fields.Field[Any]) -> None:
        _give_codes(field_obj)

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
