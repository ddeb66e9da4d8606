"""More data than Redis could hold."""

import io

import polars as pl
import pytest

import sandboil
from tests.faults import workload
from tests.faults.rig import Rig
from tests.service.stack import Api

SWEEP = {"method": "konno", "pga_g": {"start": 0.1, "stop": 0.6, "count": 334}}
KEYS = "big:made-up-1,other:made-up-2"


@pytest.fixture(scope="module")
def rig(tmp_path_factory, s3):
    folder = tmp_path_factory.mktemp("outgrowing") / "data"
    limits = {"embedded_memory_bytes": 64 * 10**6, "max_key_bytes": 200 * 10**6}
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
    reply = rig.api.post("/datasets", content=bytes(201 * 10**6))
    assert (reply.status_code, reply.json()["limit"]) == (413, "max_key_bytes")
    with Api(rig.url, "made-up-2") as other:
        assert other.run("screening", dataset=other.upload(workload.city_file(5)), **SWEEP)
    rig.assert_no_blob_is_left_behind()
