"""The base of request schemas, and fields that check against the library's declarations."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, cast

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validate, validates_schema

from sandboil.core.inputs import missing, unknown_name
from sandboil.core.messages import Message, section
from sandboil.core.parameters import Parameter
from sandboil_schemas import json_schema

_MOST_UNKNOWN, _MOST_ERRORS = 20, 1000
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


class ObjectList(fields.List[Any]):
    """A list of objects that may fill a whole request: it is quick, and gives up on many errors."""

    def __init__(self, schema: type[Schema], required: bool = False) -> None:
        super().__init__(fields.Nested(schema), required=required)
        _give_codes(self)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> list[Any]:
        if not isinstance(value, list):
            raise self.make_error("invalid")
        known = cast(fields.Nested, self.inner).schema.load_fields
        needed = {name for name, field in known.items() if field.required}
        loaded, errors, count = [], {}, 0
        for number, item in enumerate(value):
            # The schema takes ten times as long, and is needed only to word the errors.
            if isinstance(item, dict) and needed <= item.keys() <= known.keys():
                with suppress(ValidationError):
                    loaded.append({n: known[n].deserialize(item[n]) for n in known if n in item})
                    continue
            try:
                loaded.append(self.inner.deserialize(item))
            except ValidationError as error:
                errors[number] = error.messages
                if (count := count + _count(error.messages)) >= _MOST_ERRORS:
                    break
        if errors:
            raise ValidationError(errors)
        return loaded


def _count(messages: Any) -> int:
    return sum(map(_count, messages.values())) if isinstance(messages, Mapping) else 1


class DeclaredValue(fields.Raw):
    """One value of a declared quantity. Text is never taken for a number."""

    def __init__(self, parameter: Parameter, required: bool = False) -> None:
        super().__init__(
            required=required,
            allow_none=not required,
            error_messages={"required": [missing(parameter)]},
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
            raise ValidationError(Message.of(error)) from None
