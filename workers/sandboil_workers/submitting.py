"""Turning a request into a record. The record exists before any reply is sent."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from celery import Celery
from redis import exceptions as redis_errors

from sandboil.core.errors import InputError, LimitError
from sandboil.core.messages import Message
from sandboil.engine.pieces import Content, Piece
from sandboil.readers.files import PIECE_BYTES
from sandboil.version import __version__
from sandboil_workers.broker import announce
from sandboil_workers.failures import FullError, GoneError
from sandboil_workers.pieces import StoredPieces
from sandboil_workers.records import Kind, Record, new_id
from sandboil_workers.settings import digest
from sandboil_workers.store import Store
from sandboil_workers.work import INPUTS, UPLOAD_PART, UPLOADS

_RECEIVING_SECONDS = 3600  # how long the pieces of a broken-off upload are kept, at most
# After one of these, tidying up would only make the reply wait again. Expiry does it instead.
_UNREACHABLE = (redis_errors.ConnectionError, redis_errors.TimeoutError)


class Draft:
    """Work that has pieces but no record yet. Unless it is submitted, they are removed."""

    def __init__(self, store: Store, owner: str) -> None:
        self.id, self._store, self._owner = new_id(), store, owner
        self._begun = False
        self._pieces = StoredPieces(store, self.id)
        self.files: list[UploadedFile] = []
        self.inline: list[str] = []  # datasets that may exist only for its sake

    def __setitem__(self, name: Piece[Content], piece: Content) -> None:
        given = {"owner": self._owner, "keep_ms": 1000 * _RECEIVING_SECONDS, "again": self._begun}
        if not self._store.call("receiving", id=self.id, **given):
            raise GoneError(Message("store.data_gone"))
        self._begun = True
        self._pieces[name] = piece

    def add_file(self, name: str) -> "UploadedFile":
        """A file to write an upload to."""
        self._store.settings.limits.check("max_files", len(self.files) + 1, Message("limit.files"))
        self.files.append(UploadedFile(self, name, len(self.files)))
        return self.files[-1]

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if not isinstance(error, _UNREACHABLE):
            self._store.call("discard", id=self.id, inline=self.inline)


class UploadedFile:
    """Passes a stream on to the store in pieces, so that it is never held whole."""

    def __init__(self, draft: Draft, name: str, number: int) -> None:
        self._draft, self._name, self._number = draft, name, number
        self._held, self._hash = bytearray(), hashlib.sha256()
        self._stored = self.size = 0

    def write(self, data: bytes) -> None:
        """Take more of the file."""
        self._hash.update(data)
        self._held += data
        self.size += len(data)
        while len(self._held) >= PIECE_BYTES:
            self._store_piece()

    def close(self) -> None:
        """Store the rest."""
        if self._held:
            self._store_piece()

    def described(self) -> dict[str, Any]:
        """What the import needs to know of it."""
        return {"name": self._name, "size": self.size, "digest": self._hash.hexdigest()}

    def _store_piece(self) -> None:
        piece = bytes(memoryview(self._held)[:PIECE_BYTES])
        self._draft[UPLOAD_PART.of(self._number, self._stored)] = piece
        del self._held[:PIECE_BYTES]
        self._stored += 1


@dataclass(frozen=True)
class Submitter:
    """Submits on behalf of one request. With an `idempotency_key`, the same request sent again
    gets the first one's record."""

    store: Store
    celery: Celery
    owner: str
    request_id: str
    idempotency_key: str | None = None

    def draft(self) -> Draft:
        """Somewhere to put files, whose bytes count as the caller's."""
        return Draft(self.store, self.owner)

    def dataset(
        self, draft: Draft, options: dict[str, Any], inline: bool = False, title: str | None = None
    ) -> Record:
        """Import a draft's files. Inline boreholes are not listed, and go with their job."""
        draft[UPLOADS] = uploads = [file.described() for file in draft.files]
        names = [each["name"] for each in uploads]
        spec = {"options": options, "name": names[0], "files": len(names)}
        asked = None if inline else [uploads, options]
        return self._submit(draft.id, "dataset", spec, asked, title=title)

    def job(
        self,
        process: str,
        given: dict[str, Any],
        datasets: dict[str, str],
        jobs: dict[str, str],
        asked: Any,
        title: str | None = None,
        delivery: dict[str, Any] | None = None,
    ) -> Record:
        """Run a process. `asked` is the request as it came, by which a repeat is recognised.

        `delivery` is the form in which the request wants its results.
        """
        with self.draft() as draft:
            draft.inline, needs = [*datasets.values()], [*datasets.values(), *jobs.values()]
            draft[INPUTS] = given | datasets
            optional = {"jobs": jobs, "delivery": delivery}
            spec = {"process": process, "datasets": datasets}
            spec |= {name: value for name, value in optional.items() if value}
            return self._submit(draft.id, "job", spec, [process, asked], needs, title)

    def earlier_job(self, process: str, asked: Any) -> Record | None:
        """The job of the same request, if it was sent before with the same idempotency key."""
        once = self._once("job")
        reply = once and self.store.call(
            "earlier", owner=self.owner, once=once, fingerprint=_fingerprint([process, asked])
        )
        return self._record_of(reply, "job") if reply else None

    def export(self, job: Record, spec: dict[str, Any]) -> Record:
        """Have a file built, unless the same one already is or has been."""
        spec = spec | {"job": job.id}
        export_id = _fingerprint([spec, __version__])[:32]  # another release may write another file
        if found := self.store.get(export_id):
            return found
        if not self.store.has_room(0, self.store.settings.max_memory_share):
            raise FullError
        return self._submit(export_id, "export", spec, None, [job.id])

    def _submit(
        self,
        work_id: str,
        kind: Kind,
        spec: dict[str, Any],
        asked: Any,
        needs: list[str] | None = None,
        title: str | None = None,
    ) -> Record:
        """Only work that was `asked` for in its own right is listed."""
        reply = self.store.call(
            "submit",
            id=work_id,
            kind=kind,
            owner=self.owner,
            spec=json.dumps(spec),
            needs=needs or [],
            listed=asked is not None,
            once=None if asked is None else self._once(kind),
            fingerprint=_fingerprint(asked),
            most=self.store.settings.max_unfinished_jobs,
            title=json.dumps(title) if title else None,
            request_id=self.request_id,
        )
        record = self._record_of(reply, kind)
        announce(self.celery, record.id)
        return record

    def _once(self, kind: Kind) -> str | None:
        return digest(f"{kind}/{self.idempotency_key}").hex() if self.idempotency_key else None

    def _record_of(self, reply: dict[str, str], kind: Kind) -> Record:
        settings = self.store.settings
        if reply.get("refused") == "reused":
            raise InputError({"Idempotency-Key": Message("store.key_reused")})
        if reply.get("refused") == "busy":
            cause = Message(f"store.busy_{kind}", count=settings.max_unfinished_jobs)
            raise LimitError("max_unfinished_jobs", cause)
        record = self.store.get(reply.get("id", ""))
        if record is None:
            raise GoneError(Message("store.just_deleted"))
        return record


def _fingerprint(value: Any) -> str:
    return digest(json.dumps(value, sort_keys=True)).hex()
