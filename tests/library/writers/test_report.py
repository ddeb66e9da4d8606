"""The job's report and the calculation sheets."""

import re

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

import sandboil
from sandboil.models.registry import METHODS
from sandboil.writers.report.columns import figure
from sandboil.writers.report.scenarios import spread
from sandboil_cli.example_city import example_city
from tests.library.logs import borehole, screen, spt
from tests.outside import DATA

TAGS = '<script>alert("1")</script><b>&amp;'


@pytest.fixture
def written(tmp_path):
    def write(result, table=None, **options):
        result.write(tmp_path / "out.html", table, **options)
        return html.fromstring((tmp_path / "out.html").read_text("utf-8"))

    return write


@pytest.fixture(scope="module")
def screened(city):
    return sandboil.screen(city, method=["konno", "jra2017"], pga_g=[0.15, 0.3])


def rows(table):
    return [[cell.text_content().strip() for cell in row] for row in table.iter("tr")]


def dots(drawing, colour):
    return "".join(drawing.xpath(f".//path[@stroke='{colour}']/@d")).count("M")


def test_the_report_counts_and_maps_the_boreholes(written, screened):
    page = written(screened)
    last = screened.boreholes.filter(method="jra2017", pga_g=0.3)
    counts = [(last["pl_class"] == x).sum() for x in ("very_high", "high", "low", "very_low")]
    label, *cells = rows(page.get_element_by_id("pl_class"))[-1]
    assert label == "JRA highway bridges, 2017 · 0.3 g, cw = 1 #3"
    assert cells[:4] == list(map(str, counts))
    drawing = page.get_element_by_id("map").find("svg")
    assert [dots(drawing, x) for x in ("#a50026", "#f46d43", "#fee090", "#4575b4")] == counts
    assert rows(page.get_element_by_id("worst"))[1][0] == last.sort("pl")["borehole_id"][-1]
    assert ["Peak ground acceleration (g) pga_g", "0.15, 0.3"] in rows(page)
    assert len(page.get_element_by_id("warnings")) == len(screened.summary["warnings"]) > 0


def test_the_scale_bar_is_true_and_north_is_up(written):
    # A hundredth of a degree of latitude is 1,112 m.
    north = borehole(spt(2, 1, fines_pct=5), borehole_id="N", lon=135.0, lat=37.01)
    south = borehole(borehole_id="S", lon=135.0, lat=37.0)
    drawing = written(screen(north, south)).get_element_by_id("map")
    skipped, *_, liquefied = drawing.find_class("ground")[0].xpath("path/@d")
    bar, label = drawing.find_class("scale")[0]
    south_y, north_y = (float(re.search(r" ([\d.]+)h0", x)[1]) for x in (skipped, liquefied))
    assert label.text == "200 m"
    length = float(re.search(r"h([\d.]+)", bar.get("d"))[1])
    assert (south_y - north_y) / length == pytest.approx(1112 / 200, rel=0.005)


def test_the_same_result_gives_the_same_bytes(screened, city, tmp_path):
    again = sandboil.screen(city, method=["konno", "jra2017"], pga_g=[0.15, 0.3])
    for table, filters in (("boreholes", {}), ("slices", {"borehole_id": "EX-007"})):
        screened.write(tmp_path / "a.html", table, **filters)
        again.write(tmp_path / "b.html", table, **filters)
        assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


@pytest.mark.parametrize("table", ["boreholes", "slices"])
def test_names_stay_text_and_nothing_is_fetched(written, table):
    log = borehole(spt(2, 2), layers=[(3, TAGS)], borehole_id=TAGS, lon=135, lat=37)
    page = written(screen(log), table)
    assert TAGS in page.text_content()
    assert page.xpath("//script | //@src | //@href[. != 'data:,']") == []


def test_sheets_have_every_step_of_every_method(written):
    expected = pl.read_csv(DATA / "worked_borehole_expected.csv").filter(pga_g=0.2)
    methods = expected["method"].to_list()
    result = sandboil.screen(DATA / "worked_borehole.csv", method=methods, pga_g=0.2)
    tables = written(result, "slices").find_class("to-fl")
    assert len(tables) == len(METHODS)
    for table, wanted in zip(tables, expected.iter_rows(named=True), strict=True):
        heads, *lines = rows(table)
        line = next(each for each in lines if each[0] == "4.30")
        assert float(line[heads.index("FL")]) == pytest.approx(wanted["fl_at_4.3"], abs=6e-4)
        # Depth, two inputs, five outcomes and the flags stand beside the intermediates.
        assert len(heads) == len(METHODS[wanted["method"]].intermediates) + 9


def test_only_assumed_values_are_marked(written):
    measured = spt(2, 5, fines_pct=12, d50_mm=0.2, unit_weight_kn_m3=18)
    log = borehole(measured, spt(5, 8), layers=[(3, "sand"), (6, "fine sand")], water_table_m=None)
    page = written(screen(log), "slices")
    first, *_, last = page.find_class("ground")[0].xpath("tr")
    assert (len(first.find_class("assumed")), len(last.find_class("assumed"))) == (0, 3)
    assert page.find_class("water")[0].text_content().strip() == "1.00 m*"


