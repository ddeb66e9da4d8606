"""What the map shows, and what its controls do."""

import base64

import polars as pl
import pytest
from playwright.sync_api import expect

from sandboil_cli.example_city import example_city
from tests.dashboard.browser import counted, drawn, file_of, legend, opened, run, upload
from tests.library.analysis.places import box, geojson
from tests.outside import DATA, ROOT

WORKED = DATA / "worked_borehole.csv"
PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==")
SWEEP = {
    "method": ["konno", "jra2017"],
    "motion": ["level1", "level2_type2"],
    "water_table_m": [3, 0.5],
    "pga_g": {"start": 0.3, "stop": 0.7, "count": 3},
}


def doubtful_city():
    """Made-up: some of the logs are sandy silt of unknown plasticity, and one has no test."""
    logs = example_city(40).drop("fines_pct", "d50_mm")
    silt = pl.col("borehole_id").str.ends_with("3")
    return logs.with_columns(
        soil=pl.when(silt).then(pl.lit("sandy silt")).otherwise(pl.lit("sand")),
        n_value=pl.col("borehole_id").replace_strict(
            {"EX-01": None, "EX-03": 3}, default=pl.col("n_value")
        ),
    )


def centre(selector, page):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.fixture(scope="module")
def dataset(api):
    return api.upload(("doubtful.csv", doubtful_city().write_csv().encode()))


def test_each_swept_input_has_a_control_and_reopening_restores_the_form(page, api, dataset):
    job = api.post(
        "/processes/screening/execution",
        json={"inputs": {"dataset": dataset, "slope_pct": 2, **SWEEP}, "title": "North bank"},
    ).json()["jobID"]
    opened(page, job)
    expect(page.locator("#jobs [aria-current=true]")).to_contain_text("North bank")
    page.select_option("#sweep-motion", label="Level 2, type II")
    page.locator("#sweep-water_table_m").press("End")
    page.locator("#chart g").nth(1).click()
    drawn(page)
    expect(page.locator("#toolbar")).to_contain_text("0.5 g (490 gal)")
    table = api.table(job).filter(method="jra2017", motion="level2_type2", pga_g=0.5)
    table = table.filter(pl.col("scenario") == pl.col("scenario").max())
    assert table["water_table_m"].drop_nulls().unique().to_list() == [0.5]
    classes = counted(table["pl_class"].fill_null("skipped"))
    assert {"undetermined", "skipped"} < set(classes)
    assert legend(page) == classes
    bar = page.locator("#chart [aria-current=true] rect").evaluate_all(
        "parts => parts.map(({ dataset }) => [dataset.class, Number(dataset.count)])"
    )
    assert dict(bar) == classes

    skipped = pl.when(pl.col("status") == "skipped").then(pl.lit("skipped"))
    for name in ("pl_upper_class", "rank"):
        page.select_option("#quantity", name)
        drawn(page)
        levels = table.select(pl.coalesce(name, skipped, pl.lit("withheld"))).to_series()
        assert legend(page) == counted(levels)
    assert legend(page)["withheld"] > 0
    for words in ("Marked damage is likely", "Blank ground is unknown"):
        expect(page.locator("#legend")).to_contain_text(words)

    again = api.get(f"/jobs/{run(page)}/inputs").json()
    again["inputs"]["method"].reverse()  # the form lists the design codes first
    assert again == api.get(f"/jobs/{job}/inputs").json()


@pytest.mark.parametrize(
    ("typed", "pga_g"), [("200 gal, 2m/s²", [0.20394] * 2), ("98gal:3m/s2:2", [0.09993, 0.30591])]
)
def test_accelerations_take_units(page, api, typed, pga_g):
    upload(page, WORKED)
    page.fill("[name=pga_g]", typed)
    assert api.table(run(page))["pga_g"].to_list() == pytest.approx(pga_g, abs=1e-5)


def test_a_first_run_under_a_level_2_motion_works_and_says_so(page, api):
    upload(page, WORKED)
    page.select_option("[name=motion]", "level2_type2")
    row = api.table(run(page)).row(0, named=True)
    # In region A1, type II shaking is 0.8, 0.7 or 0.6 g by the ground type.
    assert (row["method"], row["pga_g"] in (0.8, 0.7, 0.6)) == ("jra2017", True)
    expect(page.locator("#conditions")).to_contain_text("Level 2, type II · JRA region: A1")
    page.check("#analysis [value=konno]")  # it takes no region
    assert api.table(run(page))["pga_g"].to_list() == [0.8, 0.8]
    page.uncheck("#analysis [value=konno]")
    page.fill("[name=pga_g]", "0.5")
    assert api.table(run(page))["pga_g"].item() == 0.5


