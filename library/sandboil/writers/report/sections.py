"""The sections that a job's tables declare, as the template `sections.html` takes them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from sandboil.engine.tables import Section, Selection, Table
from sandboil.writers.export import Export
from sandboil.writers.report.columns import is_bound


def sections_of(export: Export, scenario: int | None) -> list[dict[str, Any]]:
    """The sections that have rows, shortlists first. A table of scenarios shows the given one."""
    sections = [section for section in _sections(export, scenario) if section["rows"]]
    return sorted(sections, key=lambda section: section["declared"].shortlist is None)


def _sections(export: Export, scenario: int | None) -> Iterator[dict[str, Any]]:
    for table in export.outputs.tables.values():
        if table.section:
            selection = export.selection
            if scenario is not None and "scenario" in table.schema:
                selection = replace(selection, scenario=[scenario])
            if "borehole_id" not in table.schema:
                selection = replace(selection, borehole_id=None)
            yield _section(table, table.section, selection)


def _section(table: Table, section: Section, selection: Selection) -> dict[str, Any]:
    def top(frame: pl.DataFrame) -> pl.DataFrame:
        frame = frame if section.shortlist is None else frame.filter(section.shortlist)
        if section.ranking:
            frame = frame.sort(
                section.ranking, descending=True, nulls_last=True, maintain_order=True
            )
        return frame.head(section.most_rows)

    frame = top(pl.concat(map(top, table.frames(selection))))
    columns = [name for name in section.columns if name in frame.columns and frame[name].count()]
    rows = frame.to_dicts()
    return {
        "declared": section,
        "by_scenario": "scenario" in table.schema,
        "columns": columns,
        "rows": rows,
        "count": table.count(selection) if section.shortlist is None else len(rows),
        "bounds": any(is_bound(row, name) for row in rows for name in columns),
    }
