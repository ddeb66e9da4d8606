"""Fragility under a made-up hazard curve whose annual rate is 1e-4 / pga²."""

import polars as pl
import pytest

import sandboil
from tests.library.logs import borehole, flags, spt

LOG = borehole(spt(5, 8, top_m=0, bottom_m=10), lon=136.0, lat=36.0)
NAMES = ("first", "pl5", "pl15")


def study(*levels_g, logs=(LOG,), **inputs):
    curve = pl.DataFrame({"pga_g": levels_g, "lon": 136.0, "lat": 36.01})
    curve = curve.with_columns(annual_rate=1e-4 / pl.col("pga_g") ** 2)
    return sandboil.fragility(list(logs), method="jra2017", hazard_curve=curve, **inputs)


def test_a_threshold_has_the_return_period_of_its_acceleration_on_rock():
    result = study(0.02, 0.1, 1, pga_scale=[1, 2])
    for row in result.boreholes.to_dicts():
        expected = [(row[f"pga_{x}_g"] / row["pga_scale"]) ** 2 / 1e-4 for x in NAMES]
        assert [row[f"return_period_{x}_yr"] for x in NAMES] == pytest.approx(expected)
    assert not any("pga_scale" in text for text in result.summary["warnings"])
    assert any("site factor" in text for text in study(0.02, 1).summary["warnings"])


@pytest.mark.parametrize(
    ("levels_g", "flag"), [((0.9, 1), "below_hazard_curve"), ((0.02, 0.03), "above_hazard_curve")]
)
def test_beyond_a_curves_end_a_flag_says_which(levels_g, flag):
    row = study(*levels_g).boreholes.row(0, named=True)
    assert row["return_period_pl5_yr"] is None
    assert {each for each in flags(row) if "hazard_curve" in each} == {flag}


def test_a_curve_serves_only_within_its_radius():
    logs = (
        LOG,
        LOG | {"borehole_id": "far", "lat": 36.02},
        LOG | {"borehole_id": "farther", "lat": 36.03},
    )
    rows = study(0.02, 1, logs=logs, hazard_curve_radius_m=2000).boreholes
    assert rows["return_period_first_yr"].is_null().to_list() == [False, False, True]
    assert rows["flags"].str.contains("no_hazard_curve").to_list() == [False, False, True]
