"""Records in Redis. What must be atomic is done by `store.lua`."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from sandboil.core.errors import InputError, SandboilError
from sandboil.core.messages import Message
from sandboil_workers import keys
from sandboil_workers.records import Kind, Record
from sandboil_workers.settings import Settings

_ID = re.compile("[0-9a-f]{32}")
_PAGE = 200


class FullError(SandboilError):
    """Redis has no room for more."""

    def __init__(self) -> None:
        super().__init__(Message("store.memory_full"))


class GoneError(SandboilError):
    """What was being read has been deleted, dismissed or has expired."""


class Store:
    """One connection pool, safe to share between threads."""

    def __init__(self, settings: Settings, timeout_seconds: float = 60) -> None:
        if not settings.redis_url:
            raise InputError({"SANDBOIL_REDIS_URL": Message("serve.no_redis_url")})
        self.settings = settings
        self.redis: Any = Redis.from_url(
            settings.redis_url,
            socket_connect_timeout=2,
            socket_timeout=timeout_seconds,
            # A command sent again after a lost reply could be carried out twice.
            retry=Retry(NoBackoff(), 0),
        )
        self._script = self.redis.register_script(
            files(__package__).joinpath("store.lua").read_text()
        )

    def call(self, operation: str, **given: Any) -> Any:
        """Run one operation of the script."""
        return json.loads(self._script(args=_arguments(operation, given)))

    def get(self, work_id: str) -> Record | None:
        """A record, whoever owns it."""
        stored = self.redis.hgetall(keys.record(work_id)) if _ID.fullmatch(work_id) else None
        return Record.parse(work_id, stored) if stored else None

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
            page, pipeline = ids[start : start + _PAGE], self.redis.pipeline(transaction=False)
            for work_id in page:
                pipeline.hgetall(keys.record(work_id))
            for work_id, stored in zip(page, pipeline.execute(), strict=True):
                if stored:
                    yield Record.parse(work_id, stored)

    def write(self, work_id: str, pieces: Mapping[str, bytes]) -> None:
        """Store pieces of unfinished work, so that they go when it does."""
        pipeline = self.redis.pipeline(transaction=True)
        for name, piece in pieces.items():
            pipeline.set(keys.piece(work_id, name), piece)
        # The script's text, since a transaction cannot load it again if Redis has restarted.
        pipeline.eval(
            self._script.script, 0, *_arguments("adopt", {"id": work_id, "names": [*pieces]})
        )
        if not json.loads(pipeline.execute()[-1]):
            raise GoneError(Message("store.work_gone"))

    def ensure_room(self, size: int, share: float) -> None:
        """Refuse to take Redis past a share of its `maxmemory`."""
        memory = self.redis.info("memory")
        used = memory["used_memory"] - memory.get("mem_not_counted_for_evict", 0)
        if memory.get("maxmemory") and used + size > share * memory["maxmemory"]:
            raise FullError

    def risks(self) -> list[Message]:
        """How Redis is set up so that it could lose data."""
        about = self.redis.info()
        risks = {
            Message("store.evicts"): about.get("maxmemory_policy", "").startswith("allkeys"),
            Message("store.unlimited"): not about.get("maxmemory"),
            Message("store.not_persistent"): not about.get("aof_enabled"),
        }
        return [risk for risk, found in risks.items() if found]

    def slots(self) -> int:
        """How many steps the living workers can run at once."""
        return int(self.call("alive"))


def _arguments(operation: str, given: Mapping[str, Any]) -> Sequence[str]:
    present = {
        name: {"english": value, "coded": value.json} if isinstance(value, Message) else value
        for name, value in given.items()
        if value is not None
    }
    return keys.PREFIX, operation, json.dumps(present)
