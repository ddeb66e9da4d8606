"""Processes as OGC API - Processes describes them."""

from typing import Any

from sandboil.core.flags import FLAGS
from sandboil.core.inputs import JobInput, LayerInput
from sandboil.core.parameters import Parameter, Range
from sandboil.engine.process import Process
from sandboil.models.method import Method
from sandboil.models.registry import METHODS
from sandboil.version import __version__
from sandboil.writers.registry import WRITERS
from sandboil_gateway.context import JSON, link
from sandboil_schemas import json_schema
from sandboil_schemas.delivery import PROBLEMS_OUTPUT, SUMMARY_OUTPUT
from sandboil_schemas.execution import BOREHOLE, input_fields, output_names

_EXECUTE = "http://www.opengis.net/def/rel/ogc/1.0/execute"
_INLINE_SCHEMAS: dict[str, dict[str, Any]] = {
    "borehole": {"type": "object"},
    "boreholes": {"type": "array", "items": {"type": "object"}, "minItems": 1},
}


def modes(process: Process) -> list[str]:
    """Whether a process answers at once, as a job, or either."""
    if process is BOREHOLE:
        return ["sync-execute"]
    return ["sync-execute"] * (not process.signature.sources) + ["async-execute", "dismiss"]


def summary(process: Process) -> dict[str, Any]:
    """A process in a list."""
    return {
        "id": process.id,
        "version": __version__,
        "title": process.title,
        "description": process.description,
        "modes": modes(process),
        "transmission": ["value"] if process is BOREHOLE else ["value", "reference"],
        "links": [
            link("self", "discovery.process", process_id=process.id),
            link(_EXECUTE, f"execution.{process.id}"),
        ],
    }


def description(process: Process) -> dict[str, Any]:
    """A process in full."""
    return summary(process) | {
        "inputs": _inputs(process),
        "outputs": {name: _output(name) for name in output_names(process)},
        "columns": [_quantity(each) for each in process.outputs],
        "citation": process.citation,
        "ranges": [_range(each) for each in process.ranges],
        "methods": [_method(METHODS[name]) for name in process.methods],
        "flags": {flag.label: flag.meaning for flag in FLAGS},
    }


def _output(name: str) -> dict[str, Any]:
    if name == SUMMARY_OUTPUT:
        return {"title": "Summary", "schema": {"type": "object"}}
    rows = {"type": "array", "items": {"type": "object"}}
    if name == PROBLEMS_OUTPUT:
        return {"title": "Problems", "schema": rows}
    files = [
        {"type": "string", "contentMediaType": WRITERS[f].media_type} | encoding
        for f, encoding in (("csv", {}), ("parquet", {"contentEncoding": "binary"}))
    ]
    forms = [rows | {"contentMediaType": JSON}, *files]  # the first is the default
    return {"title": f"The table {name}", "schema": {"oneOf": forms}}


def _inputs(process: Process) -> dict[str, Any]:
    signature = process.signature
    declared = {each.name: each for each in signature.swept + signature.single}
    inputs = {}
    for name, field in input_fields(process).items():
        schema = dict(field.metadata)
        title = schema.pop("description")
        schema = _INLINE_SCHEMAS.get(name, schema) or {"type": "string"}
        inputs[name] = {
            "title": title,
            "minOccurs": int(name in signature.required),
            "maxOccurs": 1,
            "schema": schema,
        }
        match signature.sources.get(name):
            case LayerInput(geometries=geometries, attributes=attributes):
                inputs[name]["layer"] = {"geometries": geometries, "attributes": attributes}
            case JobInput(processes=processes):
                inputs[name]["job"] = {"processes": processes}
        if parameter := declared.get(name):
            inputs[name] |= {
                "title": parameter.title,
                "description": parameter.rule,
                "unit": parameter.unit,
                "minOccurs": int(parameter.required),
            }
    return inputs


def _quantity(parameter: Parameter) -> dict[str, Any]:
    kind = json_schema.of_value(parameter)["type"]
    return {"name": parameter.name, "title": parameter.title, "unit": parameter.unit, "type": kind}


def _range(limit: Range) -> dict[str, Any]:
    return {
        "quantity": limit.quantity,
        "minimum": limit.low,
        "maximum": limit.high,
        "flag": limit.flag.label,
    }


def _method(method: Method) -> dict[str, Any]:
    return {
        "name": method.name,
        "title": method.title,
        "citation": method.citation,
        "source": method.source,
        "test_types": method.test_types,
        "uses": [parameter.name for parameter in method.inputs],
        "ranges": [_range(each) for each in method.ranges],
        "intermediates": [_quantity(each) for each in method.intermediates],
    }
