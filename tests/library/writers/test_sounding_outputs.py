"""Sheets and files of made-up soundings, alone and among boreholes."""

import re

import polars as pl
import pyogrio
import pytest

import sandboil
from sandboil.writers.registry import WRITERS
from tests.library.analysis.places import borehole
from tests.library.soundings import CLAY, DENSE, SAND, sounding
from tests.library.writers.pages import english_in, rows

METHODS = ["jra2017", "boulanger_idriss2014", "robertson2009"]


@pytest.fixture(scope="module")
def mixed():
    layers = (6, SAND), (9, CLAY), (12, SAND), (20, DENSE)
    cone = sounding(*layers, step_m=0.01, lon=136.2, lat=36.06, predrill_m=1.5)
    dataset = sandboil.read(cone, [borehole("B", 136.203, 36.06)])
    return sandboil.hazard_map(dataset, method=METHODS, pga_g=0.3)


def test_the_figure_draws_every_reading_and_the_tables_add_up_to_pl(written, mixed):
    page = written(mixed, "slices", borehole_id="S", scenario=1)
    assert page.xpath("//g/@data-column") == [
        "qc_mpa",
        "fs_kpa",
        "ic",
        "resistance",
        "fl",
        "settled_m",
    ]
    readings = mixed.table("slices", borehole_id="S", scenario=1)
    assert len(page.find_class("qc_mpa")[0][0].get("points").split()) == readings["qc_mpa"].count()
    heads, *lines = rows(page.find_class("to-fl")[0])
    assessed = [dict(zip(heads, line, strict=True)) for line in lines if len(line) == len(heads)]
    result = mixed.table("boreholes", borehole_id="S", scenario=1).row(0, named=True)
    assert len(lines) <= 42
    assert sum(float(x["ΔPL"].lstrip("<")) for x in assessed) == pytest.approx(
        result["pl"], abs=0.2
    )
    assert min(float(x["FL"]) for x in assessed) == pytest.approx(result["min_fl"], abs=5e-4)


def test_settlement_grows_from_nothing_at_depth_to_the_result_at_the_surface(written, mixed):
    page = written(mixed, "slices", borehole_id="S", scenario=1)
    (panel,) = page.xpath("//g[@data-column='settled_m']")
    left, *_, right = (
        float(x) for x in re.findall(r"M([\d.]+) \d+V", " ".join(panel.xpath("path/@d")))
    )
    places = [float(x) for x in re.findall(r"([\d.]+),", panel.find(".//polyline").get("points"))]
    per_unit_m = float(panel.findall("text")[-1].text) / (right - left)
    settlement_m = mixed.table("boreholes", borehole_id="S", scenario=1)["settlement_m"][0]
    assert (places[0] - left) * per_unit_m == pytest.approx(settlement_m, rel=0.01)
    assert places[-1] == pytest.approx(left, abs=0.2)


def test_predrilled_ground_is_drawn_as_untested(written, mixed):
    figure = written(mixed, "slices", borehole_id="S", scenario=1).find_class("panel")[0]
    (band,) = figure.find_class("untested")
    assert float(band.get("height")) == pytest.approx(370 * 1.5 / 20, abs=0.5)


def test_each_kind_of_test_has_its_own_conditions_and_equations(written, mixed):
    cone, log = (written(mixed, "slices", borehole_id=x, scenario=1).text_content() for x in "SB")
    for of_cones, of_logs in (("Limit of Ic", "CB, for the"), ("(k / 137)4", "(k / 25.4)4")):
        assert (of_cones in cone, of_logs in cone) == (True, False)
        assert (of_cones in log, of_logs in log) == (False, True)


@pytest.mark.parametrize("table", ["cells", "slices"])
def test_japanese_pages_have_no_english(written, mixed, table):
    assert english_in(written(mixed, table, language="ja")) == set()


@pytest.mark.parametrize("name", [name for name in WRITERS if name not in ("tif", "qml", "html")])
def test_every_format_holds_the_readings(mixed, tmp_path, name):
    mixed.write(path := tmp_path / f"out{WRITERS[name].extensions[0]}", "slices", scenario=1)
    if name in ("json", "parquet", "xlsx"):
        read = {"json": pl.read_json, "parquet": pl.read_parquet, "xlsx": pl.read_excel}[name]
        found = read(path, **({} if name == "parquet" else {"infer_schema_length": None}))["qc_mpa"]
    else:
        found = pl.from_arrow(pyogrio.read_arrow(path, layer=0, columns=["qc_mpa"])[1]["qc_mpa"])
    values = found.cast(pl.Float64, strict=False).drop_nulls()
    assert values.to_list() == mixed.table("slices", scenario=1)["qc_mpa"].drop_nulls().to_list()
