"""The text of an AGS3 or AGS4 file as groups of rows, however it was saved."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.files import File
from sandboil.readers.text import decode, marked_encoding

_AGS4 = re.compile(r'^[\ufeff ]*"?GROUP"? *[,;\t] *"?\w{3,4}"?[,;\t" ]*\n+\W*HEADING', re.M | re.I)
_AGS3 = re.compile(r'^[\ufeff ]*"?\*\*\??\w{3,4}"?[,;\t" ]*\n+ *"?\*\??\w+"? *([,;\t])?', re.M)
_ROW_START = re.compile(r'[\ufeff\s]*("?) *(GROUP|HEADING|UNIT|TYPE|DATA) *\1 *([,;\t])', re.I)
# Where the two parts of a cell meet: the case changes, or a word for sand would be lost.
_LOST_SPACE = re.compile(
    r"[a-z]\n[A-Z]|[A-Z]{2}\n[a-z]|(?i:\w\n(?:sand|gravel)\b|\b(?:sand|gravel)\n(?!l?y|s\b|stone)\w)"
)
_MOST_LINES = 2_000_000  # each becomes several objects


@dataclass
class WrittenGroup:
    """A group under the file's own names. Its rows are a line number and a cell per heading."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    broken: list[tuple[int, str]] = field(default_factory=list)  # the line and its first cell
    skipped: int = 0  # the rows of a group that is not wanted

    def add(self, line: int, cells: list[str]) -> bool:
        """Take a row if it fits the headings."""
        if fits := _fits(cells, len(self.headings)):
            self.rows.append((line, cells))
        else:
            self.broken.append((line, "".join(cells[:1]).strip()))
        return fits


def version_of(file: File) -> int | None:
    """3 or 4; None if the file is not AGS."""
    head = file.head.decode(marked_encoding(file.head) or "latin-1", "replace").replace("\r", "\n")
    return 4 if _AGS4.search(head) else 3 if _AGS3.search(head) else None


def written_groups(
    content: bytes, encoding: str | None, wanted: Collection[str]
) -> list[WrittenGroup]:
    """Every group, in order. Only the wanted ones have their rows."""
    if max(content.count(b"\n"), content.count(b"\r")) > _MOST_LINES:
        raise ReadError(Message("ags.too_long", lines=_MOST_LINES))
    text = _text(content, encoding).replace("\0", "")
    lines = [
        (number, line)
        for number, line in enumerate(re.split(r"\r*\n|\r", text), start=1)
        if line.strip('",;\t \x1a') or line.count('"') % 2
    ]
    head = "\n".join(line for _, line in lines[:200])
    if not _AGS4.search(head) and (ags3 := _AGS3.search(head)):
        groups, last_row = _ags3_groups(lines, ags3[1] or ",", wanted), lines[-1]
    else:
        rows = list(_ags4_rows(lines))
        groups = _ags4_groups(rows, wanted)
        last_row = (rows[-1][0], rows[-1][3]) if rows else (0, "")
    if _is_cut(last_row[1], text):
        raise ReadError(Message("ags.cut_short", line=last_row[0]))
    return groups


def _text(content: bytes, encoding: str | None) -> str:
    try:
        return decode(content, encoding)[0]
    except ReadError:
        # Files are pasted together from several programs. What matters in them is ASCII.
        return "\n".join(map(_line, content.splitlines()))


def _line(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _ags4_rows(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str, str, str]]:
    """Line, kind, separator and text. A row that is left open goes on in the next line."""
    start: tuple[int, str, str] | None = None
    parts: list[str] = []
    quotes = 0
    for number, line in lines:
        found = _ROW_START.match(line)
        is_closed = start and (start[1] == "TYPE" or (parts[-1].endswith('"') and not quotes % 2))
        if start and (found or is_closed):
            yield *start, " ".join(parts)
            start, parts, quotes = (number, "STRAY", start[2]), [], 0
        if found:
            start, parts, quotes = (number, found[2].upper(), found[3]), [], 0
        parts.append(line[found.start(1) :].rstrip(" ") if found else line)
        quotes += line.count('"')
    if start:
        yield *start, " ".join(parts)


