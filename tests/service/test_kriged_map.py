"""A kriged map on real workers."""

import sandboil
from validation import maps


def test_workers_give_the_bytes_of_one_process(api, tmp_path):
    maps.valley(30, 3, seed=1).write_csv(logs := tmp_path / "valley.csv")
    shapes = maps.valley_landforms(tmp_path)
    inputs = {"method": "jra2017", "pga_g": [0.2, 0.3], "interpolation": "kriging", "mesh_m": 125}
    names = "landforms", "outlines", "districts"
    uploaded = dict.fromkeys(names, api.upload(shapes))
    job = api.run("hazard-map", dataset=api.upload(logs), **uploaded, **inputs)
    local = sandboil.hazard_map(logs, **dict.fromkeys(names, shapes), **inputs)
    assert api.summary(job)["scenarios"] == local.summary["scenarios"]
    for table in ("cells", "districts", "outlines"):
        local.write(tmp_path / "local.csv", table=table)
        assert api.download(job, table) == (tmp_path / "local.csv").read_bytes()
