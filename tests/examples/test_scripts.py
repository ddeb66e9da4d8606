"""The example scripts, run as a user would. The polling page is in tests/dashboard."""

import io
import subprocess
import sys

import polars as pl
import pyogrio
import pytest
import shapely

import sandboil
from sandboil_cli.example_city import example_city, example_soundings
from tests.outside import ROOT
from tests.service.stack import environment

CITY = ROOT / "examples" / "city.csv"


def output_of(script, *arguments):
    command = [sys.executable, ROOT / "examples" / script, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=environment(), timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_bulk_screening_counts_what_the_library_counts(server, tmp_path):
    counts = pl.read_csv(io.StringIO(output_of("bulk_screening.py", server.url, CITY, tmp_path)))
    local = sandboil.screen(CITY, method="aij2019", pga_g=0.25).boreholes
    assert len(counts) == 27
    found = counts.filter(method="aij2019", pga_g=0.25)["pl_over_5"].item()
    assert found == (local["pl"] > 5).sum() > 0
    assert "Agreement between methods" in (tmp_path / "report.html").read_text("utf-8")


def test_gis_pipeline_outlines_the_worst_cells(server, tmp_path):
    printed = output_of("gis_pipeline.py", server.url, CITY, tmp_path / "zone.gpkg")
    about, zone = pyogrio.read_arrow(tmp_path / "zone.gpkg")
    local = sandboil.hazard_map(CITY, method="jra2017", pga_g=0.3, interpolation="kriging")
    cells, score = local.table("cells"), local.summary["scenarios"][0]["leave_site_out"]
    assert f"Error of PL: {score['rmse']:.1f}" in printed
    count = (cells["pl_class"] == "very_high").sum()
    assert zone["cells"].to_pylist() == [count]
    assert count > 0
    # At 37° N, 11.25" by 7.5" is 278 m by 231 m.
    area_m2 = shapely.from_wkb(zone[about["geometry_name"]][0].as_py()).area
    assert area_m2 == pytest.approx(count * 278 * 231, rel=0.005)


@pytest.mark.parametrize(
    ("name", "make"), [("city", example_city), ("cpt_city", example_soundings)]
)
def test_the_example_cities_are_the_made_up_ones_and_read_with_no_problem(name, make):
    path = ROOT / "examples" / f"{name}.csv"
    assert pl.read_csv(path).equals(make())
    assert sandboil.read(path).problems.is_empty()
