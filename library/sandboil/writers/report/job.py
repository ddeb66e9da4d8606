"""What a job's report shows. Every list in it has a limit, and the report says when it is met."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from sandboil.core.flags import FLAGS, Flag, FlagBit
from sandboil.core.messages import Message, section
from sandboil.processes import PROCESSES
from sandboil.writers.export import Export
from sandboil.writers.report.map_figure import map_figure
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.report.wording import Wording
from sandboil.writers.style import COLOURS

MOST_MAPS = 6
_MOST_ROWS = 44
_MOST_LISTED = 15
_MOST_VALUES = 20
_MOST_LETTERS = 400
_THRESHOLD = "pga_pl5_g"
_THRESHOLD_STEPS_G = {"low": 0.4, "high": 0.25, "very_high": 0.15}
# In the order of drawing. Unknown ground is drawn over safe ground, which must not hide it.
_LEVELS = ("skipped", "very_low", "undetermined", "low", "high", "very_high")
_LISTED = (
    *("pl", "pl_upper", "min_fl", "settlement_m", "rank"),
    *("pga_first_g", _THRESHOLD, "pga_pl15_g", "p_pl_over_15"),
)


def contents(export: Export, wording: Wording) -> dict[str, Any]:
    """The values of the template `job.html`."""
    summary, selection = export.outputs.summary, export.selection
    scenarios = Scenarios(summary, wording)
    numbers = selection.scenarios(len(scenarios.all))
    shown, mapped = scenarios.some(numbers, _MOST_ROWS), scenarios.some(numbers, MOST_MAPS)
    classed = "pl_class" in scenarios.all[0]
    return {
        "summary": summary,
        "scenarios": scenarios,
        "warnings": [_warning(each, wording) for each in _warnings(summary)],
        "selected": len(numbers),
        "shown": shown,
        "filtered": selection.bbox is not None or selection.borehole_id is not None,
        "maps": [_map(export, number, classed) for number in mapped],
        "colours": [COLOURS.get(level, COLOURS[""]) for level in _LEVELS],
        "legend": _legend(wording, classed),
        "mapped": "pl_class" if classed else _THRESHOLD,
        "agreement": [x for x in summary.get("agreement", []) if set(x["scenarios"]) & set(shown)],
        "worst": _worst(export, mapped[-1], classed),
        "districts": _districts(export, mapped[-1]),
        "settings": _settings(summary, wording),
        "flags": _flags([scenarios.all[number] for number in numbers]),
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
        return warning.in_language(wording.language), ""
    text, count, total = (warning.values[name] for name in ("text", "count", "total"))
    return text.in_language(wording.language), wording.say(extent, count, total)


def _level(classed: bool) -> pl.Expr:
    name = pl.col("pl_class")
    if not classed:
        threshold = pl.col(_THRESHOLD)
        unknown = threshold.is_null() & pl.col("flags").str.contains(Flag.UNTESTED.label)
        name = pl.when(unknown).then(pl.lit("undetermined")).otherwise(pl.lit("very_low"))
        for level, limit_g in _THRESHOLD_STEPS_G.items():
            name = pl.when(threshold <= limit_g).then(pl.lit(level)).otherwise(name)
        name = pl.when(pl.col("status") == "ok").then(name)
    return name.fill_null("skipped").replace_strict(_LEVELS, range(len(_LEVELS)))


def _legend(wording: Wording, classed: bool) -> list[tuple[str, str]]:
    order = ("very_high", "high", "low", "very_low", "undetermined", "skipped")
    labels = {level: wording.word("class", level) for level in order}
    if not classed:
        labels |= {level: f"≤ {limit_g} g" for level, limit_g in _THRESHOLD_STEPS_G.items()}
        never = wording.word("class", "not_reached")
        labels["very_low"] = f"> {_THRESHOLD_STEPS_G['low']} g / {never}"
    return [(COLOURS.get(level, COLOURS[""]), label) for level, label in labels.items()]


def _map(export: Export, number: int, classed: bool) -> dict[str, Any]:
    grid, total, frames = export.table.grid, 0, []
    for frame in export.table.frames(replace(export.selection, scenario=[number])):
        total += len(frame)
        if grid is None:
            frame = frame.filter(~pl.col("flags").str.contains(Flag.POSITION_DOUBTFUL.label))
        kept = ("lon", "lat", "column", "row") if grid else ("lon", "lat")
        frames.append(frame.select(*kept, level=_level(classed)).drop_nulls())
    places = pl.concat(frames)
    drawn = map_figure(places, grid) if len(places) else None
    return {"scenario": number, "figure": drawn, "unplaced": total - len(places)}


def _worst(export: Export, number: int, classed: bool) -> dict[str, Any]:
    table, key = export.outputs.table("boreholes"), pl.col("pl") if classed else -pl.col(_THRESHOLD)

    def top(frame: pl.DataFrame) -> pl.DataFrame:
        known = frame.filter(pl.col("pl") > 0 if classed else key.is_not_null())
        return known.sort(key, descending=True, maintain_order=True).head(_MOST_LISTED)

    rows = top(pl.concat(map(top, table.frames(replace(export.selection, scenario=[number])))))
    columns = [x for x in _LISTED if x in rows.columns and rows[x].is_not_null().any()]
    return {"scenario": number, "columns": columns, "rows": rows.to_dicts()}


def _districts(export: Export, number: int) -> dict[str, Any] | None:
    if "districts" not in export.outputs.tables:
        return None
    selection = replace(export.selection, scenario=[number], borehole_id=None)
    frames = export.outputs.table("districts").frames(selection)
    rows = pl.concat(x.select("district", "boreholes", "pl_mean", "pl_max") for x in frames)
    rows = rows.sort("pl_max", descending=True, nulls_last=True, maintain_order=True)
    return {"count": len(rows), "rows": rows.head(_MOST_ROWS).rows()}


def _settings(summary: Mapping[str, Any], wording: Wording) -> list[tuple[str, str, str]]:
    signature = PROCESSES[summary["process"]].signature
    titles = {each.name: each.title for each in signature.swept + signature.single}
    options = {name: x for name, x in summary["dataset"]["options"].items() if x is not None}
    return [
        (wording.title(name, titles.get(name)), name, _setting(value, wording))
        for name, value in (summary["settings"] | options).items()
    ]


def _setting(value: Any, wording: Wording) -> str:
    if isinstance(value, dict) and set(value) == {"start", "stop", "count"}:
        return wording.say("range", *(wording.value(value[x]) for x in ("start", "stop", "count")))
    values = value if isinstance(value, list) else [value]
    text = ", ".join(map(wording.value, values[:_MOST_VALUES]))
    if len(values) > _MOST_VALUES:
        return f"{text[:_MOST_LETTERS]} {wording.say('more', len(values))}"
    return text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]} …"


def _flags(scenarios: Sequence[Mapping[str, Any]]) -> list[tuple[FlagBit, int]]:
    most = {flag: max(each["flags"].get(flag.label, 0) for each in scenarios) for flag in FLAGS}
    return sorted(((flag, n) for flag, n in most.items() if n), key=lambda pair: -pair[1])
