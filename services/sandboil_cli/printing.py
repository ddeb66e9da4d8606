"""Datasets and summaries, as commands print them."""

from collections.abc import Callable
from typing import Any

import polars as pl
from rich.console import Console

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.insitu.registry import SOUNDINGS
from sandboil_cli.display import console, say, table
from sandboil_cli.language import said, word

Scenario = dict[str, Any]  # as a summary has it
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
        if names := report.get("layer", {}).get("attributes"):
            say(out, Message("cli.attributes", names=names))
        return
    counts = {name: report[name] for name in ("boreholes", "usable_boreholes", "tests", "samples")}
    say(out, Message("cli.read", **counts))
    if soundings := sum(report.get("test_types", {}).get(kind.name, 0) for kind in SOUNDINGS):
        say(out, Message("cli.soundings", count=soundings))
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


def show_expiry(out: Console, job: dict[str, Any]) -> None:
    """When a server will delete a job, if ever."""
    if job.get("expires"):
        say(out, Message("cli.expires", time=job["expires"][:19]))


def show_summary(out: Console, summary: dict[str, Any]) -> None:
    """Counts for each scenario, and how far the methods agree. Warnings go to standard error."""
    if "dataset" in summary and (scenarios := summary.get("scenarios", [])):
        counts = {name: summary["dataset"][name] for name in ("boreholes", "tests")}
        say(out, Message("cli.screened", scenarios=len(scenarios), **counts))
        _show_counts(out, scenarios[:_MOST_SCENARIOS], summary["settings"])
        if len(scenarios) > _MOST_SCENARIOS:
            say(out, Message("cli.first_scenarios", count=_MOST_SCENARIOS))
    for entry in summary.get("agreement", [])[:_MOST_AGREEMENTS]:
        counts = {name: entry[name] for name in ("scenarios", "same_class", "compared")}
        say(out, Message("cli.agreement", **counts))
    for warning in summary.get("coded_warnings") or summary.get("warnings", []):
        say(console(stderr=True), Message("cli.warning", text=warning))


def _show_counts(out: Console, scenarios: list[Scenario], settings: dict[str, Any]) -> None:
    """The first table says what each scenario is. The others give only its number."""

    def show(heading: Message | None, row_of: Callable[[Scenario], dict[str, Any]]) -> None:
        rows = [{"#": each["scenario"]} | row_of(each) for each in scenarios]
        if heading:
            say(out, "")
            say(out, heading)
        out.print(table(list(rows[0]), [list(row.values()) for row in rows]))

    first = scenarios[0]
    names = [
        name
        for name, value in settings.items()
        if name in first
        and (name in ("method", "pga_g", "region") or isinstance(value, list | dict))
    ]
    names = sorted(names, key=lambda name: (name != "method", name))
    if any(each.get("motion_in_force") for each in scenarios):
        names = [*(name for name in names if name != "motion"), "motion_in_force"]
    show(None, lambda each: {name: each[name] for name in names} | _classes(each))
    if any(each.get("motion_in_force") == "cw_1" for each in scenarios):
        say(out, Message("cli.cw_1", meaning=Message("choice.cw_1")))
    if "pl_upper_class" in first:
        show(Message("cli.upper_classes"), lambda each: each["pl_upper_class"])
    if "rank" in first:
        show(Message("cli.ranks"), _ranks)
    if "leave_site_out" in first:
        show(Message("cli.map_score", radius=first["leave_site_out"]["radius_m"]), _map_score)


def _classes(scenario: Scenario) -> dict[str, Any]:
    row: dict[str, Any] = scenario.get("pl_class", {}) | {"skipped": scenario["skipped"]}
    row |= {f"with_{name}": count for name, count in scenario.get("reaching", {}).items()}
    return row | {name: scenario[name] for name in ("max_pl", "cells") if name in scenario}


def _ranks(scenario: Scenario) -> dict[str, Any]:
    withheld = scenario["flags"].get(Flag.RANK_WITHHELD.label, 0)
    return {**scenario["rank"], "withheld": withheld, "skipped": scenario["skipped"]}


def _map_score(scenario: Scenario) -> dict[str, Any]:
    names = "boreholes", "rmse", "rmse_of_mean", "same_class_share", "band_coverage"
    return {name: scenario["leave_site_out"][name] for name in names}
