"""Where a piece's bytes live: in Redis, or in a blob that its key in Redis points at."""

from collections.abc import Mapping

from imagecodecs import deflate_crc32  # the same sum as zlib's, ten times as fast

from sandboil.core.errors import LimitError
from sandboil.core.messages import Message
from sandboil_workers import keys
from sandboil_workers.failures import BulkOutageError, FullError, GoneError, StoreError
from sandboil_workers.records import new_id
from sandboil_workers.store import Store

DOCUMENT = b"J"  # the last byte of a JSON piece, such as a summary
_POINTER = b"P"
_LARGE_BYTES, _TINY_BYTES = 2**20, 16 * 2**10
# A huge sweep is thousands of pieces of middling size, so these stay only while they are few.
_BYTES_PER_WORK = 4 * 2**20
_CROWDED_SHARE = 0.5


def write_pieces(store: Store, work_id: str, pieces: Mapping[str, bytes], share: float) -> None:
    """Store new pieces of unfinished work, unless Redis would pass that share of its memory."""
    values, blobs, round_number = dict(pieces), {}, None
    if store.bulk:
        store.bulk.ensure_room(sum(map(len, pieces.values())))
        place = store.call("placing", id=work_id, fresh_name=new_id()[:12])
        round_number = place["round"]
        for name in _too_large(store, pieces, place["redis_bytes"]):
            blobs[blob := f"{place['name']}-{round_number}-{new_id()}"] = pieces[name]
            values[name] = _pointer(blob, pieces[name])
    if not store.has_room(sum(map(len, values.values())), share):
        raise FullError
    if store.bulk and blobs:
        store.bulk.put(blobs)
    by_key = {keys.piece(work_id, name): value for name, value in values.items()}
    most = store.settings.max_key_bytes
    match store.set_and_call(
        by_key, "adopt", id=work_id, names=[*values], round=round_number, most=most
    ):
        case "gone":
            raise GoneError(Message("store.work_gone"))
        case "quota":
            raise LimitError("max_key_bytes", Message("store.key_full", allowed=most))
        case "stale":
            raise BulkOutageError


def read_piece(store: Store, work_id: str, name: str) -> bytes | None:
    """A piece's bytes, or None if there is no such piece."""
    stored: bytes | None = store.redis.get(key := keys.piece(work_id, name))
    if stored is None or not stored.endswith(_POINTER):
        return stored
    if store.bulk is None:
        raise StoreError(Message("store.bulk_not_set"))
    content = store.bulk.get(blob := stored.split()[0].decode())
    if content is not None and _pointer(blob, content) == stored:
        return content
    if store.redis.get(key) != stored:  # it was deleted meanwhile
        return None
    raise StoreError(Message("store.bulk_damaged", blob=blob))


def _too_large(store: Store, pieces: Mapping[str, bytes], held_bytes: int) -> list[str]:
    large = [name for name, piece in pieces.items() if len(piece) >= _LARGE_BYTES]
    middling = {
        name: len(piece)
        for name, piece in pieces.items()
        if _TINY_BYTES <= len(piece) < _LARGE_BYTES and not piece.endswith(DOCUMENT)
    }
    size = sum(middling.values())
    if size and (held_bytes + size > _BYTES_PER_WORK or not store.has_room(size, _CROWDED_SHARE)):
        return [*large, *middling]
    return large


def _pointer(blob: str, content: bytes) -> bytes:
    """With a checksum, since a power cut can leave a file of the right size full of zeros."""
    return f"{blob} {len(content)} {deflate_crc32(content):08x} ".encode() + _POINTER
