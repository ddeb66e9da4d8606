"""The record of a dataset, a job or an export."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from sandboil.core.messages import Message, section

Kind = Literal["dataset", "job", "export"]
State = Literal["waiting", "running", "done", "failed", "dismissed"]
_UNFINISHED = ("waiting", "running")
_LAST_SECOND = datetime(9999, 1, 1, tzinfo=UTC).timestamp()  # a retention may reach further


def new_id() -> str:
    """An id that cannot be guessed."""
    return uuid.uuid4().hex


@dataclass(frozen=True, kw_only=True)
class Record:
    """`spec` says what is to be done; `facts` what came of it."""

    id: str
    kind: Kind
    owner: str
    state: State
    progress: int
    message: Message  # the stage that is running, or how it ended
    spec: dict[str, Any]
    facts: dict[str, Any]
    hidden: bool
    retained: bool  # a dismissed job whose results other jobs still read
    request_id: str
    created: datetime
    updated: datetime
    started: datetime | None
    finished: datetime | None
    expires: datetime | None  # unless it is used before then
    title: str | None

    @classmethod
    def parse(cls, work_id: str, stored: dict[bytes, bytes], expires_ms: float | None) -> "Record":
        """From its Redis hash."""
        fields: dict[str, Any] = {name.decode(): value.decode() for name, value in stored.items()}
        times: dict[str, Any] = {
            name: _time(fields.get(name)) for name in ("created", "updated", "started", "finished")
        }
        ended = fields["state"] not in _UNFINISHED
        return cls(
            id=work_id,
            **{name: fields[name] for name in ("kind", "owner", "state", "request_id")},
            message=_message(fields),
            progress=int(fields["progress"]),
            spec=json.loads(fields["spec"]),
            facts=json.loads(fields.get("facts", "{}")),
            hidden="hidden" in fields,
            retained="retained" in fields,
            expires=_time(expires_ms) if ended else None,
            title=json.loads(fields.get("title", "null")),
            **times,
        )

    @property
    def has_results(self) -> bool:
        """Whether a job that already builds on it can read it."""
        return self.state == "done" or self.retained

    @property
    def unfinished(self) -> bool:
        """Whether it is waiting or running."""
        return self.state in _UNFINISHED


def _time(ms: str | float | None) -> datetime | None:
    return None if ms is None else datetime.fromtimestamp(min(float(ms) / 1000, _LAST_SECOND), UTC)


def _message(fields: dict[str, str]) -> Message:
    """Version 0.1.0 stored only the English, and a later one may store codes that are unknown."""
    with suppress(KeyError):
        return Message.of(json.loads(fields["coded"]))
    english = fields["message"]
    for code in ("store.waiting", "store.dismissed", *(f"stage.{x}" for x in section("stage"))):
        if (known := Message(code)) == english:
            return known
    return Message.of(english)
