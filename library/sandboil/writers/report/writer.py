"""The format `html`: the job's report for `boreholes` or `cells`, and sheets for `slices`."""

from pathlib import Path

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.ground.insitu.registry import KINDS
from sandboil.writers.export import Export, Writer
from sandboil.writers.report import job, sheets
from sandboil.writers.report.rendering import rendered
from sandboil.writers.report.scenarios import Scenarios, study_of

_MOST_CALCULATIONS = 600
_MOST_SLICES, _MOST_READINGS = 30_000, 150_000
_ROWS_PER_SLICE = 50  # a slice takes about as long to lay out as so many rows take to write


def _most_slices(export: Export) -> int:
    """A sounding's readings are drawn, but few of them are listed."""
    test_types = Scenarios(export).study.sweep.test_types
    return _MOST_READINGS if any(KINDS[name].continuous for name in test_types) else _MOST_SLICES


def _with_sections(export: Export) -> list[str]:
    return [name for name, table in export.outputs.tables.items() if table.section]


def _refuse(export: Export) -> None:
    reported = ("boreholes", "cells", "slices") if study_of(export) else _with_sections(export)
    if export.name not in reported:
        raise InputError({"f": Message("export.no_report")})
    if export.name != "slices" or not study_of(export):
        return
    calculations = export.outputs.table("boreholes").count(export.selection)
    if not calculations:
        raise InputError({"borehole_id": Message("export.no_borehole")})
    most_slices = _most_slices(export)
    if calculations > _MOST_CALCULATIONS or export.count > most_slices:
        most = {"most_sheets": _MOST_CALCULATIONS, "most_slices": most_slices}
        cause = Message("export.many_sheets", sheets=calculations, slices=export.count, **most)
        raise InputError({"f": cause})


def _load(export: Export) -> int:
    if not study_of(export):
        return export.count
    if export.name == "slices":
        return export.count * _ROWS_PER_SLICE
    scenarios = len(export.selection.scenarios(len(export.outputs.summary["scenarios"])))
    return export.count // max(scenarios, 1) * (min(scenarios, job.MOST_MAPS) + 1)


def _write(export: Export, path: Path) -> None:
    scenarios = Scenarios.of(export)
    if not (scenarios and study_of(export)):
        template, values = "derived_job.html", job.derived_contents(export, scenarios)
    elif export.name == "slices":
        template, values = "sheets.html", sheets.contents(export, scenarios)
    else:
        template, values = "job.html", job.contents(export, scenarios)
    values |= {"export": export, "summary": export.outputs.summary, "scenarios": scenarios}
    # A heading may be the name of a file, which need not be valid Unicode.
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(rendered(template, export.language, **values))


WRITER = Writer(
    name="html",
    media_type="text/html; charset=utf-8",
    extensions=(".html", ".htm"),
    write=_write,
    picks_columns=False,
    refuse=_refuse,
    load=_load,
)
