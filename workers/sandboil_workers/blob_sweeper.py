"""Deleting the blobs that no piece points at. `pieces.lua` says why that is safe."""

import re
from itertools import islice

from sandboil_workers import keys
from sandboil_workers.bulk import Bulk
from sandboil_workers.store import Store

_BATCH = 1000  # the most that S3 deletes in one request
_ROUND_SECONDS = 600


def sweep_blobs(store: Store, bulk: Bulk) -> None:
    """Delete blobs whose pieces have gone and, when a round is due, those of dead writers."""
    if unused := store.call("unused_blobs", count=_BATCH, lock_ms=900):
        bulk.delete(unused)
        store.redis.srem(keys.UNUSED_BLOBS, *unused)
    if begun := store.call("begin_round", lock_ms=1000 * _ROUND_SECONDS):
        ours = map(re.compile(rf"{begun['name']}-(\d+)-[0-9a-f]{{32}}").fullmatch, bulk.names())
        stale = (found[0] for found in ours if found and int(found[1]) <= begun["stale"])
        while names := list(islice(stale, _BATCH)):
            known = store.redis.smismember(keys.BLOBS, names)
            if stray := [name for name, is_known in zip(names, known, strict=True) if not is_known]:
                store.call("condemn_blobs", name=begun["name"], blobs=stray)
