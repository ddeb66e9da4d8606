"""What a notebook shows: summaries, and the report's own drawings."""

from collections.abc import Mapping
from typing import Any

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.writers.export import Export
from sandboil.writers.report import job, sheets
from sandboil.writers.report.map_figure import PAGE
from sandboil.writers.report.maps import Maps
from sandboil.writers.report.rendering import rendered
from sandboil.writers.report.scenarios import Scenarios

_MOST_ROWS = 12


class Picture(str):
    """The text of an SVG file, which a notebook draws."""

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<Picture of {len(self):,} characters of SVG>"


def dataset_summary(report: Mapping[str, Any]) -> str:
    """An import's counts and doubts, as HTML."""
    return "".join(rendered("dataset_summary.html", "en", data=report))


def result_summary(export: Export) -> str:
    """A job's warnings and counts, as HTML."""
    scenarios = Scenarios(export)
    values = job.overview(export, scenarios, _MOST_ROWS)
    values |= {"export": export, "summary": export.outputs.summary, "scenarios": scenarios}
    return "".join(rendered("result_summary.html", export.language, **values))


def map_picture(export: Export, column: str | None) -> Picture:
    """The leading scenario's map, of the main quantity if no column is named."""
    scenarios = Scenarios(export)
    maps = Maps(export, scenarios)
    legends = {legend.column: legend for legend in (maps.main, *maps.further())}
    if column is not None and column not in legends:
        raise InputError({"column": Message("input.one_of", choices=[*legends])})
    drawn = maps.drawn(scenarios.leading, legends[column] if column else maps.main, PAGE)
    if drawn["figure"] is None:
        raise InputError({"bbox": Message("export.nothing_to_map")})
    return Picture("".join(rendered("map.html", export.language, map=drawn)))


def log_picture(export: Export) -> Picture:
    """The figure of the sheet of one borehole, in the leading scenario's situation."""
    leading = Scenarios(export)
    numbers = next(x for x in leading.by_situation(leading.selected) if leading.leading in x)
    export = export.of_scenarios(numbers)
    sheet = next(sheets.sheets_of(export, scenarios := Scenarios(export)), None)
    if sheet is None or sheet["figure"] is None:
        cause = sheet["borehole"]["reason"] if sheet else Message("export.no_borehole")
        raise InputError({"borehole_id": cause})
    return Picture("".join(rendered("log.html", export.language, sheet=sheet, scenarios=scenarios)))
