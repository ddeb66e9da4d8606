"""Pieces as bytes: compressed Arrow, JSON or a file's own bytes. Never pickle."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import polars as pl

from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Content, Piece
from sandboil_workers.failures import GoneError
from sandboil_workers.narrowing import narrowed, widened
from sandboil_workers.placement import DOCUMENT, read_piece, write_pieces
from sandboil_workers.records import new_id
from sandboil_workers.store import Store

_FRAME, _NARROWED_FRAME, _BYTES = b"F", b"N", b"B"
_FLUSH_BYTES = 8 * 2**20
_WORKING_SHARE = 0.95  # of Redis's memory; the rest keeps the queue and the records working
_watchers: list[list[Exception]] = []


def encode(piece: Any) -> bytes:
    """A piece's bytes, ending in a letter that says what it is."""
    if isinstance(piece, pl.DataFrame):
        frame, widening = narrowed(piece)
        frame.write_ipc_stream(content := io.BytesIO(), compression="lz4")
        content.write(
            f"\n{json.dumps(widening)}".encode() + _NARROWED_FRAME if widening else _FRAME
        )
        return content.getvalue()
    if isinstance(piece, bytes):
        return piece + _BYTES
    return json.dumps(piece, allow_nan=False).encode() + DOCUMENT


def decode(stored: bytes) -> Any:
    """The inverse of `encode`."""
    kind = stored[-1:]
    if kind == _FRAME:
        return pl.read_ipc_stream(stored)  # which stops where the stream ends
    if kind == _NARROWED_FRAME:
        return widened(pl.read_ipc_stream(stored), json.loads(stored[stored.rindex(b"\n") : -1]))
    return stored[:-1] if kind == _BYTES else json.loads(stored[:-1])


@contextmanager
def failing_with_any_read() -> Iterator[None]:
    """Raise the first failure to read a piece in this process, even if the block caught it.

    A reader would take an outage for a damaged file, and the import would go on without the file.
    """
    failures: list[Exception] = []
    _watchers.append(failures)
    try:
        yield
    finally:
        _watchers.pop()
        if failures:
            raise failures[0]


class MissingPieceError(GoneError, KeyError):
    """No piece has that name: its work has gone, or never wrote it."""

    def __init__(self) -> None:
        super().__init__(Message("store.data_gone"))

    def __str__(self) -> str:
        return str(self.args[0])  # `KeyError` would put it in quotes


class StoredPieces:
    """The pieces of one dataset, job or export."""

    def __init__(self, store: Store, work_id: str) -> None:
        self._store, self._id = store, work_id

    def __getitem__(self, name: Piece[Content]) -> Content:
        try:
            stored = read_piece(self._store, self._id, name)
        except Exception as error:
            for failures in _watchers:
                failures.append(error)
            raise
        if stored is None:
            raise MissingPieceError
        return cast(Content, decode(stored))

    def __setitem__(self, name: Piece[Content], piece: Content) -> None:
        share = self._store.settings.max_memory_share
        write_pieces(self._store, self._id, {name: encode(piece)}, share)


class StepPieces(StoredPieces):
    """What a step writes is staged under names of its own, and takes effect when it commits."""

    def __init__(self, store: Store, work_id: str) -> None:
        super().__init__(store, work_id)
        self._waiting: dict[str, bytes] = {}
        self._size = 0
        self.staged: dict[str, str] = {}
        self.abandoned = False  # set from another thread, to stop the step at its next piece

    def __getitem__(self, name: Piece[Content]) -> Content:
        self._stop_if_abandoned()
        if name in self.staged:
            self.flush()
        return super().__getitem__(Piece[Content](self.staged.get(name, name)))

    def __setitem__(self, name: Piece[Content], piece: Content) -> None:
        self._stop_if_abandoned()
        self.staged[name] = staged = f"{SCRATCH}staged/{new_id()}/{name}"
        self._waiting[staged] = encode(piece)
        self._size += len(self._waiting[staged])
        if self._size >= _FLUSH_BYTES:
            self.flush()

    def flush(self) -> None:
        """Store what is waiting."""
        if self._waiting:
            write_pieces(self._store, self._id, self._waiting, _WORKING_SHARE)
            self._waiting, self._size = {}, 0

    def _stop_if_abandoned(self) -> None:
        if self.abandoned:
            raise GoneError(Message("store.step_unwanted"))
