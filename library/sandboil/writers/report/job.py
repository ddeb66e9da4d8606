"""What a job's report shows. Every list in it has a limit, and the report says when it is met."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sandboil.analysis.fragility import monte_carlo
from sandboil.core.flags import FLAGS, FlagBit
from sandboil.core.messages import Message, section
from sandboil.ground.insitu.registry import KINDS
from sandboil.processes import PROCESSES
from sandboil.writers.export import Export
from sandboil.writers.legend import CLASSES, COLOURS
from sandboil.writers.report.map_figure import PAGE, SMALL
from sandboil.writers.report.maps import Maps
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.report.sections import sections_of
from sandboil.writers.report.wording import Wording
from sandboil.writers.settings import datasets_of, inputs_of

MOST_MAPS = 6
_MOST_ROWS = 44
_MOST_VALUES = 20
_MOST_LETTERS = 400
_SCORES = (
    *("boreholes", "rmse", "rmse_of_mean", "rmse_of_idw", "rmse_without_landforms"),
    *("same_class_share", "band_coverage"),
)


@dataclass(frozen=True)
class Tally:
    """A table of a summary's counts: for each scenario, its parts and their total."""

    name: str
    heads: list[str]
    rows: dict[int, tuple[list[int], int]]
    colours: Sequence[str] = ()


def overview(export: Export, scenarios: Scenarios, most_rows: int) -> dict[str, Any]:
    """The warnings and counts, with which a report opens and which a notebook shows."""
    wording, shown = Wording(export.language), scenarios.some(most_rows)
    rows = {number: scenarios.all[number] for number in shown}
    return {
        "warnings": [_warning(each, wording) for each in _warnings(export.outputs.summary)],
        "shown": shown,
        "tallies": {each.name: each for each in _tallies(rows, wording)} if rows else {},
    }


def contents(export: Export, scenarios: Scenarios) -> dict[str, Any]:
    """The values of the template `job.html`."""
    summary, selection, wording = export.outputs.summary, export.selection, Wording(export.language)
    found, leading = overview(export, scenarios, _MOST_ROWS), scenarios.leading
    maps, mapped = Maps(export, scenarios), scenarios.some(MOST_MAPS)
    return found | {
        "filtered": selection.bbox is not None or selection.borehole_id is not None,
        "page_map": maps.drawn(leading, maps.main, PAGE),
        "maps": [maps.drawn(leading, x, SMALL) for x in maps.further() if maps.differs(x)],
        "other_maps": [maps.drawn(x, maps.main, SMALL) for x in mapped if x != leading],
        "agreement": [
            each
            for each in summary.get("agreement", [])
            if {*each["scenarios"]} & {*found["shown"]}
        ],
        "scores": [
            name
            for name in _SCORES
            if any(
                scenarios.all[x].get("leave_site_out", {}).get(name) is not None
                for x in found["shown"]
            )
        ],
        "sections": sections_of(export, leading),
        "process": PROCESSES[summary["process"]],
        "settings": _settings(summary, scenarios, wording),
        "datasets": datasets_of(summary),
        "flags": _flags([scenarios.all[number] for number in scenarios.selected]),
    }


def derived_contents(export: Export, scenarios: Scenarios | None) -> dict[str, Any]:
    """The values of the template `derived_job.html`."""
    summary, wording = export.outputs.summary, Wording(export.language)
    return {
        "warnings": [_warning(warning, wording) for warning in _warnings(summary)],
        "sections": sections_of(export, scenarios.leading if scenarios else None),
        "process": PROCESSES[summary["process"]],
        "settings": [
            (x, _setting(x.rpartition(".")[2], value, wording))
            for x, value in inputs_of(summary).items()
        ],
        "datasets": datasets_of(summary),
    }


def _warnings(summary: Mapping[str, Any]) -> list[Message]:
    """Version 0.1.0 stored only English. Its warnings of flags are worded again from counts."""
    if "coded_warnings" in summary:
        return [Message.of(each) for each in summary["coded_warnings"]]
    reworded, total = {}, summary["dataset"]["boreholes"]
    for flag in section("flag_warning"):
        counts = {each["flags"].get(flag, 0) for each in summary["scenarios"]}
        code = "warning.flagged" if len(counts) == 1 else "warning.flagged_up_to"
        text = Message(f"flag_warning.{flag}")
        reworded[flag] = Message(code, flag=flag, count=max(counts), total=total, text=text)
    return [Message.of(reworded.get(text.split()[0], text)) for text in summary["warnings"]]


