"""From a file with the wrong headers to the right result, with no typing."""

import io

import openpyxl
import polars as pl
import pytest
from playwright.sync_api import expect

import sandboil
from sandboil.core.messages import LANGUAGES
from tests.cli.running import WORKED, raster_in_gal
from tests.dashboard.browser import drop, file_of, importing, run, upload
from tests.library.analysis.places import box, geojson
from tests.outside import DATA

NEAR_HEADERS = DATA / "tables" / "near_headers.csv"
ODD = "Hole,Lvl,Hits\nA,10,4\nA,20,6\n"


def header(page, name):
    return page.locator(f"#reading [data-header='{name}']")


@pytest.mark.parametrize("misspelt", [False, True])
def test_near_headers_come_to_the_right_result_by_mouse_alone(page, api, tmp_path, misspelt):
    """The reader knows the file's own headers. Two that are further off are only suggested."""
    water, soil = ("Watre level", "Strtaa") if misspelt else ("gwl_measured_m", "Strata")
    text = NEAR_HEADERS.read_text().replace("gwl_measured_m", water).replace("Strata", soil)
    (path := tmp_path / NEAR_HEADERS.name).write_text(text)
    drop(page, path)
    meant = {water: "water_table_m", soil: "soil", "gsat (kN/m3)": "unit_weight_kn_m3"}
    for name, column in meant.items():
        expect(header(page, name).locator("select").first).to_have_value(column)
    expect(page.locator("#reading .pending")).to_have_count(2 * misspelt)
    if misspelt:
        with importing(page):
            page.click("#use-columns")
    expect(page.locator("#use-columns")).to_be_hidden()
    job = run(page)
    row = api.table(job).row(0, named=True)
    assert (row["water_table_m"], row["pl"]) == (6, 0)
    assert api.table(job, "slices", scenario=0)["soil"].to_list()[:3] == ["clay"] * 3


def test_a_refused_table_is_mended_from_its_reading_even_after_a_reload(page, api, tmp_path):
    (path := tmp_path / "odd.csv").write_text(ODD)
    upload(page, path)
    expect(page.locator("#reading > .error")).to_contain_text("drop-down above its header")
    expect(page.locator("#reading")).not_to_contain_text('{"')
    page.reload()
    header(page, "Lvl").locator("select").first.select_option(label="Depth")
    header(page, "Lvl").locator("select").last.select_option("ft")
    header(page, "Hits").locator("select").first.select_option(label="SPT N value")
    with page.expect_file_chooser() as chooser:
        page.click("#use-columns")
    with importing(page):
        chooser.value.set_files(path)
    expect(page.locator(".understood")).to_contain_text("3.048")
    slices = api.table(run(page), "slices", scenario=0).drop_nulls("n_value")
    assert slices.select("depth_m", "n_value").rows() == [(3.048, 4), (6.096, 6)]

    # What was chosen for one file must not apply to the next.
    upload(page, file_of("other.csv", ODD))
    expect(page.locator("#reading > .error")).to_be_visible()


def test_rows_that_were_picked_for_one_file_do_not_cut_the_next(page):
    page.get_by_text("Reader options").click()
    page.fill("[name=rows]", "2-4")
    upload(page, WORKED)
    expect(page.locator("#options-in-force")).to_contain_text("Rows to read: 2-4")
    expect(page.locator("#dataset dd").last).to_have_text("3")
    upload(page, WORKED)
    expect(page.locator("#dataset dd").last).to_have_text("10")


def test_each_input_offers_the_layers_that_it_declares(page):
    upload(page, WORKED)
    upload(page, file_of("shops.csv", "lon,lat,floors\n136.2,36.1,2\n"))
    expect(page.locator("#attributes")).to_contain_text("floors")
    upload(page, file_of("quake.csv", "lon,lat,pga_g\n136.2,36.1,0.3\n"))
    upload(page, file_of("wards.geojson", geojson(box(136, 36, 137, 37, name="A")).decode()))
    page.check("[value=hazard-map]")
    for name, offered in {"shake_map": "quake.csv", "districts": "wards.geojson"}.items():
        expect(field := page.locator(f"#analysis [name={name}]")).to_contain_text(offered)
        for other in {"shops.csv", "quake.csv", "wards.geojson"} - {offered}:
            expect(field).not_to_contain_text(other)


def test_an_attribute_shows_as_kept_until_it_is_dropped(page):
    upload(page, file_of("shops.csv", "lon,lat,floors,rent\n136.2,36.1,2,500\n"))
    expect(choice := header(page, "rent").locator("select").first).to_have_value("attribute")
    choice.select_option("ignore")
    with importing(page):
        page.click("#use-columns")
    expect(page.locator("#attributes")).to_contain_text("floors")
    expect(page.locator("#attributes")).not_to_contain_text("rent")


def test_a_geotiff_is_asked_for_its_unit(page, api, tmp_path):
    upload(page, WORKED)
    upload(page, raster_in_gal(tmp_path))
    page.select_option("#band [name=unit]", "gal")
    with importing(page):
        page.click("#band button")
    page.select_option("[name=shake_map]", index=1)
    assert api.table(run(page))["pga_g"].item() == pytest.approx(0.20394, abs=1e-5)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_header_of_the_template_is_read(api, tmp_path, language):
    content = api.get("/dashboard/template.xlsx", params={"language": language}).content
    book = openpyxl.load_workbook(io.BytesIO(content))
    book.active.append(["1-2", 135, 37, 1.5, 2.3, "7", "砂", 12, 0.2, 0, 18, 72])
    book.active.append(["1-2", None, None, None, 3.3, "9"])
    book.save(tmp_path / "logs.xlsx")
    dataset = sandboil.read(tmp_path / "logs.xlsx")
    assert dataset.report["unused_columns"] == []
    assert dataset.problems.filter(pl.col("severity") != "info").is_empty()
    place = dataset.boreholes.select("borehole_id", "lon", "lat", "water_table_m", "tests")
    assert place.rows() == [("1-2", 135, 37, 1.5, 2)]
    slices = sandboil.screen(dataset, method="youd2001", pga_g=0.2).table("slices")
    names = "depth_m", "n_value", "soil", "fines_pct", "d50_mm", "unit_weight_kn_m3"
    assert slices.drop_nulls("n_value").select(names).row(0) == (2.3, 7, "sand", 12, 0.2, 18)
