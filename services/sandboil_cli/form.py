"""A multipart body that opens one file at a time, since a city can be many thousands."""

import json
import uuid
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from sandboil.core.messages import Message
from sandboil.engine.stages import Progress
from sandboil.readers.files import Entry

_PIECE_BYTES = 2**20


class Form:
    """It can be iterated again, so a request can be sent again."""

    def __init__(
        self, entries: Sequence[Entry], options: Mapping[str, Any], progress: Progress | None
    ) -> None:
        self._boundary, self._progress = uuid.uuid4().hex, progress
        texts = {
            name: value if isinstance(value, str) else json.dumps(value)
            for name, value in options.items()
            if value is not None
        }
        self._parts = [
            (self._head(f'name="{quote(name)}"'), Entry.of_bytes(name, text.encode()))
            for name, text in texts.items()
        ] + [
            (self._head(f"name=\"file\"; filename*=UTF-8''{quote(entry.name, safe='')}"), entry)
            for entry in entries
        ]
        self._tail = f"--{self._boundary}--\r\n".encode()
        self._size = len(self._tail) + sum(len(head) + each.size + 2 for head, each in self._parts)
        self.headers = {
            "Content-Type": f"multipart/form-data; boundary={self._boundary}",
            "Content-Length": str(self._size),
        }

    def __iter__(self) -> Iterator[bytes]:
        sent = 0
        for head, entry in self._parts:
            yield head
            with entry.open() as stream:
                while piece := stream.read(_PIECE_BYTES):
                    yield piece
                    sent += len(piece)
                    if self._progress:
                        self._progress(sent / self._size, Message("page.uploading"))
            yield b"\r\n"
        yield self._tail

    def _head(self, names: str) -> bytes:
        return f"--{self._boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode()
