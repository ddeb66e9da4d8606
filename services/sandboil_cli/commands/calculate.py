"""`calc` and `methods`."""

import io
from typing import Any

import click
import polars as pl

from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.engine.process import Process
from sandboil.models.registry import METHODS
from sandboil.processes import PROCESSES
from sandboil_cli import display, options
from sandboil_cli.backend import STANDARD_OUTPUT, format_of
from sandboil_cli.backends import backend_for
from sandboil_cli.helping import HelpedCommand, HelpedGroup
from sandboil_cli.language import word

_CALCULATORS = {name: each for name, each in PROCESSES.items() if not each.signature.sources}
_MOST_SHOWN = 200

calc = HelpedGroup("calc", Message("help.calc"))


def _calculate(process: Process, given: dict[str, Any]) -> None:
    inputs, targets = options.taken(given, process.signature.names), given["output"]
    for target in targets:
        format_of(target)
    process.inputs(inputs)
    out = display.console()
    with backend_for(given["server"], given["api_key"]) as backend:
        result, summary = backend.run(process.id, inputs)
        if targets or not out.is_terminal or summary["rows"] > _MOST_SHOWN:
            for target in targets or [STANDARD_OUTPUT]:
                backend.write(result, "rows", target, {})
            return
        rows = pl.read_parquet(io.BytesIO(b"".join(backend.pieces(result, "rows", "parquet", {}))))
    rows = rows.select(column for column in rows if column.count())
    if len(rows) == 1:
        out.print(display.table(["name", "value"], zip(rows.columns, rows.row(0), strict=True)))
    else:
        out.print(display.table(rows.columns, rows.rows()))


def _add_calculator(process: Process) -> None:
    calc.add_command(
        HelpedCommand(
            process.id,
            lambda: options.process_help(process, Message("help.calculator_usage")),
            params=[
                *options.input_options(process.signature),
                options.target_option(),
                *options.server_options(),
            ],
            callback=lambda **given: _calculate(process, given),
        )
    )


for _process in _CALCULATORS.values():
    _add_calculator(_process)


def _quantities(title: str, parameters: tuple[Parameter, ...], rules: bool) -> None:
    rows = [
        (each.name, each.unit, word("name", each.name, each.title), *[each.rule] * rules)
        for each in parameters
    ]
    display.console().print(display.table([title, "unit", "meaning", *["possible"] * rules], rows))


@click.command(cls=HelpedCommand, text=Message("help.methods"))
@click.argument("name", required=False, type=click.Choice([*METHODS, *PROCESSES]), metavar="[NAME]")
def methods(name: str | None) -> None:
    """The list, or one of its entries in full."""
    out = display.console()
    for key, item in (
        METHODS | _CALCULATORS if name is None else {name: (METHODS | PROCESSES)[name]}
    ).items():
        title = word("process" if isinstance(item, Process) else "method", key, item.title)
        display.say(out, f"{key}: {title}")
        for limit in item.ranges:
            display.say(out, Message("cli.range", range=str(limit), flag=limit.flag.label))
        if isinstance(item, Process) and name is None:
            inputs = [f"{x.name} ({x.unit})" if x.unit else x.name for x in item.signature.swept]
            display.say(out, Message("cli.inputs", inputs=inputs))
        if item.citation:
            display.say(out, f"  {item.citation}")
    if name in METHODS:
        _quantities("intermediate", METHODS[name].intermediates, rules=False)
    elif name:
        process = PROCESSES[name]
        _quantities("input", process.signature.swept + process.signature.single, rules=True)
        if process.outputs:
            _quantities("output", process.outputs, rules=False)
