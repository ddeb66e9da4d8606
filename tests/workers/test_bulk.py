"""Blobs in a folder and on an S3 server: where pieces go, and that none is left behind."""

import random
from contextlib import suppress

import pytest

from sandboil import LimitError
from sandboil_workers import keys
from sandboil_workers.blob_sweeper import sweep_blobs
from sandboil_workers.failures import BulkOutageError, GoneError, StoreError
from sandboil_workers.pieces import StepPieces, StoredPieces, failing_with_any_read
from sandboil_workers.submitting import Draft
from tests.workers.steps import claim, commit, finished, pass_days, submit, sweep

LARGE, MIDDLING = random.Random(1).randbytes(2**20), random.Random(2).randbytes(300_000)


@pytest.fixture(params=["folder", "s3"])
def place(request, s3, tmp_path, monkeypatch):
    s3.use(monkeypatch)
    folder = tmp_path / "液状化 bulk"
    return s3.new_prefix() if request.param == "s3" else (folder.as_uri(), folder)


@pytest.fixture
def bulky(store_with, place):
    return store_with(bulk_url=place[0])


def blobs_after_sweeping(store, rounds=0):
    for number in range(rounds + 1):
        store.redis.delete(f"{keys.PREFIX}deleting", f"{keys.PREFIX}listing")
        if number == rounds:
            store.redis.set(f"{keys.PREFIX}listing", 1)
        sweep_blobs(store, store.bulk)
    return len(list(store.bulk.names()))


def test_large_pieces_leave_redis_and_come_back_the_same(bulky):
    written = {"large": LARGE, "middling": MIDDLING, "summary": {"text": "P"}, "ends": b"1 2 P"}
    job = finished(bulky, written=written)
    assert {name: StoredPieces(bulky, job)[name] for name in written} == written
    assert bulky.redis.strlen(keys.piece(job, "large")) < 100
    assert blobs_after_sweeping(bulky, rounds=3) == 1


def test_a_job_of_many_middling_pieces_keeps_few_in_redis_but_its_summary(bulky):
    job = submit(bulky)
    commit(bulky, claim(bulky, job), following=20)
    for step in range(20):
        written = {f"rows/{step}": MIDDLING, "summary": {"text": "x" * 50_000}}
        commit(bulky, claim(bulky, job), written)
    held = [bulky.redis.strlen(keys.piece(job, f"rows/{step}")) for step in range(20)]
    assert 3 * 2**20 < sum(held) < 4 * 2**20
    assert bulky.redis.strlen(keys.piece(job, "summary")) > 50_000
    assert all(StoredPieces(bulky, job)[f"rows/{step}"] == MIDDLING for step in range(20))


def test_blobs_of_scratch_repeats_rewrites_and_deleted_work_go_at_once(bulky):
    job = submit(bulky)
    commit(bulky, claim(bulky, job), {"scratch/a": LARGE, "rows": LARGE}, following=2)
    first, second = claim(bulky, job), claim(bulky, job)
    for _ in range(2):
        commit(bulky, first, {"rows": LARGE})
    assert blobs_after_sweeping(bulky) == 2
    commit(bulky, second)
    assert blobs_after_sweeping(bulky) == 1
    bulky.call("dismiss", id=job)
    with pytest.raises(GoneError):
        commit(bulky, second, {"late": LARGE})
    assert blobs_after_sweeping(bulky) == 0
    assert not bulky.redis.keys("*blobs*") + bulky.redis.keys("*:bytes")


def test_the_blob_of_a_writer_that_died_goes_after_two_rounds(bulky, monkeypatch):
    job = submit(bulky)
    with monkeypatch.context() as dying:
        dying.setattr(bulky, "set_and_call", lambda *_, **__: None)
        StoredPieces(bulky, job)["rows"] = LARGE
    assert blobs_after_sweeping(bulky, rounds=1) == 1
    assert blobs_after_sweeping(bulky, rounds=1) == 0


def test_a_writer_that_was_held_up_for_two_rounds_cannot_point_at_a_swept_blob(bulky, monkeypatch):
    job, put = submit(bulky), bulky.bulk.put
    monkeypatch.setattr(bulky.bulk, "put", lambda x: (put(x), blobs_after_sweeping(bulky, 2)))
    with pytest.raises(BulkOutageError):
        StoredPieces(bulky, job)["rows"] = LARGE
    assert not bulky.redis.keys("*piece*")


def test_other_files_and_the_blobs_of_another_redis_are_left_alone(bulky, store_with, place):
    other = store_with(redis_url=f"{bulky.settings.redis_url}?db=1", bulk_url=place[0])
    theirs = finished(other, written={"rows": LARGE})
    other.bulk.put({"notes.txt": b"Somebody's own"})
    finished(bulky, written={"rows": LARGE})
    assert blobs_after_sweeping(bulky, rounds=3) == 3
    assert StoredPieces(other, theirs)["rows"] == LARGE


@pytest.mark.parametrize("damage", [None, LARGE[:1000], bytes(len(LARGE) + 1)], ids=lambda _: "")
def test_a_lost_cut_or_zeroed_blob_is_an_error_and_never_a_result(bulky, damage):
    job = finished(bulky, written={"rows": LARGE})
    [name] = bulky.bulk.names()
    bulky.bulk.put({name: damage}) if damage else bulky.bulk.delete([name])
    with pytest.raises(StoreError, match=f"{name} is missing from the bulk store, or is damaged"):
        StoredPieces(bulky, job)["rows"]


def test_a_process_without_the_setting_names_it_even_if_a_reader_catches_the_error(bulky, store):
    def forgiving_reader():
        with failing_with_any_read(), suppress(Exception):
            StepPieces(store, job)["rows"]

    job = finished(bulky, written={"rows": LARGE})
    with pytest.raises(StoreError, match="SANDBOIL_BULK_URL is not set"):
        forgiving_reader()


@pytest.mark.parametrize(
    ("url", "secret", "cause"),
    [("s3://absent", None, "no such bucket"), ("s3://bucket", "mistaken", "credentials")],
)
def test_a_wrong_bucket_or_key_is_named(store_with, s3, monkeypatch, url, secret, cause):
    s3.use(monkeypatch)
    if secret:
        monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", secret)
    with pytest.raises(StoreError, match=cause):
        finished(store_with(bulk_url=url), written={"rows": LARGE})


def test_a_keys_limit_counts_both_stores_and_uploads_under_way(store_with, place):
    store = store_with(bulk_url=place[0], max_key_bytes=2_500_000)
    job = finished(store, written={"a": LARGE, "b": MIDDLING})
    upload = Draft(store, "us")
    upload["scratch/0"] = LARGE
    with pytest.raises(LimitError, match=r"2,500,000 bytes.*max_key_bytes"):
        upload["scratch/1"] = MIDDLING
    finished(store, written={"a": LARGE, "b": LARGE}, owner="them")
    store.call("dismiss", id=job)
    upload["scratch/1"] = MIDDLING
    pass_days(store, 8)
    sweep(store)
    assert blobs_after_sweeping(store) == 0
    assert not store.redis.keys("*:bytes")
