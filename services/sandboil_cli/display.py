"""What commands print. A user's text is never taken for markup, nor for terminal codes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import polars as pl
from rich import box, progress
from rich.console import Console
from rich.table import Table

from sandboil.core.flags import Flag
from sandboil.engine.stages import Progress

_MOST_SCENARIOS = 30
_PIPE_WIDTH = 140
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def console(stderr: bool = False) -> Console:
    """Standard output, or standard error."""
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = _PIPE_WIDTH
    return made


def plain(value: Any) -> str:
    """A value as text that is safe to print."""
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return "" if value is None else _CONTROL.sub("\ufffd", str(value))


def say(out: Console, text: str) -> None:
    """Print a line, unwrapped."""
    out.print(plain(text), soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """A plain table, with numbers to the right."""
    listed = list(rows)
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for number, header in enumerate(headers):
        numeric = any(type(row[number]) in (int, float) for row in listed)
        made.add_column(header, justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        made.add_row(*map(plain, row))
    return made


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal."""
    out = console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=out, transient=True, disable=not out.is_terminal
    ) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda done, doing: bar.update(task, completed=done, description=plain(doing)[:40])


def show_problems(out: Console, problems: pl.DataFrame, each: int) -> None:
    """So many examples of each kind of problem, the gravest first."""
    for severity in ("error", "warning", "info"):
        groups = problems.filter(severity=severity).group_by("code", maintain_order=True)
        for (code,), rows in groups:
            say(out, f"{severity}: {code} ({len(rows):,})")
            for row in rows.head(each).iter_rows(named=True):
                borehole = (
                    row["borehole_id"] not in (row["file"] or "") if row["borehole_id"] else False
                )
                place: list[Any] = [
                    row["file"],
                    row["row"] and f"row {row['row']}",
                    borehole and f"borehole {row['borehole_id']}",
                    row["column"],
                    row["value"] and repr(row["value"]),
                ]
                say(out, f"  {', '.join(filter(None, place))}: {row['cause']}")


def show_report(out: Console, report: dict[str, Any]) -> None:
    """What a dataset holds, and how much of it is assumed."""
    formats = ", ".join(f"{count:,} {name}" for name, count in report["formats"].items())
    say(out, f"Files: {formats}")
    if report["kind"] != "boreholes":
        say(out, f"{report['kind'].replace('_', ' ').capitalize()}: {report['areas']:,} features")
        return
    counts = "{boreholes:,} boreholes ({usable_boreholes:,} usable), {tests:,} tests".format(
        **report
    )
    say(out, f"Read: {counts}, {report['samples']:,} laboratory samples")
    if report["bbox"]:
        say(out, "Extent: lon {0:.4f} to {2:.4f}, lat {1:.4f} to {3:.4f}".format(*report["bbox"]))
    if report["unused_columns"]:
        say(out, f"Columns not used: {', '.join(report['unused_columns'])}")
    if names := report["unknown_soil_names"]:
        say(out, f"Soil names not recognised: {', '.join(f'{x} ({n})' for x, n in names.items())}")
    flags = [
        (name, count, report["slice_flags"].get(name), Flag[name.upper()].meaning)
        for name, count in report["borehole_flags"].items()
    ]
    if flags:
        out.print(table(["flag", "boreholes", "slices", "meaning"], flags))


def show_summary(out: Console, summary: dict[str, Any]) -> None:
    """A line for each scenario, and how far the methods agree. Warnings go to standard error."""
    scenarios = summary.get("scenarios", [])
    if scenarios:
        dataset = summary["dataset"]
        counts = f"{dataset['boreholes']:,} boreholes, {dataset['tests']:,} tests"
        say(out, f"{counts}, {len(scenarios):,} scenario(s)")
        rows = [_scenario_row(each, summary["settings"]) for each in scenarios[:_MOST_SCENARIOS]]
        out.print(table(list(rows[0]), [list(row.values()) for row in rows]))
        if len(scenarios) > _MOST_SCENARIOS:
            say(out, f"The first {_MOST_SCENARIOS} are shown. --summary writes them all.")
    for entry in summary.get("agreement", [])[:3]:
        numbers = ", ".join(map(str, entry["scenarios"]))
        say(
            out,
            f"Scenarios {numbers}: the methods give the same class at {entry['same_class']:,} "
            f"of {entry['compared']:,} boreholes.",
        )
    for warning in summary.get("warnings", []):
        say(console(stderr=True), f"Warning: {warning}")


def _scenario_row(scenario: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    shown = [
        name
        for name, value in settings.items()
        if name in scenario and (name in ("method", "pga_g") or isinstance(value, list | dict))
    ]
    row = {"#": scenario["scenario"]} | {name: scenario[name] for name in shown}
    row |= {name.replace("_", " "): count for name, count in scenario.get("pl_class", {}).items()}
    row |= {"skipped": scenario["skipped"]}
    row |= {f"with {name}": count for name, count in scenario.get("reaching", {}).items()}
    if "max_pl" in scenario:
        row["max PL"] = scenario["max_pl"]
    if "cells" in scenario:
        row |= {"cells": scenario["cells"], "leave-one-out MAE": scenario["leave_one_out"]["mae"]}
    return row
