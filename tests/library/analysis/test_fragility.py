import math
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.analysis.fragility import monte_carlo
from sandboil.analysis.fragility import process as fragility
from sandboil.readers.pipeline import importing
from sandboil_cli.example_city import example_city
from tests.library.logs import SPT_METHODS
from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"
STILL = {each.name: 0 for each in monte_carlo.SETTINGS if "sigma" in each.name}


@pytest.fixture(scope="module")
def town():
    return example_city(30, seed=5)


def one_test(n_value=8, **more):
    test = {"depth_m": 5, "n_value": n_value, "top_m": 2, "bottom_m": 8, "unit_weight_kn_m3": 18}
    return [{"water_table_m": 2, "tests": [test | {"fines_pct": 5, "d50_mm": 0.3}]} | more]


@pytest.mark.parametrize("method", SPT_METHODS)
def test_screening_at_a_threshold_gives_that_threshold(town, method):
    found = sandboil.fragility(town, method=method).boreholes
    for column, result, expected in [
        ("pga_first_g", "min_fl", 1),
        ("pga_pl5_g", "pl", 5),
        ("pga_pl15_g", "pl", 15),
    ]:
        reached = found.select("borehole_id", pga_g=column).filter(pl.col("pga_g") < 5)
        screened = sandboil.screen(town.join(reached, on="borehole_id"), method=method).boreholes
        assert len(screened) > 10
        assert screened[result].to_numpy() == pytest.approx(expected, abs=1e-9)


def test_thresholds_follow_the_worked_borehole_s_safety_factors():
    expected = pl.read_csv(DATA / "worked_borehole_expected.csv").filter(pga_g=0.2)
    weakest = expected.select(pl.min_horizontal(pl.col("^fl_at.*$").cast(float)) * 0.2).to_series()
    found = sandboil.fragility(WORKED, method=expected["method"].to_list()).boreholes
    assert found["pga_first_g"].to_numpy() == pytest.approx(weakest.to_numpy(), abs=1e-5)


def test_a_level_that_is_never_reached_is_null():
    thin = [{"water_table_m": 0, "tests": [{"depth_m": 0.5, "n_value": 3}]}]  # PL is at most 9.75
    row = sandboil.fragility(thin, method="jra2017").boreholes.row(0, named=True)
    assert row["pga_pl5_g"] > row["pga_first_g"] > 0
    assert row["pga_pl15_g"] is None
    assert "untested" in row["flags"]
    dense = sandboil.fragility(one_test(60), method="youd2001").boreholes
    assert dense["pga_first_g"].to_list() == [None]


def test_with_no_spread_every_draw_is_the_screening(town):
    inputs = {
        "method": ["konno", "boulanger_idriss2014"],
        "pga_g": [0.2, 0.4],
        "water_table_m": [0, 2],
        "unknown_plasticity": "non_plastic",
    }
    found = sandboil.fragility(town, draws=3, **inputs, **STILL).boreholes
    expected = sandboil.screen(town, **inputs).boreholes["pl"].to_numpy()
    for name in ("pl", "pl_mean", "pl_p05", "pl_p95"):
        assert found[name].to_numpy() == pytest.approx(expected, abs=1e-9)
    assert found["p_pl_over_5"].to_list() == (expected > 5).astype(float).tolist()


def test_uncertain_shaking_gives_the_lognormal_chance():
    spreads = STILL | {"pga_sigma": 0.4}
    found = sandboil.fragility(one_test(), method="jra2017", pga_g=0.2, draws=10_000, **spreads)
    row = found.boreholes.row(0, named=True)
    for level in (5, 15):
        chance = NormalDist().cdf(math.log(0.2 / row[f"pga_pl{level}_g"]) / 0.4)
        assert row[f"p_pl_over_{level}"] == pytest.approx(chance, abs=0.015)


