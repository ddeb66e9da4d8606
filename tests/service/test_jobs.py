from datetime import datetime

import pytest

from tests.service.stack import eventually

ONE = {"method": "konno", "pga_g": 0.3}
LONG = ONE | {"draws": 10_000, "water_table_m": {"start": 0, "stop": 3, "count": 12}}


@pytest.fixture(scope="module")
def dataset(api, city):
    return api.upload(city)


def test_a_job_is_created_followed_and_collected(api, dataset):
    reply = api.execute("screening", dataset=dataset, **ONE)
    assert reply.status_code == 201
    job = api.ended(reply.headers["Location"])
    assert (job["processID"], job["status"], job["progress"]) == ("screening", "successful", 100)
    assert job["created"] <= job["started"] <= job["finished"]
    results = api.get(
        next(each["href"] for each in job["links"] if each["rel"].endswith("results"))
    ).json()
    assert list(results) == ["summary", "boreholes", "slices", "scenarios"]
    assert len(api.get(results["boreholes"]["href"]).text.splitlines()) == 301
    polled = api.get(reply.headers["Location"])
    again = api.get(reply.headers["Location"], headers={"If-None-Match": polled.headers["ETag"]})
    assert again.status_code == 304


def test_a_long_job_shows_progress_lets_a_small_one_pass_and_can_be_cancelled(api, dataset):
    job = api.submit("fragility", dataset=dataset, **LONG)
    seen = eventually(lambda: (now := api.get(f"/jobs/{job}").json())["progress"] > 0 and now)
    assert (seen["status"], seen["message"]) == ("running", "Drawing")
    early = api.get(f"/jobs/{job}/results")
    assert (early.status_code, early.json()["type"].rpartition("/")[2]) == (404, "result-not-ready")
    api.run("screening", dataset=dataset, **ONE)
    assert [each["jobID"] for each in api.get("/jobs?status=running").json()["jobs"]] == [job]
    assert api.delete(f"/jobs/{job}").json()["status"] == "dismissed"
    assert api.get(f"/jobs/{job}/results").status_code == 404


def test_dismissing_a_finished_job_frees_its_results(api, server, dataset):
    job = api.run("screening", dataset=dataset, **ONE)
    with server.redis() as redis:
        assert redis.keys(f"*piece:{job}:*")
        api.delete(f"/jobs/{job}")
        assert not redis.keys(f"*piece:{job}:*")
    assert api.get(f"/jobs/{job}/results/boreholes").status_code == 404


def test_the_list_is_filtered_and_paged(api, dataset):
    first = api.get(f"/jobs/{api.run('screening', dataset=dataset, **ONE)}").json()
    second = api.run("post-cyclic", ru=0.5, soil="dl_silt")
    third = api.run("fragility", dataset=dataset, method="konno")
    since = {"datetime": f"{first['created']}/.."}

    def listed(**query):
        return [each["jobID"] for each in api.get("/jobs", params=since | query).json()["jobs"]]

    assert listed() == listed(type="process", maxDuration=600) == [third, second, first["jobID"]]
    assert listed(processID="screening,fragility") == [third, first["jobID"]]
    assert listed(processID=["post-cyclic"], status=["successful", "failed"]) == [second]
    assert listed(status="failed") == listed(minDuration=600) == []
    assert listed(datetime=f"../{datetime(2020, 1, 1).isoformat()}Z") == []
    page = api.get("/jobs", params=since | {"limit": 2}).json()
    assert api.get(page["links"][1]["href"]).json()["jobs"] == [first]
    assert api.get("/jobs?status=done").status_code == 422


def test_unknown_things_are_problems(api, dataset):
    job = api.run("screening", dataset=dataset, **ONE)
    for path, kind in [
        ("/jobs/nothing", "no-such-job"),
        (f"/jobs/{dataset}", "no-such-job"),
        ("/processes/nothing", "no-such-process"),
        (f"/jobs/{job}/results/cells", "no-such-table"),
        ("/nothing", "not-found"),
    ]:
        reply = api.get(path)
        assert (reply.status_code, reply.headers["Content-Type"]) == (
            404,
            "application/problem+json",
        )
        assert reply.json()["type"].endswith(kind)
    assert api.execute("nothing").json()["type"].endswith("no-such-process")
    assert api.put("/jobs").status_code == 405


def test_health_readiness_and_the_way_to_the_dashboard(api):
    assert api.get("/health").json()["status"] == "ok"
    assert api.get("/ready").json()["worker_slots"] == 2
    assert (
        api.get("/", headers={"Accept": "text/html,*/*;q=0.8"}).headers["Location"] == "/dashboard"
    )
    assert api.get("/").json()["title"] == "Sandboil"
