"""CSV and its kin. A small file is read as the single section of a large one."""

import re
from itertools import islice

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format, Section, Splitting
from sandboil.readers.formats.delimited import lines, sections
from sandboil.readers.formats.delimited.blocks import Text
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.areas import may_hold_areas
from sandboil.readers.table.column_choice import lay_out, what_is_missing
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.table.header_rows import TITLE_ROWS, Heading, find_heading
from sandboil.readers.table.layout import MAX_COLUMNS, SAMPLE_ROWS, Row, SourceTable, TableLayout
from sandboil.readers.table.vocabulary import TEXTS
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
    return any(each.encode() in head for each in _SEPARATORS)


def _read(file: File, options: ReadOptions) -> Logs:
    text = Text(file, options.encoding)
    shared, layout = _settle(text, options)
    content = text.utf8(file.content[shared["start"] :], shared["line"])
    return read_table(_table(file, content, shared, layout), options)


def _split(file: File, options: ReadOptions, size: int) -> list[Section]:
    text = Text(file, options.encoding)
    shared, layout = _settle(text, options)
    stretches = list(
        text.stretches(shared["start"], shared["line"], size, shared["separator"], layout)
    )
    shared |= {"layout": layout.as_json(), "encoding": text.encoding_so_far}
    found = [shared | each for each in stretches]
    return sections.prepare(found, options, lambda each: _read_section(file, options, each))


def _read_section(file: File, options: ReadOptions, section: Section) -> Logs:
    with file.entry.open() as stream:
        stream.seek(section["start"])
        raw = stream.read(section["bytes"])
    content = Text(file, section["encoding"], settled=True).utf8(raw, section["line"])
    table = _table(file, content, section, TableLayout.from_json(section["layout"]))
    return sections.read(table, options, section)


def _table(file: File, content: bytes, section: Section, layout: TableLayout) -> SourceTable:
    shape = section["line"], section["separator"], section["width"]
    return SourceTable(
        file.source, file.stem, layout, lines.cells_of(content, *shape, layout, section["typed"])
    )


def _settle(text: Text, options: ReadOptions) -> tuple[Section, TableLayout]:
    """All that holds for the whole file, and where its data begins."""
    head = text.head()
    separator, heading = _find_header(head, options)
    rows = list(islice(lines.records(head, separator), heading.height + SAMPLE_ROWS))
    sample = [cells for _, _, cells in rows[heading.height :]]
    whole = [cells for cells in sample if not any(cells[len(heading.headers) :])]
    if 2 * sum(map(any, whole)) < sum(map(any, sample)):
        raise ReadError(Message("source.rows_too_wide"))
    layout = lay_out(heading.headers, whole, options, heading.titles)
    if not layout.holds_tests and not may_hold_areas(layout):
        raise ReadError(what_is_missing(layout))
    line = rows[heading.height - 1][1]
    return {
        "start": text.offset_of(head, line),
        "line": line,
        "separator": separator,
        "width": min(max(map(len, [heading.headers, *whole])), MAX_COLUMNS),
        "typed": _plain_columns(layout, whole),
    }, layout


def _find_header(head: str, options: ReadOptions) -> tuple[str, Heading]:
    """The separator under which the header makes most sense."""
    tried: list[tuple[str, Heading]] = []
    for separator in sorted(_SEPARATORS, key=head[:4096].count, reverse=True):
        try:
            rows = [each[2] for each in islice(lines.records(head, separator), TITLE_ROWS + 3)]
        except ReadError:
            if tried:
                continue
            raise
        tried.append(
            (separator, find_heading([row[: MAX_COLUMNS + 1] for row in rows], options.columns))
        )
        if tried[-1][1].score > 100:
            break
    return max(tried, key=lambda each: each[1].score)


def _plain_columns(layout: TableLayout, sample: list[Row]) -> list[str]:
    return [
        name
        for name, each in layout.columns.items()
        if name not in TEXTS
        and (at := each.index) is not None
        and layout.decimal != "comma"
        and _PLAIN_NUMBER.fullmatch("".join(row[at] for row in sample if at < len(row)))
    ]


FORMAT = Format("csv", _claims, _read, Splitting(_split, _read_section))
