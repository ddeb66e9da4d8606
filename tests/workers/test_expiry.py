"""The retention in force decides what goes, whatever it was when the data was made."""

from datetime import UTC, datetime, timedelta

import pytest

from sandboil_workers import keys
from tests.workers.steps import finished, pass_days, submit, sweep

DAY = 24 * 3600


def days_left(store, work_id):
    expires = store.get(work_id).expires
    return expires and round((expires - datetime.now(UTC)) / timedelta(days=1), 2)


def as_0_1_0_stored_it(store, work_id):
    """With a week fixed in the record, an end in place of a last use, and no count of bytes."""
    used_ms, week_ms = store.redis.zscore(keys.USED, work_id), 7000 * DAY
    store.redis.zrem(keys.USED, work_id)
    store.redis.zadd(keys.EXPIRY, {work_id: used_ms + week_ms})
    store.redis.hset(keys.record(work_id), "keep_ms", week_ms)
    store.redis.hdel(keys.record(work_id), "bytes", "redis_bytes")
    store.redis.delete(f"{keys.PREFIX}owner:us:bytes")


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize(
    ("age", "retention", "left"), [(30, 365, 335), (30, 0, None), (2, 3, 1), (2, 1, "gone")]
)
def test_a_backup_follows_the_retention_in_force(store, store_with, old, age, retention, left):
    dataset = finished(store, "dataset", written={"rows": bytes(999)})
    if old:
        as_0_1_0_stored_it(store, dataset)
    pass_days(store, age)
    sweep(restored := store_with(retention_seconds=retention * DAY))
    assert (days_left(restored, dataset) if store.get(dataset) else "gone") == left
    assert store.redis.get(f"{keys.PREFIX}owner:us:bytes") == (None if left == "gone" else b"1000")


def test_a_worker_with_a_shorter_retention_deletes_nothing(store, store_with):
    dataset = finished(store, "dataset")
    pass_days(store, 3)
    store_with(retention_seconds=1).call("sweep", patience_ms=1, lock_ms=1)
    assert days_left(store, dataset) == 4


def test_each_expiry_is_logged(store, caplog):
    job = finished(store, "job", [dataset := finished(store, "dataset")])
    pass_days(store, 8)
    sweep(store)
    logged = [item for record in caplog.records for item in record.fields.items()]
    assert {("job_id", job), ("dataset_id", dataset)} < set(logged)
    assert len(caplog.records) == 2


def test_unfinished_work_has_no_date_and_keeps_what_it_needs(store):
    job = submit(store, "job", [dataset := finished(store, "dataset")])
    pass_days(store, 8)
    sweep(store)
    assert (days_left(store, job), days_left(store, dataset)) == (None, 7)


def test_exports_and_dismissed_jobs_go_even_when_all_else_is_kept(store_with):
    store = store_with(retention_seconds=0)
    kept, dismissed = finished(store), finished(store)
    export = finished(store, "export", [kept])
    store.call("dismiss", id=dismissed)
    assert [days_left(store, each) for each in (kept, export, dismissed)] == [None, 0.04, 7]
    pass_days(store, 8)
    sweep(store)
    assert [bool(store.get(each)) for each in (kept, export, dismissed)] == [True, False, False]


def test_a_retention_of_ages_still_gives_a_date(store_with):
    store = store_with(retention_seconds=1e18)
    job = finished(store)
    sweep(store)
    assert store.get(job).expires.year == 9999
