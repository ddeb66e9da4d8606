"""Made-up hazard curves, and the return periods that they give."""

import json
import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sandboil
from sandboil.analysis.fragility.hazard_curves import NO_CURVE, HazardCurves
from sandboil.api.dataset import stored_form
from sandboil.geo.layer import Layer

# The rate falls tenfold each time that the level doubles.
LEVELS, RATES = [0.1, 0.2, 0.4], [1e-2, 1e-3, 1e-4]
CHANCES = ",".join(repr(1 - math.exp(-50 * rate)) for rate in RATES)
COMMENT = (
    "#,,,\"generated_by='OpenQuake engine 3', kind='mean', investigation_time=50.0, imt='PGA'\""
)
HEADER = "lon,lat,depth,poe-0.1000000,poe-0.2,poe-4e-01"
OPENQUAKE = f"{COMMENT}\n{HEADER}\n10,50,0,{CHANCES}\n"
SITE = {"longitude": 10, "latitude": 50}


def usgs_now(measure="PGA", request=SITE, rates=RATES):
    data = [
        {"component": name, "values": {"xs": LEVELS, "ys": [share * rate for rate in rates]}}
        for name, share in (("Fault", 0.3), ("Total", 1))
    ]
    curves = [
        {"imt": {"value": "SA1P0"}, "data": data[:1]},
        {"imt": {"value": measure}, "data": data},
    ]
    return json.dumps({"request": request, "response": {"hazardCurves": curves}})


def usgs_older(levels, **data):
    metadata = {"imt": {"value": "PGA"}, levels: LEVELS, **SITE}
    return json.dumps({"response": [{"metadata": metadata, "data": [data]}]})