def _ags4_groups(
    rows: list[tuple[int, str, str, str]], wanted: Collection[str]
) -> list[WrittenGroup]:
    groups = [WrittenGroup("")]
    for line, kind, separator, written in rows:
        group = groups[-1]
        if kind == "GROUP":
            groups.append(WrittenGroup("".join(_cells(written, separator)[1:2]).strip().upper()))
        elif group.name not in wanted:
            group.skipped += kind == "DATA"
        elif kind == "HEADING":
            if group.headings:
                groups.append(group := WrittenGroup(group.name))
            group.headings = _headings(_cells(written, separator)[1:])
        elif kind == "UNIT":
            group.units = _cells(written, separator)[1:]
        elif kind == "DATA":
            group.add(line, _cells(written, separator, len(group.headings) + 1)[1:])
        elif kind == "STRAY":
            group.broken.append((line, "".join(_cells(written, separator)[1:2]).strip()))
    return groups[1:]


def _ags3_groups(
    lines: list[tuple[int, str]], separator: str, wanted: Collection[str]
) -> list[WrittenGroup]:
    groups = [WrittenGroup("")]
    continues = False  # whether the row above was taken
    for line, written in lines:
        group, start = groups[-1], written.lstrip('\ufeff "')
        if start.startswith("**"):
            groups.append(WrittenGroup(re.sub(r"\W", "", start).upper()))
            continues = False
            continue
        if group.name not in wanted:
            group.skipped += not start.startswith(("*", "<"))
            continue
        count, has_data = len(group.headings), group.rows or group.broken
        cells = _cells(written, separator, 0 if start.startswith(("*", "<U")) else count)
        if start.startswith("*") and not has_data:
            group.headings += _headings(cells)
        elif start.upper().startswith("<UNITS>"):
            group.units = ["", *cells[1:]]
        elif start.upper().startswith("<CONT>"):
            if continues and _fits(cells, count):
                above = group.rows[-1][1]
                above[1:count] = map(_continued, above[1:count], cells[1:count])
            elif continues:
                group.broken.append((line, group.rows[-1][1][0]))
        elif 0 < len(group.units) < count and len(cells) < count and not has_data:
            # The units run on, and the comma that ended their first line made an empty cell.
            group.units = group.units[: count - len(cells)] + cells
        else:
            continues = group.add(line, cells)
    return groups[1:]


def _continued(start: str, rest: str) -> str:
    """A cell is cut anywhere, even inside a word. Some programs lose a space at the cut."""
    return f"{start} {rest}" if _LOST_SPACE.search(f"{start[-10:]}\n{rest[:10]}") else start + rest


def _headings(cells: list[str]) -> list[str]:
    headings = [cell.strip("*? ").upper() for cell in cells]
    while headings and not headings[-1]:
        headings.pop()  # a spreadsheet pads every row to the widest
    return headings


def _cells(written: str, separator: str, expected: int = 0) -> list[str]:
    try:
        cells = next(csv.reader([written], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [written[:4]]
    if not expected or _fits(cells, expected):
        return cells
    # A lone quote for inches, as in 6" casing, upsets a strict reading.
    loose = written.strip().removeprefix('"').removesuffix('"').split(f'"{separator}"')
    return loose if len(loose) > 1 else cells


def _fits(cells: list[str], headings: int) -> bool:
    return 0 < headings <= len(cells) and not "".join(cells[headings:]).strip()


def _is_cut(last_row: str, text: str) -> bool:
    """Whether the file stops inside a row of quoted cells."""
    if text.rstrip(" \x1a").endswith(("\n", "\r")) or not last_row.startswith('"'):
        return False
    return last_row.count('"') % 2 == 1 or last_row.endswith(",")
