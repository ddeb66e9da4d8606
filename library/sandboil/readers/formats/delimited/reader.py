"""CSV and its kin. A small file is read as the single section of a large one."""

import re
from collections.abc import Sequence
from itertools import chain, islice

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import MAX_WHOLE_BYTES, File
from sandboil.readers.format import Format, Section, Splitting
from sandboil.readers.formats.delimited import lines, spaced
from sandboil.readers.formats.delimited.blocks import TextFile
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.columns.laying_out import lay_out
from sandboil.readers.table.features import is_surely_layer
from sandboil.readers.table.file_tables import read_table, read_tables
from sandboil.readers.table.grids.tables import is_one_table, is_unbroken, tables_in
from sandboil.readers.table.headers.header_rows import (
    TITLE_ROWS,
    Heading,
    facts_in,
    find_heading,
    names_in,
)
from sandboil.readers.table.headers.meanings import ColumnsOption, columns_for
from sandboil.readers.table.layout import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    Row,
    SourceTable,
    TableLayout,
    names_tests,
)
from sandboil.readers.table.vocabulary import DEPTHS, TEXTS
from sandboil.readers.text import marked_encoding

_SEPARATORS = ",\t;|"
_PLAIN_NUMBER = re.compile(r"[-0-9.eE+]*")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


def _claims(file: File) -> bool:
    head = file.head
    if wide := marked_encoding(head):
        head = head.decode(wide, "replace").removeprefix("\ufeff").encode()
    if head.lstrip().startswith((b"<", b"%PDF", b"{\\rtf")):
        return False
    if len(_CONTROL.findall(head)) > len(head) / 200:  # a stray one is only a bad cell
        return False
    return _has_separator(head) or bool(spaced.find_header(head.decode(errors="replace"), {}))


def _has_separator(head: bytes) -> bool:
    return any(each.encode() in head for each in _SEPARATORS)


def _spaced_tables(file: File, text: TextFile, options: ReadOptions) -> list[SourceTable]:
    """The tables of a file that has no separator."""
    if _has_separator(file.head):
        return []
    whole = text.utf8(file.content, 1).decode().removeprefix("\ufeff")
    header = spaced.find_header(whole, columns_for(file.source, options.columns))
    if header is None:
        return []
    return tables_in(lines.grid_of(spaced.records(whole, *header)), file.source, file.stem, options)


def _read(file: File, options: ReadOptions) -> Sequence[Logs]:
    text = TextFile(file, options.encoding)
    if tables := _spaced_tables(file, text, options):
        _note_doubt(text, tables[0].layout)
        return read_tables(tables, options)
    section, layout = _settle(file, text, options)
    if layout:
        content = text.utf8(file.content[section["start"] :], section["line"])
        tables = _plain_table(file, content, section, layout)
    if not tables:
        whole = text.utf8(file.content, 1).decode().removeprefix("\ufeff")
        grid = lines.grid_of(lines.records(whole, section["separator"]))
        tables = tables_in(grid, file.source, file.stem, options)
    _note_doubt(text, tables[0].layout)
    return read_tables(tables, options)


def _split(file: File, options: ReadOptions, size: int) -> list[Section]:
    text = TextFile(file, options.encoding)
    if not _has_separator(file.head):
        return []
    shared, layout = _settle(file, text, options)
    if layout is None:
        return []
    if layout.refusals or not (layout.holds_tests or is_surely_layer(layout)):
        of_use = layout.holds or layout.may_be_layer
        if of_use and not layout.refusals and file.entry.size <= MAX_WHOLE_BYTES:
            return []  # strata are checked for gaps, which takes all of a borehole's rows
        stretches = [{"bytes": 0}]  # the refusal needs no rows
    else:
        start, line = shared["start"], shared["line"]
        stretches = list(text.stretches(start, line, size, shared["separator"], layout))
    _note_doubt(text, layout)
    shared |= {"layout": layout.as_json(), "encoding": text.encoding_so_far}
    return [shared | each | {"notes": not number} for number, each in enumerate(stretches)]


