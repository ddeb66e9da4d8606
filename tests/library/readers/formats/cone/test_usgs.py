"""Made-up soundings in the layout of the US Geological Survey."""

import math

import pytest

from sandboil import ReadError
from tests.library.readers.formats.cone.made_up_soundings import READINGS, Handed, usgs

SAME = {
    "plain": usgs(),
    "saved as CSV": usgs().replace("\t", ",").replace("\n", "\r\n"),
    "saved in Europe": usgs().replace("\t", ";").replace(".", ","),
    "UTF-16": usgs().encode("utf-16"),
    "other order": usgs(
        "Sleeve Friction (kN/m2)\tDepth (m)\tTip Resistance (MN/m²)",
        "20\t1\t2.5\n35\t1.5\t4\n50\t2\t6",
    ),
    "other units": usgs(
        "Depth (cm)\tTip Resistance (kPa)\tSleeve Friction (MPa)",
        "100\t2500\t0.02\n150\t4000\t0.035\n200\t6000\t0.05\n\t\t\n",
    ),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_every_way_of_writing_gives_the_same_sounding(content):
    handed = Handed(content)
    assert (handed.readings(), handed.codes) == (READINGS, [])
    wanted = {"name": "MADE01", "drilled_on": "1999-02-03", "elevation_m": 1.5, "flags": ""}
    assert handed.hole.items() >= (wanted | {"water_table_m": 1.2}).items()
    assert handed.position == pytest.approx((-123, 36.14472), abs=3e-5)
    assert "Person" not in str(handed.hole)


def test_voids_and_short_lines_are_missing_and_negative_readings_are_kept():
    handed = Handed(usgs(body="1\t-32768\t20\n1.5\t4\t-32768\n2\t6\n2.5\t-0.1\t-3\n"))
    assert handed.readings() == [(1, None, 20), (1.5, 4, None), (2, 6, None), (2.5, -0.1, -3)]


@pytest.mark.parametrize(
    ("written", "depth_m", "flags"),
    [
        ("", None, ""),
        ("999", None, ""),
        ("-99.9", None, ""),
        ("9.9", 9.9, ""),
        (">1.6", None, "water_below_depth"),
        ("Dry", None, "water_below_depth"),
        ("Artesian flow", 0, "artesian"),
        ("~2.5", 2.5, "water_table_doubtful"),
        ("<0.5", 0, "water_table_doubtful"),
        ("see log", None, "input_problem"),
    ],
)
def test_water(written, depth_m, flags):
    hole = Handed(usgs(water=written)).hole
    assert (hole["water_table_m"], hole["flags"]) == (depth_m, flags)


@pytest.mark.parametrize("key", ["Predrill, ft:", "Pre-drilled depth (ft)"])
def test_a_predrilled_depth_is_read(key):
    handed = Handed(usgs().replace("Operator:\tA. Person", f"{key}\t5"))
    assert handed.hole["predrill_m"] == pytest.approx(1.524)


def test_the_zones_letter_is_a_band_of_latitude():
    assert Handed(usgs(zone="10S", datum="WGS 84")).hole["lat"] == pytest.approx(36.14472, abs=1e-5)
    assert Handed(usgs(zone="59G", datum="WGS 84")).hole["lat"] == pytest.approx(-54.148, abs=1e-3)


def test_the_old_datum_is_shifted_and_an_unknown_one_is_flagged():
    place = {"x": 567000, "y": 4178000}
    old, new, unknown = (Handed(usgs(datum=each, **place)) for each in ("1927 NAD", "NAD83", ""))
    east_m, north_m = (
        (old.position[axis] - new.position[axis]) * metres
        for axis, metres in enumerate((88_100, 111_000))
    )
    assert east_m < 0 < north_m
    assert math.hypot(east_m, north_m) == pytest.approx(210, abs=15)
    assert (unknown.hole["flags"], unknown.codes) == ("datum_assumed", ["unknown_datum"])
    assert Handed(usgs(datum="", **place), crs="EPSG:26710").position == old.position


@pytest.mark.parametrize(
    ("content", "words"),
    [(usgs() + usgs(), "several soundings"), (usgs().replace(" (MN/m2)", ""), "unit of qc_mpa")],
    ids=range(2),
)
def test_refusals(content, words):
    with pytest.raises(ReadError, match=words):
        Handed(content)
