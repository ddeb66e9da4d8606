"""More data than Redis could hold."""

import io

import polars as pl
import pytest

import sandboil
from sandboil_workers import keys
from tests.faults import workload
from tests.faults.rig import Rig
from tests.service.stack import Api, eventually

SWEEP = {"method": "konno", "pga_g": {"start": 0.1, "stop": 0.6, "count": 334}}
MOST_BYTES = 200 * 10**6
KEYS = "big:made-up-1,other:made-up-2"


@pytest.fixture(scope="module")
def rig(tmp_path_factory, s3):
    folder = tmp_path_factory.mktemp("outgrowing") / "data"
    limits = {"embedded_memory_bytes": 64 * 10**6, "max_key_bytes": MOST_BYTES}
    with Rig(folder, "--workers", 1, s3=s3, api_keys=KEYS, **limits) as running:
        running.api.headers["Authorization"] = "Bearer made-up-1"
        yield running


def traffic(rig):
    stats = rig.store.info("stats")
    return stats["total_net_input_bytes"] + stats["total_net_output_bytes"]


def test_two_million_rows_pass_a_redis_of_64_mb_by(rig):
    dataset, before = rig.api.upload(workload.city_file()), traffic(rig)
    job = rig.api.run("screening", dataset=dataset, **SWEEP)
    stored = sum(path.stat().st_size for path in rig.bulk_folder.iterdir())
    assert stored > 64 * 10**6
    assert traffic(rig) - before < stored / 20

    city = pl.read_csv(io.BytesIO(workload.city_file()[1]))
    expected = sandboil.screen(city, method="konno", pga_g=0.6).table("boreholes")
    assert rig.api.table(job, scenario=333)["pl"].to_list() == expected["pl"].to_list()
    assert rig.api.get(f"/collections/{job}/items?limit=1").json()["numberMatched"] == 2_004_000


def test_a_key_at_its_limit_is_refused_and_locks_no_other_out(rig):
    reply = rig.api.post("/datasets", content=bytes(MOST_BYTES + 1))
    assert (reply.status_code, reply.json()["limit"]) == (413, "max_key_bytes")
    with Api(rig.url, "made-up-2") as other:
        assert other.run("screening", dataset=other.upload(workload.city_file(5)), **SWEEP)
    rig.assert_no_blob_is_left_behind()


def test_work_that_meets_the_limit_of_its_key_names_it(rig):
    api, small = rig.api, SWEEP | {"pga_g": [0.2, 0.3]}
    dataset = api.upload(workload.city_file(2000))
    job = api.run("screening", dataset=dataset, **small)
    counter = keys.PREFIX + f"owner:{rig.field(job, 'owner')}:bytes"
    filling = MOST_BYTES - int(rig.store.get(counter)) - 10_000
    rig.store.incrby(counter, filling)  # far quicker than storing so much

    path = f"/jobs/{job}/results/slices"
    reply = eventually(lambda: (found := api.get(path)).status_code != 202 and found)
    assert (reply.status_code, reply.json()["limit"]) == (413, "max_key_bytes")
    failed = api.ended(f"/jobs/{api.submit('screening', dataset=dataset, **small)}")["jobID"]
    assert api.get(f"/jobs/{failed}/results").json()["limit"] == "max_key_bytes"
    assert len(api.table(job)) == 4000
    rig.store.decrby(counter, filling)
    assert api.download(job, "slices")
    rig.assert_no_blob_is_left_behind()