def _warning(warning: Message, wording: Wording) -> tuple[str, str]:
    """Its text, and how many boreholes it is about."""
    extent = {"warning.flagged": "extent", "warning.flagged_up_to": "extent_most"}.get(warning.code)
    if extent is None:
        return wording.prose(warning), ""
    text, count, total = (warning.values[name] for name in ("text", "count", "total"))
    return wording.prose(text), wording.say(extent, count, total)


def _tallies(rows: Mapping[int, Mapping[str, Any]], wording: Wording) -> list[Tally]:
    """Each borehole or cell stands in exactly one column, but for the thresholds reached."""
    first, found = next(iter(rows.values())), []
    classes = [wording.word("class", name).partition(" (")[0] for name in CLASSES]
    colours, skipped = [COLOURS[name] for name in (*CLASSES, "")], wording.word("class", "skipped")

    def add(name: str, keys: Sequence[str], heads: list[str], rest: list[str], total: str) -> None:
        if name in first:
            counts = {
                number: ([row[name][key] for key in keys] + [row[x] for x in rest], row[total])
                for number, row in rows.items()
            }
            found.append(Tally(name, heads, counts, colours if keys is CLASSES else ()))

    for name in ("pl_class", "pl_upper_class"):
        add(name, CLASSES, [*classes, skipped], ["skipped"], "boreholes")
    bare = (
        ["cells_landform_only"] if any(x.get("cells_landform_only") for x in rows.values()) else []
    )
    add("cells_by_class", CLASSES, classes + [wording.say(x) for x in bare], bare, "cells")
    reached = list(first.get("reaching", ()))
    add("reaching", reached, [*map(wording.name, reached), skipped], ["skipped"], "boreholes")
    if "rank" in first:
        rows = {x: {**y, "withheld": y["ok"] - sum(y["rank"].values())} for x, y in rows.items()}
        ranks = list(first["rank"])
        heads = [*ranks, wording.say("withheld"), skipped]
        add("rank", ranks, heads, ["withheld", "skipped"], "boreholes")
    return found


def _idle_settings(summary: Mapping[str, Any], scenarios: Scenarios) -> list[str]:
    """Those of datasets, of kinds of test and of draws that the job does not have."""
    absent = (kind for name, kind in KINDS.items() if name not in scenarios.study.sweep.test_types)
    unused = [each for kind in absent for each in kind.spreads]
    if not summary["settings"].get("draws"):
        unused += monte_carlo.SETTINGS
    reaches = [f"{name}_radius_m" for name in ("shake_map", "hazard_curve") if name not in summary]
    return reaches + [each.name for each in unused]


def _settings(
    summary: Mapping[str, Any], scenarios: Scenarios, wording: Wording
) -> list[tuple[str, str]]:
    """The inputs that one of the methods uses, and the reader's options."""
    inputs, first = summary["settings"], scenarios.all[0]
    used = scenarios.inputs(*scenarios.selected)
    shown = {x: value for x, value in inputs.items() if x in ("method", *used) or x not in first}
    if "motion" in used:
        shown = {"method": None, "motion": used["motion"]} | shown
    for name in _idle_settings(summary, scenarios):
        shown.pop(name, None)
    options = {name: x for name, x in summary["dataset"]["options"].items() if x is not None}
    found = [(name, _setting(name, value, wording)) for name, value in (shown | options).items()]
    for name in (x for x in used if x not in shown):  # each method has its own default
        own = {
            scenarios.method_title(x): scenarios.inputs(x).get(name)
            for x in scenarios.some(_MOST_ROWS)
        }
        values = (f"{x}: {wording.value(name, y)}" for x, y in own.items() if y is not None)
        found.append((name, "; ".join(values)))
    return found


def _setting(name: str, value: Any, wording: Wording) -> str:
    if isinstance(value, dict) and set(value) == {"start", "stop", "count"}:
        return wording.say(
            "range", *(wording.value(name, value[x]) for x in ("start", "stop", "count"))
        )
    values = value if isinstance(value, list) else [value]
    text = wording.listed(wording.value(name, each) for each in values[:_MOST_VALUES])
    if len(values) > _MOST_VALUES:
        return f"{text[:_MOST_LETTERS]} {wording.say('more', len(values))}"
    return text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]} …"


def _flags(scenarios: Sequence[Mapping[str, Any]]) -> list[tuple[FlagBit, int]]:
    most = {x: max((row["flags"].get(x.label, 0) for row in scenarios), default=0) for x in FLAGS}
    return sorted(((flag, n) for flag, n in most.items() if n), key=lambda pair: -pair[1])