def test_a_skipped_borehole_has_a_sheet_that_says_why(written):
    result = screen(borehole(spt(2, 5)), borehole(borehole_id="empty"))
    page = written(result, "slices", borehole_id="empty")
    assert result.boreholes["reason"][1] in page.find_class("stop")[0].text


def test_too_many_sheets_and_unknown_boreholes_are_refused(written, screened):
    with pytest.raises(sandboil.InputError, match=r"1,200.*borehole_id, scenario or bbox"):
        written(screened, "slices")
    with pytest.raises(sandboil.InputError, match="No borehole matches"):
        written(screened, "slices", borehole_id="nowhere")
    with pytest.raises(sandboil.InputError, match="boreholes, cells and slices"):
        written(screened, "agreement")


def test_a_long_sweep_says_what_it_leaves_out(written):
    sweep = {"start": 0.1, "stop": 0.5, "count": 5000}
    log = borehole(spt(2, 5), lon=135, lat=37)
    page = written(screen(log, method=["konno", "jra2017"], pga_g=sweep))
    assert "44 of 10,000 rows" in page.text_content()
    assert "6 of 10,000 scenarios" in page.text_content()
    assert len(html.tostring(page)) < 100_000


def test_a_crowded_map_merges_places_and_keeps_the_worst(written, tmp_path):
    logs = example_city(6000).with_columns(pl.col("lon", "lat").round(1))
    logs.write_parquet(tmp_path / "crowded.parquet")
    result = sandboil.screen(tmp_path / "crowded.parquet", method="jra2017", pga_g=0.2)
    worst = result.boreholes.group_by("lon", "lat").agg(pl.max("pl"))["pl"]
    page = written(result)
    assert dots(page.get_element_by_id("map"), "#a50026") == (worst > 15).sum() > 0
    assert "drawn as one" in page.text_content()


def test_filters_are_declared(written, screened):
    page = written(screened, scenario=1, borehole_id="EX-007")
    assert "whole job" in page.find_class("stop")[0].text
    assert "Maps of other scenarios" not in page.text_content()


@pytest.mark.parametrize("grid", [{}, {"grid_m": 300}])
def test_a_hazard_map_draws_each_cell(written, city, grid):
    result = sandboil.hazard_map(city, method="jra2017", pga_g=0.3, **grid)
    high = (result.table("cells")["pl_class"] == "high").sum()
    assert written(result).xpath("//path[@fill='#f46d43']/@d")[0].count("z") == high


def test_a_fragility_study_maps_its_thresholds_or_its_classes(written, city):
    result = sandboil.fragility(city, method="jra2017")
    assert dots(written(result), "#a50026") == (result.boreholes["pga_pl5_g"] <= 0.15).sum() > 0
    shaken = sandboil.fragility(city, method="jra2017", pga_g=0.3, draws=5)
    assert "Chance of PL > 15" in written(shaken).get_element_by_id("worst").text_content()


@pytest.mark.parametrize("table", ["boreholes", "slices"])
def test_japanese_leaves_no_english_sentence(written, table):
    log = borehole(spt(2, 3), spt(3, 40), layers=[(4, "砂")], water_table_m=None)
    result = screen(log, method=["konno", "jra2017"], magnitude=7, slope_pct=2)
    page = written(result, table, language="ja")
    assert page.get("lang") == "ja"
    for element in page.xpath("//h2 | //li | //tr[not(parent::thead)]/th"):
        assert not re.search(r"[a-z]{2,} [a-z]{2,} ", element.text or ""), element.text


def test_a_skipped_borehole_s_reason_is_in_the_reader_s_language(written):
    result = screen(borehole(spt(2, 5)), borehole(borehole_id="empty"))
    page = written(result, "slices", borehole_id="empty", language="ja")
    assert "試験がありません" in page.find_class("stop")[0].text


def test_warnings_stored_without_codes_are_worded_again_if_they_are_about_flags(written):
    result = screen(borehole(spt(2, 5), water_table_m=None), magnitude=7)
    del result.summary["coded_warnings"]
    warnings = written(result, language="ja").get_element_by_id("warnings").text_content()
    assert "地下水位を仮定しました。 (1 本中 1 本)" in warnings
    assert "magnitude has no effect on jra2017." in warnings


def test_a_small_pl_is_not_printed_as_zero():
    assert [figure(x, 2) for x in (0.0, 0.0004, 12.345678)] == ["0.00", "<0.01", "12.35"]


@given(st.integers(1, 500), st.integers(1, 50))
def test_a_spread_is_ordered_bounded_and_ends_with_the_last(count, most):
    chosen = spread(range(count), most)
    assert chosen == sorted(set(chosen))
    assert (len(chosen), chosen[-1]) == (min(count, most), count - 1)