def _read_section(file: File, options: ReadOptions, section: Section) -> list[Logs]:
    with file.entry.open() as stream:
        stream.seek(section["start"])
        raw = stream.read(section["bytes"])
    content = TextFile(file, section["encoding"], settled=True).utf8(raw, section["line"])
    layout = TableLayout.from_json(section["layout"])
    tables = _plain_table(file, content, section, layout)
    if not tables:
        rows = lines.records(content.decode(), section["separator"], section["line"])
        grid = lines.grid_of(chain([(section["line"] - 1, 0, layout.headers)], rows))
        tables = tables_in(grid, file.source, file.stem, options, layout)
    first = read_table(tables[0], options, notes=section["notes"])
    return [first, *(read_table(table, options) for table in tables[1:])]


def _note_doubt(text: TextFile, layout: TableLayout) -> None:
    if text.doubt:
        layout.note("warning", "encoding_guessed", text.doubt)


def _plain_table(
    file: File, content: bytes, section: Section, layout: TableLayout
) -> list[SourceTable]:
    """The rows as one table, read at full speed; but not if they may hold notes or another."""
    shape = section["line"], section["separator"], section["width"]
    cells = lines.cells_of(content, *shape, layout, section["typed"])
    table = SourceTable.of(file.source, file.stem, layout, cells)
    return [table] if is_unbroken(table.cells) else []


def _settle(file: File, text: TextFile, options: ReadOptions) -> tuple[Section, TableLayout | None]:
    """All that holds for the whole file, and where its data begins.

    There is no layout if the first lines show more than one plain table.
    """
    head, mapping = text.head(), columns_for(file.source, options.columns)
    separator, heading = _find_header(head, mapping)
    rows = list(islice(lines.records(head, separator), heading.height + SAMPLE_ROWS))
    sample = [cells for _, _, cells in rows[heading.height :]]
    whole = [cells for cells in sample if not any(cells[len(heading.headers) :])]
    if (
        2 * sum(map(any, whole)) < sum(map(any, sample))
        and heading.score > 100
        and not any(names_tests(names_in(cells, mapping)) for cells in sample)
    ):
        raise ReadError(Message("source.rows_too_wide"))
    facts = list(facts_in(heading.titles, mapping))
    complete = len(sample) < SAMPLE_ROWS and text.head_is_all
    layout = lay_out(
        file.source,
        heading.headers,
        whole,
        options,
        titles=heading.titles,
        facts=facts,
        whole=complete,
    )
    line = rows[heading.height - 1][1] if heading.height else 1
    section: Section = {
        "start": text.offset_of(head, line),
        "line": line,
        "separator": separator,
        "width": min(max(map(len, [heading.headers, *whole])), MAX_COLUMNS),
        "typed": _plain_columns(layout, whole),
    }
    named = all(heading.headers) and len(set(heading.headers)) == len(heading.headers)
    single = layout.holds_tests and not layout.refusals  # as boreholes side by side are not
    plain = named and not heading.titles and single and {*section["typed"]} & {*DEPTHS}
    if options.rows or not (plain or is_one_table(lines.grid_of(rows), mapping, layout)):
        return section, None
    return section, layout


def _find_header(head: str, mapping: ColumnsOption) -> tuple[str, Heading]:
    """The separator under which the header makes most sense."""
    tried: list[tuple[str, Heading]] = []
    for separator in sorted(_SEPARATORS, key=head[:4096].count, reverse=True):
        try:
            rows = [each[2] for each in islice(lines.records(head, separator), TITLE_ROWS + 3)]
        except ReadError:
            if tried:
                continue
            raise
        tried.append((separator, find_heading([row[: MAX_COLUMNS + 1] for row in rows], mapping)))
        if tried[-1][1].score > 100:
            break
    return max(tried, key=lambda each: each[1].score)


def _plain_columns(layout: TableLayout, sample: list[Row]) -> list[str]:
    return [
        name
        for name, each in layout.columns.items()
        if each.name not in TEXTS
        and (at := each.index) is not None
        and layout.decimal != "comma"
        and _PLAIN_NUMBER.fullmatch("".join(row[at] for row in sample if at < len(row)))
    ]


FORMAT = Format("csv", _claims, _read, Splitting(_split, _read_section))
