"""The datasets and jobs that an analysis takes: checked against its declaration, and described."""

import json
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import polars as pl

from sandboil.core.errors import InputError
from sandboil.core.inputs import Inputs, LayerInput, LogsInput, Signature
from sandboil.core.messages import Message, section
from sandboil.engine.process import Sources
from sandboil.geo.layer import Layer
from sandboil.ground.stored import StoredDataset, layer_contents
from sandboil.version import __version__

_OF_A_DATASET = (
    *("hash", "boreholes", "usable_boreholes", "tests", "samples", "areas", "bbox"),
    *("problems", "problem_codes", "unused_columns", "unknown_soil_names", "options"),
)
_ADVISING = ("read_as_layer", "unnamed_band")
_MOST_LISTED = 30


def check_sources(signature: Signature, sources: Sources) -> None:
    """Refuse each dataset or job that is not what its input declares."""
    errors = {}
    for name, pieces in sources.datasets.items():
        dataset = StoredDataset(pieces)
        if cause := _unsuited(name, signature.datasets[name], dataset.report):
            errors[name] = _with_advice(cause, dataset)
    for name, job in sources.jobs.items():
        if (process := job.summary["process"]) not in (wanted := signature.jobs[name].processes):
            errors[name] = Message("input.wrong_process", found=process, wanted=_either(wanted))
    if errors:
        raise InputError(errors)


def _unsuited(name: str, wanted: LogsInput | LayerInput, report: dict[str, Any]) -> Message | None:
    contents, found = layer_contents(report), Message(f"kind.{report['kind']}")
    if isinstance(wanted, LogsInput):
        cause = Message("input.wrong_kind", found=found, wanted=Message("kind.boreholes"))
        return cause if contents else None
    if contents is None:
        kind = Message(f"kind.{name if name in section('kind') else 'layer'}")
        return Message("input.wrong_kind", found=found, wanted=kind)
    if wanted.attributes and not {*wanted.attributes} & {*contents["attributes"]}:
        return Message(
            "input.layer_attribute",
            wanted=_either(wanted.attributes),
            found=contents["attributes"][:_MOST_LISTED] or Message("header.none"),
            name=wanted.attributes[0],
        )
    if not {*wanted.geometries} & {*contents["geometries"]}:
        return Message(
            "input.layer_geometry",
            found=[Message(f"kind.{geometry}") for geometry in contents["geometries"]],
            wanted=_either([Message(f"kind.{geometry}") for geometry in wanted.geometries]),
        )
    return None


def _with_advice(cause: Message, dataset: StoredDataset) -> Message:
    """A file that is a mere layer for want of a header or a unit says how to give it."""
    if dataset.report["kind"] != "layer":
        return cause
    advice = pl.concat(dataset.problems()).filter(pl.col("code").is_in(_ADVISING))["message"]
    return Message.sentences(cause, *(Message.of(json.loads(text)) for text in advice.head(1)))


def _either(names: Sequence[str]) -> str:
    return reduce(lambda first, second: Message("text.or", first=first, second=second), names)


def layer_of(sources: Sources, name: str) -> Layer:
    """The layer that an input was given."""
    return StoredDataset(sources.datasets[name]).layer()


def new_summary(
    process: str, inputs: Inputs, sources: Sources, *warnings: Message
) -> dict[str, Any]:
    """What every summary says: what was run on what, and what its imports left out."""
    reports = {name: StoredDataset(pieces).report for name, pieces in sources.datasets.items()}
    summary = {
        "process": process,
        "version": __version__,
        **{name: {key: report[key] for key in _OF_A_DATASET} for name, report in reports.items()},
        **(
            {"jobs": {x: _of_a_job(job.summary) for x, job in sources.jobs.items()}}
            if sources.jobs
            else {}
        ),
        "settings": inputs.in_force(),
        "warnings": [],
        "coded_warnings": [],
    }
    warn(summary, *warnings, *_left_out(reports), *_inherited(sources))
    return summary


def _of_a_job(summary: dict[str, Any]) -> dict[str, Any]:
    """How it was made, without its counts."""
    made = ("process", "version", "jobs", "settings")
    return {
        key: x for key, x in summary.items() if key in made or (isinstance(x, dict) and "hash" in x)
    }


def _left_out(reports: dict[str, dict[str, Any]]) -> Iterator[Message]:
    for name, report in reports.items():
        if count := report["problems"]["error"]:
            if f"{name}_incomplete" in section("warning"):
                yield Message(f"warning.{name}_incomplete", count=count)
            else:
                yield Message("warning.input_incomplete", name=name, count=count)


def _inherited(sources: Sources) -> Iterator[Message]:
    """What is doubtful in a job is doubtful in all that builds on it."""
    for name, job in sources.jobs.items():
        for warning in job.summary.get("coded_warnings") or job.summary.get("warnings", ()):
            yield Message("text.field", name=name, causes=Message.of(warning))


def warn(summary: dict[str, Any], *said: Message) -> None:
    """Add warnings to a summary: in English, and as codes for other languages."""
    summary["warnings"] += map(str, said)
    summary["coded_warnings"] += [warning.data for warning in said]
