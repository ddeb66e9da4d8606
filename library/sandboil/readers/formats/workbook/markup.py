"""What fastexcel does not tell of a workbook: its extent, errors, percentages and merged cells.

Its parser makes room for every cell between the outermost two, and ends the process if it
cannot. So the extent has to be known first.
"""

import io
import posixpath
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass, field
from html import unescape

from sandboil.core.errors import ReadError

MAX_SHEET_CELLS = 10_000_000
_TAG = rb"<(?:\w+:)?%b(?=[\s/>])([^<>]*)>"
_ATTRIBUTE = re.compile(rb"""(?:\w+:)?(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ANY_CELL = re.compile(rb"<(?:[^\s<>:]*:)?c[\s/>]")
_CELL = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"((?: (?!r=)\w+="\w*")*) ?'
    rb"(?:/>|>([^<]*(?:<(?!/?(?:\w+:)?c[\s/>])[^<]*)*+))"
)
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is)(?: [^<>/]*)?>(?!</)([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_STYLE = re.compile(rb' s="(\d+)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_TEXT_END = re.compile(rb"</(?:\w+:)?si>")
_MAX_TEXT_BYTES = 512 * 2**20
_PERCENT_FORMATS = {"9", "10"}
_TRIAL_SECONDS = 60
_TRIAL = f"""
import sys, fastexcel
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
book = fastexcel.read_excel(sys.stdin.buffer.read())
for name in book.sheet_names:
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    assert sheet.total_height * sheet.width <= {MAX_SHEET_CELLS}
"""


@dataclass
class Markup:
    """One sheet. Rows and columns count from 0."""

    height: int = 0
    width: int = 0
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # an error's text, or `%`
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)


def inspect(content: bytes) -> dict[str, Markup]:
    """The markup of an xlsx by sheet. Any other workbook is first opened in a process apart."""
    found = _of_xlsx(zipfile.ZipFile(io.BytesIO(content))) if content.startswith(b"PK") else None
    if found is None:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            input=content,
            capture_output=True,
            timeout=_TRIAL_SECONDS,
        )
        if trial.returncode:
            raise ReadError(
                "The file is not a workbook, or is damaged, too large or protected by a password. "
                "Save its table as xlsx or CSV."
            )
    return found or {}


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Markup] | None:
    """None unless the workbook is written as usual, so that no cell can have been missed."""
    names = archive.namelist()
    usual = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(names)
    if not usual or len({name.casefold() for name in names}) < len(names):
        return None
    links = _tags(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
    targets = {each.get("Id"): each.get("Target", "") for each in links}
    percents = _percent_styles(archive.read("xl/styles.xml") if "xl/styles.xml" in names else b"")
    texts = [name for name in names if name.casefold() == "xl/sharedstrings.xml"]
    lengths = [*map(len, _TEXT_END.split(archive.read(texts[0]) if texts else b""))]
    found = {}
    for sheet in _tags(archive.read("xl/workbook.xml"), b"sheet"):
        path = posixpath.join("xl", targets.get(sheet.get("id"), "")).lstrip("/")
        xml = archive.read(path) if path in names else None
        _check_shared_text(xml or b"", lengths)
        markup = None if xml is None else _of_sheet(xml, percents)
        if markup is None:
            return None
        found[sheet.get("name", "")] = markup
    return found or None


def _check_shared_text(xml: bytes, lengths: list[int]) -> None:
    """A text is stored once, but copied for every cell that shows it."""
    longest = max(lengths)
    if longest * xml.count(b'"s"') <= _MAX_TEXT_BYTES:
        return
    by_number = {b"%d" % number: length for number, length in enumerate(lengths)}
    values = (_VALUE.search(x[4] or b"") for x in _CELL.finditer(xml) if b't="s"' in x[3])
    if sum(by_number.get(each[1], longest) for each in values if each) > _MAX_TEXT_BYTES:
        raise ReadError(f"A sheet has over {_MAX_TEXT_BYTES:,} bytes of text. Split it.")


def _tags(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return [
        {key.decode(): unescape((a or b).decode()) for key, a, b in _ATTRIBUTE.findall(attributes)}
        for attributes in re.findall(_TAG % name, xml)
    ]


def _percent_styles(xml: bytes) -> set[bytes]:
    formats = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in _tags(xml, b"numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", each.get("formatCode", ""))
    }
    styles = _tags(b"".join(xml.split(b"cellXfs")[1:2]), b"xf")
    return {b"%d" % number for number, each in enumerate(styles) if each.get("numFmtId") in formats}


def _of_sheet(xml: bytes, percents: set[bytes]) -> Markup | None:
    markup, seen = Markup(), 0
    filled: set[bytes] = set()
    for cell in _CELL.finditer(xml):
        seen += 1
        letters, row, attributes, inside = cell.groups()
        if not inside:
            continue
        value = _VALUE.search(inside)
        markup.height = max(markup.height, int(row))
        filled.add(letters)
        if shown := _shown(attributes, inside, value, percents):
            markup.cells.setdefault(_column(letters), {})[int(row) - 1] = shown
    if seen != sum(1 for _ in _ANY_CELL.finditer(xml)):
        return None
    places = [_column(letters) for letters in filled] or [0]
    markup.width = max(places) - min(places) + 1
    for letters, first, last in _MERGED.findall(xml):
        markup.merged.setdefault(_column(letters), []).append((int(first) - 1, int(last) - 1))
    return markup


def _shown(
    attributes: bytes, inside: bytes, value: re.Match[bytes] | None, percents: set[bytes]
) -> str:
    if value is None:
        blank_text = b't="str"' in attributes
        return "(a formula never calculated)" if _FORMULA.search(inside) and not blank_text else ""
    if b't="e"' in attributes:
        return value[1].decode(errors="replace")
    style = percents and _STYLE.search(attributes)
    return "%" if style and style[1] in percents and b't="s"' not in attributes else ""


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