def test_a_kriged_map_explains_its_cells_and_draws_lines_and_tiles_on_request(page, api):
    tiles = []

    def made_up_tile(route):
        tiles.append(route.request.url)
        route.fulfill(body=PIXEL, content_type="image/gif")

    page.route("https://tile.openstreetmap.org/**", made_up_tile)
    upload(page, file_of("city.csv", doubtful_city().write_csv()))
    ward = geojson(box(135.01, 37.01, 135.03, 37.03, name="<b>West</b>"))
    upload(page, file_of("wards.geojson", ward.decode()))
    page.check("[value=hazard-map]")
    page.select_option("[name=outlines]", index=1)
    page.get_by_text("More inputs").click()
    page.fill("[name=max_distance_m]", "2000")
    job = run(page)
    cells, summary = api.table(job, "cells", scenario=0), api.summary(job)
    assert summary["settings"]["interpolation"] == "kriging"
    assert legend(page, "cells") == counted(cells["pl_class"])
    score = summary["scenarios"][0]["leave_site_out"]
    for name in ("rmse", "rmse_of_mean"):
        expect(page.locator(f"#score [data-name={name}] td")).to_have_text(f"{score[name]:.1f}")
    expect(page.locator(".place-name")).to_have_text("<b>West</b>")
    name, line = map(centre, (".place-name", ".leaflet-overlay-pane path"), [page] * 2)
    assert name == pytest.approx(line, abs=5)

    page.click("#map")
    cell_id = page.locator("#cell > small").first.inner_text().split()[-1]
    cell = cells.filter(cell_id=cell_id).row(0, named=True)
    lines = {
        "pl": f"{cell['pl']:.4g}",
        "pl_p05": f"{cell['pl_p05']:.4g} – {cell['pl_p95']:.4g}",
        "p_pl_over_5": f"{cell['p_pl_over_5']:.0%}",
    }
    for name, text in lines.items():
        expect(page.locator(f"#cell [data-name={name}] td")).to_have_text(text)
    nearest = page.locator("#cell li small").first.inner_text().removesuffix(" m")
    assert int(nearest.replace(",", "")) == pytest.approx(cell["nearest_m"], abs=10)
    page.click("#cell li button >> nth=0")
    expect(page.locator("#sheet")).to_be_visible()
    page.keyboard.press("Escape")

    for name, level, wanted in (
        ("p_pl_over_15", "≤ 0.05", cells["p_pl_over_15"] <= 0.05),
        ("pl_upper", "5 – 15", cells["pl_upper"].is_between(5, 15, "right")),
        ("survey_priority", "> 0.97", cells["survey_priority"] > 0.97),
    ):
        page.select_option("#quantity", name)
        drawn(page)
        assert legend(page, "cells")[level] == wanted.sum()

    assert tiles == []
    page.click("#overlays summary")
    page.select_option("#basemap", "world")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    page.locator("#opacity").press("Home")
    expect(page.locator(".leaflet-results-pane")).to_have_css("opacity", "0.1")


def test_thresholds_that_are_missing_never_read_as_safe(page, api):
    # Made-up: under this curve, 0.2 g and less is too frequent to have a return period.
    upload(page, file_of("city.csv", doubtful_city().write_csv()))
    upload(page, file_of("curve.csv", "pga_g,annual_rate\n0.2,0.01\n5,0.00001\n"))
    page.check("[value=fragility]")
    page.select_option("[name=hazard_curve]", index=1)
    page.get_by_text("More inputs").click()
    page.fill("[name=draws]", "20")
    job = run(page)
    table = api.table(job, scenario=0)
    silts = table["borehole_id"].str.ends_with("3").sum()
    assert legend(page)["undetermined"] == silts

    page.click("#found button >> nth=0")
    expect(page.locator("#dialog .plot")).to_have_count(2)
    chances = page.locator("#dialog .plot").last.locator("polyline").first
    assert len(chances.get_attribute("points").split()) == len(api.summary(job)["scenarios"]) > 5
    page.keyboard.press("Escape")

    page.select_option("#quantity", "return_period_pl5_yr")
    drawn(page)
    assert next(iter(legend(page))) == "below_curve"
    assert legend(page)["undetermined"] >= silts
    assert legend(page)["below_curve"] == (table["pga_pl5_g"] < 0.2).sum()


def test_soundings_are_mapped_by_a_method_that_takes_them(page, api):
    upload(page, ROOT / "examples" / "cpt_city.csv")
    page.check("[value=hazard-map]")
    table = api.table(run(page), scenario=0)
    assert counted(table["method"]) == {"boulanger_idriss2014": table["pl"].count()}
    page.click("#found button >> nth=0")
    expect(page.locator("#sheet")).to_contain_text("qc")
    page.get_by_role("button", name="Try a correction").click()
    expect(page.locator("#verdict [data-name=pl] b")).to_have_text(f"{table['pl'].max():.4g}")
