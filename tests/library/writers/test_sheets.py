"""Calculation sheets."""

import re
import subprocess

import polars as pl
import pytest

import sandboil
from sandboil.core.messages import section
from sandboil.models.registry import METHODS
from tests.dashboard.browser import chromium
from tests.library.logs import SPT_METHODS, borehole, screen, spt
from tests.library.writers.pages import english_in, rows
from tests.outside import DATA, program

EXPECTED = pl.read_csv(DATA / "worked_borehole_expected.csv").filter(pga_g=0.2)


@pytest.fixture(scope="module")
def worked():
    return sandboil.screen(DATA / "worked_borehole.csv", method=SPT_METHODS, pga_g=0.2)


def test_sheets_have_every_step_of_every_method(written, worked):
    tables = written(worked, "slices").find_class("to-fl")
    fl = {}
    for table, method in zip(tables, SPT_METHODS, strict=True):
        heads, *lines = rows(table)
        fl[method] = float(next(x for x in lines if x[0] == "4.30")[heads.index("FL")])
        # Depth, two inputs, five outcomes and the flags stand beside the intermediates.
        assert len(heads) == len(METHODS[method].procedure("spt").intermediates) + 9
        assert ("RL" in heads) == method.startswith("jra")
    for method, wanted in EXPECTED["method", "fl_at_4.3"].rows():
        assert fl[method] == pytest.approx(wanted, abs=6e-4)


def test_each_column_has_one_number_of_decimals(written, worked):
    for table in written(worked, "slices").find_class("steps"):
        heads, *lines = rows(table)
        for column in zip(*(line for line in lines if len(line) == len(heads)), strict=True):
            numbers = [x for x in column if re.fullmatch(r"<?[\d,]+\.\d+", x)]
            assert len({len(x.partition(".")[2]) for x in numbers}) <= 1, column


def test_every_method_has_its_equations():
    for method in METHODS.values():
        assert method.name in section("equations")
        for further in method.procedures[1:]:
            assert f"{method.name}_{further.test_type}" in section("equations")


def test_the_conditions_are_those_that_each_method_heeds(written):
    methods = ["jra2017", "aij2019"]
    result = screen(borehole(spt(2, 5)), method=methods, magnitude=8, motion="level2_type2")
    page = written(result, "slices")
    conditions = {name: values for name, *values in rows(page.find_class("conditions")[0])}
    assert conditions["Design motion"] == ["Level 2, type II", "–"]
    assert conditions["Magnitude"] == ["–", "8"]
    assert not any("Kσ" in name for name in conditions)
    assert "cw = min(2, max(1, 3.3 RL + 0.67))" in page.find_class("equations")[0].text_content()


def test_the_results_give_both_ends_of_pl(written):
    silt = borehole(*(spt(depth, 3, fines_pct=60) for depth in range(1, 21)))
    lines = rows(written(screen(silt), "slices").find_class("results")[0])
    assert [value for _, value in lines if "PL" in value] == ["Very high (PL > 15)"]
    assert ["PL class", "Undetermined"] in lines
    assert ["Housing-lot rank", "Withheld"] in lines


def test_the_rank_chart_has_the_borehole_in_the_field_of_its_rank(written):
    result = screen(borehole(*(spt(z + 0.5, 3, fines_pct=5) for z in range(8)), water_table_m=4))
    assert result.boreholes["rank"][0] == "B2"
    (chart,) = written(result, "slices").xpath("//svg[@class='rank']")
    x, y = map(float, re.findall(r"[\d.]+", chart.xpath("g/path/@d")[0])[:2])
    field = chart.xpath("text[. = 'B2']")[0].getprevious()
    left, top, width, height = (float(field.get(name)) for name in ("x", "y", "width", "height"))
    assert left < x < left + width
    assert y == top + height / 2  # H1 is 4 m, between 3 and 5


def test_the_survey_is_named_where_the_file_names_it(written):
    facts = {"survey_name": "Harbour works", "elevation_m": 3.5, "drilled_on": "2021-06-30"}
    plain, stated = (
        {x.findtext("dt"): x.findtext("dd") for x in written(screen(log), "slices").find(".//dl")}
        for log in (borehole(spt(2, 5)), borehole(spt(2, 5), **facts))
    )
    assert stated.pop("Fingerprint of the data") != plain.pop("Fingerprint of the data")
    assert stated == plain | {
        "Survey": "Harbour works",
        "Collar elevation (m)": "3.50",
        "Drilled on": "2021-06-30",
    }
    assert "Survey" not in plain


def test_r_lies_left_of_l_just_where_the_soil_liquefies(written):
    log = borehole(spt(3, 2, fines_pct=5), spt(5, 45, fines_pct=5))
    page = written(screen(log), "slices")
    strength, demand = (
        [float(x) for x in re.findall(r"([\d.]+),", page.find_class(name)[0][0].get("points"))]
        for name in ("resistance", "demand")
    )
    assert [r < load for r, load in zip(strength, demand, strict=True)] == [True, False]


def test_a_soil_is_named_once_for_its_layer(written):
    log = borehole(spt(1, 5), spt(2, 5), spt(4, 5), layers=[(3, "砂"), (5, "シルト質砂")])
    for language, names in (
        ("ja", ["砂", "〃", "シルト質砂"]),
        ("en", ["Sand (砂)", "″", "Silty sand (シルト質砂)"]),
    ):
        (table,) = written(screen(log), "slices", language=language).xpath(
            "//table[@class='steps ground']"
        )
        assert [line[-1] for line in rows(table)[1:]] == names


