"""Records in Redis. What must be atomic is done by the script, whose heart is `store.lua`."""

import json
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from importlib.resources import files
from typing import Any

from redis import Redis
from redis.exceptions import NoPermissionError, NoScriptError, ReadOnlyError, ResponseError

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil_workers import keys
from sandboil_workers.bulk import Bulk, open_bulk
from sandboil_workers.records import Kind, Record
from sandboil_workers.redis_url import connection_pool
from sandboil_workers.settings import Settings

_ID = re.compile("[0-9a-f]{32}")
_PAGE = 200
_SCRIPT_FILES = ("prelude.lua", "pieces.lua", "store.lua", "expiry.lua")
_READING = ("backlog", "earlier", "slots")  # these work on a full disk too
_log = logging.getLogger(__name__)


class Store:
    """One connection pool, safe to share between threads."""

    def __init__(self, settings: Settings, timeout_seconds: float = 60) -> None:
        if not settings.redis_url:
            raise InputError({"SANDBOIL_REDIS_URL": Message("serve.no_redis_url")})
        self.settings = settings
        self.redis: Any = Redis.from_pool(connection_pool(settings.redis_url, timeout_seconds))
        source = "".join(files(__package__).joinpath(each).read_text() for each in _SCRIPT_FILES)
        source += "return cjson.encode(operations[ARGV[2]]())"
        # Operations may run when memory is full, since they are what frees it.
        self._writing = self.redis.register_script(f"#!lua flags=allow-oom\n{source}")
        self._reading = self.redis.register_script(f"#!lua flags=no-writes\n{source}")

    @cached_property
    def bulk(self) -> Bulk | None:
        """Where large pieces go, if not into Redis."""
        return open_bulk(self.settings.bulk_url) if self.settings.bulk_url else None

    def call(self, operation: str, **given: Any) -> Any:
        """Run one operation of the script."""
        script = self._reading if operation in _READING else self._writing
        return json.loads(self._on_primary(lambda: script(args=_arguments(operation, given))))

    def set_and_call(self, values: Mapping[str, bytes], operation: str, **given: Any) -> Any:
        """Set keys and run an operation, as one transaction."""

        def send() -> Any:
            pipeline = self.redis.pipeline(transaction=True)
            for key, value in values.items():
                pipeline.set(key, value)
            pipeline.evalsha(self._writing.sha, 0, *_arguments(operation, given))
            return pipeline.execute()[-1]

        try:
            return json.loads(self._on_primary(send))
        except NoScriptError:  # Redis has just restarted. The keys are set.
            return self.call(operation, **given)

    def touch(self, work_id: str) -> None:
        """Note a use, which puts off expiry. Reading goes on even if Redis takes no writes."""
        try:
            self.call("touch", id=work_id)
        except ResponseError as error:
            _log.warning("Redis refused to note a use of %s: %s", work_id, error)

    def get(self, work_id: str) -> Record | None:
        """A record, whoever owns it."""
        return next(self._records([work_id]), None) if _ID.fullmatch(work_id) else None

    def find(self, work_id: str, kind: Kind, owner: str) -> Record | None:
        """A record that its owner may see. Another's is not told apart from none."""
        record = self.get(work_id)
        visible = record and (record.kind, record.owner, record.hidden) == (kind, owner, False)
        return record if visible else None

    def listed(self, kind: Kind, owner: str) -> Iterator[Record]:
        """An owner's datasets or jobs, the newest first."""
        ids = [
            each.decode() for each in self.redis.zrange(keys.listing(owner, kind), 0, -1, desc=True)
        ]
        for start in range(0, len(ids), _PAGE):
            yield from self._records(ids[start : start + _PAGE])

    def memory(self) -> tuple[int, int] | None:
        """The bytes that Redis uses, and its `maxmemory` or 0. None if it will not tell."""
        about = self._info("memory")
        if "used_memory" not in about:
            return None
        used = about["used_memory"] - about.get("mem_not_counted_for_evict", 0)
        return used, about.get("maxmemory", 0)

    def has_room(self, size: int, share: float) -> bool:
        """Whether so many more bytes keep Redis within a share of its `maxmemory`."""
        used, most = self.memory() or (0, 0)
        return not most or used + size <= share * most

    def risks(self) -> list[Message]:
        """How Redis is set up so that it could lose data."""
        if not (about := self._info()):
            return [Message("store.no_info")]
        risks = {
            Message("store.evicts"): about.get("maxmemory_policy", "").startswith("allkeys"),
            Message("store.unlimited"): not about.get("maxmemory"),
            Message("store.not_persistent"): not about.get("aof_enabled"),
        }
        return [risk for risk, found in risks.items() if found]

    def slots(self) -> int:
        """How many steps the living workers can run at once."""
        return int(self.call("slots"))

    def _records(self, ids: Sequence[str]) -> Iterator[Record]:
        pipeline = self.redis.pipeline(transaction=False)
        for work_id in ids:
            pipeline.hgetall(keys.record(work_id))
            pipeline.zscore(keys.USED, work_id).zscore(keys.EXPIRY, work_id)
        replies, retention_ms = iter(pipeline.execute()), 1000 * self.settings.retention_seconds
        for work_id, stored, used_ms, end_ms in zip(ids, replies, replies, replies, strict=True):
            ends_ms = [used_ms + retention_ms] if used_ms and retention_ms else []
            if end_ms and b"keep_ms" not in stored:  # the date that 0.1.0 gave no longer holds
                ends_ms.append(end_ms)
            if b"state" in stored:  # an upload under way has none
                yield Record.parse(work_id, stored, min(ends_ms, default=None))

    def _info(self, *sections: str) -> dict[str, Any]:
        """Empty where a managed Redis forbids INFO, or has taken it away."""
        try:
            with suppress(NoPermissionError):
                return dict(self.redis.info(*sections))
        except ResponseError as error:
            if "unknown command" not in str(error):
                raise
        return {}

    def _on_primary(self, send: Callable[[], Any]) -> Any:
        """After a failover, open connections lead to a replica, and new ones to the primary."""
        try:
            return send()
        except ReadOnlyError:  # nothing was carried out, so it is safe to send again
            self.redis.connection_pool.disconnect(inuse_connections=False)
            return send()


def _arguments(operation: str, given: Mapping[str, Any]) -> Sequence[str]:
    present = {
        name: {"english": value, "coded": value.json} if isinstance(value, Message) else value
        for name, value in given.items()
        if value is not None
    }
    return keys.PREFIX, operation, json.dumps(present)
