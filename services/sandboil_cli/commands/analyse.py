"""The commands that read files: one for each analysis, and `check`."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from sandboil.core.errors import InputError
from sandboil.core.inputs import LayerInput
from sandboil.core.messages import Message
from sandboil.engine.process import Process
from sandboil.processes import BY_COMMAND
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
_TABLE_FLAGS = {"districts": "--district-totals", "outlines": "--outline-table"}


def _files() -> click.Parameter:
    return click.Argument(["files"], nargs=-1, required=True, type=options.EXISTING)


def process_command(name: str) -> click.Command:
    """The command of an analysis. Its arguments are the files of the input `dataset`."""
    process = BY_COMMAND[name]
    takes_logs = "dataset" in process.signature.datasets
    tables = [
        HelpedOption(
            [_table_flag(table, process), f"to_{table}"],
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
        lambda: options.process_help(process, Message("help.analysis_usage") if takes_logs else ""),
        params=[
            *[_files()] * takes_logs,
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


def _table_flag(table: str, process: Process) -> str:
    """`--table`, unless that is the option of an input."""
    if table not in process.signature.names:
        return options.flag_of(table)
    return _TABLE_FLAGS.get(table) or options.flag_of(f"{table}_table")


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
    if not given["server"] and (jobs := [x for x in process.signature.jobs if x in inputs]):
        raise InputError(dict.fromkeys(jobs, Message("cli.job_needs_server")))
    files = {name: (inputs[name],) for name in process.signature.datasets if name in inputs}
    if logs := given.get("files", ()):
        files = {"dataset": logs} | files
        names = ", ".join(path.resolve().name for path in logs)
        filters.setdefault("dataset_name", names[:MOST_HEADING_LETTERS])
    _check_targets(
        [target for _, target in targets], [x for paths in files.values() for x in paths]
    )
    with backend_for(given["server"], given["api_key"]) as backend:
        for name, paths in files.items():
            inputs[name] = backend.read(paths, _options_for(name, process, reading, files))
            _warn_of_problems(backend, inputs[name], reading.get("columns", {}))
        result, summary = backend.run(process.id, inputs, filters.get("title"))
        for table, target in targets:
            backend.write(result, table, target, filters)
    if given["summary"]:
        given["summary"].write_text(json.dumps(summary, indent=1, ensure_ascii=False), "utf-8")
    piped = any(target == STANDARD_OUTPUT for _, target in targets)
    printing.show_summary(display.console(stderr=piped), summary)


def _options_for(
    name: str, process: Process, reading: dict[str, Any], files: Mapping[str, Sequence[Path]]
) -> dict[str, Any]:
    """The reader options of one dataset. An entry of `columns` is for the logs, unless it names a
    layer's file, as `zones.csv!Amax` does, or a band."""
    layers = {x: y for x, y in process.signature.datasets.items() if isinstance(y, LayerInput)}

    def readers_of(key: str, target: str) -> list[str]:
        if _BAND.fullmatch(key):
            attribute = target.partition(":")[0].strip()
            return [x for x in layers if attribute in layers[x].attributes] or ["shake_map"]
        return [x for x in layers if any(key.startswith(f"{y.name}!") for y in files.get(x, ()))]

    columns = reading.get("columns", {}).items()
    if name not in layers:
        return reading | {"columns": {x: y for x, y in columns if not readers_of(x, y)} or None}
    own = {x: y for x, y in columns if name in readers_of(x, y)}
    return options.taken(dict(reading), ["crs", "encoding"]) | ({"columns": own} if own else {})


def _check_targets(targets: list[str], files: Sequence[Path]) -> None:
    taken = {path.resolve() for path in files}
    for target in targets:
        format_of(target)
        if (path := Path(target).resolve()) in taken:
            raise InputError({"output": Message("cli.target_taken", target=target)})
        taken.add(path)


def _warn_of_problems(backend: Backend, dataset: Any, columns: Mapping[str, str]) -> None:
    out, problems = display.console(stderr=True), backend.problems(dataset, language())
    printing.show_problems(out, problems.filter(problems["severity"] != "info"), each=2)
    report = backend.report(dataset)
    if unused := report["unused_columns"]:
        display.say(out, Message("cli.unused_columns", columns=unused))
    for table in report.get("reading", ()) if report["kind"] != "boreholes" else ():
        for key in (x["header"] for x in table["headers"] if x["column"] or x.get("attribute")):
            if columns.get(key) == "ignore":
                file = re.split(r"[/\[]", table["file"])[0]
                display.say(out, Message("cli.ignore_in_layer", key=key, file=file))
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
