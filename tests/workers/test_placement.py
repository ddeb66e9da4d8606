"""Which pieces stay in Redis, on both sides of each limit that the operations manual gives."""

import pytest

from sandboil_workers import keys
from sandboil_workers.failures import FullError
from sandboil_workers.pieces import StoredPieces
from tests.workers.steps import claim, commit, submit

KIB, MIB = 2**10, 2**20


@pytest.fixture
def bulky(store_with, tmp_path):
    return store_with(bulk_url=tmp_path.as_uri())


@pytest.fixture
def fill(store):
    """Makes Redis so full. The ballast dwarfs the buffers that come and go."""

    def to_share(share, spare_bytes=0):
        store.redis.setrange("ballast", 20 * MIB, b"x")
        memory = store.redis.info("memory")
        used = memory["used_memory"] - memory["mem_not_counted_for_evict"]
        store.redis.config_set("maxmemory", int((used + spare_bytes) / share))

    usual = store.redis.config_get("maxmemory")["maxmemory"]
    yield to_share
    store.redis.config_set("maxmemory", usual)


def binary(size):
    """A piece that is stored in so many bytes, with the letter that says what it is."""
    return bytes(size - 1)


def summary(size):
    return "x" * (size - 3)  # with its quotes and its letter


def place_of(store, piece, job=None, name="piece"):
    pieces = StoredPieces(store, job := job or submit(store))
    pieces[name] = piece
    assert pieces[name] == piece
    return "redis" if store.redis.strlen(keys.piece(job, name)) > len(piece) else "bulk"


@pytest.mark.parametrize(
    ("share", "make", "size", "place"),
    [
        (0.1, binary, MIB - 1, "redis"),
        (0.1, binary, MIB, "bulk"),
        (0.48, binary, 100 * KIB, "redis"),
        (0.52, binary, 100 * KIB, "bulk"),
        (0.6, binary, 16 * KIB - 1, "redis"),
        (0.6, binary, 16 * KIB, "bulk"),
        (0.6, binary, MIB - 1, "bulk"),
        (0.6, summary, MIB - 1, "redis"),
        (0.6, summary, MIB, "bulk"),
    ],
)
def test_a_piece_is_placed_by_its_size_and_how_full_redis_is(bulky, fill, share, make, size, place):
    fill(share)
    assert place_of(bulky, make(size)) == place


def test_a_piece_that_would_take_redis_past_half_leaves(bulky, fill):
    fill(0.5, spare_bytes=500 * KIB)
    assert [place_of(bulky, binary(size * KIB)) for size in (1000, 20)] == ["bulk", "redis"]


def test_a_crowded_redis_still_sends_a_steps_large_pieces_away_with_the_middling(bulky, fill):
    fill(0.6)
    job, sizes = submit(bulky), {"tiny": KIB, "middling": 100 * KIB, "large": MIB}
    commit(bulky, claim(bulky, job), {name: binary(size) for name, size in sizes.items()})
    assert [name for name in sizes if bulky.redis.strlen(keys.piece(job, name)) >= KIB] == ["tiny"]


@pytest.mark.parametrize(("extra_bytes", "place"), [(0, "redis"), (1, "bulk")])
def test_each_job_keeps_up_to_4_mib_in_redis(bulky, extra_bytes, place):
    job = submit(bulky)
    assert {place_of(bulky, binary(MIB // 2), job, str(k)) for k in range(7)} == {"redis"}
    assert place_of(bulky, binary(MIB // 2 + extra_bytes), job) == place
    assert place_of(bulky, binary(MIB // 2 + extra_bytes)) == "redis"


def test_new_work_may_fill_redis_to_80_percent(store, fill):
    fill(0.78)
    assert place_of(store, binary(KIB)) == "redis"
    fill(0.82)
    with pytest.raises(FullError):
        place_of(store, binary(KIB))


def test_running_work_may_fill_redis_to_95_percent(store, fill):
    first, second = (claim(store, submit(store)) for _ in range(2))
    fill(0.93)
    commit(store, first, {"rows": binary(KIB)})
    fill(0.97)
    with pytest.raises(FullError):
        commit(store, second, {"rows": binary(KIB)})


def test_only_the_pointer_of_a_piece_that_leaves_needs_room(bulky, fill):
    fill(0.78)
    assert place_of(bulky, binary(2 * MIB)) == "bulk"
