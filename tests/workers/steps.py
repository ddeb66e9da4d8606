"""What a gateway and a worker ask of the store, one call at a time."""

from sandboil.core.messages import Message
from sandboil_workers.expiry import expire
from sandboil_workers.pieces import StepPieces
from sandboil_workers.records import new_id
from tests.faults.rig import pass_time


def submit(store, kind="job", needs=(), owner="us"):
    given = {"kind": kind, "owner": owner, "spec": "{}", "needs": [*needs], "request_id": ""}
    return store.call("submit", id=new_id(), **given, listed=True, most=99)["id"]


def claim(store, work_id, lease_ms=60_000):
    claimed = store.call("claim", id=work_id, lease_ms=lease_ms)
    return {"id": work_id, "stage": claimed["stage"], "step": claimed["step"]}


def commit(store, step, written=None, following=None):
    """With no `following` steps, this is the last stage."""
    pieces = StepPieces(store, step["id"])
    for name, piece in (written or {}).items():
        pieces[name] = piece
    pieces.flush()
    return store.call(
        "commit",
        **step,
        **{"from": 0, "to": 100, "facts": None if following else "{}"},
        staged=pieces.staged,
        following=following,
        doing=Message("stage.planning"),
        next_doing=Message("stage.screening"),
    )


def finished(store, kind="job", needs=(), written=None, owner="us"):
    work_id = submit(store, kind, needs, owner)
    commit(store, claim(store, work_id), written)
    return work_id


def pass_days(store, days):
    pass_time(store.redis, days * 24 * 3600)


def sweep(store):
    store.call("expire_temporary")
    expire(store)
