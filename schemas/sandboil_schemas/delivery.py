"""The members `response` and `outputs` of a request to execute a process."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from marshmallow import ValidationError, fields

from sandboil.core.inputs import unknown_name
from sandboil.core.messages import Message
from sandboil.writers.registry import WRITERS
from sandboil_schemas.request_fields import OneOf, RequestSchema

SUMMARY_OUTPUT, PROBLEMS_OUTPUT = "summary", "problems"
JSON_OUTPUTS = (SUMMARY_OUTPUT, PROBLEMS_OUTPUT)  # the others are tables
_FORMATS = {writer.media_type.partition(";")[0]: name for name, writer in WRITERS.items()}
_MOST_ERRORS = 20


class OutputChoice(TypedDict, total=False):
    """How one output is wanted."""

    f: str  # the name of a writer
    mode: str  # value or reference


class Delivery(TypedDict):
    """What was asked for. A job keeps it until its results are fetched."""

    response: str  # document or raw
    outputs: dict[str, OutputChoice]  # if empty, all of them


USUAL_DOCUMENT = Delivery(response="document", outputs={})


class _FormatSchema(RequestSchema):
    media_type = fields.String(data_key="mediaType")
    encoding = fields.String()
    schema = fields.Raw()


class _OutputSchema(RequestSchema):
    format = fields.Nested(_FormatSchema)
    mode = fields.String(data_key="transmissionMode", validate=OneOf(["value", "reference"]))


def delivery_of(body: Mapping[str, Any], names: Sequence[str], as_job: bool) -> Delivery | None:
    """The checked choice. Without `response` there is none, and the reply is the usual document."""
    if "response" not in body:
        return None
    choices, errors = {}, dict[str, Any]()
    # A document that is made at once gives the value of what has no address, as it always has.
    may_refer = as_job or body["response"] == "document"
    for name, given in body.get("outputs", {}).items():
        try:
            if name not in names:
                raise ValidationError(unknown_name(name, names))
            choices[name] = _choice(name, _OutputSchema().load(given), may_refer)
        except ValidationError as error:
            errors[name[:100]] = error.messages
            if len(errors) == _MOST_ERRORS:
                break
    if errors:
        raise ValidationError({"outputs": errors})
    return {"response": body["response"], "outputs": choices}


def _choice(name: str, given: Mapping[str, Any], may_refer: bool) -> OutputChoice:
    choice = OutputChoice(mode=given["mode"]) if "mode" in given else OutputChoice()
    if given.get("mode") == "reference" and not may_refer:
        raise ValidationError({"transmissionMode": [Message("field.reference")]})
    if media_type := given.get("format", {}).get("media_type"):
        media_type = media_type.partition(";")[0].strip().lower()
        offered = ["application/json"] if name in JSON_OUTPUTS else [*_FORMATS]
        if media_type not in offered:
            raise ValidationError({"format.mediaType": [Message("input.one_of", choices=offered)]})
        choice["f"] = _FORMATS[media_type]
    return choice
