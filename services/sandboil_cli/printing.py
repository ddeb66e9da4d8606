"""Datasets and summaries, as commands print them."""

from typing import Any

import polars as pl
from rich.console import Console

from sandboil.core.messages import Message
from sandboil_cli.display import console, say, table
from sandboil_cli.language import said, word

_MOST_SCENARIOS = 30
_MOST_AGREEMENTS = 3


def show_problems(out: Console, problems: pl.DataFrame, each: int) -> None:
    """So many examples of each kind of problem, the gravest first."""
    for severity in ("error", "warning", "info"):
        groups = problems.filter(severity=severity).group_by("code", maintain_order=True)
        for (code,), rows in groups:
            names = word("severity", severity, severity), word("problem", str(code), str(code))
            say(out, "{}: {} ({:,})".format(*names, len(rows)))
            for row in rows.head(each).iter_rows(named=True):
                say(out, Message("cli.problem", place=_place(row), cause=row["cause"]))


def _place(problem: dict[str, Any]) -> list[str]:
    file, row, borehole = problem["file"], problem["row"], problem["borehole_id"]
    parts = [
        file,
        row and Message("cli.row", row=row),
        borehole and borehole not in (file or "") and Message("cli.borehole", id=borehole),
        problem["column"],
        problem["value"] and repr(problem["value"]),
    ]
    return [part for part in parts if part]


def show_report(out: Console, report: dict[str, Any]) -> None:
    """What a dataset holds, and how much of it is assumed."""
    formats = [f"{count:,} {name}" for name, count in report["formats"].items()]
    say(out, Message("cli.files", formats=formats))
    if report["kind"] != "boreholes":
        kind = said(Message(f"kind.{report['kind']}")).capitalize()
        say(out, Message("cli.features", kind=kind, count=report["areas"]))
        return
    counts = {name: report[name] for name in ("boreholes", "usable_boreholes", "tests", "samples")}
    say(out, Message("cli.read", **counts))
    if report["bbox"]:
        west, south, east, north = (f"{degrees:.4f}" for degrees in report["bbox"])
        say(out, Message("cli.extent", west=west, south=south, east=east, north=north))
    if report["unused_columns"]:
        say(out, Message("cli.unused_columns", columns=report["unused_columns"]))
    if names := report["unknown_soil_names"]:
        say(out, Message("cli.unknown_soils", names=[f"{x} ({n})" for x, n in names.items()]))
    flags = [
        (name, count, report["slice_flags"].get(name), Message(f"flag.{name}"))
        for name, count in report["borehole_flags"].items()
    ]
    if flags:
        out.print(table(["flag", "boreholes", "slices", "meaning"], flags))


def show_summary(out: Console, summary: dict[str, Any]) -> None:
    """A line for each scenario, and how far the methods agree. Warnings go to standard error."""
    if scenarios := summary.get("scenarios", []):
        counts = {name: summary["dataset"][name] for name in ("boreholes", "tests")}
        say(out, Message("cli.screened", scenarios=len(scenarios), **counts))
        rows = [_scenario_row(each, summary["settings"]) for each in scenarios[:_MOST_SCENARIOS]]
        out.print(table(list(rows[0]), [list(row.values()) for row in rows]))
        if len(scenarios) > _MOST_SCENARIOS:
            say(out, Message("cli.first_scenarios", count=_MOST_SCENARIOS))
    for entry in summary.get("agreement", [])[:_MOST_AGREEMENTS]:
        counts = {name: entry[name] for name in ("scenarios", "same_class", "compared")}
        say(out, Message("cli.agreement", **counts))
    for warning in summary.get("coded_warnings") or summary.get("warnings", []):
        say(console(stderr=True), Message("cli.warning", text=warning))


def _scenario_row(scenario: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    shown = [
        name
        for name, value in settings.items()
        if name in scenario and (name in ("method", "pga_g") or isinstance(value, list | dict))
    ]
    row = {"#": scenario["scenario"]} | {name: scenario[name] for name in shown}
    row |= scenario.get("pl_class", {}) | {"skipped": scenario["skipped"]}
    row |= {f"with_{name}": count for name, count in scenario.get("reaching", {}).items()}
    if "max_pl" in scenario:
        row["max_pl"] = scenario["max_pl"]
    if "cells" in scenario:
        row |= {"cells": scenario["cells"], "leave_one_out": scenario["leave_one_out"]["mae"]}
    return row
