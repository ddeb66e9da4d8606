"""`screen`, `fragility`, `hazard-map` and `check`: commands that read borehole files."""

import json
import re
from pathlib import Path
from typing import Any

import click

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.process import Process
from sandboil.processes import PROCESSES
from sandboil.readers.options import ReadOptions
from sandboil.writers.csv import csv_pieces
from sandboil.writers.export import MOST_HEADING_LETTERS
from sandboil_cli import display, options, printing
from sandboil_cli.backend import (
    STANDARD_OUTPUT,
    Backend,
    RefusedFilesError,
    format_of,
    write_pieces,
)
from sandboil_cli.backends import backend_for, local_limits
from sandboil_cli.helping import HelpedCommand, HelpedOption
from sandboil_cli.language import asked_language, language
from sandboil_cli.reading import show_reading

_BAND = re.compile(r"band ?\d+", re.IGNORECASE)
# --districts and --outlines are inputs.
_TABLE_FLAGS = {"districts": "--district-totals", "outlines": "--outline-table"}


def _files() -> click.Parameter:
    return click.Argument(["files"], nargs=-1, required=True, type=options.EXISTING)


def _process_command(name: str, process: Process) -> click.Command:
    """The command for a process that works on boreholes."""
    tables = [
        HelpedOption(
            [_TABLE_FLAGS.get(table, f"--{table}"), f"to_{table}"],
            "output",
            Message("help.other_table", table=table),
            multiple=True,
            metavar="FILE",
        )
        for table in process.tables[1:]
    ]
    summary = options.output_option("--summary", type=click.Path(dir_okay=False, path_type=Path))
    return HelpedCommand(
        name,
        lambda: options.process_help(process, Message("help.analysis_usage")),
        params=[
            _files(),
            *options.input_options(process.signature),
            options.target_option(),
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
    process.size(checked, local_limits())
    if given.get("to_agreement") and len(checked.swept["method"]) < 2:
        raise InputError({"method": Message("cli.agreement_needs_two")})
    if given.get("to_districts") and "districts" not in checked:
        raise InputError({"districts": Message("cli.totals_need_districts")})
    _check_targets([target for _, target in targets], given["files"])
    names = ", ".join(path.resolve().name for path in given["files"])
    filters.setdefault("dataset_name", names[:MOST_HEADING_LETTERS])
    with backend_for(given["server"], given["api_key"]) as backend:
        inputs["dataset"] = backend.read(given["files"], _options_for("dataset", reading))
        for name in process.signature.datasets:
            if name != "dataset" and name in inputs:
                inputs[name] = backend.read([inputs[name]], _options_for(name, reading))
            if name in inputs:
                _warn_of_problems(backend, inputs[name])
        result, summary = backend.run(process.id, inputs, filters.get("title"))
        for table, target in targets:
            backend.write(result, table, target, filters)
    if given["summary"]:
        given["summary"].write_text(json.dumps(summary, indent=1, ensure_ascii=False), "utf-8")
    piped = any(target == STANDARD_OUTPUT for _, target in targets)
    printing.show_summary(display.console(stderr=piped), summary)


def _options_for(name: str, reading: dict[str, Any]) -> dict[str, Any]:
    """The reader options of one dataset. Entries of `columns` that name a band are a GeoTIFF's."""
    columns = reading.get("columns", {})
    bands = {key: column for key, column in columns.items() if _BAND.fullmatch(key)}
    if name == "dataset":
        return reading | {"columns": {x: columns[x] for x in columns if x not in bands} or None}
    shared = options.taken(dict(reading), ["crs", "encoding"])
    return shared | {"columns": bands} if bands and name == "shake_map" else shared


def _check_targets(targets: list[str], files: tuple[Path, ...]) -> None:
    taken = {path.resolve() for path in files}
    for target in targets:
        format_of(target)
        if (path := Path(target).resolve()) in taken:
            raise InputError({"output": Message("cli.target_taken", target=target)})
        taken.add(path)


def _warn_of_problems(backend: Backend, dataset: Any) -> None:
    out, problems = display.console(stderr=True), backend.problems(dataset, language())
    printing.show_problems(out, problems.filter(problems["severity"] != "info"), each=2)
    if unused := backend.report(dataset)["unused_columns"]:
        display.say(out, Message("cli.unused_columns", columns=unused))
    if len(problems):
        display.say(out, Message("cli.see_check"))


def _check(**given: Any) -> None:
    target = given["output"]
    if target:
        _check_targets([target], given["files"])
        if format_of(target) != "csv":
            raise InputError({"output": Message("cli.problems_as_csv")})
    out = display.console(stderr=target == STANDARD_OUTPUT)
    with backend_for(given["server"], given["api_key"]) as backend:
        try:
            dataset = backend.read(given["files"], options.taken(given, options.READER_OPTIONS))
        except RefusedFilesError as error:
            show_reading(out, error.report)
            raise
        report = backend.report(dataset)
        show_reading(out, report)
        printing.show_report(out, report)
        printing.show_problems(out, backend.problems(dataset, language()), given["examples"])
        display.say(out, Message("cli.problem_counts", **report["problems"]))
        if target:
            write_pieces(csv_pieces([backend.problems(dataset, asked_language() or "en")]), target)


screen = _process_command("screen", PROCESSES["screening"])
fragility = _process_command("fragility", PROCESSES["fragility"])
hazard_map = _process_command("hazard-map", PROCESSES["hazard-map"])
check = HelpedCommand(
    "check",
    Message("help.check"),
    params=[
        _files(),
        HelpedOption(["-o", "--output"], "output", Message("help.problems"), metavar="FILE"),
        options.output_option("--examples", type=click.IntRange(0), metavar="N", default=5),
        *options.reader_options(),
        *options.server_options(),
    ],
    callback=_check,
)
