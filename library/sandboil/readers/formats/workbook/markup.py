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
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message

MAX_SHEET_CELLS = 10_000_000
_PLACE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_MAX_TEXT_BYTES = 512 * 2**20
_MAX_INDEXED = 100_000  # Excel allows 65,490 styles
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
    found = None
    if content.startswith(b"PK"):
        with suppress(expat.ExpatError):
            found = _of_xlsx(zipfile.ZipFile(io.BytesIO(content)))
    if found is None:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            input=content,
            capture_output=True,
            timeout=_TRIAL_SECONDS,
        )
        if trial.returncode:
            raise ReadError(Message("source.not_a_workbook"))
    return found or {}


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Markup] | None:
    """None unless the workbook is written as usual, so that no cell can have been missed."""
    names = archive.namelist()
    usual = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(names)
    if not usual or len({name.casefold() for name in names}) < len(names):
        return None
    targets = {
        each.get("Id"): each.get("Target", "")
        for each in _Index(archive, "xl/_rels/workbook.xml.rels").found["Relationship"]
    }
    percents = _percent_styles(_Index(archive, "xl/styles.xml"))
    texts = next((name for name in names if name.casefold() == "xl/sharedstrings.xml"), "")
    lengths = _SharedTexts(archive, texts).lengths
    found = {}
    for tag in _Index(archive, "xl/workbook.xml").found["sheet"]:
        path = posixpath.join("xl", targets.get(tag.get("id"), "")).lstrip("/")
        if path not in names:
            return None
        sheet = _Sheet(archive, path, percents, lengths)
        if sheet.text_bytes > _MAX_TEXT_BYTES:
            raise ReadError(Message("source.too_much_text", most=_MAX_TEXT_BYTES))
        found[tag.get("name", "")] = sheet.markup
    return found or None


def _percent_styles(styles: "_Index") -> set[str]:
    formats = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in styles.found["numFmt"]
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", each.get("formatCode", ""))
    }
    return {
        str(at) for at, each in enumerate(styles.found["xf"]) if each.get("numFmtId") in formats
    }


class _Member:
    """Streams one XML member of the workbook, if it is there, and builds no tree."""

    def __init__(self, archive: zipfile.ZipFile, path: str) -> None:
        self.text: list[str] = []  # since the last tag was opened
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _unusual
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda tag: self.closed(tag.rpartition(":")[2])
        parser.CharacterDataHandler = self.text.append
        with suppress(KeyError), archive.open(path) as stream:
            parser.ParseFile(stream)

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def closed(self, tag: str) -> None:
        pass

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        self.opened(tag.rpartition(":")[2], attributes)


class _Index(_Member):
    """The attributes of the sheets, links, number formats and cell styles."""

    def __init__(self, archive: zipfile.ZipFile, path: str) -> None:
        self.found: dict[str, list[dict[str, str]]] = {
            "sheet": [],
            "Relationship": [],
            "numFmt": [],
            "xf": [],
        }
        super().__init__(archive, path)

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "cellXfs":  # the styles before these are those of named styles
            self.found["xf"] = []
        elif tag in self.found and len(self.found[tag]) < _MAX_INDEXED:
            self.found[tag].append({k.rpartition(":")[2]: v for k, v in attributes.items()})


class _SharedTexts(_Member):
    """The bytes in each shared text, by its number."""

    def __init__(self, archive: zipfile.ZipFile, path: str) -> None:
        self.lengths = [0]
        super().__init__(archive, path)

    def closed(self, tag: str) -> None:
        if tag == "t":
            self.lengths[-1] += sum(len(each.encode()) for each in self.text)
        elif tag == "si":
            self.lengths.append(0)


class _Sheet(_Member):
    """A sheet's markup, and the size of its shared texts, which are copied for every cell."""

    def __init__(
        self, archive: zipfile.ZipFile, path: str, percents: set[str], lengths: list[int]
    ) -> None:
        self.markup, self.text_bytes = Markup(), 0
        self._lengths, self._longest = lengths, max(lengths)
        self._percents, self._filled = percents, set[str]()
        self._cell: dict[str, str] = {}
        self._inside: dict[str, str] = {}
        super().__init__(archive, path)
        places = [_column(letters) for letters in self._filled] or [0]
        self.markup.width = max(places) - min(places) + 1

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._inside = attributes, {}
        elif tag == "mergeCell" and len(ends := _PLACE.findall(attributes.get("ref", ""))) == 2:
            rows = int(ends[0][1]) - 1, int(ends[1][1]) - 1
            self.markup.merged.setdefault(_column(ends[0][0]), []).append(rows)

    def closed(self, tag: str) -> None:
        if tag in ("v", "f", "is"):
            self._inside[tag] = "".join(self.text)
        elif tag == "c" and self._inside:
            letters, row = (_PLACE.fullmatch(self._cell.get("r", "")) or _unusual()).groups()
            self.markup.height = max(self.markup.height, int(row))
            self._filled.add(letters)
            if shown := self._shown(self._cell.get("t"), self._inside.get("v", "")):
                self.markup.cells.setdefault(_column(letters), {})[int(row) - 1] = shown

    def _shown(self, kind: str | None, value: str) -> str:
        if not value:
            return "(a formula never calculated)" if "f" in self._inside and kind != "str" else ""
        if kind == "s":
            known = value.isdecimal() and len(value) < 10 and int(value) < len(self._lengths)
            self.text_bytes += self._lengths[int(value)] if known else self._longest
            return ""
        return value if kind == "e" else "%" * (self._cell.get("s") in self._percents)


def _unusual(*declared: object) -> NoReturn:
    """Stop at a DOCTYPE, which may declare entities, or at a cell that does not say its place."""
    raise expat.ExpatError


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
