"""Keep what this version stores of a made-up city: `python -m tests.data.stored.make`.

It writes VERSION.zip beside this file. Once a version is released its file never changes, and
every later version must open it. The expected tables are what that version served.

A sample has two parts: a job of each process, and the `forms` in which data is stored. 0.1.0.zip
and 0.2.0.zip have only the first, and were written by this module as it was in those releases.
Their forms are in VERSION-forms.zip. For those, commits 09daad4 and dde5769 were each installed in
a clone, and `python -m tests.data.stored.make CLONE/.venv/bin/sandboil` was run. This module then
only sends the files and copies the store: that release's own server imports, calculates and stores.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from sandboil_cli.example_city import example_city
from tests.data.stored import forms
from tests.library.readers.survey.made_up import as_bytes
from tests.library.soundings import CLAY, SAND, sounding
from tests.security.callers import area
from tests.service.stack import SANDBOIL, Api, Serve

KEY = "made-up"
API_KEYS = f"stored:{KEY}"
BOTH_KINDS = "boulanger_idriss2014"
_BLOBS = "sandboil:?:blobs"
_OURS = ("*:work:*", "*:piece:*", "*:owner:*", _BLOBS)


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


def _keep_tables(api, archive, job_id, folder, queries=None):
    """Keep every table, or else those that `queries` names, with the rows that it selects."""
    offered = sorted(set(api.get(f"/jobs/{job_id}/results").json()) - {"summary"})
    tables = {x: (queries or {}).get(x, {}) for x in offered if not queries or x in queries}
    for table, query in tables.items():
        content = api.download(job_id, table, f="parquet", **query)
        archive.writestr(f"{folder}/{table}.parquet", content)
    return {"id": job_id, "tables": tables, "summary": api.summary(job_id)}


def _processes(api, archive):
    jobs = {
        process: _keep_tables(api, archive, api.run(process, **inputs), process)
        | {"inputs": inputs}
        for process, inputs in _jobs(api).items()
    }
    datasets = {
        each["id"]: api.get(f"/datasets/{each['id']}/problems").json()["problems"]
        for each in api.get("/datasets").json()["datasets"]
    }
    return {"jobs": jobs, "datasets": datasets}


def _form_of_dataset(api, upload):
    files = [(name, as_bytes(content)) for name, content in upload.files.items()]
    path = f"/datasets/{api.upload(*files, **upload.options)}"
    dataset = api.ended(path)
    assert dataset["status"] == "ready", dataset
    features = api.get(f"{path}/features")  # 0.1.0 has no such route
    kept = {"id": dataset["id"], "geometries": upload.geometries, "layer": dataset.get("layer")}
    return kept | {"features": features.json()["features"] if features.is_success else None}


def _release(version):
    return [int(number) for number in version.split(".")[:3]]


def _forms(api, archive, version):
    datasets = {
        name: _form_of_dataset(api, upload)
        for name, upload in forms.uploads().items()
        if _release(upload.since) <= _release(version)
    }
    jobs = {}
    for name, job in forms.JOBS.items():
        if {*job["sources"].values()} <= datasets.keys():
            inputs = job["inputs"] | {x: datasets[y]["id"] for x, y in job["sources"].items()}
            job_id = api.run(job["process"], **inputs)
            served = _keep_tables(api, archive, job_id, f"forms/{name}", job["tables"])
            jobs[name] = job | served | {"inputs": inputs}
    return {"version": version, "datasets": datasets, "jobs": jobs}


def _dump(server, store, archive):
    """Each key as plain values, since the format of DUMP changes with the server's version."""
    dumped = {}
    for number, key in enumerate(sorted(x for each in _OURS for x in store.keys(each))):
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
    archive.writestr("keys.json", json.dumps(dumped, indent=1))
    for name in sorted(x.decode() for key in store.keys(_BLOBS) for x in store.smembers(key)):
        archive.write(server.folder / "bulk" / name, f"bulk/{name}", zipfile.ZIP_LZMA)


def restore(server, store, archive):
    """Write the blobs and keys of an archive. They have no expiry until they are next used."""
    archive.extractall(server.folder, [x for x in archive.namelist() if x.startswith("bulk/")])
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


def main(released_command=None):
    command = released_command or SANDBOIL
    version = subprocess.check_output([command, "--version"], text=True).split()[-1]
    path = Path(__file__).with_name(f"{version}{'-forms' if released_command else ''}.zip")
    with (
        tempfile.TemporaryDirectory() as folder,
        Serve(Path(folder, "data"), command=command, api_keys=API_KEYS) as server,
        Api(server.url, KEY) as api,
        server.redis() as store,
        zipfile.ZipFile(path, "x" if released_command else "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        expected = {} if released_command else _processes(api, archive)
        expected["forms"] = _forms(api, archive, version)
        archive.writestr("expected.json", json.dumps(expected))
        _dump(server, store, archive)
    print(f"Wrote {path.name}, {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main(*sys.argv[1:])
