"""Keys on every route, what each key can see, and the rules for use without keys."""

import re
import select
from contextlib import ExitStack

import pytest

from sandboil_gateway.app import create_app
from sandboil_workers.settings import Settings
from tests.faults.workload import city_file
from tests.security.callers import DASHBOARD, FIRST_KEY, SECOND_KEY, SHAKING, belongings
from tests.service.stack import Api, eventually, sandboil, stalled

# A new route needs a key, unless it is added here on purpose.
OPEN = {
    *("/", "/conformance", "/processes", "/processes/<process_id>", "/openapi.json"),
    *("/health", "/ready", "/dashboard", "/dashboard/template.xlsx", "/docs"),
    *("/static/<path:filename>", "/lib/<library>/<path:name>"),
}
NOWHERE = "unix:///nowhere/redis.sock"


@pytest.fixture(scope="module")
def routes(owned):
    """The method, rule and a real address of everything that the app serves."""
    values = {"job_id": owned["job"], "dataset_id": owned["dataset"], "table": "cells"}
    values |= {"feature_id": "0", "process_id": "screening", "borehole_id": "EX-1"}
    return [
        (method, rule.rule, re.sub(r"<(?:\w+:)?(\w+)>", lambda x: values.get(x[1], "x"), rule.rule))
        for rule in create_app(Settings(redis_url=NOWHERE)).url_map.iter_rules()
        for method in sorted(rule.methods - {"OPTIONS"})
    ]


@pytest.fixture(scope="module")
def second(keyed):
    with Api(keyed.url, SECOND_KEY) as client:
        yield client


@pytest.fixture(scope="module")
def stranger(keyed):
    with Api(keyed.url) as client:
        yield client


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Authorization": "Bearer"},
        {"Authorization": f"Bearer {FIRST_KEY[:-1]}"},
        {"Authorization": "Basic !"},
        {"X-API-Key": "first"},
        {"X-API-Key": f"first:{FIRST_KEY}"},
        {"X-API-Key": b"\xff\xfe"},
    ],
)
def test_every_route_but_the_open_ones_needs_a_key(stranger, routes, headers):
    answered = {
        (method, rule)
        for method, rule, path in routes
        if stranger.request(method, path, headers=headers).status_code != 401
    }
    assert answered == {(method, rule) for rule in OPEN for method in ("GET", "HEAD")}


def test_a_key_is_taken_in_three_ways_but_never_from_the_address(stranger, owned):
    path = f"/jobs/{owned['job']}"
    assert stranger.get(path, headers={"Authorization": f"bearer {FIRST_KEY}"}).status_code == 200
    assert stranger.get(path, headers={"X-API-Key": FIRST_KEY}).status_code == 200
    assert stranger.get(path, auth=("anyone", FIRST_KEY)).status_code == 200
    assert stranger.get(path, params={"api_key": FIRST_KEY}).status_code == 401


def test_what_another_key_owns_looks_like_nothing_on_every_route(first, second, routes, owned):
    private = [each for each in routes if re.search("<(job|dataset)_id>", each[1])]
    assert len(private) > 20
    for method, _, path in private:
        theirs = second.request(method, path)
        missing = second.request(method, re.sub("[0-9a-f]{32}", "0" * 32, path))
        assert theirs.status_code == 404, path
        assert method == "HEAD" or theirs.json()["detail"] == missing.json()["detail"]
    for method, _, path in private:
        assert method == "DELETE" or first.request(method, path).status_code == 200, path
    for method, _, path in set(routes) - set(private):
        assert not any(each in second.request(method, path).text for each in owned.values())


def test_one_keys_stalled_uploads_leave_room_for_another_key(keyed, second):
    head = f"Host: x\r\nX-API-Key: {FIRST_KEY}\r\nContent-Length: 9000000"
    with ExitStack() as stack:
        request = f"POST /datasets HTTP/1.1\r\n{head}\r\n\r\n"
        clients = [stalled(stack, keyed, request) for _ in range(16)]
        eventually(lambda: len(select.select(clients, [], [], 0)[0]) >= 4)
        assert second.post("/datasets", content=b"a" * 2**19).status_code == 201


