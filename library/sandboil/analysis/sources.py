"""The datasets and jobs that an analysis takes: checked against its declaration, and described."""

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
_PLAIN_LAYERS = ("layer", "districts")  # the kinds that no attribute decides
_MOST_LISTED = 30


def check_sources(signature: Signature, sources: Sources) -> None:
    """Refuse each dataset or job that is not what its input declares."""
    errors = {}
    for name, pieces in sources.datasets.items():
        if cause := _unsuited(name, signature.datasets[name], StoredDataset(pieces)):
            errors[name] = cause
    for name, job in sources.jobs.items():
        if (process := job.summary["process"]) not in (wanted := signature.jobs[name].processes):
            errors[name] = Message("input.wrong_process", found=process, wanted=_either(wanted))
    if errors:
        raise InputError(errors)


def _unsuited(name: str, wanted: LogsInput | LayerInput, dataset: StoredDataset) -> Message | None:
    contents, kind = layer_contents(dataset.report), dataset.report["kind"]
    if isinstance(wanted, LogsInput):
        return _with_advice(_wrong_kind(kind, "boreholes"), dataset) if contents else None
    if contents is None:
        return _wrong_kind(kind, name if name in section("kind") else "layer")
    if _lacks(wanted, contents["attributes"]):
        if kind not in _PLAIN_LAYERS and name in section("kind"):
            return _wrong_kind(kind, name)
        cause = Message(
            f"input.{name if f'{name}_attribute' in section('input') else 'layer'}_attribute",
            wanted=_either(wanted.attributes),
            found=contents["attributes"][:_MOST_LISTED] or Message("header.none"),
            name=wanted.attributes[0],
        )
        return _with_advice(cause, dataset)
    if not {*wanted.geometries} & {*contents["geometries"]}:
        return Message(
            "input.layer_geometry",
            found=[Message(f"kind.{geometry}") for geometry in contents["geometries"]],
            wanted=_geometries(wanted),
        )
    return None


def _wrong_kind(found: str, wanted: str) -> Message:
    return Message(
        "input.wrong_kind", found=Message(f"kind.{found}"), wanted=Message(f"kind.{wanted}")
    )


def _lacks(wanted: LayerInput, attributes: Sequence[str]) -> bool:
    return bool(wanted.attributes) and {*wanted.attributes}.isdisjoint(attributes)


def _with_advice(cause: Message, dataset: StoredDataset) -> Message:
    """A file that is a mere layer for want of a header or a unit says how to give it."""
    if dataset.report["kind"] != "layer":
        return cause
    advice = pl.concat(dataset.problems()).filter(pl.col("code").is_in(_ADVISING))["message"]
    return Message.sentences(cause, *map(Message.stored, advice.head(1)))


def _either(names: Sequence[str]) -> str:
    return reduce(lambda first, second: Message("text.or", first=first, second=second), names)


def layer_of(name: str, inputs: Inputs, sources: Sources) -> Layer:
    """The layer that an input was given, without the geometries that it does not take."""
    wanted = inputs.signature.datasets[name]
    layer = StoredDataset(sources.datasets[name]).layer()
    return layer.only(wanted.geometries) if isinstance(wanted, LayerInput) else layer


def new_summary(
    process: str, inputs: Inputs, sources: Sources, *warnings: Message
) -> dict[str, Any]:
    """What every summary says: what was run on what, and what its imports left out."""
    datasets = {name: StoredDataset(pieces) for name, pieces in sources.datasets.items()}
    summary = {
        "process": process,
        "version": __version__,
        **{name: {key: x.report[key] for key in _OF_A_DATASET} for name, x in datasets.items()},
        **(
            {"jobs": {x: _of_a_job(job.summary) for x, job in sources.jobs.items()}}
            if sources.jobs
            else {}
        ),
        "settings": inputs.in_force(),
        "warnings": [],
        "coded_warnings": [],
    }
    warn(summary, *warnings)
    for name, dataset in datasets.items():
        warn(summary, *_left_out(name, inputs.signature.datasets[name], dataset))
    warn(summary, *_inherited(sources))
    return summary


def _of_a_job(summary: dict[str, Any]) -> dict[str, Any]:
    """How it was made, without its counts."""
    made = ("process", "version", "jobs", "settings")
    return {
        key: x for key, x in summary.items() if key in made or (isinstance(x, dict) and "hash" in x)
    }


def _left_out(
    name: str, wanted: LogsInput | LayerInput, dataset: StoredDataset
) -> Iterator[Message]:
    """What an import dropped, and what a layer has that does not suit its input: as where the PGA
    of one of its files has an unknown header."""
    unsuited = isinstance(wanted, LayerInput) and _unsuited_part(name, wanted, dataset)
    if count := dataset.report["problems"]["error"] + (unsuited.values["count"] if unsuited else 0):
        if f"{name}_incomplete" in section("warning"):
            yield Message(f"warning.{name}_incomplete", count=count)
        else:
            yield Message("warning.input_incomplete", name=name, count=count)
    if unsuited:
        yield unsuited


def _unsuited_part(name: str, wanted: LayerInput, dataset: StoredDataset) -> Message | None:
    count = sum(
        count
        for geometry, attributes, count in dataset.portions
        if geometry not in wanted.geometries or _lacks(wanted, attributes)
    )
    needs = _geometries(wanted)
    if wanted.attributes:
        needs = Message("text.having", what=needs, name=_either(wanted.attributes))
    return Message("warning.unsuited", name=name, count=count, needs=needs) if count else None


def _geometries(wanted: LayerInput) -> str:
    return _either([Message(f"kind.{geometry}") for geometry in wanted.geometries])


def _inherited(sources: Sources) -> Iterator[Message]:
    """What is doubtful in a job is doubtful in all that builds on it."""
    for name, job in sources.jobs.items():
        for warning in job.summary.get("coded_warnings") or job.summary.get("warnings", ()):
            yield Message("text.field", name=name, causes=Message.of(warning))


def warn(summary: dict[str, Any], *said: Message) -> None:
    """Add warnings to a summary: in English, and as codes for other languages."""
    summary["warnings"] += map(str, said)
    summary["coded_warnings"] += [warning.data for warning in said]
