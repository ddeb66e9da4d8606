"""The format `html`: the job's report for `boreholes` or `cells`, and sheets for `slices`."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.writers.export import Export, Writer
from sandboil.writers.report import job, sheets
from sandboil.writers.report.wording import Wording, figure, unit_of

_MOST_CALCULATIONS = 600
_MOST_SLICES = 30_000
_ROWS_PER_SLICE = 50  # a slice takes about as long to lay out as so many rows take to write


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("sandboil.writers.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": figure, "unit": unit_of}
    return environment


def _refuse(export: Export) -> None:
    if export.name not in ("boreholes", "cells", "slices"):
        raise InputError({"f": Message("export.no_report")})
    if export.name != "slices":
        return
    calculations = export.outputs.table("boreholes").count(export.selection)
    if not calculations:
        raise InputError({"borehole_id": Message("export.no_borehole")})
    if calculations > _MOST_CALCULATIONS or export.count > _MOST_SLICES:
        most = {"most_sheets": _MOST_CALCULATIONS, "most_slices": _MOST_SLICES}
        cause = Message("export.many_sheets", sheets=calculations, slices=export.count, **most)
        raise InputError({"f": cause})


def _load(export: Export) -> int:
    if export.name == "slices":
        return export.count * _ROWS_PER_SLICE
    scenarios = len(export.selection.scenarios(len(export.outputs.summary["scenarios"])))
    return export.count // max(scenarios, 1) * (min(scenarios, job.MOST_MAPS) + 1)


def _write(export: Export, path: Path) -> None:
    wording = Wording(export.language)
    name, contents = (
        ("sheets", sheets.contents) if export.name == "slices" else ("job", job.contents)
    )
    template = _templates().get_template(f"{name}.html")
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(template.generate(contents(export, wording), w=wording, say=wording.say))


WRITER = Writer(
    name="html",
    media_type="text/html; charset=utf-8",
    extensions=(".html", ".htm"),
    write=_write,
    picks_columns=False,
    refuse=_refuse,
    load=_load,
)
