"""Alameda's soundings under the Loma Prieta ShakeMap, as the USGS publishes both."""

import zipfile

import polars as pl
import pytest

from tests.outside import shared


def member(archive, name):
    with zipfile.ZipFile(shared(f"cpt/{archive}.zip")) as opened:
        return opened.read(name)


def test_alameda_runs_through_the_queue_to_a_map(api):
    soundings = api.upload(shared("cpt/usgs_alameda.zip"))
    shake_map = api.upload(("grid.xml", member("shaking", "loma_prieta_grid.xml")))
    job = api.run(
        "hazard-map",
        dataset=soundings,
        shake_map=shake_map,
        method="boulanger_idriss2014",
        grid_m=100,
    )
    wanted = pl.read_csv(member("peer_results", "alameda_loma_prieta.csv"))
    found = api.table(job).sort("borehole_id")
    assert found["borehole_id"].to_list() == wanted["sounding"].to_list()
    # The reference has M 6.9, which only the grid gave this job. It has 1 m for artesian water.
    flowing = found["flags"].str.contains("artesian").fill_null(False)
    assert found.filter(flowing).select("borehole_id", "water_table_m").rows() == [("OAK041", 0)]
    assert found["pl"].filter(~flowing).to_list() == pytest.approx(
        wanted["lpi"].filter(~flowing).to_list(), rel=1e-3, abs=1e-3
    )
    cells = api.table(job, "cells")
    assert (cells["boreholes"].sum(), cells["pl_max"].max()) == (28, found["pl"].max())
    assert api.download(job, "cells", f="tif").startswith(b"II")
