"""The store's promises, with each step taken by hand against a real Valkey."""

import pytest

from sandboil.core.messages import Message
from sandboil_workers import keys
from sandboil_workers.pieces import StoredPieces
from tests.workers.steps import claim, commit, finished, pass_days, submit, sweep


@pytest.fixture
def halves(store):
    """A job whose last stage has two steps, both handed out."""
    job = submit(store)
    commit(store, claim(store, job), following=2)
    return job, claim(store, job), claim(store, job)


def test_a_repeated_commit_neither_ends_a_half_done_job_nor_replaces_its_pieces(store, halves):
    job, first, second = halves
    commit(store, first, {"rows/0": b"first"})
    assert commit(store, first, {"rows/0": b"again"}) == {}
    assert (store.get(job).state, store.get(job).progress) == ("running", 50)
    commit(store, second)
    assert (store.get(job).state, StoredPieces(store, job)["rows/0"]) == ("done", b"first")
    assert not store.redis.keys("*staged*")


def test_a_late_commit_of_an_earlier_stage_does_not_count_for_this_one(store, halves):
    job, first, second = halves
    commit(store, second)
    commit(store, first | {"stage": 0})
    assert store.get(job).state == "running"


def test_a_step_that_is_done_can_be_neither_failed_nor_leased_again(store, halves):
    job, first, _ = halves
    commit(store, first)
    store.call("fail", **first, failure=Message.of("Too late"))
    assert not store.call("renew", **first, lease_ms=-1)
    assert store.get(job).state == "running"
    assert not store.call("claim", id=job, lease_ms=1000)


def test_a_commit_does_not_bring_a_dismissed_job_back(store, halves):
    job, first, second = halves
    commit(store, first)
    store.call("dismiss", id=job)
    commit(store, second)
    assert store.get(job).state == "dismissed"


@pytest.mark.parametrize("use", ["submitting", "reading", "exporting"])
def test_each_use_of_a_job_renews_its_dataset(store, use):
    dataset, unused = finished(store, "dataset"), finished(store, "dataset")
    job = None if use == "submitting" else finished(store, "job", [dataset])
    pass_days(store, 6)
    match use:
        case "submitting":
            job = finished(store, "job", [dataset])
        case "reading":
            store.touch(job)
        case "exporting":
            finished(store, "export", [job])
    store.call("dismiss", id=job)  # so that only its own date keeps the dataset
    pass_days(store, 6)
    sweep(store)
    assert (bool(store.get(dataset)), bool(store.get(unused))) == (True, False)
    pass_days(store, 2)
    sweep(store)
    assert store.get(dataset) is None


def test_a_record_says_each_state_in_both_languages(store):
    def said():
        message = store.get(job).message
        assert store.redis.hget(keys.record(job), "message").decode() == message
        return message, message.in_language("ja")

    job = submit(store)
    assert said() == ("Waiting", "待機中")
    commit(store, claim(store, job), following=1)
    assert said() == ("Screening", "判定中")
    store.call("fail", **claim(store, job), failure=Message("store.step_died", tries=4))
    assert "4 times" in said()[0]
    assert "4 回" in said()[1]
    store.call("dismiss", id=job)
    assert said() == ("Dismissed", "中止済み")
    job = finished(store)
    assert said() == ("Done", "完了")


@pytest.mark.parametrize("coded", [None, '{"code":"store.of_a_later_version","values":{}}'])
@pytest.mark.parametrize(("english", "japanese"), [("Done", "完了"), ("No {file}.", "No {file}.")])
def test_a_record_of_another_version_keeps_its_english(store, coded, english, japanese):
    record = keys.record(job := finished(store))
    store.redis.hdel(record, "coded")
    store.redis.hset(record, mapping={"message": english} | ({"coded": coded} if coded else {}))
    message = store.get(job).message
    assert (message, message.in_language("ja")) == (english, japanese)
