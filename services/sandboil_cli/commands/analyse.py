"""`screen`, `fragility`, `hazard-map` and `check`: commands that read borehole files."""

import json
from pathlib import Path
from typing import Any

import click

from sandboil.core.errors import InputError
from sandboil.engine.process import Process
from sandboil.readers.options import ReadOptions
from sandboil.writers.csv import csv_pieces
from sandboil_cli import display, options
from sandboil_cli.backends import STANDARD_OUTPUT, Backend, backend_for, format_of, write_pieces
from sandboil_workers.settings import load_settings

_USAGE = (
    "FILES are files, zips or folders. VALUES is a value, a list with commas, or "
    "START:STOP:COUNT. Every combination is run."
)
_TABLE_FLAGS = {"districts": "--district-totals"}  # --districts is the input


def _files() -> click.Parameter:
    return click.Argument(["files"], nargs=-1, required=True, type=options.EXISTING)


def process_command(name: str, process: Process) -> click.Command:
    """The command for a process that works on boreholes."""
    tables = [
        click.Option(
            [_TABLE_FLAGS.get(table, f"--{table}"), f"to_{table}"],
            multiple=True,
            metavar="FILE",
            help=f"Write the table {table} here.",
        )
        for table in process.tables[1:]
    ]
    summary = click.Option(
        ["--summary"], type=click.Path(dir_okay=False, path_type=Path), help="Write it as JSON."
    )
    return click.Command(
        name,
        help=f"{process.title}.\n\n{process.description} {_USAGE}",
        params=[
            _files(),
            *options.input_options(process.signature),
            options.output_option(),
            *tables,
            summary,
            *options.download_options(),
            *options.reader_options(),
            *options.server_options(),
        ],
        callback=lambda **given: _analyse(process, given),
    )


def _analyse(process: Process, given: dict[str, Any]) -> None:
    reading, filters = options.taken(given, options.READER_OPTIONS), options.taken_filters(given)
    inputs = options.taken(given, process.signature.names)
    targets = [(process.tables[0], target) for target in given["output"]]
    targets += [(table, target) for table in process.tables[1:] for target in given[f"to_{table}"]]
    ReadOptions(**reading)
    checked = process.inputs(inputs)
    process.size(checked, load_settings().limits)
    if given.get("to_agreement") and len(checked.swept["method"]) < 2:
        raise InputError({"method": "--agreement needs two or more."})
    if given.get("to_districts") and "districts" not in checked:
        raise InputError({"districts": "Missing: --district-totals needs it."})
    _check_targets([target for _, target in targets], given["files"])
    with backend_for(given["server"], given["api_key"]) as backend:
        inputs["dataset"] = backend.read(given["files"], reading)
        for name in process.signature.datasets:
            if name != "dataset" and name in inputs:
                shared = options.taken(dict(reading), ["crs", "encoding"])
                inputs[name] = backend.read([inputs[name]], shared)
            if name in inputs:
                _warn_of_problems(backend, inputs[name])
        result, summary = backend.run(process.id, inputs)
        for table, target in targets:
            backend.write(result, table, target, filters)
    if given["summary"]:
        given["summary"].write_text(json.dumps(summary, indent=1, ensure_ascii=False), "utf-8")
    printing = any(target == STANDARD_OUTPUT for _, target in targets)
    display.show_summary(display.console(stderr=printing), summary)


def _check_targets(targets: list[str], files: tuple[Path, ...]) -> None:
    taken = {path.resolve() for path in files}
    for target in targets:
        format_of(target)
        if (path := Path(target).resolve()) in taken:
            raise InputError({"output": f"{target} is an input, or is named twice."})
        taken.add(path)


def _warn_of_problems(backend: Backend, dataset: Any) -> None:
    report, problems = backend.quality(dataset)
    out = display.console(stderr=True)
    display.show_problems(out, problems.filter(problems["severity"] != "info"), each=2)
    if report["unused_columns"]:
        display.say(out, f"Columns not used: {', '.join(report['unused_columns'])}")
    if len(problems):
        display.say(out, "`sandboil check` gives the whole quality report.")


def _check(**given: Any) -> None:
    target = given["output"]
    if target:
        _check_targets([target], given["files"])
        if format_of(target) != "csv":
            raise InputError({"output": "The problems are written as CSV."})
    with backend_for(given["server"], given["api_key"]) as backend:
        dataset = backend.read(given["files"], options.taken(given, options.READER_OPTIONS))
        report, problems = backend.quality(dataset)
    out = display.console(stderr=target == STANDARD_OUTPUT)
    display.show_report(out, report)
    display.show_problems(out, problems, given["examples"])
    counts = ", ".join(f"{count:,} {severity}" for severity, count in report["problems"].items())
    display.say(out, f"Problems: {counts}")
    if target:
        write_pieces(csv_pieces([problems]), target)


check = click.Command(
    "check",
    help="Report what files hold, what would be assumed, and what looks wrong.",
    params=[
        _files(),
        click.Option(["-o", "--output"], metavar="FILE", help="Write every problem as CSV."),
        click.Option(
            ["--examples"],
            type=click.IntRange(0),
            default=5,
            show_default=True,
            help="How many problems of each kind to print.",
        ),
        *options.reader_options(),
        *options.server_options(),
    ],
    callback=_check,
)
