"""The names of the Redis keys. The Lua files spell them too.

The number in the prefix is the version of the stored format. No user's text is ever in a key.
"""

PREFIX = "sandboil:1:"

QUEUE = f"{PREFIX}queue"  # Celery's list of messages
TOTALS = f"{PREFIX}totals"  # counts and seconds of finished work, for metrics
USED = f"{PREFIX}used"  # records, by their last use
EXPIRY = f"{PREFIX}expiry"  # what is kept for a fixed time, by its end
BLOBS = f"{PREFIX}blobs"  # the blobs that pieces point at
UNUSED_BLOBS = f"{PREFIX}blobs:unused"  # those that are yet to be deleted


def record(work_id: str) -> str:
    """The hash that is a dataset's, job's or export's record."""
    return f"{PREFIX}work:{work_id}"


def piece(work_id: str, name: str) -> str:
    """One of its pieces."""
    return f"{PREFIX}piece:{work_id}:{name}"


def listing(owner: str, kind: str) -> str:
    """An owner's datasets or jobs, by when they were made."""
    return f"{PREFIX}owner:{owner}:{kind}"
