"""What a notebook shows."""

import sys

import pytest
from lxml import etree, html
from pyproj import Transformer

import sandboil
from tests.library.analysis.places import borehole
from tests.library.writers.pages import rows

LOGS = [
    borehole("<loose>", 136.2, 36.06, 1),
    borehole("firm", 136.23, 36.05, 80),
    {"borehole_id": "empty", "tests": []},
]


@pytest.fixture(scope="module")
def result():
    return sandboil.screen(LOGS, method=["konno", "jra2017"], pga_g=[0.01, 0.6])


def test_a_dataset_and_a_result_show_their_counts(result):
    counts = rows(html.fromstring(sandboil.read(LOGS)._repr_html_()))
    assert counts[:2] == [["Boreholes", "3"], ["Usable", "2"]]
    last = rows(html.fromstring(result._repr_html_()).get_element_by_id("pl_class"))[-1]
    assert last[1:-1] == ["1", "0", "0", "1", "0", "1", "3"]


def test_a_geodataframe_has_the_rows_and_their_places(result):
    frame = result.to_geopandas(scenario=3, crs="EPSG:6674")
    north, east = Transformer.from_crs(4326, 6674).transform(36.06, 136.2)
    assert frame["borehole_id"].tolist() == ["<loose>", "firm", "empty"]
    assert (frame.crs.to_epsg(), frame.geometry[2]) == (6674, None)
    assert frame.geometry[0].coords[0] == pytest.approx((east, north))
    cells = sandboil.hazard_map(LOGS, method="jra2017", pga_g=0.3).to_geopandas()
    assert set(cells.geom_type) == {"Polygon"}


def test_without_geopandas_the_error_says_what_to_install(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "geopandas", None)
    with pytest.raises(ImportError, match="pip install geopandas"):
        result.to_geopandas()


def test_a_map_is_a_whole_svg_file_of_the_chosen_scenario(result):
    def strokes(**options):
        return etree.fromstring(result.map(**options)._repr_svg_()).xpath("//@stroke")

    assert "#a50026" in strokes()
    assert "#a50026" not in strokes(scenario=2)


def test_a_figure_is_a_whole_svg_file_with_the_methods_side_by_side(result):
    figure = etree.fromstring(result.figure("<loose>")._repr_svg_())
    assert len(figure.xpath("//*[@class='curve fl']")) == 2
    pl_value = result.table("boreholes", scenario=3)["pl"][0]
    assert f"JRA highway bridges, 2017: PL {pl_value:.2f}" in "".join(figure.itertext())


def test_what_cannot_be_drawn_says_why(result):
    for draw, cause in [
        (lambda: result.figure("nowhere"), "No borehole matches"),
        (lambda: result.figure("empty"), "has no test"),
        (lambda: result.map("lsn"), "Must be one of: pl_class"),
        (lambda: result.map(bbox=(0, 0, 1, 1)), "Nothing that is selected"),
        (lambda: result.to_geopandas("scenarios"), "no positions"),
    ]:
        with pytest.raises(sandboil.InputError, match=cause):
            draw()
