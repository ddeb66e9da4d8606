"""The job's report."""

import re

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

import sandboil
from sandboil.writers.report.columns import figure, printed
from sandboil.writers.report.scenarios import spread
from sandboil_cli.example_city import example_city
from tests.library.logs import borehole, screen, spt
from tests.library.writers.pages import rows

TAGS = '<script>alert("1")</script><b>&amp;'


@pytest.fixture(scope="module")
def screened(city):
    return sandboil.screen(city, method=["konno", "jra2017"], pga_g=[0.15, 0.3])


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
    page = written(screen(log), table, title=TAGS, date=TAGS, dataset_name=TAGS)
    assert TAGS in page.text_content()
    assert page.xpath("//script | //@src | //@href[. != 'data:,']") == []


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


def test_the_user_s_title_data_and_date_head_the_report_and_its_map(written, screened):
    page = written(screened, title="North ward", date="1 April 2027", dataset_name="logs.zip\udc95")
    assert (page.findtext(".//title"), page.findtext(".//h1")) == ("North ward", "North ward")
    for place in (page.find(".//header"), page.get_element_by_id("map")):
        assert "1 April 2027" in place.text_content()
        assert "logs.zip" in place.text_content()


def test_every_borehole_is_counted_once_in_every_table(written):
    silt = [spt(depth, 3, fines_pct=60) for depth in range(1, 21)]
    clean = [spt(depth, 3, fines_pct=5) for depth in range(1, 21)]
    firm = [spt(depth, 60, fines_pct=5) for depth in range(1, 21)]
    logs = {"silt": silt, "clean": clean, "firm": firm, "empty": []}
    page = written(screen(*(borehole(*tests, borehole_id=name) for name, tests in logs.items())))

    def counts(name):
        heads, line = rows(page.get_element_by_id(name))
        return {
            head: int(x) for head, x in zip(heads, line, strict=True) if x.isdigit() and x != "0"
        }

    rest = {"Skipped": 1, "Total": 4}
    assert counts("pl_class") == {"Very high": 1, "Very low": 1, "Undetermined": 1} | rest
    assert counts("pl_upper_class") == {"Very high": 2, "Very low": 1} | rest
    assert counts("rank") == {"A": 1, "C": 1, "Withheld": 1} | rest
    assert [line[0] for line in rows(page.get_element_by_id("worst"))[1:]] == ["clean", "silt"]


def test_the_motion_is_stated_and_inputs_that_no_method_heeds_are_not(written):
    def settings(**inputs):
        table = written(screen(borehole(spt(2, 5)), **inputs)).get_element_by_id("settings")
        return {line.findtext("th/code"): line.findtext("td") for line in table}

    plain, inland, konno = (
        settings(magnitude=8),
        settings(motion="level2_type2"),
        settings(method="konno"),
    )
    assert "cw = 1" in plain["motion"]
    assert inland["motion"] == "Level 2, type II"
    assert not {"magnitude", "dense_extension", "k_sigma_exponent"} & set(plain)
    assert ("motion" in konno, konno["dense_extension"]) == (False, "Yes")


def test_spreads_are_listed_only_if_something_was_drawn_with_them(written):
    def listed(**inputs):
        result = sandboil.fragility([borehole(spt(2, 5))], method="jra2017", **inputs)
        return set(written(result).get_element_by_id("settings").xpath(".//code/text()"))

    assert {"n_sigma", "qc_sigma"} & listed(pga_g=0.3, draws=2) == {"n_sigma"}
    assert "n_sigma" not in listed()


def test_the_page_map_is_of_a_design_code_even_if_a_paper_s_method_comes_last(written, city):
    page = written(sandboil.screen(city, method=["jra2017", "konno"], pga_g=[0.1, 0.3]))
    assert "#1 JRA highway bridges, 2017 · 0.3 g" in page.get_element_by_id("map").text_content()


def test_a_city_across_the_antimeridian_is_drawn_in_one_piece(written):
    places = {"west": 179.995, "east": -179.995}
    logs = [borehole(spt(2, 1), borehole_id=name, lon=lon, lat=-17) for name, lon in places.items()]
    drawing = written(screen(*logs)).get_element_by_id("map")
    assert drawing.find_class("scale")[0].findtext("text") == "200 m"


def test_thresholds_that_rest_on_doubtful_soil_are_not_drawn_as_safe(written):
    silt = borehole(*(spt(depth, 3, fines_pct=60) for depth in range(1, 21)), lon=135, lat=37)
    page = written(sandboil.fragility([silt], method="jra2017"))
    assert (dots(page, "#9e9ac8"), dots(page, "#4575b4")) == (1, 0)


@pytest.mark.parametrize("table", ["boreholes", "slices"])
def test_only_a_job_of_the_first_release_advises_running_it_again(written, table):
    result = screen(borehole(spt(2, 5)))
    assert written(result, table).find_class("stale") == []
    del result.summary["coded_warnings"]
    assert "Run the job again" in written(result, table).find_class("stale")[0].text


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


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        *(("pl", 5.003, ">5.00"), ("pl", 4.998, "<5.00"), ("pl", 5.0, "5.00")),
        *(("pl_upper", 15.001, ">15.00"), ("fl", 1.0004, ">1.000"), ("h1_m", 3.004, ">3.00")),
        ("depth_m", 5.003, "5.00"),
    ],
)
def test_rounding_never_carries_a_value_onto_the_limit_of_its_class(name, value, text):
    assert printed(value, name) == text


def test_a_map_of_a_few_boreholes_names_them_and_keeps_the_end_of_a_long_name(written, screened):
    names = ["B-1", "令和六年度福井市中央地区再開発に伴う地質調査業務委託ボーリング孔 No.12"]
    logs = [borehole(spt(2, 1), borehole_id=x, lon=135, lat=37 + n) for n, x in enumerate(names)]

    def labels(result):
        return written(result).get_element_by_id("map").find_class("ground")[0].xpath("text/text()")

    short, long = labels(screen(*logs))
    assert (short, long[:4], long[-5:]) == ("B-1", "令和六年", "No.12")
    assert labels(screened) == []


def test_a_study_with_shaking_still_maps_its_thresholds_and_its_undetermined_holes():
    short = borehole(spt(2, 45, fines_pct=5), borehole_id="short", lon=135, lat=37)
    loose = borehole(*(spt(z, 3, fines_pct=5) for z in range(1, 21)), lon=135, lat=37.01)
    result = sandboil.fragility([short, loose], method="jra2017", pga_g=0.3, draws=5)
    assert dots(html.fromstring(result.map("pga_pl5_g")), "#a50026") == 1
    assert dots(html.fromstring(result.map("p_pl_over_5")), "#9e9ac8") == 1


def test_methods_whose_titles_have_commas_are_listed_with_semicolons(written):
    page = written(screen(borehole(spt(2, 5)), method=["jra2017", "aij2019"]))
    assert "2017; AIJ" in page.find_class("unchecked")[0].text