@pytest.mark.parametrize("name", ["dataset", "shake_map", "districts"])
def test_another_keys_dataset_is_no_input(second, owned, name):
    own = belongings(second)
    del own["job"]
    reply = second.execute("hazard-map", method="jra2017", **own | {name: owned[name]})
    assert reply.status_code == 422
    assert [each["field"] for each in reply.json()["errors"]] == [f"inputs.{name}"]


def test_a_file_built_for_one_key_is_not_served_to_another(keyed, first, second):
    dataset = first.upload(city_file(3000))
    job = first.run("screening", dataset=dataset, **SHAKING)
    first.download(job, "slices", columns="fl")
    with keyed.redis() as store:
        export = store.srandmember(f"sandboil:1:work:{job}:users").decode()
    assert second.get(f"/jobs/{job}/results/slices?columns=fl").status_code == 404
    for api in (first, second):  # nor does an id of one kind serve as another
        for path in (f"/jobs/{export}", f"/datasets/{export}", f"/jobs/{dataset}"):
            assert api.get(path).status_code == 404


def test_each_key_has_its_own_idempotency_keys(first, second):
    once = {"Idempotency-Key": "shared", "Prefer": "respond-async"}
    replies = [
        (
            api.post("/datasets", content=city_file(5)[1], headers=once).json()["id"],
            api.execute("strength-curve", once, rl20=0.2, cycles=15).json()["jobID"],
        )
        for api in (first, second, first)
    ]
    assert replies[0] == replies[2]
    assert not set(replies[0]) & set(replies[1])


def test_no_key_is_stored_or_logged(keyed, owned):
    written = [keyed.log, *(each for each in keyed.folder.rglob("*") if each.is_file())]
    content = b"".join(each.read_bytes() for each in written)
    assert owned["job"].encode() in content
    assert FIRST_KEY.encode() not in content
    assert SECOND_KEY.encode() not in content


def test_only_listed_origins_may_read_replies(first, stranger):
    asking = {"Origin": DASHBOARD, "Access-Control-Request-Method": "DELETE"}
    allowed = stranger.options("/jobs/x", headers=asking)
    assert allowed.is_success
    assert allowed.headers["Access-Control-Allow-Origin"] == DASHBOARD
    assert "Authorization" in allowed.headers["Access-Control-Allow-Headers"]
    assert "Access-Control-Allow-Credentials" not in allowed.headers
    assert "Origin" in allowed.headers["Vary"]
    assert "Access-Control-Allow-Origin" in stranger.get("/jobs", headers=asking).headers
    for origin in ("null", f"{DASHBOARD}.example", DASHBOARD.replace("https", "http")):
        reply = first.get("/jobs", headers={"Origin": origin})
        assert "Access-Control-Allow-Origin" not in reply.headers


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.rebound.example:8000"},
        {"Host": "127.0.0.1.rebound.example"},
        {"Host": "rebound.example", "X-Forwarded-Host": "localhost"},
        {"Origin": DASHBOARD},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
    ],
)
def test_without_keys_a_foreign_host_or_origin_is_refused_on_every_route(api, routes, headers):
    statuses = {
        api.request(method, path, headers=headers).status_code for method, _, path in routes
    }
    assert statuses == {403}


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:80", "[::1]:8000"])
def test_without_keys_the_servers_own_pages_may_call(api, host):
    assert api.get("/jobs", headers={"Host": host}).status_code == 200
    assert api.get("/jobs", headers={"Origin": str(api.base_url).rstrip("/")}).status_code == 200


@pytest.mark.parametrize(("allowed", "status"), [(False, 403), (True, 200)])
def test_without_keys_a_caller_from_elsewhere_is_refused_unless_asked_for(allowed, status):
    client = create_app(Settings(redis_url=NOWHERE, allow_keyless=allowed)).test_client()
    assert client.get("/health", environ_base={"REMOTE_ADDR": "192.0.2.1"}).status_code == status


@pytest.mark.parametrize(("command", "host"), [("serve", "0.0.0.0"), ("gateway", "::")])
def test_listening_beyond_loopback_without_keys_is_refused(tmp_path, command, host):
    url = f"unix://{tmp_path}/none.sock"
    done = sandboil(command, "--host", host, "--port", 0, check=False, redis_url=url, api_keys=" ,")
    assert done.returncode == 2
    assert "SANDBOIL_ALLOW_KEYLESS" in done.stderr
