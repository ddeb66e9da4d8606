"""What a gateway and a worker ask of the store, one call at a time."""

from sandboil.core.messages import Message
from sandboil_workers import keys
from sandboil_workers.pieces import StepPieces
from sandboil_workers.records import new_id

DAY_MS = 24 * 3600 * 1000


def submit(store, kind="job", needs=(), owner="us"):
    given = {"kind": kind, "owner": owner, "spec": "{}", "needs": [*needs], "request_id": ""}
    return store.call("submit", id=new_id(), **given, listed=True, most=99, keep_ms=7 * DAY_MS)[
        "id"
    ]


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
    expiry = f"{keys.PREFIX}expiry"
    for work_id in store.redis.zrange(expiry, 0, -1):
        store.redis.zincrby(expiry, -days * DAY_MS, work_id)


def sweep(store):
    for _ in range(3):  # an export, its job and its dataset go one after another
        store.redis.delete(f"{keys.PREFIX}sweeping")
        store.call("sweep", patience_ms=1000, lock_ms=1000)
