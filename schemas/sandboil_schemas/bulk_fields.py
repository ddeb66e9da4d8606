"""Fields for lists of objects that may fill a whole request.

marshmallow takes 30 times as long over a value as reading its JSON does. So these fields find
the faulty values of a whole column at once, and marshmallow sees only those, to word the errors.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, compress
from types import NoneType
from typing import Any, Protocol, cast

import numpy as np
from marshmallow import Schema, ValidationError, fields

from sandboil.core.arrays import Bools
from sandboil.core.inputs import missing
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil_schemas import json_schema
from sandboil_schemas.request_fields import MaxLength, OneOf

_MOST_ERRORS = 1000
_BATCH, _LONG_LIST = 2000, 500
_TEXT_LENGTH = 1000


class _ColumnField(Protocol):
    required: bool

    def doubtful(self, values: list[Any]) -> Bools:
        """Which values might be refused. One that is not marked here is accepted unseen."""


def check_objects(objects: list[Any], schema_of: Callable[[Any], Schema]) -> None:
    """Check each object by its schema. It gives up after many errors."""
    errors, count = {}, 0
    for number in _doubtful_numbers(objects, schema_of):
        if found := _errors_of(schema_of(objects[number]), objects[number]):
            errors[number] = found
            if (count := count + _count(found)) >= _MOST_ERRORS:
                break
    if errors:
        raise ValidationError(errors)


def _doubtful_numbers(objects: list[Any], schema_of: Callable[[Any], Schema]) -> Iterator[int]:
    """A batch at a time, so that a list of nothing but faults is not gone through to its end."""
    for start in range(0, len(objects), _BATCH):
        batch = objects[start : start + _BATCH]
        schemas, doubt = list(map(schema_of, batch)), np.zeros(len(batch), bool)
        for schema in set(schemas):
            own = [each is schema for each in schemas]
            doubt[own] = _doubtful(schema, list(compress(batch, own)))
        yield from (start + np.flatnonzero(doubt)).tolist()


def _errors_of(schema: Schema, item: Any) -> Any:
    return [Message("field.null")] if item is None else schema.validate(item)


def _count(messages: Any) -> int:
    return sum(map(_count, messages.values())) if isinstance(messages, Mapping) else 1


def _doubtful(schema: Schema, objects: list[Any]) -> Bools:
    doubt = np.zeros(len(objects), bool)
    if not set(map(type, objects)) <= {dict}:
        doubt |= [type(each) is not dict for each in objects]
        objects = [each if type(each) is dict else {} for each in objects]
    known = cast(dict[str, _ColumnField], schema.load_fields)
    names = set(chain.from_iterable(objects))
    if unknown := names - known.keys():
        doubt |= [not unknown.isdisjoint(each) for each in objects]
    for name, field in known.items():
        values = [each[name] for each in objects if name in each] if name in names else []
        if field.required and len(values) < len(objects):
            doubt |= [name not in each for each in objects]
        if values and (marked := field.doubtful(values)).any():
            doubt[np.flatnonzero([name in each for each in objects])[marked]] = True
    return doubt


class ObjectList(fields.List[Any]):
    """A list of objects whose fields are all from this module. It is passed on unchanged."""

    def __init__(self, schema: type[Schema], required: bool = False) -> None:
        super().__init__(fields.Nested(schema), required=required)
        self._schema = schema()

    def doubtful(self, values: list[Any]) -> Bools:
        """Which lists hold a doubtful object, or are no lists. A long one is checked on its own."""
        lists = [
            each if type(each) is list and len(each) <= _LONG_LIST else [None] for each in values
        ]
        holders = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        doubt = np.zeros(len(lists), bool)
        doubt[holders[_doubtful(self._schema, list(chain.from_iterable(lists)))]] = True
        return doubt

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> list[Any]:
        if not isinstance(value, list):
            raise self.make_error("invalid")
        check_objects(value, lambda _: self._schema)
        return value


class Text(fields.String):
    """A name, or null."""

    def __init__(
        self, description: str, or_whole_number: bool = False, most: int = _TEXT_LENGTH
    ) -> None:
        super().__init__(
            allow_none=True, validate=MaxLength(most), metadata={"description": description}
        )
        self._most = most
        self._others = {NoneType, int} if or_whole_number else {NoneType}

    def doubtful(self, values: list[Any]) -> Bools:
        """Which values are too long, or no text."""
        others = self._others
        return np.array(
            [len(x) > self._most if type(x) is str else type(x) not in others for x in values]
        )

    def _deserialize(self, value: Any, attr: str | None, data: Any, **options: Any) -> str:
        text = str(value) if type(value) in self._others else value
        return super()._deserialize(text, attr, data, **options)


class Words(fields.List[Any]):
    """A list of some of the given words."""

    def __init__(self, description: str, choices: list[str]) -> None:
        super().__init__(
            fields.String(validate=OneOf(choices)), metadata={"description": description}
        )
        self._choices = choices

    def doubtful(self, values: list[Any]) -> Bools:
        """Which values are no list, or hold anything else."""
        known = self._choices
        return np.array([type(x) is not list or any(y not in known for y in x) for x in values])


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

    def doubtful(self, values: list[Any]) -> Bools:
        """Which values are impossible."""
        kinds, parameter = set(map(type, values)), self._parameter
        if parameter.kind is str:
            doubt = np.array([each not in parameter.choices for each in values])
        else:
            numbers = None
            if kinds <= {float, int, NoneType}:
                with suppress(OverflowError):
                    numbers = np.array(values, float)
            if numbers is None:
                numbers = np.array([_number(each) for each in values], float)
            doubt = ~(parameter.possible(numbers) & (abs(numbers) < 1e300))
        if self.allow_none and NoneType in kinds:
            doubt &= [each is not None for each in values]
        return doubt

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> Any:
        try:
            return self._parameter.check(value)
        except ValueError as error:
            raise ValidationError(Message.of(error)) from None


def _number(value: Any) -> float:
    return value if type(value) in (float, int) and abs(value) < 1e300 else math.nan
