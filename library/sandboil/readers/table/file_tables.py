"""What the tables of one file give: logs, values to join to logs, features or hazard curves."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems, Severity
from sandboil.readers.options import ReadOptions, row_range
from sandboil.readers.table.attributes import notes_of_layer
from sandboil.readers.table.columns.conventions import share_feet
from sandboil.readers.table.columns.feet import assumed_metres
from sandboil.readers.table.columns.leftovers import doubts, sign_of_feet
from sandboil.readers.table.columns.refusal import has_column_per_depth, what_is_missing
from sandboil.readers.table.features import (
    has_polygons,
    is_surely_layer,
    read_features,
)
from sandboil.readers.table.layout import (
    EmptyTableError,
    GroundLevels,
    SourceTable,
    TableLayout,
    TableNote,
)
from sandboil.readers.table.reading import TableLogs, reading_of
from sandboil.readers.table.values.boreholes import read_boreholes
from sandboil.readers.table.values.cells import as_text
from sandboil.readers.table.values.hazard_curves import holds_curves, read_curves
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, LABORATORY, RATES

_MOST_LISTED = 50_000  # more points with accelerations are surely a shake map


def chosen(names: Iterable[str], options: ReadOptions) -> list[str]:
    """The sheets or layers that are to be read."""
    names = list(names)
    if options.sheet is not None and options.sheet not in names:
        raise ReadError(Message("source.no_such_sheet", names=list(names)))
    return [name for name in names if options.sheet in (None, name)]


def read_sheets(
    sheets: Mapping[str, Callable[[], list[SourceTable]]], options: ReadOptions
) -> Sequence[Logs]:
    """Sheets or layers, by their source. One that cannot be used does not stop the others."""
    failed, tables = Logs(), []
    for source, load in sheets.items():
        try:
            tables += load()
        except ReadError as error:
            failed.problems.add("error", "unreadable_file", Message.of(error), file=source)
    if not tables and failed.problems.frame().is_empty():
        raise ReadError(Message("source.no_table"))
    return [*read_tables(tables, options), failed]


def read_tables(tables: Sequence[SourceTable], options: ReadOptions) -> list[TableLogs]:
    """The logs of each table of a file. Those without tests are joined to tests later, by id."""
    layouts = [table.layout for table in tables]
    if tables[1:]:
        share_feet(layouts)
    tested = [table for table in tables if table.layout.holds_tests]
    others = [table for table in tables if not table.layout.holds_tests]
    if len(tested) == 1 and not tested[0].layout.has("borehole_id"):
        tested = [replace(tested[0], default_id=_lone_id(others) or tested[0].default_id)]
    read = partial(read_table, options=options, neighbours=layouts)
    found = [read(table) for table in tested]
    if not tested or not others:
        return found or [read(table) for table in others]
    ids: dict[str, set[str]] = {}
    for table, logs in zip(tested, found, strict=True):
        own = pl.DataFrame(logs.boreholes).get_column("borehole_id", default=pl.Series())
        if table.layout.lacks_ground and not table.layout.has("borehole_id"):
            own = pl.Series([table.default_id])  # it is read once the others have been
        for scope in (table.source, ""):
            ids.setdefault(scope, set()).update(own.head(2))
    for table in others:
        layout, owners = table.layout, ids.get(table.source, ids[""])
        # With no ids of its own, a table speaks of the only borehole of its sheet or its file.
        lone = len(owners) == 1 and not _may_hold_tests(table)
        if layout.holds and (layout.has("borehole_id") or lone):
            found.append(read(replace(table, default_id=min(owners, default=""))))
        else:
            found.append(_unused(table, shares_sheet=table.source in ids))
            _report(doubts(layout, layouts), table, found[-1].problems)
    return found


def read_table(
    table: SourceTable,
    options: ReadOptions,
    *,
    neighbours: Sequence[TableLayout] = (),
    notes: bool = True,
) -> TableLogs:
    """One table, or one section of it. Without `notes` it is a later section, and may be empty.

    `neighbours` are the tables of its file.
    """
    layout = table.layout
    if options.rows:
        table = replace(
            table, cells=table.cells.filter(pl.col("row").is_between(*row_range(options.rows)))
        )
    beside_tests = any(neighbour.holds_tests for neighbour in neighbours)
    try:
        logs, holds = _read(table, options, beside_tests)
    except ReadError as error:
        logs, holds = Logs(), None
        if notes or not isinstance(error, EmptyTableError):
            logs.problems.add("error", "unreadable_file", Message.of(error), file=table.source)
    if notes and holds:
        of_logs = holds not in ("areas", "curves")
        said = notes_of_layer(table, options) if holds == "areas" else layout.notes
        _report([*said, *(doubts(layout, neighbours) if of_logs else ())], table, logs.problems)

    def on_ground(ground_m: GroundLevels) -> TableLogs:
        grounded = replace(table, ground_m=ground_m)
        return read_table(grounded, options, neighbours=neighbours, notes=notes)

    waits = (len(logs.boreholes) or layout.lacks_ground) and not layout.holds_tests
    return TableLogs(
        **vars(logs),
        reading=reading_of(table, logs, holds, options) if notes or holds else None,
        if_alone=what_is_missing(layout) if waits else None,
        source=table.source,
        sign_of_feet=sign_of_feet(layout),
        assumed_metres=assumed_metres(layout) if layout.holds else None,
        on_ground=on_ground if layout.lacks_ground else None,
        without_logs=None if beside_tests else _without_logs(table, options, logs),
    )


def _without_logs(table: SourceTable, options: ReadOptions, logs: Logs) -> TableLogs | None:
    """The table as features, where it would otherwise be a list of boreholes or of no use."""
    layout = table.layout
    if logs.layer is not None:
        return None
    placed = table.attributes is not None and {*layout.position, "mesh_code"} & {
        *table.cells.columns
    }
    of_logs = layout.has(*BLOW_COUNTS) or has_column_per_depth(layout)
    if not placed or layout.refusals or layout.has(*RATES) or (of_logs and not has_polygons(table)):
        return None
    try:
        features = read_features(table, options, without_logs=True)
    except ReadError:
        return None
    _report(notes_of_layer(table, options), table, features.problems)
    cause = Message("areas.read_as_layer", why=what_is_missing(layout))
    features.problems.add("info", "read_as_layer", cause, file=table.source)
    return TableLogs(
        **vars(features), reading=reading_of(table, features, "areas", options), source=table.source
    )


def _read(table: SourceTable, options: ReadOptions, beside_tests: bool) -> tuple[Logs, str | None]:
    layout = table.layout
    if layout.refusals:
        raise ReadError(what_is_missing(layout))
    if layout.holds_tests or beside_tests:
        return read_boreholes(table, options), layout.holds
    if holds_curves(table):
        return read_curves(table, options), "curves"
    listing = layout.holds and layout.has("borehole_id")
    if is_surely_layer(layout):
        with suppress(*[ReadError] if listing else ()):
            features = read_features(table, options)
            points = layout.has("pga_g") and not layout.has("mesh_code")
            if listing and points and len(table.cells) <= _MOST_LISTED:
                # Only the other files can show whether they are a shake map, or boreholes.
                holes = read_boreholes(table, options)
                features = replace(
                    holes,
                    layer=features.layer,
                    layer_source=table.source,
                    problems=features.problems,
                )
            return features, "areas"
    if not listing:
        raise ReadError(what_is_missing(layout))
    return read_boreholes(table, options), layout.holds


def _report(notes: Iterable[TableNote], table: SourceTable, problems: Problems) -> None:
    for severity, code, cause, header in dict.fromkeys(notes):
        problems.add(severity, code, cause, file=table.source, column=header)


def _lone_id(tables: Sequence[SourceTable]) -> str | None:
    """The id of the only borehole that the tables beside a log describe."""
    ids: set[str | None] = set()
    for table in tables:
        listed = table.layout.holds in ("locations", "water") and not _may_hold_tests(table)
        for column in table.layout.given("borehole_id") if listed else ():
            in_cells = column.name in table.cells
            ids.update(
                as_text(table.cells[column.name]).drop_nulls() if in_cells else [column.value]
            )
    return ids.pop() if len(ids) == 1 else None


def _may_hold_tests(table: SourceTable) -> bool:
    """Whether it may be the log of another borehole, under a header that is not known."""
    layout = table.layout
    near = "n_value" in layout.unknown.values() and layout.holds != "strata"
    return layout.has(*DEPTHS) and (near or bool(layout.objections.keys() & {"n_value", "soil"}))


def _unused(table: SourceTable, shares_sheet: bool) -> TableLogs:
    layout, problems = table.layout, Problems()
    why = (
        Message("header.no_ids")
        if layout.holds and not _may_hold_tests(table)
        else what_is_missing(layout)
    )
    telling = layout.has("borehole_id", *DEPTHS, *BLOW_COUNTS, *LABORATORY, "soil")
    severity: Severity = "warning" if layout.holds or layout.objections or telling else "info"
    if shares_sheet and len(table.cells):
        first, last = table.cells["row"].gather([0, -1])
        cause = Message("source.unused_table", first=first, last=last, why=why)
        problems.add("warning", "unused_table", cause, file=table.source, row=first)
    else:
        problems.add(
            severity, "unused_sheet", Message("source.unused_sheet", why=why), file=table.source
        )
    reading = reading_of(table, Logs(), None, ReadOptions())
    return TableLogs(problems=problems, reading=reading, sign_of_feet=sign_of_feet(layout))
