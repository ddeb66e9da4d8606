"""What the tables of one file add up to: boreholes, a shake map or districts."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import polars as pl

from sandboil.core.errors import ReadError, SandboilError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs, join_logs
from sandboil.ground.merging import merge_rows
from sandboil.ground.problems import Problems, Severity
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.areas import may_hold_areas, read_areas
from sandboil.readers.table.boreholes import read_boreholes, read_list
from sandboil.readers.table.column_choice import what_is_missing
from sandboil.readers.table.layout import SourceTable
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS

_LISTED = ("water_table_m", "pga_g", "slope_pct", "energy_ratio_pct")


@contextmanager
def parsing(what: str) -> Iterator[None]:
    """Turn whatever a library makes of broken content into a `ReadError`.

    Fetch the bytes beforehand: a store that is down is no fault of the file.
    """
    try:
        yield
    except SandboilError:
        raise
    except BaseException as error:
        # A Rust library's panic is not an `Exception`, and has no class to import.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        detail = str(error).partition("\n")[0][:200] or type(error).__name__
        raise ReadError(Message("source.damaged", what=what, detail=detail)) from error


def read_table(table: SourceTable, options: ReadOptions, notes: bool = True) -> Logs:
    """A file's only table, or one section of it."""
    if table.layout.holds_tests:
        logs = read_boreholes(table, options)
    elif may_hold_areas(table.layout):
        logs = read_areas(table, options)
    else:
        raise ReadError(what_is_missing(table.layout))
    if notes:
        table.layout.report(logs.problems, table.source)
    return logs


def chosen(names: Iterable[str], options: ReadOptions) -> list[str]:
    """The sheets or layers that are to be read."""
    names = list(names)
    if options.sheet is not None and options.sheet not in names:
        raise ReadError(Message("source.no_such_sheet", names=list(names)))
    return [name for name in names if options.sheet in (None, name)]


def read_sheets(sheets: dict[str, Callable[[], SourceTable | None]], options: ReadOptions) -> Logs:
    """Sheets or layers, by their source. One that cannot be used does not stop the others."""
    problems = Problems()
    tables: list[SourceTable] = []
    for source, load in sheets.items():
        with _alone(source, problems):
            tables += filter(None, [load()])
    tested = [table for table in tables if table.layout.holds_tests]
    lists, found = [], []
    for table in (table for table in tables if not table.layout.holds_tests):
        with _alone(table.source, problems):
            if not tested:
                found.append(read_table(table, options))
            elif _lists_boreholes(table):
                lists.append(read_list(table, options, problems))
                notes = table.layout.notes
                notes[:] = [note for note in notes if note[1] != "list_not_joined"]
                table.layout.report(problems, table.source)
            else:
                cause = Message("source.unused_sheet", why=what_is_missing(table.layout))
                severity: Severity = (
                    "warning" if table.layout.has(*DEPTHS, *BLOW_COUNTS) else "info"
                )
                problems.add(severity, "unused_sheet", cause, file=table.source)
    for table in tested:
        with _alone(table.source, problems):
            found.append(read_boreholes(table, options, lists))
            table.layout.report(problems, table.source)
    if not tables and problems.frame().is_empty():
        raise ReadError(Message("source.no_table"))
    joined, gathered = join_logs([*found, _never_tested(lists, found), Logs(problems=problems)])
    return Logs(**joined, problems=gathered)


@contextmanager
def _alone(source: str, problems: Problems) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        problems.add("error", "unreadable_file", Message.of(error), file=source)


def _lists_boreholes(table: SourceTable) -> bool:
    """Whether a sheet has a row for each borehole. Its depth, if any, is that of the hole."""
    layout = table.layout
    if not layout.has("borehole_id") or not (layout.position or layout.has(*_LISTED)):
        return False
    return not layout.has(*BLOW_COUNTS) and not (
        layout.has(*DEPTHS) and table.cells["borehole_id"].drop_nulls().is_duplicated().any()
    )


def _never_tested(lists: list[pl.DataFrame], found: list[Logs]) -> Logs:
    """Listed boreholes with no tests keep a row, which also shows up a misspelt id."""
    if not lists:
        return Logs()
    ids = [each for logs in found for each in pl.DataFrame(logs.boreholes)["borehole_id"]]
    rows = pl.concat(lists, how="diagonal").filter(~pl.col("borehole_id").is_in(ids))
    problems = Problems()
    return Logs(merge_rows(rows, rows["borehole_id"], problems)[0], problems=problems)
