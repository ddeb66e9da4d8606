"""One borehole, corrected or typed in. The expected values are the worked example's."""

import json

import polars as pl
import pytest
from playwright.sync_api import expect

from sandboil.core.messages import LANGUAGES, Message
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.defaults import SoilTable
from tests.dashboard.browser import drawn, file_of, opened, run, upload
from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"
EXPECTED = pl.read_csv(DATA / "worked_borehole_expected.csv").filter(method="jra2017")
PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def expect_pl(page, pga_g):
    wanted = EXPECTED.filter(pga_g=pga_g).row(0, named=True)
    expect(page.locator("#verdict [data-name=pl] b")).to_have_text(f"{wanted['pl']:.4g}")
    return wanted


def line_at(page, depth_m):
    depths = pl.read_csv(WORKED)["depth_m"].to_list()
    return page.locator("#edit-tests tbody tr").nth(depths.index(depth_m))


def test_a_correction_moves_fl_and_leaves_the_job_alone(refused_page, api):
    page = refused_page
    upload(page, WORKED)
    job = run(page)
    page.click("#found button")
    page.get_by_role("button", name="Try a correction").click()
    first = expect_pl(page, 0.2)
    line = line_at(page, 4.3)
    expect(line.locator("[data-name=fl]")).to_have_text(f"{first['fl_at_4.3']:.2f}")

    page.fill("#view-editor [name=logged_water_m]", "7")
    expect(line.locator("[data-name=fl]")).to_have_text("above water")
    page.fill("#view-editor [name=logged_water_m]", "1.5")
    # In the worked example's second case, the water has sunk to 3 m since the tests.
    page.fill("#view-editor [name=water_table_m]", "3")
    page.fill("#view-editor [name=pga_g]", "0.35")
    expect_pl(page, 0.35)
    expect(page.locator("#verdict [data-name=pl] small")).to_have_text(f"was {first['pl']:.4g}")

    expect(line.locator(".liquefied")).to_be_visible()
    line.locator("[name=n_value]").fill("50")
    expect(line.locator("[data-name=fl] b:not(.liquefied)")).to_be_visible()
    for name, text in {"fines_pct": "", "d50_mm": "", "soil": "clay"}.items():
        line.locator(f"[name={name}]").fill(text)
    expect(line.locator("[data-name=fl]")).to_have_text("fine-grained")

    line.locator("[name=n_value]").fill("many")
    expect(line.locator("[name=n_value]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#verdict .tiles")).to_have_count(0)
    assert api.table(job, scenario=0)["pl"].item() == pytest.approx(first["pl"], abs=1e-4)


def test_import_flags_stay_with_a_log_until_their_value_is_corrected(page):
    tests = [{"depth_m": 2, "n_value": 4}, {"depth_m": 3, "n_value": 150, "flags": ["n_refusal"]}]
    log = {"lon": 135, "lat": 37, "water_table_m": 1, "survey_name": "Made-up survey"}
    log |= {"flags": ["water_while_drilling", "cone_pulley"], "tests": tests}
    log["samples"] = [{"depth_m": 2, "fines_pct": 17}]
    upload(page, file_of("log.json", json.dumps([log])))
    run(page)
    page.click("#found button")
    page.get_by_role("button", name="Try a correction").click()
    notes = page.locator("#view-editor .flags")
    refusal, water, hammer = (
        Message(f"flag.{name}") for name in ("n_refusal", "water_while_drilling", "cone_pulley")
    )
    for meaning in (refusal, water, hammer):
        expect(notes).to_contain_text(meaning)
    page.locator("#edit-tests [name=n_value]").nth(1).fill("15")
    expect(notes).not_to_contain_text(refusal)
    expect(notes).to_contain_text(water)
    page.fill("#view-editor [name=logged_water_m]", "0.5")
    expect(notes).not_to_contain_text(water)
    expect(notes).to_contain_text(hammer)
    page.fill("#edit-samples [name=fines_pct]", "23")
    expect(page.locator("#edit-tests [name=fines_pct]").first).to_have_attribute(
        "placeholder", "23"
    )


@pytest.mark.parametrize(
    ("content", "column"), [("N60\n2,6\n", "n60"), ("N,N60\n2,,6\n3,4,\n", "n_value")]
)
def test_a_typed_count_is_what_its_column_says(page, content, column):
    upload(page, file_of("log.csv", f"depth_m,{content}"))
    run(page)
    page.click("#found button")
    page.get_by_role("button", name="Try a correction").click()
    expect(notes := page.locator("#view-editor .flags")).to_contain_text("gives N60")
    page.locator(f"#edit-tests [name={column}]").first.fill("9")
    expect(page.locator("#verdict")).to_contain_text("was")
    expect(notes.get_by_text("gives N60")).to_have_count(int(column == "n60"))


def test_a_log_is_pasted_in_from_nothing_and_kept_with_a_sheet(page):
    expect(page.locator("#waiting h2")).to_be_visible()
    page.click("[data-view=editor]")
    log = pl.read_csv(WORKED)
    names = (
        page.locator("#edit-tests tbody tr")
        .first.locator("input")
        .evaluate_all("inputs => inputs.map(input => input.name)")
    )
    cells = log.select(name if name in log.columns else pl.lit(None).alias(name) for name in names)
    copied = cells.write_csv(include_header=False, separator="\t")
    page.locator("#edit-tests input").first.evaluate(PASTE, copied)
    page.fill("#view-editor [name=name]", "Typed")
    page.fill("#view-editor [name=logged_water_m]", str(log["water_table_m"][0]))
    wanted = expect_pl(page, 0.2)

    page.get_by_role("button", name="Keep as a job").click()
    drawn(page)
    page.click("#found button")
    expect(page.locator("#sheet h1")).to_have_text("Typed")
    expect(page.locator("#sheet .results")).to_contain_text(f"{wanted['pl']:.2f}")


def test_a_short_log_shows_that_the_ground_below_it_is_unknown(page):
    expect(page.locator("#waiting h2")).to_be_visible()
    page.click("[data-view=editor]")
    page.fill("#view-editor [name=logged_water_m]", "1")
    page.locator("#edit-tests input").first.evaluate(PASTE, "1.3\t4\n2.3\t5")
    expect(page.locator("#verdict")).to_contain_text("PL is a lower bound")
    unknown = page.locator(".profile .idle").last.bounding_box()
    liquefied = page.locator(".profile .liquefied").first.bounding_box()
    # The first test stands for 1 to 1.8 m below the water, and the log ends at 2.8 m of 20.
    assert unknown["height"] / liquefied["height"] == pytest.approx(17.2 / 0.8, rel=0.02)


def test_a_borehole_opens_with_the_result_that_its_scenario_gave(page, api):
    shake_map = api.upload(("quake.csv", b"lon,lat,pga_g\n136.22,36.06,0.175\n"))
    inputs = {"shake_map": shake_map, "pga_scale": 2, "water_table_m": [1, 3]}
    opened(page, api.run("screening", dataset=api.upload(WORKED), method="jra2017", **inputs))
    page.locator("#sweep-water_table_m").press("End")
    drawn(page)
    page.click("#found button")
    page.get_by_role("button", name="Try a correction").click()
    expect_pl(page, 0.35)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_soil_name_on_offer_is_read_as_that_soil(language):
    table = SoilTable()
    for soil in set(Soil) - {Soil.UNKNOWN, Soil.SOLID}:
        assert table.look_up(Message(f"soil.{soil.label}").in_language(language)).soil == soil
