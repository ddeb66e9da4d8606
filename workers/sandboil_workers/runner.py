"""Running steps: claim one, hold its lease, and commit it."""

import json
import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from celery import Celery
from redis import RedisError

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message
from sandboil.engine.stages import fraction_done
from sandboil.ground.stored import REPORT
from sandboil.readers.pipeline.importing import UnusableError
from sandboil_workers import keys, logs
from sandboil_workers.broker import announce
from sandboil_workers.failures import BulkOutageError, FullError, explained
from sandboil_workers.memory import return_freed_memory
from sandboil_workers.pieces import StepPieces, failing_with_any_read
from sandboil_workers.records import Record
from sandboil_workers.store import Store
from sandboil_workers.temporary_folder import OwnFolder
from sandboil_workers.work import Work, work_of

# A message is good for one turn. Then it goes to the back of the queue, so that a small job
# never waits for more than a step of a huge one.
_TURN_SECONDS = 0.3
_LONGEST_TURN_SECONDS = 2.0  # when nothing else is waiting
_KEPT_WORK = 2
_UNWANTED_SECONDS = 3  # how long a step that is no longer wanted may take to notice
_log = logging.getLogger(__name__)


class Runner:
    """One in each worker process."""

    def __init__(self, store: Store, celery: Celery, folder: OwnFolder | None = None) -> None:
        self._store, self._celery, self._folder = store, celery, folder
        self._lease_ms = 1000 * store.settings.lease_seconds
        self._works: dict[str, Work] = {}

    def advance(self, work_id: str) -> None:
        """Take one turn at a record's steps."""
        record, start = self._store.get(work_id), time.monotonic()
        if record is None:
            return
        logs.context.set({f"{record.kind}_id": work_id, "request_id": record.request_id})
        while claim := self._store.call("claim", id=work_id, lease_ms=self._lease_ms):
            tries = claim.pop("tries")
            reply = self._attempt(record, claim | {"id": work_id}, tries)
            for user in reply.get("wake", ()):
                announce(self._celery, user)
            if reply.get("opened", 0) > 1:
                announce(self._celery, work_id, min(reply["opened"], self._store.slots()) - 1)
            if "wake" in reply:
                self._works.pop(work_id, None)
                ended = self._store.get(work_id)
                _log.info("The %s has ended: %s", record.kind, ended.message if ended else "gone")
                break
            spent = time.monotonic() - start
            others_wait = spent > _TURN_SECONDS and self._store.redis.llen(keys.QUEUE)
            if others_wait or spent > _LONGEST_TURN_SECONDS:
                announce(self._celery, work_id)
                return
        return_freed_memory()  # it may now be idle for long

    def _attempt(self, record: Record, step: dict[str, Any], tries: int) -> dict[str, Any]:
        most = self._store.settings.max_tries
        if tries > most:
            return self._fail(step, Message("store.step_died", tries=most))
        try:
            return self._run(record, step)
        except BulkOutageError as error:
            return dict(self._store.call("postpone", **step, cause=Message.of(error)))
        except (SystemExit, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in polars is not an Exception
            self._works.pop(record.id, None)  # it may hold pieces that were never committed
            known = explained(error) if isinstance(error, Exception) else error
            if isinstance(error, RedisError) and not isinstance(known, FullError):
                raise  # the lease lapses, and the step is claimed again
            if isinstance(known, SandboilError):
                return self._fail(step, Message.of(known))
            _log.exception("Step %s of stage %s failed", step["step"], step["stage"])
            if tries < most:
                self._store.call("renew", **step, lease_ms=-1)
                return {}
            cause = f"{type(error).__name__}: {error}"[:500]
            return self._fail(step, Message("store.step_failed", tries=most, cause=cause))

    def _fail(self, step: dict[str, Any], cause: Message) -> dict[str, Any]:
        """Fail the work, unless the step is no longer wanted anyway."""
        self._works.pop(step["id"], None)
        return dict(self._store.call("fail", **step, failure=cause))

    def _run(self, record: Record, step: dict[str, Any]) -> dict[str, Any]:
        pieces, number = StepPieces(self._store, record.id), step["stage"]
        ending: dict[str, Any] = {}
        if self._folder:
            self._folder.ensure()
        with self._leased(step, pieces), failing_with_any_read():
            work = self._work(record)
            try:
                following = work.stages[number].run(pieces, step["step"])
            except UnusableError as error:
                pieces[REPORT], following, ending["failure"] = error.report, 1, Message.of(error)
            if number == len(work.stages) - 1:
                ending["facts"] = json.dumps(work.facts(pieces))
            pieces.flush()
        reply = self._store.call(
            "commit",
            **step,
            **ending,
            staged=pieces.staged,
            following=following,
            doing=work.stages[number].doing,
            next_doing=work.stages[min(number + 1, len(work.stages) - 1)].doing,
            **{"from": 100 * fraction_done(work.stages, number, 0)},
            to=100 * fraction_done(work.stages, number, 1),
        )
        # The work may hold on to these pieces, and must now find them under their real names.
        pieces.staged, pieces.abandoned = {}, False
        return dict(reply)

    def _work(self, record: Record) -> Work:
        """Kept between steps, since it may hold an archive's directory or a shake map's index."""
        if record.id not in self._works:
            return_freed_memory()
        work = self._works.pop(record.id, None) or work_of(self._store, record)
        self._works = dict([*self._works.items(), (record.id, work)][-_KEPT_WORK:])
        return work

    @contextmanager
    def _leased(self, step: dict[str, Any], pieces: StepPieces) -> Iterator[None]:
        ended = threading.Event()

        def renew() -> None:
            while not (pieces.abandoned or ended.wait(min(self._lease_ms / 4000, 1))):
                with suppress(RedisError):
                    if not self._store.call("renew", **step, lease_ms=self._lease_ms):
                        pieces.abandoned = True
            if not ended.wait(_UNWANTED_SECONDS):
                # Nothing else stops a long computation. The pool starts another process.
                _log.warning("Ending this process, to stop a step of %s.", step["id"])
                os._exit(os.EX_TEMPFAIL)

        thread = threading.Thread(target=renew, daemon=True)
        thread.start()
        try:
            yield
        except BaseException:
            self._works.pop(step["id"], None)
            raise
        finally:
            ended.set()
            thread.join()
