"""The dashboard in Chromium. Every page also fails on a console error or an outside request."""

import io
import re
from functools import partial

import polars as pl
import pytest
from playwright.sync_api import expect

from sandboil.writers.legend import COLOURS
from sandboil_cli.example_city import example_city
from tests.dashboard.browser import (
    drawn,
    drop,
    file_of,
    importing,
    legend,
    opened,
    run,
    saved,
    upload,
    watched,
)
from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"
TAGS = "<img src=x onerror=alert(1)><b>B&1</b>"
# Made-up: loose sand; a log too short to judge, with no position; and one with no test.
AWKWARD = f"""borehole_id,lon,lat,water_table_m,depth_m,n_value,soil
{TAGS},135.0,37.0,,2,3,sand
{TAGS},135.0,37.0,,3,4,sand
short,,,1,2,40,sand
empty,135.01,37.0,1,,,
"""
MIDDLE_COLOUR = """canvas => [...canvas.getContext("2d")
    .getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data.slice(0, 3)]"""
COLOURS_DRAWN = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return [...new Set(new Uint32Array(data.buffer))].filter(Boolean);
}"""


def test_a_log_goes_from_upload_to_sheet_to_download(page):
    expected = pl.read_csv(DATA / "worked_borehole_expected.csv").filter(pga_g=0.2)
    konno, jra = (expected.filter(method=name).row(0, named=True) for name in ("konno", "jra2017"))
    upload(page, WORKED)
    expect(page.locator("#dataset dd")).to_have_text(["1", "1", "10"])
    page.check("[name=method][value=konno]")
    run(page)
    expect(page.locator("#sweep-method :checked")).to_have_text("JRA highway bridges, 2017")
    page.select_option("#sweep-method", label="Konno et al.")
    drawn(page)
    expect(page.locator("#legend")).to_contain_text("Can miss shallow liquefaction")
    assert legend(page) == {"high": 1}
    assert page.locator("#map canvas").evaluate(MIDDLE_COLOUR) == [0xF4, 0x6D, 0x43]

    page.hover("#map")
    expect(page.locator(".leaflet-tooltip")).to_contain_text(f"PL {konno['pl']:.2f}")
    page.click("#map")
    row = page.locator("#sheet .results tr", has=page.get_by_text("PL", exact=True))
    expect(row.locator("td")).to_have_text([f"{jra['pl']:.2f}", f"{konno['pl']:.2f}"])
    expect(page.locator("#sheet figure .fl")).to_have_count(2)
    assert f"{jra['fl_at_4.3']:.3f}".encode() in saved(page, "Download this sheet")
    page.get_by_role("button", name="Close").click()

    page.click("#downloads summary")
    table = pl.read_csv(io.BytesIO(saved(page, "Save table"))).filter(pga_g=0.2)
    assert table["pl"].to_list() == pytest.approx([jra["pl"], konno["pl"]], abs=1e-4)
    page.click("#downloads summary")
    page.fill("#report-title", "Quay wall")
    page.fill("#report-date", "3 May 2027")
    report = saved(page, "Save as HTML").decode()
    assert all(text in report for text in ("Quay wall", "3 May 2027", "worked_borehole.csv"))


def test_a_large_city_is_drawn_in_the_colours_of_its_classes(page, api):
    logs = example_city(6000).write_csv().encode()
    job = api.run("screening", dataset=api.upload(("large.csv", logs)), method="konno", pga_g=0.2)
    opened(page, job)
    present = api.table(job)["pl_class"].unique()
    colours = {int.from_bytes(bytes.fromhex(COLOURS[x][1:] + "ff"), "little") for x in present}
    assert set(page.locator("#map canvas").evaluate(COLOURS_DRAWN)) == colours


def test_awkward_logs_show_as_what_they_are_and_tags_as_text(page):
    upload(page, file_of(f"{TAGS.replace('/', '')}.csv", AWKWARD))
    expect(page.locator("#reading")).to_contain_text("No tests (1)")
    page.fill("#analysis [name=title]", TAGS)
    run(page)
    expect(page.locator("#heading h2")).to_have_text(TAGS)
    assert legend(page).items() >= {"undetermined": 1, "skipped": 1}.items()

    page.click("#found button >> nth=0")
    expect(page.locator("#sheet h1")).to_have_text(TAGS)
    expect(page.locator("#sheet .water")).to_contain_text("1.00 m*")
    expect(page.locator("#found span").first).to_have_text(TAGS)
    assert page.locator("img[src=x]").count() == 0
    page.keyboard.press("Escape")

    page.check("#only-unplaced")
    expect(page.locator("#found button")).to_have_text(["shortUndetermined"])
    page.click("#found button")
    expect(page.locator("#sheet header")).to_contain_text("No position")


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab never reaches {selector}")


def test_it_works_by_keyboard_alone(page, city):
    expect(page.locator("#waiting h2")).to_be_visible()
    with page.expect_file_chooser() as chooser:
        tab_to(page, "#choose-files")
        page.keyboard.press("Enter")
    with importing(page):
        chooser.value.set_files(city)
    tab_to(page, "[name=pga_g]")
    page.keyboard.insert_text("０．１:0.3:3")
    page.keyboard.press("Enter")
    drawn(page)

    tab_to(page, "#sweep-pga_g")
    page.keyboard.press("ArrowRight")
    drawn(page)
    tab_to(page, "#search")
    page.keyboard.type("ex-123")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#sheet header")).to_contain_text(re.compile(r"0\.2 g, cw = 1\s+EX-123"))
    page.keyboard.press("Escape")
    expect(page.locator("#found button")).to_be_focused()


def test_errors_stand_at_their_fields(refused_page):
    page = refused_page
    page.get_by_text("Reader options").click()
    page.fill("[name=crs]", "nonsense")
    upload(page, WORKED)
    expect(page.locator("[name=crs]")).to_have_accessible_description(re.compile("EPSG.*EPSG"))
    page.fill("[name=crs]", "")
    page.click("#read-again")
    expect(page.locator("#import progress")).to_have_count(0)

    page.fill("[name=pga_g]", "2, 3m/s2")
    page.click("#run")
    expect(page.locator("[name=pga_g]")).to_have_accessible_description(re.compile("every value"))
    page.fill("[name=pga_g]", "350")
    page.get_by_text("More inputs").click()
    page.fill("[name=slope_pct]", "steep")
    page.get_by_text("More inputs").click()
    page.click("#run")
    expect(page.locator("[name=pga_g]")).to_have_accessible_description(re.compile("at most 5 g"))
    expect(page.locator(".field:has([name=slope_pct]) .error")).to_be_visible()

    upload(page, file_of("notes.csv", "nothing,useful\n1,2\n"))
    expect(page.locator("#reading > .error")).to_be_visible()
    page.evaluate("location.hash = 'job=unknown'")
    expect(page.locator("#waiting .error")).to_be_visible()


@pytest.mark.parametrize("give", [drop, partial(upload, chooser="#folder")], ids=["drop", "choose"])
def test_a_folder_is_read_and_its_own_shaking_is_not_replaced(page, api, tmp_path, give):
    (folder := tmp_path / "survey" / "east").mkdir(parents=True)
    for name, pga_g in (("A", 0.11), ("B", 0.44)):
        log = pl.read_csv(WORKED).with_columns(borehole_id=pl.lit(name), pga_g=pga_g)
        log.write_csv(folder / f"{name}.csv")
    give(page, folder.parent)
    table = api.table(run(page), scenario=0)
    assert table.select("source", "pga_g").rows() == [
        ("survey/east/A.csv", 0.11),
        ("survey/east/B.csv", 0.44),
    ]


def test_a_dropped_shake_map_is_offered_and_used(page, api, tmp_path):
    upload(page, WORKED)
    (tmp_path / "quake.csv").write_text("lon,lat,pga_g\n136.22,36.06,0.27\n")
    drop(page, tmp_path / "quake.csv")
    expect(page.locator("#other-datasets")).to_contain_text("shake mapquake.csv")
    page.select_option("[name=shake_map]", index=1)
    assert api.table(run(page))["pga_g"].to_list() == [0.27]
    expect(page.locator("#conditions")).to_contain_text("Shake map: quake.csv")


def test_a_job_is_cancelled_and_a_fragility_study_is_mapped(page, api, city):
    upload(page, city)
    page.check("[value=fragility]")
    page.get_by_text("More inputs").click()
    page.fill("[name=draws]", "10000")
    page.fill("[name=water_table_m]", "0, 1, 2")
    page.click("#run")
    page.locator("#waiting").get_by_role("button", name="Cancel").click()
    expect(page.locator("#waiting h2")).to_have_text("Cancelled")
    assert api.get(f"/jobs/{page.url.partition('=')[2]}").json()["status"] == "dismissed"

    page.fill("[name=draws]", "")
    page.fill("[name=pga_g]", "")
    table = api.table(run(page), scenario=0)
    expect(page.locator("#quantity")).to_have_value("pga_pl5_g")
    assert legend(page)["≤ 0.15"] == (table["pga_pl5_g"] <= 0.15).sum() > 0
    page.click("#found button >> nth=0")
    expect(page.locator("#dialog")).to_contain_text(f"{table['pga_pl5_g'].min():.4g}")


def test_the_language_follows_the_browser_until_it_is_changed(browser, server, api):
    dataset = api.upload(("awkward.csv", AWKWARD.encode()))
    job = api.run("screening", dataset=dataset, method="konno", pga_g=0.3, magnitude=7)
    with watched(browser, server.url, locale="ja-JP") as page:
        page.goto(f"{server.url}/dashboard#job={job}")
        drawn(page)
        assert legend(page)["undetermined"] == 1
        for text in page.locator("#warnings li, #side label, #side button").all_text_contents():
            assert re.search("[ぁ-ヿ一-龥]", text), text
        page.click("#found button >> nth=0")
        expect(page.locator("#sheet")).to_contain_text("液状化判定計算書")
        page.keyboard.press("Escape")

        page.click("#language")
        expect(page.locator("#legend")).to_contain_text("Undetermined")
        expect(page.locator("#conditions")).to_have_text("· Magnitude: 7 · 0.3 g (294 gal)")
        expect(page.locator("#warnings")).to_contain_text("magnitude has no effect on konno.")
        page.reload()
        expect(page.locator("#run")).to_have_text("Run")


def test_the_five_calculators_answer_and_plot_as_one_types(page):
    expect(page.locator("#waiting h2")).to_be_visible()
    page.click("[data-view=calculators]")
    tabs = page.locator("#view-calculators nav button")
    for tab, lines in zip(tabs.all(), [5, 3, 1, 1, 4], strict=True):
        tab.click()
        expect(page.locator(".plot polyline")).to_have_count(lines)

    tabs.nth(1).click()
    before = page.locator(".plot polyline").last.get_attribute("points")
    page.fill("[name=rl20]", "0.4")
    # By its definition, Rl20 is the stress ratio for 5% strain in 20 cycles.
    expect(page.locator("[data-name=stress_ratio] td")).to_have_text("0.4")
    assert page.locator(".plot polyline").last.get_attribute("points") != before


def test_the_swagger_page_renders(page):
    page.get_by_role("link", name="API").click()
    expect(page.locator(".opblock-summary-path[data-path='/datasets']").first).to_be_visible()
