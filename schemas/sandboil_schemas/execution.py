"""The body of `POST /processes/{id}/execution`, made from what each process declares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from marshmallow import Schema, ValidationError, fields, pre_load, validates_schema

from sandboil.core.inputs import Inputs
from sandboil.core.messages import Message
from sandboil.engine.process import Process
from sandboil.processes import PROCESSES
from sandboil_schemas import json_schema
from sandboil_schemas.delivery import PROBLEMS_OUTPUT, SUMMARY_OUTPUT
from sandboil_schemas.inline import InlineHole, InlineHoles
from sandboil_schemas.queries import title_field
from sandboil_schemas.request_fields import OneOf, RequestSchema

_SCREENING = PROCESSES["screening"]
# A screening of one inline borehole, which the gateway answers at once.
BOREHOLE = replace(
    _SCREENING,
    id="borehole",
    title="Screen one borehole",
    description="One borehole's row and slices for each scenario, answered at once.",
    signature=replace(_SCREENING.signature, single=(), datasets={}),
    tables=("boreholes", "slices"),
)
OFFERED: dict[str, Process] = {"screening": _SCREENING, BOREHOLE.id: BOREHOLE} | PROCESSES
INLINE = ("borehole", "boreholes")


def output_names(process: Process) -> list[str]:
    """Every output that a process can have."""
    return [SUMMARY_OUTPUT, *process.tables, *([PROBLEMS_OUTPUT] if process is BOREHOLE else [])]


def ways_to_give_boreholes(process: Process) -> tuple[str, ...]:
    """The inputs of which a request must have exactly one."""
    if process is BOREHOLE:
        return INLINE
    return ("dataset", "boreholes") if "dataset" in process.signature.datasets else ()


class _InputsSchema(RequestSchema):
    process: Process

    @pre_load
    def _unwrap(self, data: Any, **_: Any) -> Any:
        """OGC clients may send an input as `{"value": ...}`. Null is the same as not given."""
        if not isinstance(data, Mapping):
            return data
        plain = {
            name: value["value"] if isinstance(value, Mapping) and "value" in value else value
            for name, value in data.items()
        }
        return {name: value for name, value in plain.items() if value is not None}

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_values(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        if not isinstance(original, Mapping):
            return
        given, signature = self._unwrap(original), self.process.signature
        inputs = Inputs(signature, {name: given[name] for name in signature.names if name in given})
        self.process.rules(inputs)
        ways = ways_to_give_boreholes(self.process)
        if ways and sum(name in given for name in ways) != 1:
            inputs.errors[ways[0]] = Message("input.either", first=ways[0], second=ways[1])
        if inputs.errors:
            raise ValidationError({name: [cause] for name, cause in inputs.errors.items()})


def input_fields(process: Process) -> dict[str, Any]:
    """A field for each input. Declared values are checked together, by `_check_values`."""
    signature = process.signature
    found: dict[str, Any] = {
        name: fields.String(metadata={"description": f"{source.title}: the id of a {what}"})
        for what, sources in (("dataset", signature.datasets), ("job", signature.jobs))
        for name, source in sources.items()
    }
    if process is BOREHOLE:
        found["borehole"] = InlineHole("The borehole or sounding")
        found["boreholes"] = InlineHoles("The same, as a list of one borehole or of its rows")
    elif "dataset" in signature.datasets:
        found["boreholes"] = InlineHoles("Boreholes or soundings given here, instead of a dataset")
    for parameter in signature.swept + signature.single:
        schema = json_schema.of_input(parameter, parameter in signature.swept)
        found[parameter.name] = fields.Raw(
            metadata={"description": json_schema.described(parameter), **schema}
        )
    for table in signature.tables:
        found[table.name] = fields.Raw(
            metadata={"description": table.title, **json_schema.of_table(table)}
        )
    return found


def execute_schema(process: Process) -> type[Schema]:
    """The request for one process."""
    name = process.id.title().replace("-", "")
    inputs = _InputsSchema.from_dict(input_fields(process), name=f"{name}Inputs")
    inputs.process = process  # type: ignore[attr-defined]
    body: dict[str, Any] = {
        "inputs": fields.Nested(inputs, required=True),
        "outputs": fields.Dict(
            metadata={
                "description": "With `response`: the outputs that are wanted, by name, "
                "each with an optional `format.mediaType` and `transmissionMode`"
            }
        ),
        "response": fields.String(
            validate=OneOf(["document", "raw"]),
            metadata={"description": "Without it, the reply is a JSON document"},
        ),
        "title": title_field("A title for the job"),
    }
    return RequestSchema.from_dict(body, name=f"{name}Request")
