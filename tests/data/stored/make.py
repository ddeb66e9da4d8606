"""Keep what this version stores of a made-up city: `python -m tests.data.stored.make`.

It writes VERSION.zip beside this file. Once a version is released its file never changes, and
every later version must open it. The expected tables are what that version served.
"""

import json
import tempfile
import zipfile
from pathlib import Path

from sandboil.version import __version__
from sandboil_cli.example_city import example_city
from tests.library.soundings import CLAY, SAND, sounding
from tests.security.callers import area
from tests.service.stack import Api, Serve

KEY = "made-up"
API_KEYS = f"stored:{KEY}"
BOTH_KINDS = "boulanger_idriss2014"
_OURS = ("work", "piece", "owner")


def _jobs(api):
    logs = example_city(6).write_csv().encode() + b"BAD,135.01,37.01,1,2,many,,,\n"
    cone = sounding((2, CLAY), (5, SAND), step_m=0.25, lon=135.02, lat=37.02, predrill_m=0.5)
    dataset = {"dataset": api.upload(("city.csv", logs), ("cone.csv", cone.write_csv().encode()))}
    named = api.upload(area(name="All"))
    areas = {"shake_map": api.upload(area(pga_g=0.3)), "districts": named, "outlines": named}
    areas["landforms"] = api.upload(area(landform="自然堤防"))
    curve = {"hazard_curve": api.upload(("curve.csv", b"pga_g,annual_rate\n0.05,0.1\n1,1e-4\n"))}
    sweep = {"method": ["jra2017", "aij2019", BOTH_KINDS], "pga_g": [0.2, 0.35]}
    kriged = {"method": BOTH_KINDS, "interpolation": "kriging", "mesh_m": 1000}
    return {
        "screening": dataset | sweep | {"magnitude": [7, 8], "slope_pct": 1},
        "fragility": dataset | curve | {"method": BOTH_KINDS, "pga_g": 0.3, "draws": 50},
        "hazard-map": dataset | areas | kriged | {"water_table_rise_m": [0, 1]},
        "strength-curve": {"rl20": [0.2, 0.9], "cycles": 15},
    }


def _dump(store, archive):
    """Each key as plain values, since the format of DUMP changes with the server's version."""
    dumped = {}
    for number, key in enumerate(sorted(x for each in _OURS for x in store.keys(f"*:{each}:*"))):
        match kind := store.type(key).decode():
            case "string":
                archive.writestr(value := f"strings/{number}", store.get(key))
            case "hash":
                value = {name.decode(): x.decode() for name, x in store.hgetall(key).items()}
            case "set":
                value = sorted(each.decode() for each in store.smembers(key))
            case "zset":
                value = {name.decode(): x for name, x in store.zrange(key, 0, -1, withscores=True)}
        dumped[key.decode()] = [kind, value]
    return dumped


def restore(store, archive):
    """Write the keys of an archive. They have no expiry until they are next used."""
    for key, (kind, value) in json.loads(archive.read("keys.json")).items():
        match kind:
            case "string":
                store.set(key, archive.read(value))
            case "hash":
                store.hset(key, mapping=value)
            case "set":
                store.sadd(key, *value)
            case "zset":
                store.zadd(key, value)


def main():
    path = Path(__file__).with_name(f"{__version__}.zip")
    with (
        tempfile.TemporaryDirectory() as folder,
        Serve(Path(folder, "data"), api_keys=API_KEYS) as server,
        Api(server.url, KEY) as api,
        server.redis() as store,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        jobs = {}
        for process, inputs in _jobs(api).items():
            job = api.run(process, **inputs)
            tables = sorted(set(api.get(f"/jobs/{job}/results").json()) - {"summary"})
            jobs[process] = {"id": job, "inputs": inputs, "tables": tables}
            jobs[process]["summary"] = api.summary(job)
            for table in tables:
                content = api.download(job, table, f="parquet")
                archive.writestr(f"{process}/{table}.parquet", content)
        datasets = {
            each["id"]: api.get(f"/datasets/{each['id']}/problems").json()["problems"]
            for each in api.get("/datasets").json()["datasets"]
        }
        archive.writestr("expected.json", json.dumps({"jobs": jobs, "datasets": datasets}))
        archive.writestr("keys.json", json.dumps(_dump(store, archive), indent=1))
    print(f"Wrote {path.name}, {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
