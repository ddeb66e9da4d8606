"""Pieces as bytes in Redis: compressed Arrow, JSON or a file's own bytes. Never pickle."""

import io
import json
from typing import Any, cast

import polars as pl

from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Content, Piece
from sandboil_workers import keys
from sandboil_workers.records import new_id
from sandboil_workers.store import GoneError, Store

_FRAME, _JSON, _BYTES = b"F", b"J", b"B"
_FLUSH_BYTES = 8 * 2**20
_WORKING_SHARE = 0.95  # of Redis's memory; the rest keeps the queue and the records working


def encode(piece: Any) -> bytes:
    """A piece's bytes, ending in a letter that says what it is."""
    if isinstance(piece, pl.DataFrame):
        piece.write_ipc_stream(content := io.BytesIO(), compression="lz4")
        content.write(_FRAME)
        return content.getvalue()
    if isinstance(piece, bytes):
        return piece + _BYTES
    return json.dumps(piece, allow_nan=False).encode() + _JSON


def decode(stored: bytes) -> Any:
    """The inverse of `encode`."""
    content, kind = stored[:-1], stored[-1:]
    if kind == _FRAME:
        return pl.read_ipc_stream(content)
    return content if kind == _BYTES else json.loads(content)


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
        stored = self._store.redis.get(keys.piece(self._id, name))
        if stored is None:
            raise MissingPieceError
        return cast(Content, decode(stored))

    def __setitem__(self, name: Piece[Content], piece: Content) -> None:
        self._store.write(self._id, {name: encode(piece)})


class StepPieces(StoredPieces):
    """What a step writes is staged under names of its own, and takes effect when it commits."""

    def __init__(self, store: Store, work_id: str) -> None:
        super().__init__(store, work_id)
        self._stage = f"{SCRATCH}staged/{new_id()}/"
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
        self.staged[name] = staged = self._stage + name
        self._waiting[staged] = encode(piece)
        self._size += len(self._waiting[staged])
        if self._size >= _FLUSH_BYTES:
            self.flush()

    def flush(self) -> None:
        """Send what is waiting to Redis."""
        if self._waiting:
            self._store.ensure_room(self._size, _WORKING_SHARE)
            self._store.write(self._id, self._waiting)
            self._waiting, self._size = {}, 0

    def _stop_if_abandoned(self) -> None:
        if self.abandoned:
            raise GoneError(Message("store.step_unwanted"))
