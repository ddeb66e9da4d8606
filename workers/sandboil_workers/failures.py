"""Why the server could not store or read something, named by its true cause."""

import errno
import re

from redis import exceptions as redis_errors

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message

# The codes that blame the server, not the request, with the problem type of each.
SERVER_FAULTS = {
    "store.memory_full": "store-full",
    "store.redis_disk": "disk-full",
    "store.bulk_disk_full": "disk-full",
    "store.temporary_full": "temporary-folder-full",
    "store.unavailable": "store-unavailable",
    "store.read_only": "store-read-only",
    "store.refused": "store-refused",
    "store.bulk_unavailable": "bulk-unavailable",
    "store.bulk_refused": "bulk-unavailable",
    "store.bulk_not_set": "bulk-unavailable",
    "store.bulk_damaged": "bulk-damaged",
}
NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
# GDAL, SQLite and polars say it only in words.
_SAYS_NO_ROOM = re.compile("No space left on device|Disk quota exceeded|database or disk is full")


class GoneError(SandboilError):
    """What was being read has been deleted, dismissed or has expired."""


class StoreError(SandboilError):
    """One of `SERVER_FAULTS`. `name` is its problem type, and `limit` the setting behind it."""

    limit: str | None = None

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.name = SERVER_FAULTS[message.code]
        self.passing = self.name != "bulk-damaged"  # the same request may succeed later


class FullError(StoreError):
    """Redis has no room for more."""

    limit = "max_memory_share"

    def __init__(self) -> None:
        super().__init__(Message("store.memory_full"))


class BulkOutageError(StoreError):
    """The bulk store does not answer. Work waits for it, as it waits for Redis."""

    def __init__(self) -> None:
        super().__init__(Message("store.bulk_unavailable"))


def explained(error: Exception) -> Exception:
    """A `StoreError` if Redis or a full disk is the cause, and otherwise the error itself."""
    match error:
        case redis_errors.OutOfMemoryError():
            return FullError()
        case redis_errors.ReadOnlyError():
            return StoreError(Message("store.read_only"))
        case redis_errors.ResponseError() if "MISCONF" in str(error):
            cause = str(error).partition("MISCONF ")[2]
            return StoreError(Message("store.redis_disk", cause=cause))
        case redis_errors.ResponseError() | redis_errors.AuthenticationError():
            return StoreError(Message("store.refused", cause=str(error)[-200:]))
        case redis_errors.RedisError():
            return StoreError(Message("store.unavailable"))
    # The bulk folder names its own errors, so any other file that a server writes is temporary.
    if not isinstance(error, StoreError) and _lacked_room(error):
        return StoreError(Message("store.temporary_full"))
    return error


def _lacked_room(error: BaseException | None) -> bool:
    if error is None:
        return False
    # Our own messages may quote a user's text.
    says_so = not isinstance(error, SandboilError) and _SAYS_NO_ROOM.search(str(error))
    return bool(says_so) or getattr(error, "errno", 0) in NO_ROOM or _lacked_room(error.__cause__)
