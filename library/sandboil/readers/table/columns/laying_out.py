"""The steps that settle the layout of a table, and the values that they add to its columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.columns import (
    conventions,
    counts,
    feet,
    leftovers,
    near_misses,
    spare_columns,
    vague_headers,
)
from sandboil.readers.table.columns.candidates import WORDING, choose_columns, leave_out
from sandboil.readers.table.columns.cell_patterns import deepens
from sandboil.readers.table.columns.refusal import questions
from sandboil.readers.table.headers.meanings import (
    MAPPED,
    ColumnsOption,
    columns_for,
    is_about_a_person,
    table_name,
)
from sandboil.readers.table.layout import MAX_COLUMNS, Column, Row, TableLayout, names_tests
from sandboil.readers.table.values import places
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, OF_THE_SITE

_SHOWN_CELLS, _SHOWN_LENGTH = 5, 60
_OF_ANY_BOREHOLE = (*OF_THE_SITE, "water_table_m", "slope_pct")


def lay_out(
    source: str,
    headers: Row,
    sample: list[Row],
    options: ReadOptions,
    *,
    titles: Sequence[Row] = (),
    facts: Sequence[Column] = (),
    crs: str | None = None,
    whole: bool = False,
) -> TableLayout:
    """Settle the columns and conventions of a table from its headers and first rows.

    `facts` are the values in its `titles`. `whole` says that the sample is all of the table.
    """
    if len(headers) > MAX_COLUMNS:
        raise ReadError(Message("source.too_many_columns", count=len(headers), most=MAX_COLUMNS))
    by_column = [[row[at] if at < len(row) else "" for row in sample] for at in range(len(headers))]
    stated = re.search(r"EPSG[: ]*(\d{4,6})", " ".join(" ".join(row) for row in titles))

    def under(mapping: ColumnsOption) -> TableLayout:
        layout = TableLayout(headers, by_column, _first_cells(headers, sample))
        layout.name, mapping = table_name(source), columns_for(source, mapping)
        layout.crs = f"EPSG:{stated[1]}" if stated else crs
        _find_columns(layout, [*map(replace, facts)], mapping, whole)
        feet.find_unit(layout, titles)
        near_misses.suggest(layout)
        leftovers.collect(layout, titles, facts, mapping)
        places.settle_position(layout, options)
        conventions.settle(layout, options)
        return layout

    layout = under(mapping := options.columns or {})
    if not layout.holds_tests and names_tests({*layout.columns, *layout.likely.values()}):
        # Trying the suggestions shows what else they would need, so that one refusal names it all.
        tried = under({**layout.likely, **mapping})
        if tried.likely:
            layout.unknown |= tried.likely
            tried = under({**layout.likely, **mapping})
        layout.if_likely = [Message("header.only_raw_n"), *tried.refusals, *questions(tried)]
    return layout


def _find_columns(
    layout: TableLayout, facts: Sequence[Column], mapping: ColumnsOption, whole: bool
) -> None:
    heights = choose_columns(layout, mapping)
    if any(map(any, layout.sample)):
        spare_columns.drop_empty(layout, whole)
    counts.settle(layout)
    heights += vague_headers.levels_of_rows(layout)
    vague_headers.settle(layout)
    _add_facts(layout, [each for each in facts if not each.is_height])
    _add_heights(layout, [*heights, *(each for each in facts if each.is_height)])
    _add_thickness(layout, whole)
    spare_columns.drop_spare(layout)
    spare_columns.drop_misplaced(layout)


def _first_cells(headers: Row, sample: list[Row]) -> list[Row]:
    """The cells to show under each header. Those that may name a person stay out of a dataset."""
    rows = [row for row in sample[:_SHOWN_CELLS] if not any(map(is_about_a_person, row))]
    return [
        []
        if is_about_a_person(header)
        else ["".join(row[at : at + 1])[:_SHOWN_LENGTH] for row in rows]
        for at, header in enumerate(headers)
    ]


def _add_heights(layout: TableLayout, heights: list[Column]) -> None:
    """Elevations give the depths that no column gives. Another table may give the ground's."""
    ground = layout.columns.get("elevation_m")
    unnamed = not ground and any(deepens(layout.sample[at]) for at in layout.unknown_places())
    missed = {"water_table_m", *(() if layout.has(*DEPTHS) or unnamed else DEPTHS)}
    for column in heights:
        if column.name not in missed or layout.has(column.name):
            leave_out(layout, column.name, column.header, Message("header.elevation"))
            continue
        layout.use(column)
        if ground:
            column.unit, ground.unit = column.unit or ground.unit, ground.unit or column.unit
            cause = Message("header.height", name=column.name, ground=repr(ground.header))
            layout.note("warning", "depth_derived", cause, column.header)


def _add_thickness(layout: TableLayout, whole: bool) -> None:
    """With no depths, strata lie one below another from the surface."""
    # A long table of tests is read in sections, of which only the first begins at the surface.
    summable = whole or not layout.has(*BLOW_COUNTS)
    if layout.has(*DEPTHS) or not layout.has("soil", *BLOW_COUNTS) or layout.has("qc_mpa"):
        layout.drop("thickness_m", Message("header.spare_thickness"))
    elif summable and (column := layout.columns.pop("thickness_m", None)):
        for name in ("bottom_m", "top_m"):
            layout.use(replace(column, name=name))
        layout.by_thickness = True
        layout.note("warning", "depth_derived", Message("header.thickness"), column.header)


def _add_facts(layout: TableLayout, facts: Sequence[Column]) -> None:
    ids = layout.columns.get("borehole_id")
    many = ids is not None and len(set(layout.texts(ids)) - {""}) > 1
    for fact in sorted(facts, key=lambda each: each.rank != MAPPED):
        said = Message("header.fact", row=fact.row, name=fact.name, value=repr(fact.value))
        held = layout.columns.get(fact.name)
        if held and held.index is None and held.value != fact.value:
            harmless = fact.name in WORDING or held.rank == MAPPED
            cause = Message("header.fact_again", fact=said)
            layout.note("info" if harmless else "warning", "title_value", cause, fact.header)
        elif not held and (fact.name in _OF_ANY_BOREHOLE or fact.key or not many):
            layout.use(fact)
            code = "header.fact_of_each" if fact.key else "header.fact_used"
            layout.note("info", "title_value", Message(code, fact=said), fact.header)
    name = layout.columns.get("name")
    if name and name.value and name.header.casefold() != "name" and not layout.has("borehole_id"):
        layout.use(replace(name, name="borehole_id"))