@pytest.fixture
def read(tmp_path):
    def read(*texts, name="hazard_curve.txt"):
        paths = [tmp_path / f"{number}{name}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return sandboil.read(*paths)

    return read


def curves_of(dataset, radius_m=10_000):
    return HazardCurves(stored_form(dataset).layer(), radius_m)


def holes(*places):
    return pl.DataFrame(places, {"lon": pl.Float64, "lat": pl.Float64}, orient="row")


SAME = {
    "OpenQuake": OPENQUAKE,
    "site ids": f"{COMMENT}\ncustom_site_id,{HEADER}\nu0z,10,50,0,{CHANCES}\n\n",
    "other order": f"{COMMENT}\npoe-0.1,poe-0.2,poe-0.4,lat,lon\n{CHANCES},50,10\n",
    "chances of 1 and 0": f"{COMMENT}\n{HEADER},poe-0.01,poe-3\n10,50,0,{CHANCES},1,0.0\n",
    "older OpenQuake": "# mean, investigation_time=50.0,,,\n"
    f"lon,lat,PGA-0.1,PGA-0.2,PGA-0.4,SA(1.0)-0.1\n10,50,{CHANCES},0.9\n",
    "USGS": usgs_now(),
    "older USGS": usgs_older("xvals", yvals=RATES),
    "older USGS by source": usgs_older("xvalues", component="Total", yvalues=RATES),
    "plain table": "lon,lat,pga_g,annual_rate\n10,50,0.1,0.01\n10,50,0.2,0.001\n10,50,0.4,0.0001\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_every_layout_gives_the_same_return_periods(read, text):
    dataset = read(text)
    curves = curves_of(dataset)
    nearest = curves.nearest(holes((10.01, 50), (10.2, 50), (None, None)))
    assert (dataset.report["kind"], nearest.tolist()) == ("hazard_curve", [0, NO_CURVE, NO_CURVE])
    found = curves.return_periods(nearest[:1], np.array([0.1, 0.08**0.5, 0.4, 0.09, 0.41, np.inf]))
    assert found.years == pytest.approx([100, 10**3.5, 10_000, *[np.nan] * 3], nan_ok=True)
    assert np.flatnonzero(found.below_curve).tolist() == [3]
    assert np.flatnonzero(found.above_curve).tolist() == [4]


def test_each_hole_takes_the_nearest_sites_curve(read):
    rarer = usgs_now(request={"longitude": 10.1, "latitude": 50}, rates=[1e-3, 1e-4, 0])
    curves = curves_of(read(OPENQUAKE, rarer))
    nearest = curves.nearest(holes((10.04, 50), (10.06, 50), (11, 50)))
    found = curves.return_periods(nearest, np.array([[0.2], [0.4]]))
    wanted = [[1000, 10_000, np.nan], [10_000, np.nan, np.nan]]
    assert found.years == pytest.approx(np.array(wanted), nan_ok=True)
    assert found.above_curve.tolist() == [[False] * 3, [False, True, False]]


def test_a_single_curve_with_no_position_serves_all(read):
    assert curves_of(read(usgs_now(request={}))).nearest(holes((0, 0), (None, None))).tolist() == [
        0,
        0,
    ]


@pytest.mark.parametrize(
    "other", [usgs_now(rates=[1, 0.1, 0.01]), usgs_now(request={})], ids=[0, 1]
)
def test_two_curves_for_one_place_are_refused(read, other):
    with pytest.raises(sandboil.InputError, match="Several different curves"):
        curves_of(read(OPENQUAKE, other))


def test_a_faulty_curve_costs_only_itself(read):
    rows = (
        "11,50,0,0.1,0.2,0.01\n12,50,0,0.1,,0.01\n13,50,0,0.1,0,0\n14,95,0,.3,.2,.1\n15,5,0,9,.2,.1"
    )
    dataset = read(OPENQUAKE + rows)
    assert dataset.report["areas"] == 1
    assert dataset.problems.filter(severity="error")["row"].to_list() == [4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OPENQUAKE.replace("'PGA'", "'SA(0.3)'"), r"of SA\(0.3\), not of PGA"),
        (OPENQUAKE.partition("\n")[2], "investigation_time"),
        # A hazard map: 0.2 g has a chance of 10%, and 0.4 g of 2%. It would pass for a curve.
        ("# investigation_time=50\nlon,lat,PGA-0.1,PGA-0.02\n10,50,0.2,0.4\n", "hazard map"),
        (usgs_now("PGV"), "of SA1P0, PGV, not of PGA"),
        (usgs_now().replace("Total", "Grid"), "no component Total"),
        (usgs_now().replace("[0.1, 0.2, 0.4]", "[-2.3, -1.6, -0.9]"), "above 0"),
        (usgs_now()[:-9], "USGS JSON"),
    ],
    ids=range(7),
)
def test_refusals(read, text, words):
    with pytest.raises(sandboil.ReadError, match=words):
        read(text, name="export.txt")


@given(st.lists(st.integers(2, 20), min_size=1, max_size=5), st.floats(0.01, 0.02))
def test_curves_of_any_lengths_agree_with_interpolating_each_alone(lengths, pga_g):
    levels = [np.geomspace(0.005, 0.03, count) for count in lengths]
    rates = [np.exp(-100 * each - number) for number, each in enumerate(levels)]
    sites = [bytes([number]) for number in range(len(lengths))]
    areas = pl.DataFrame({"geometry": sites, "curve_pga_g": levels, "curve_rate": rates}).cast(
        dict.fromkeys(("curve_pga_g", "curve_rate"), pl.List(pl.Float64))
    )
    found = HazardCurves(Layer.of([areas]), 1).return_periods(
        np.arange(len(lengths)), np.array(pga_g)
    )
    wanted = [
        np.exp(-np.interp(np.log(pga_g), np.log(x), np.log(y)))
        for x, y in zip(levels, rates, strict=True)
    ]
    assert found.years == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("kind", "name", "warned"),
    [
        ("kind='mean'", "curves.csv", False),
        ("kind='quantile-0.05'", "curves.csv", True),
        ("kind='rlz-003'", "curves.csv", True),
        ("quantile-0.16", "curves.csv", True),
        ("", "hazard_curve-rlz-001-PGA.csv", True),
    ],
)
def test_curves_that_are_not_the_mean_are_doubted(read, kind, name, warned):
    dataset = read(OPENQUAKE.replace("kind='mean'", kind), name=name)
    assert ("curve_not_mean" in dataset.problems["code"]) == warned
