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
    request_id: str
    created: datetime
    updated: datetime
    started: datetime | None
    finished: datetime | None

    @classmethod
    def parse(cls, work_id: str, stored: dict[bytes, bytes]) -> "Record":
        """From its Redis hash."""
        fields: dict[str, Any] = {name.decode(): value.decode() for name, value in stored.items()}
        times: dict[str, Any] = {
            name: datetime.fromtimestamp(int(fields[name]) / 1000, UTC) if name in fields else None
            for name in ("created", "updated", "started", "finished")
        }
        return cls(
            id=work_id,
            **{name: fields[name] for name in ("kind", "owner", "state", "request_id")},
            message=_message(fields),
            progress=int(fields["progress"]),
            spec=json.loads(fields["spec"]),
            facts=json.loads(fields.get("facts", "{}")),
            hidden="hidden" in fields,
            **times,
        )

    @property
    def unfinished(self) -> bool:
        """Whether it is waiting or running."""
        return self.state in ("waiting", "running")


def _message(fields: dict[str, str]) -> Message:
    """Version 0.1.0 stored only the English, and a later one may store codes that are unknown."""
    with suppress(KeyError):
        return Message.of(json.loads(fields["coded"]))
    english = fields["message"]
    for code in ("store.waiting", "store.dismissed", *(f"stage.{x}" for x in section("stage"))):
        if (known := Message(code)) == english:
            return known
    return Message.of(english)
