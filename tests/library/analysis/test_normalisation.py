"""A test is normalised under the water table of its log. The scenario's sets only the load."""

import itertools

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from tests.library.logs import SPT_METHODS, borehole, screen, spt
from tests.library.soundings import CPT_METHODS
from tests.outside import DATA

BI = "boulanger_idriss2014"
# Made up: σv is 95 kPa, and σ'v is 65.58 kPa under the logged water. N60 is 9.5.
LOG = borehole(
    spt(5, 10, top_m=0, bottom_m=6, unit_weight_kn_m3=19, fines_pct=0, d50_mm=0.3), water_table_m=2
)
# Worked out apart from the library, by the equations in the manual.
BY_HAND = {
    **{method: {"n1": 12.5387} for method in ("jra2012", "jra2017")},
    **{
        method: {"n1": 12.4203, "relative_density_pct": 56.7623}
        for method in ("konno", "iwasaki1978", "yokota1980", "ishihara1977", "kokusho1984")
    },
    "aij2001": {"cn": 1.22244, "n1": 12.2244},
    "aij2019": {"cn": 1.23485, "n1": 12.3485},
    "youd2001": {"cn": 1.24300, "n1_60": 11.8085, "n1_60cs": 11.8085},
    BI: {"cn": 1.25332, "n1_60": 11.9065, "n1_60cs": 11.9065},
}
WORKED_SOUNDING = DATA / "worked_sounding.csv"  # its water is at 1.6 m
under_other_water = pytest.mark.parametrize(
    "water",
    [{"water_table_m": 0}, {"water_table_m": 4}, {"water_table_rise_m": 1.5}],
    ids=["flooded", "lowered", "risen"],
)


@under_other_water
@pytest.mark.parametrize("method", SPT_METHODS)
def test_a_blow_count_is_normalised_under_the_logged_water(method, water):
    row = screen(LOG, method=method, pga_g=2, **water).slices.row(0, named=True)
    # At 2 g the strains are at their limits, which follow from (N1)60cs alone.
    expected = BY_HAND[method] | {"max_shear_strain": 0.384210, "volumetric_strain": 0.0335899}
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@under_other_water
def test_the_density_for_gamma_l_is_that_under_the_logged_water(water):
    """The made-up table gives Dr/1000."""
    table = [
        {"relative_density_pct": dr, "fl": 1, "confining_stress_kpa": 50, "gamma_l": dr / 1000}
        for dr in (10, 100)
    ]
    slices = screen(LOG, pga_g=2, slope_pct=2, gamma_l_table=table, **water).slices
    assert slices["gamma_l"].item() == pytest.approx(0.0567623, rel=1e-5)


@pytest.mark.parametrize("method", SPT_METHODS)
def test_the_demand_follows_the_scenarios_water(method):
    flooded, logged = screen(LOG, method=method, water_table_m=[0, 2]).slices["demand"]
    assert flooded / logged == pytest.approx(65.58005 / 45.96675)


@under_other_water
def test_the_worked_sounding_keeps_its_ic_and_resistances_under_other_water(water):
    names = ["depth_m", "n_exponent", "ic", "fines_pct", "qc1n", "qc1ncs"]
    expected = pl.read_csv(DATA / "worked_sounding_expected.csv", infer_schema_length=None)[:-1]
    expected = expected.with_columns(pl.col("depth_m").cast(float))
    slices = sandboil.screen(WORKED_SOUNDING, method=BI, pga_g=0.25, **water).slices
    slices = slices.drop_nulls("qt_kpa")
    close = {"check_dtypes": False, "rel_tol": 1e-5}
    assert_frame_equal(slices[names[:3]], expected[names[:3]], **close)
    assessed = slices["fl"].is_not_null()
    assert assessed.sum() > 15
    assert_frame_equal(slices.filter(assessed)[names], expected.filter(assessed)[names], **close)


@pytest.mark.parametrize("method", CPT_METHODS)
def test_no_method_reads_a_sounding_differently_under_other_water(method):
    """Several water tables in one job, since their cases are worked out side by side."""
    result = sandboil.screen(WORKED_SOUNDING, method=method, pga_g=0.25, water_table_m=[1.6, 0, 4])
    deep = result.slices.filter(pl.col("top_m") > 4).drop_nulls("fl")
    names = ["depth_m", "n_exponent", "ic", "cn", "qc1n", "qc1ncs", "crr"]
    for first, second in itertools.pairwise(deep.partition_by("scenario")):
        assert_frame_equal(first[names], second[names], check_exact=True)
        assert (first["demand"] != second["demand"]).all()
    assert deep["scenario"].n_unique() == 3
