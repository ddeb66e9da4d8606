"""The inputs of the processes, the methods, and the options of the readers."""

from collections.abc import Iterable
from dataclasses import fields

from manual.markdown import names, number, paragraphs, table
from manual.meanings import check_same, meanings
from sandboil.core.inputs import JobInput, LayerInput, LogsInput
from sandboil.core.parameters import Parameter
from sandboil.engine.process import Process
from sandboil.models.registry import METHODS
from sandboil.processes import PROCESSES
from sandboil.readers.options import ReadOptions

ANALYSES = [each for each in PROCESSES.values() if each.signature.sources]
_HEADS = ("Input", "Meaning", "Possible values", "Default")


def titled(parameter: Parameter) -> str:
    """What a quantity is, with its unit."""
    return f"{parameter.title} ({parameter.unit})" if parameter.unit else parameter.title


def possible(parameter: Parameter) -> str:
    """Its choices, or its bounds."""
    low, high = parameter.minimum, parameter.maximum
    if parameter.choices:
        return names(parameter.choices)
    if low is None or high is None:
        return parameter.rule
    return f"{'Above ' * parameter.above}{number(low)} to {number(high)}"


def scenario_inputs() -> str:
    """The inputs that a job sweeps, in the order that numbers its scenarios."""
    swept, thresholds = (PROCESSES[name].signature.swept for name in ("screening", "fragility"))
    unused = names(each.name for each in swept if each not in thresholds)
    return paragraphs(
        table(_HEADS, _linked(map(_row, swept))), f"`fragility` does not take {unused}."
    )


def other_inputs() -> str:
    """The inputs that take one value, under the analyses that take them."""
    users: dict[tuple[str, ...], list[str]] = {}
    for process in ANALYSES:
        for row in _single_rows(process):
            users.setdefault(row, []).append(process.id)
    groups: dict[str, list[tuple[str, ...]]] = {}
    for row, ids in users.items():
        groups.setdefault(names(ids), []).append(row)
    return paragraphs(
        *(f"### For {ids}\n\n{table(_HEADS, _linked(rows))}" for ids, rows in groups.items())
    )


def methods() -> str:
    """Each method, with the tests that it takes and the inputs that only some methods use."""
    rows = (
        (
            names([each.name]),
            each.title,
            ", ".join(procedure.test_type.upper() for procedure in each.procedures),
            names(x.name for x in each.inputs),
        )
        for each in METHODS.values()
    )
    return table(("Method", "Source", "Tests", "Also uses"), rows)


def reader_options() -> str:
    """The options of an import."""
    rows = (
        (
            names([each.name]),
            each.metadata["description"].removesuffix("."),
            names(each.metadata["choices"]),
            names([each.default]) if each.default else "",
        )
        for each in fields(ReadOptions)
    )
    return table(("Option", "Meaning", "Choices", "Default"), _linked(rows))


def calculators() -> str:
    """The inputs and the result columns of each paper's calculator."""
    parts = []
    for process in (each for each in PROCESSES.values() if each not in ANALYSES):
        inputs = [*map(_row, process.signature.swept), *_single_rows(process)]
        outputs = [(names([each.name]), titled(each)) for each in process.outputs]
        parts += [f"## `{process.id}`", process.description, table(_HEADS, inputs)]
        parts.append(table(("Result", "Meaning"), outputs))
    return paragraphs(*parts)


def _row(parameter: Parameter) -> tuple[str, ...]:
    default = parameter.default
    if isinstance(default, str | bool):
        shown = names([default])
    else:
        shown = "Required" * parameter.required if default is None else number(default)
    return names([parameter.name]), titled(parameter), possible(parameter), shown


def _single_rows(process: Process) -> list[tuple[str, ...]]:
    signature = process.signature
    return [
        *((names([name]), x.title, _takes(x), "") for name, x in signature.sources.items()),
        *map(_row, signature.single),
        *(
            (names([x.name]), x.title, f"Rows of {names(y.name for y in x.columns)}", "")
            for x in signature.tables
        ),
    ]


def _takes(source: LogsInput | LayerInput | JobInput) -> str:
    if isinstance(source, LogsInput):
        return "A dataset of logs"
    if isinstance(source, JobInput):
        return f"A job of {names(source.processes)}"
    having = " or ".join(names([name]) for name in source.attributes)
    return f"A layer: {', '.join(source.geometries)}" + (having and f"; with {having}")


def _linked(rows: Iterable[tuple[str, ...]]) -> Iterable[tuple[str, ...]]:
    """The rows, each with its note if it has one."""
    notes = meanings("inputs")
    declared = {name for each in ANALYSES for name in each.signature.names}
    check_same("inputs", notes, notes.keys() & (declared | {x.name for x in fields(ReadOptions)}))
    for name, meaning, *rest in rows:
        note = notes.get(name.strip("`"))
        yield name, f"{meaning}. {note}" if note else meaning, *rest
