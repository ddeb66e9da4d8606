"""A text file of any size, in blocks of whole lines."""

import re
from collections.abc import Iterator
from functools import cached_property

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.files import PIECE_BYTES, File
from sandboil.readers.formats.delimited import lines
from sandboil.readers.table.layout import Row, TableLayout
from sandboil.readers.table.vocabulary import DITTO, TOTALS
from sandboil.readers.text import (
    SAMPLE_BYTES,
    decode_as,
    doubt_of,
    encoding_of,
    marked_encoding,
    telling_lines,
)

_HEAD_BYTES = 2**18
_TAIL_BYTES = 2**12
MAX_SECTION_BYTES = 128 * 2**20


class TextFile:
    """Lines as UTF-8 with LF, and the way back to offsets in the file."""

    def __init__(self, file: File, encoding: str | None, settled: bool = False) -> None:
        self._file, self._given = file, encoding
        self._marked = marked_encoding(file.head)
        self._encoding = encoding if settled else self._marked
        self._mark_bytes = 0
        self.doubt: Message | None = None  # of a code page that had to be guessed

    @property
    def encoding_so_far(self) -> str:
        """The encoding, once the whole file has been through `utf8`."""
        return self._encoding or "utf-8"

    @property
    def head_is_all(self) -> bool:
        """Whether the file ends within its `head`."""
        return self._file.entry.size <= _HEAD_BYTES

    @cached_property
    def _line_end(self) -> str:
        head = self._file.head
        return "\r" if b"\r" in head and b"\n" not in head else "\n"

    def utf8(self, raw: bytes, line: int) -> bytes:
        """Whole lines, the first of which is `line`, as UTF-8."""
        if self._marked not in (None, "utf-8") or not raw.isascii():
            self._encoding = self._encoding or self._find_encoding()
            text = decode_as(raw, self._encoding, line)
            raw = raw if self._encoding == "utf-8" else text.encode()
        return raw if self._line_end == "\n" else raw.replace(b"\r", b"\n")

    def head(self) -> str:
        """The first lines, without a byte-order mark."""
        first = next(self._blocks(0, _HEAD_BYTES), b"")
        text = self.utf8(first, 1).decode()
        self._mark_bytes = self._length("\ufeff") if text.startswith("\ufeff") else 0
        return text.removeprefix("\ufeff")

    def offset_of(self, head: str, line: int) -> int:
        """Where a line of the `head` begins in the file."""
        rest = head.split("\n", line - 1)[line - 1 :]
        return self._mark_bytes + self._length(head[: len(head) - len("".join(rest))])

    def stretches(
        self, start: int, line: int, size: int, separator: str, layout: TableLayout
    ) -> Iterator[dict[str, int]]:
        """Runs of about `size` bytes, each of which begins with a row that names its borehole."""
        held, raw_bytes, next_line = b"", 0, line
        for raw in self._blocks(start, size):
            held += (block := self.utf8(raw, next_line))
            raw_bytes, next_line = raw_bytes + len(raw), next_line + lines.count_lines(block)
            if cut := _last_cut(held, line, separator, layout):
                length = raw_bytes - self._length(held[cut:].decode())
                yield {"start": start, "bytes": length, "line": line}
                line = next_line - lines.count_lines(held[cut:])
                held, start, raw_bytes = held[cut:], start + length, raw_bytes - length
            if raw_bytes > MAX_SECTION_BYTES:
                raise ReadError(
                    Message("source.endless_borehole", line=line, most=MAX_SECTION_BYTES)
                )
        yield {"start": start, "bytes": raw_bytes, "line": line}

    def _length(self, text: str) -> int:
        return len(text.encode(self.encoding_so_far))

    def _blocks(self, start: int, size: int) -> Iterator[bytes]:
        end = self._line_end.encode(self._marked or "ascii")
        with self._file.entry.open() as stream:
            stream.seek(start)
            while block := stream.read(size + -size % 4):
                rest = bytearray(block[-len(end) :])
                while not rest.endswith(end) and (more := stream.read(len(end))):
                    rest += more
                    if len(rest) > _HEAD_BYTES * 8:
                        raise ReadError(Message("source.long_line"))
                yield block + rest[len(end) :]

    def _find_encoding(self) -> str:
        """From the same lines wherever the first odd byte lies, and however the file is divided."""
        sample = b""
        for block in self._blocks(0, PIECE_BYTES):
            sample += b"" if block.isascii() else b" " + telling_lines(block) + b"\n"
            if len(sample) > SAMPLE_BYTES:
                break
        found = encoding_of(sample, self._given)
        self.doubt = None if self._given else doubt_of(sample, found)
        return found


def _last_cut(content: bytes, line: int, separator: str, layout: TableLayout) -> int:
    """The offset of the last row that begins a borehole other than the one above it, or 0."""
    if lines.quotes_span_lines(content):
        ends = [0, *(found.end() for found in re.finditer(b"\n", content))]
        rows = lines.records(content.decode(), separator, line)
        return _last_change(((ends[first - line], cells) for first, _, cells in rows), layout)
    reach = _TAIL_BYTES
    while True:
        start = content.rfind(b"\n", 0, max(len(content) - reach, 0)) + 1
        if (cut := _last_change(_rows_from(content, start, separator), layout)) or not start:
            return cut
        reach *= 8


def _rows_from(content: bytes, offset: int, separator: str) -> Iterator[tuple[int, Row]]:
    tail = content[offset:]
    for raw, (_, _, cells) in zip(
        tail.split(b"\n"), lines.records(tail.decode(), separator), strict=False
    ):
        yield offset, cells
        offset += len(raw) + 1


def _last_change(rows: Iterator[tuple[int, Row]], layout: TableLayout) -> int:
    names = layout.parts("borehole_id") or layout.position
    places = [layout.columns[name].index for name in names] if layout.holds_tests else []
    cut, last = 0, None
    for offset, cells in rows:
        key = [cells[at] if at is not None and at < len(cells) else "" for at in places]
        named = bool(key) and all(each and each not in (*DITTO, *TOTALS) for each in key)
        if (named and last and key != last) if layout.holds_tests else any(cells):
            cut = offset
        last = key if named else last
    return cut