def test_only_assumed_values_are_marked(written):
    measured = spt(2, 5, fines_pct=12, d50_mm=0.2, unit_weight_kn_m3=18)
    log = borehole(measured, spt(5, 8), layers=[(3, "sand"), (6, "fine sand")], water_table_m=None)
    page = written(screen(log), "slices")
    first, *_, last = page.find_class("ground")[0].xpath("tr")
    assert (len(first.find_class("assumed")), len(last.find_class("assumed"))) == (0, 3)
    assert page.find_class("water")[0].text_content().strip() == "1.00 m*"


@pytest.mark.parametrize(
    ("language", "reason"), [("en", "has no test"), ("ja", "試験がありません")]
)
def test_a_skipped_borehole_has_a_sheet_that_says_why(written, language, reason):
    result = screen(borehole(spt(2, 5)), borehole(borehole_id="empty"))
    page = written(result, "slices", borehole_id="empty", language=language)
    assert reason in page.find_class("stop")[0].text


def test_a_japanese_sheet_has_no_english_but_citations(written):
    tests = spt(2, 3), spt(3, 40, fines_pct=60), spt(30, 9), spt(31, 9)
    log = borehole(*tests, layers=[(2.4, "砂"), (2.7, "細砂"), (32, "シルト")], water_table_m=None)
    result = screen(log, method=SPT_METHODS, slope_pct=2)
    assert english_in(written(result, "slices", language="ja")) == set()


def test_in_print_every_page_names_its_borehole_and_the_first_has_the_caveat(tmp_path):
    tests = [spt(depth / 2, 6) for depth in range(1, 60)]
    logs = [borehole(*tests, borehole_id=name, lon=135, lat=37) for name in ("North-1", "South-2")]
    result = screen(*logs)
    result.write(tmp_path / "sheets.html", "slices")
    result.write(tmp_path / "report.html")

    def printed(page, name):
        page.goto((tmp_path / name).as_uri())
        pdf = page.pdf(prefer_css_page_size=True)
        text = subprocess.check_output([program("pdftotext"), "-", "-"], input=pdf).decode()
        return text.split("\f")[:-1]

    with chromium() as browser:
        page = browser.new_page()
        sheets, report = printed(page, "sheets.html"), printed(page, "report.html")
    half = len(sheets) // 2
    assert half > 2
    assert [text.split()[0] for text in sheets] == ["North-1"] * half + ["South-2"] * half
    caveats = [n for n, text in enumerate(sheets) if "Not checked against the standard" in text]
    assert caveats == [0, half]
    (map_page,) = [text for text in report if "Blank: unknown" in text]
    assert map_page.split()[0] == "Map"
    assert "Settings" not in map_page


def test_a_withheld_rank_has_no_mark_in_the_field_of_rank_a(written):
    result = screen(borehole(spt(2, 40, fines_pct=5)))
    assert result.boreholes.select("rank", "pl").row(0) == (None, 0)
    (chart,) = written(result, "slices").xpath("//svg[@class='rank']")
    assert chart.find_class("point") == []


def test_the_results_of_a_short_log_are_printed_as_bounds(written):
    def results(depth_m):
        log = borehole(*(spt(z, 3, fines_pct=5) for z in range(1, depth_m + 1)))
        page = written(result := screen(log), "slices")
        return page, dict(rows(page.find_class("results")[0])), result.boreholes.row(0, named=True)

    page, short, row = results(4)
    assert short["PL"] == short["PL with doubtful soil"] == f"≥\xa0{row['pl']:.2f}"
    assert short["Settlement (m)"] == f"≥\xa0{row['settlement_m']:.3f}"
    assert short["Lowest FL"] == f"≤\xa0{row['min_fl']:.3f}"
    assert f"PL ≥\xa0{row['pl']:.2f}" in page.find_class("log")[0].text_content()
    _, whole, row = results(20)
    assert whole["PL"] == f"{row['pl']:.2f}"


def test_the_figure_tells_doubtful_silt_from_clay(written):
    def bands(soil):
        log = borehole(*(spt(z + 0.5, 3) for z in range(20)), layers=[(10, "sand"), (20, soil)])
        (panel,) = written(screen(log), "slices").xpath("//g[@data-column='fl']")
        return [(float(x.get("y")), float(x.get("height"))) for x in panel.find_class("doubtful")]

    assert bands("clay") == []
    assert bands("sandy silt") == [(50 + 370 / 2, 370 / 2)]  # the lower half of the axis


def test_long_names_that_begin_alike_stay_apart_at_the_head_of_each_page(written):
    names = [
        f"令和六年度福井市中央地区再開発に伴う地質調査業務委託ボーリング孔 No.{n}" for n in (1, 2)
    ]
    page = written(screen(*(borehole(spt(2, 5), borehole_id=x) for x in names)), "slices")
    assert [x.findtext(".//b") for x in page.find_class("running")] == names


def test_an_acceleration_given_in_gal_is_short_in_the_heading(written):
    result = sandboil.screen(DATA / "worked_borehole.csv", method="jra2017", pga_g=350 / 980.665)
    text = written(result, "slices").text_content()
    assert "0.3569 g" in text
    assert "0.3569006745 g" not in text
