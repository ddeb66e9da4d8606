"""The report of a kriged map of the made-up valley."""

import json
import re

import polars as pl
import pytest
from lxml import html

import sandboil
from sandboil.writers.report import map_figure
from tests.library.analysis.places import box, geojson
from tests.library.logs import borehole, spt
from tests.library.writers.pages import english_in, rows
from validation.maps import HEIGHT, SOUTH, WEST, valley, valley_landforms


@pytest.fixture(scope="module")
def kriged(tmp_path_factory):
    folder, middle = tmp_path_factory.mktemp("valley"), SOUTH + HEIGHT / 2
    shape = {"type": "LineString", "coordinates": [[WEST - 9, middle], [WEST + 9, middle]]}
    river = {"type": "Feature", "properties": {"name": "足羽川"}, "geometry": shape}
    ward = box(WEST, SOUTH, WEST + 0.02, SOUTH + 0.01, name="中央区")
    (folder / "outlines.geojson").write_bytes(geojson(river, ward, box(0, 0, 1, 1, name="遠方")))
    (folder / "wards.geojson").write_bytes(geojson(ward))
    return sandboil.hazard_map(
        valley(40, 2, seed=1).filter(pl.col("lat") < middle),
        method=["jra2017", "konno"],
        pga_g=0.3,
        interpolation="kriging",
        quantity="settlement_m",
        landforms=valley_landforms(folder),
        outlines=folder / "outlines.geojson",
        districts=folder / "wards.geojson",
    )


def test_outlines_are_drawn_and_named_within_the_frame(written, kriged):
    ground = written(kriged).get_element_by_id("map").find_class("ground")[0]
    assert sorted(ground.xpath("text/text()")) == ["中央区", "足羽川"]
    ward_and_river = ground.find_class("outlines")[0].get("d").split("M")[1:]
    left, left_y, right, right_y = map(float, min(ward_and_river, key=len).split())
    assert (left, right, left_y) == (0, map_figure.PAGE[0], right_y)


def test_ground_out_of_reach_shows_its_landform_and_no_class(written, kriged):
    ground = written(kriged).get_element_by_id("map").find_class("ground")[0]
    classes = kriged.table("cells", scenario=0)["pl_class"]
    hatched = "".join(ground.xpath("path[@class='landform']/@d")).count("z")
    coloured = "".join(ground.xpath("path[starts-with(@fill, '#')]/@d")).count("z")
    assert (hatched, coloured) == (classes.null_count(), classes.count())
    assert hatched > 0


def test_the_map_states_its_error_beside_that_of_the_plain_mean(written, kriged):
    page, score = written(kriged), kriged.summary["scenarios"][0]["leave_site_out"]
    said = page.get_element_by_id("map").text_content()
    assert re.search(rf"error of {score['rmse']:.2f}\. .* has {score['rmse_of_mean']:.2f}\.", said)
    heads, line, _ = rows(page.get_element_by_id("accuracy"))
    assert line[heads.index("Within the 90% band")] == f"{score['band_coverage']:.0%}"


def test_the_cells_add_up(written, kriged):
    *parts, total = map(int, rows(written(kriged).get_element_by_id("cells_by_class"))[1][1:-1])
    assert sum(parts) == total == len(kriged.table("cells", scenario=0))


def test_further_maps_show_the_quantity_the_chances_the_priority_and_landforms(written, kriged):
    titles = written(kriged).xpath("//div[@class='maps']//svg/text[1]/text()")
    assert titles[:5] == [
        *("Settlement (m)", "Chance of PL > 5", "Chance of PL > 15"),
        *("Survey priority", "Landform"),
    ]


def test_merged_cells_keep_the_worst_and_say_so(written, kriged, monkeypatch):
    monkeypatch.setattr(map_figure, "_MOST_CELLS", 4)
    figure = written(kriged).get_element_by_id("map")
    assert "#a50026" in figure.find_class("ground")[0].xpath("path/@fill")
    assert "drawn as one" in figure.text_content()


def test_a_japanese_report_has_no_english(written, kriged, city):
    fragile = sandboil.fragility(city, method=["konno", "youd2001"], pga_g=2, draws=3, magnitude=7)
    for result in (kriged, fragile):
        assert english_in(written(result, language="ja")) == set()


@pytest.mark.parametrize("extension", ["geojson", "kml"])
def test_outlines_are_written_as_lines(kriged, tmp_path, extension):
    kriged.write(path := tmp_path / f"out.{extension}", "outlines")
    text = path.read_text("utf-8")
    assert "足羽川" in (str(json.loads(text)) if extension == "geojson" else text)
    assert "Polygon" not in text


def test_an_undetermined_cell_stays_so_on_the_map_of_another_quantity():
    silt = borehole(*(spt(z, 3, fines_pct=60) for z in range(1, 21)), lon=135, lat=37)
    sand = [spt(z, 3, fines_pct=5) for z in range(1, 21)]
    logs = [silt, borehole(*sand, borehole_id="sand", lon=135, lat=37.05)]
    result = sandboil.hazard_map(logs, method="jra2017", pga_g=0.3, quantity="settlement_m")
    drawn = "".join(html.fromstring(result.map("value")).xpath("//path[@fill='#9e9ac8']/@d"))
    assert drawn.count("z") == (result.table("cells")["pl_class"] == "undetermined").sum() > 0