def test_uncertain_n_gives_the_percentiles_of_n():
    inputs = {"method": "ishihara1977", "pga_g": 0.4}
    found = sandboil.fragility(one_test(), draws=10_000, **inputs, **STILL | {"n_sigma": 0.3})
    for name, share in (("pl_p16", 0.84), ("pl_p50", 0.5), ("pl_p95", 0.05)):
        n_value = 8 * math.exp(0.3 * NormalDist().inv_cdf(share))
        expected = sandboil.screen(one_test(n_value), **inputs).boreholes["pl"][0]
        assert found.boreholes[name][0] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("method", "column"), [("iwasaki1978", "d50_mm"), ("yokota1980", "fines_pct")]
)
def test_uncertain_fines_reach_a_method_through_whichever_it_reads(method, column):
    """One deviation up, 24% fines become 49%, whose typical D50 is 0.077 mm in place of 0.30."""

    def log(**grading):
        (record,) = one_test()
        return [record | {"tests": [record["tests"][0] | {"plasticity_index": 0} | grading]}]

    inputs, sigma = {"method": method, "pga_g": 0.5}, math.log((49 / 51) / (24 / 76))
    spreads = STILL | {"fines_sigma": sigma}
    found = sandboil.fragility(log(fines_pct=24), draws=10_000, **inputs, **spreads).boreholes
    finer = log(**{column: {"d50_mm": 0.077, "fines_pct": 49}[column]})
    expected = sandboil.screen(finer, **inputs).boreholes["pl"][0]
    assert expected < 0.97 * found["pl"][0]
    assert found["pl_p16"][0] == pytest.approx(expected, rel=0.015)


def spread(records, **settings):
    row = sandboil.fragility(records, method="jra2017", pga_g=0.3, **STILL | settings).boreholes
    return row["pl_p84"][0] - row["pl_p16"][0]


def test_errors_within_a_layer_do_not_cancel_when_they_are_correlated():
    log = [{"water_table_m": 0, "tests": [{"depth_m": z + 0.5, "n_value": 5} for z in range(16)]}]
    apart, together = (spread(log, n_sigma=0.3, layer_correlation=each) for each in (0, 1))
    assert together / apart == pytest.approx(math.sqrt(16), rel=0.2)
    layered = [log[0] | {"layers": [{"bottom_m": z + 1} for z in range(16)]}]
    assert spread(layered, n_sigma=0.3, layer_correlation=1) == pytest.approx(apart, rel=0.2)


def test_assumed_values_take_the_wider_spreads():
    bare = [{"tests": [{"depth_m": 2, "n_value": 5, "soil": "シルト質砂"}]}]
    for wider in ("fines_sigma_assumed", "water_sigma_assumed_m"):
        assert spread(bare, **{wider: 0.5}) > 0.1
        assert spread(one_test(), **{wider: 0.5}) == 0


def test_draws_depend_on_the_seed_but_not_on_chunking_or_neighbours(town, monkeypatch):
    inputs = {"method": "konno", "pga_g": [0.2, 0.3], "draws": 50}
    whole = sandboil.fragility(town, **inputs).boreholes
    assert not whole.equals(sandboil.fragility(town, seed=1, **inputs).boreholes)
    monkeypatch.setattr(importing, "CHUNK_TESTS", 140)
    monkeypatch.setattr(fragility, "_STEP_SLICE_DRAWS", 3000)
    some = sandboil.fragility(town[200:].reverse(), **inputs).boreholes
    expected = whole.filter(pl.col("borehole_id").is_in(some["borehole_id"].implode()))
    assert_frame_equal(some, expected, check_row_order=False, check_exact=True)


def test_draws_need_shaking_and_stay_within_their_limit(town):
    assert sandboil.fragility(town, method="konno").summary["settings"]["draws"] == 0
    with pytest.raises(sandboil.InputError, match="pga_g"):
        sandboil.fragility(town, method="konno", draws=10)
    with pytest.raises(sandboil.LimitError, match="30,000 draws"):
        sandboil.fragility(town, method="konno", pga_g=0.3, limits=sandboil.Limits(max_draws=100))


def test_awkward_logs_get_numbers_or_a_reason():
    logs = [
        {"tests": []},
        {"tests": [{"depth_m": 30, "n_value": 5}]},
        {"tests": [{"depth_m": 3, "n_value": 50, "soil": "砂岩"}]},
        {
            "tests": [
                {"depth_m": 3, "n_value": 0, "fines_pct": 0},
                {"depth_m": 4, "n_value": 0, "fines_pct": 100},
            ]
        },
    ]
    found = sandboil.fragility(logs, method=SPT_METHODS, pga_g=0.3, draws=20).boreholes
    assert found["status"].to_list() == ["skipped", "ok", "ok", "ok"] * len(SPT_METHODS)
    unknown = (found["status"] == "skipped") | (found["pl_class"] == "undetermined")
    assert found["p_pl_over_15"].is_null().to_list() == unknown.to_list()
    assert unknown.to_list()[:4] == [True, True, False, False]
    assert np.isfinite(found["pl_p95"].drop_nulls().to_numpy()).all()
