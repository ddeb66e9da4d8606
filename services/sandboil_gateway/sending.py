"""Sending content of any size, so that no caller can take a part for the whole.

HTTP/1.1 marks the end of a reply. In HTTP/1.0, which nginx speaks upstream unless told otherwise,
a reply ends when its connection does, whole or not. There its length is stated first.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO

from flask import Response, request

from sandboil_gateway import transfers
from sandboil_workers.temporary_folder import ensure_temporary_folder

_OLD_HOP = re.compile(r"(?:^|,)\s*(?:HTTP/)?1\.0\s", re.IGNORECASE)  # in the header Via
_PIECE_BYTES = 2**20


@dataclass(frozen=True)
class Content:
    """Bytes that are made a piece at a time, outside the request's context."""

    media_type: str
    pieces: Callable[[], Iterator[bytes]]
    size: int | None = None
    repeatable: bool = True  # `pieces` gives the same bytes again, and cheaply


def send(content: Content, filename: str | None = None) -> Response:
    """The reply. An early error is raised here; a later one breaks the transfer off."""
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'} if filename else {}
    rest, first, size = content.pieces(), deque[bytes](), content.size
    while sum(map(len, first)) <= transfers.SMALL_BYTES:
        if (piece := next(rest, None)) is None:
            return Response(b"".join(first), headers=headers, content_type=content.media_type)
        first.append(piece)
    transfers.admit("download")
    pieces = _resumed(first, rest)
    if size is None and _crosses_http_1_0():
        if content.repeatable:  # counted, not kept, since it may be larger than any disk
            size = sum(map(len, pieces))
            pieces = _exactly(size, content.pieces())
        else:
            size, pieces = _spooled(pieces)
    response = Response(pieces, headers=headers, content_type=content.media_type)
    if size is not None:
        response.content_length = size
    return response


def _crosses_http_1_0() -> bool:
    own = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
    return own or bool(_OLD_HOP.search(request.headers.get("Via", "")))


def _resumed(first: deque[bytes], rest: Iterator[bytes]) -> Iterator[bytes]:
    while first:
        yield first.popleft()
    yield from rest


def _exactly(size: int, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The server would cut longer content to the stated size, and it would look whole."""
    for piece in pieces:
        size -= len(piece)
        if size < 0 or (size == 0 and any(pieces)):
            raise RuntimeError("The content grew after it was measured.")
        yield piece
    if size:
        raise RuntimeError("The content shrank after it was measured.")


def _spooled(pieces: Iterator[bytes]) -> tuple[int, Iterator[bytes]]:
    def read(file: IO[bytes]) -> Iterator[bytes]:
        with file:
            file.seek(0)
            yield from iter(lambda: file.read(_PIECE_BYTES), b"")

    ensure_temporary_folder()
    file = TemporaryFile()  # noqa: SIM115 - `read` closes it
    file.writelines(pieces)
    file.flush()
    return file.tell(), read(file)
