"""Fukui City, as an engineer would send it."""

import json
import subprocess

import polars as pl
import pytest

from tests.outside import program, shared
from tests.service.stack import sandboil


@pytest.fixture(scope="module")
def dataset(server):
    command = [
        program("curl"),
        "-fsS",
        "-F",
        f"file=@{shared('fukui_city.zip')}",
        f"{server.url}/datasets",
    ]
    return json.loads(subprocess.check_output(command))["id"]


def test_every_log_gets_a_row_and_the_local_command_gives_the_same_bytes(api, dataset, tmp_path):
    job = api.run("screening", dataset=dataset, method="konno", pga_g=0.3)
    rows = api.table(job)
    assert (len(rows), rows["pl"].count()) == (1005, 954)
    assert rows.filter(status="skipped")["reason"].count() == 51
    assert rows["flags"].str.contains("datum_shifted").sum() == 26
    above_20_m = (pl.col("bottom_m").clip(0, 20) - pl.col("top_m").clip(0, 20)).sum()
    slices = api.table(job, "slices")
    assert (
        slices.filter(soil="unknown").select(above_20_m).item()
        < 0.02 * slices.select(above_20_m).item()
    )
    sandboil(
        "screen",
        shared("fukui_city.zip"),
        "--method=konno",
        "--pga=0.3",
        "-o",
        tmp_path / "out.csv",
    )
    assert (tmp_path / "out.csv").read_bytes() == api.download(job)


def test_a_sweep_of_300_scenarios_has_a_summary_for_each(api, dataset):
    job = api.run(
        "screening",
        dataset=dataset,
        method=["konno", "iwasaki1978", "yokota1980", "ishihara1977", "kokusho1984"],
        pga_g={"start": 0.05, "stop": 1, "count": 20},
        water_table_m=[0, 1, 2],
    )
    counted = api.table(job).group_by("scenario").agg((pl.col("pl") > 15).sum()).sort("scenario")
    assert [each["pl_class"]["very_high"] for each in api.summary(job)["scenarios"]] == counted[
        "pl"
    ].to_list()
    assert len(counted) == 300
