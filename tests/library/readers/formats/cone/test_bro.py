"""Made-up documents of the Dutch register."""

import pytest

from sandboil import ReadError
from tests.library.readers.formats.cone.made_up_soundings import (
    AMERSFOORT,
    READINGS,
    Handed,
    bro,
    bro_record,
    bro_report,
)


def location(tag, code, numbers):
    name = f"urn:ogc:def:crs:EPSG::{code}"
    return f"<{tag}><c:location srsName='{name}'><c:pos>{numbers}</c:pos></c:location></{tag}>"


def test_the_sounding_is_read_and_its_dissipation_test_is_not():
    handed = Handed(bro())
    assert (handed.readings(), handed.codes) == (READINGS, [])
    wanted = {"borehole_id": "CPT000000000001", "predrill_m": 0.5, "area_ratio": 0.58}
    assert handed.hole.items() >= (wanted | {"water_table_m": None}).items()


def test_depth_goes_before_length_and_pressures_become_kpa():
    records = [bro_record(1, 2, 30, depth=1, u2=0.01), bro_record(9, 3, -999999000, depth=8.9)]
    handed = Handed(bro(bro_report(records=records)))
    assert handed.readings("u2_kpa") == [(1, 2, 30, 10), (8.9, 3, None, None)]


def test_the_documents_own_separators_are_obeyed():
    records = [bro_record(*each).replace(",", " ").replace(".", ",") for each in READINGS]
    encoding = '<c:TextEncoding decimalSeparator="," tokenSeparator=" " blockSeparator=";"/>'
    content = bro(bro_report(records=records)).replace("<c:cptResult>", f"<c:cptResult>{encoding}")
    assert Handed(content).readings() == READINGS


@pytest.mark.parametrize(
    "inside",
    [
        location("standardizedLocation", 4258, "52.155174 5.387206"),
        location("deliveredLocation", 4258, "52.155174 5.387206"),
        location("deliveredLocation", 28992, "155000 463000"),
    ],
)
def test_degrees_come_latitude_first_and_the_grid_east_first(inside):
    assert Handed(bro(bro_report(inside=inside))).position == pytest.approx(AMERSFOORT, abs=2e-5)


@pytest.mark.parametrize(
    ("inside", "depth_m"),
    [
        ("<c:groundwaterLevel uom='m'>1.4</c:groundwaterLevel>", 1.4),
        ("<c:groundwaterLevel>99.99</c:groundwaterLevel>", None),
        ("<c:localVerticalReferencePoint>waterbodem</c:localVerticalReferencePoint>", 0),
    ],
)
def test_water(inside, depth_m):
    assert Handed(bro(bro_report(inside=inside))).hole["water_table_m"] == depth_m


def test_a_broken_sounding_does_not_cost_the_others():
    handed = Handed(bro(bro_report("A"), bro_report("B", records=["1,2,3"]), bro_report("C")))
    assert handed.tables["boreholes"]["borehole_id"].to_list() == ["A", "C"]
    assert handed.tables["tests"]["borehole"].to_list() == [0, 0, 0, 1, 1, 1]
    assert handed.problems.select("severity", "borehole_id").rows() == [("error", "B")]


@pytest.mark.parametrize(
    ("content", "words"),
    [(bro("<BHR_GT_O/>"), "no cone sounding"), (bro()[:-200], "cut short")],
    ids=range(2),
)
def test_refusals(content, words):
    with pytest.raises(ReadError, match=words):
        Handed(content)
