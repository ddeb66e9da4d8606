"""Kriged maps, against made-up fields with a known truth, and awkward cities."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import stats
from scipy.spatial.distance import cdist

import sandboil
from sandboil.analysis.hazard_map import kriging, process
from sandboil.analysis.hazard_map.covariance import Covariance
from sandboil.analysis.hazard_map.estimate import KrigingEstimate
from sandboil.analysis.hazard_map.kriging import Kriging
from sandboil.analysis.hazard_map.sites import places_of
from sandboil.readers.pipeline import importing
from tests.library.analysis.places import borehole
from tests.library.soundings import DENSE, SAND, sounding
from validation import maps

KRIGED = {"method": "jra2017", "pga_g": 0.3, "interpolation": "kriging"}
UNCERTAINTY = ["pl_p05", "pl_p95", "p_pl_over_5", "p_pl_over_15", "survey_priority"]


def codes(result):
    return [each["code"] for each in result.summary["coded_warnings"]]


def made_up_field(sites, per_site, seed):
    """Roots of PL with a mean of 3: a nugget of 0.2, 0.3 over 80 m and 0.5 over 1,500 m."""
    random = np.random.default_rng(seed)
    at = np.repeat(random.uniform([135, 37], [135.14, 37.11], (sites, 2)), per_site, axis=0)
    at += random.normal(0, 5e-4, at.shape)
    frame = pl.DataFrame(at, ["lon", "lat"], orient="row")
    distance_m = cdist(*[places_of(frame)] * 2)
    truth = (
        0.3 * np.exp(-distance_m / 80) + 0.5 * np.exp(-distance_m / 1500) + 0.2 * np.eye(len(at))
    )
    roots = 3 + np.linalg.cholesky(truth) @ random.normal(size=len(at))
    return frame.with_columns(pl=roots.clip(0) ** 2, landform=0)


def test_the_fit_finds_the_variogram_that_made_the_field_and_the_band_holds_nine_in_ten():
    field = made_up_field(400, 4, seed=1)
    seen, hidden = field[:1200], field[1200:]
    model = Kriging(seen, "pl")
    distance_m = np.array([40.0, 100, 500, 2000])
    true = 1 - 0.3 * np.exp(-distance_m / 80) - 0.5 * np.exp(-distance_m / 1500)
    # The square of a root so far above 0 has nearly the root's own correlation.
    sill = model.covariance.scale * seen["pl"].sqrt().var()
    assert sill * (1 - model.covariance.at(distance_m)) == pytest.approx(true, rel=0.25)
    estimate, found = model.estimate(places_of(hidden)[:, None], np.zeros(400, int)), hidden["pl"]
    low, high = estimate.prediction_interval()
    assert 0.85 < ((low <= found.to_numpy()) & (found.to_numpy() <= high)).mean() < 0.95
    assert estimate.exceedance_probability(15).mean() == pytest.approx(
        (found > 15).mean(), abs=0.05
    )


def test_the_band_is_wider_where_the_boreholes_around_disagree():
    random = np.random.default_rng(6)
    lon, lat = random.uniform([135, 37], [135.1, 37.02], (300, 2)).T
    values = 15 + np.where(lon < 135.05, 2, 14) * random.uniform(-1, 1, 300)
    model = Kriging(pl.DataFrame({"lon": lon, "lat": lat, "pl": values, "landform": 0}), "pl")
    targets = places_of(pl.DataFrame({"lon": [135.02, 135.08], "lat": 37.01}))
    low, high = model.estimate(targets[:, None], np.zeros(2, int)).prediction_interval()
    even, uneven = high - low
    assert uneven > 1.5 * even


def test_firm_boreholes_that_screen_a_loose_one_do_not_make_the_ground_certainly_safe():
    """Behind a ring of zeros, the loose borehole has a negative weight."""
    east, north = np.array([[0, 1, 1, 1, 2, 2, 2], [0, -1, 0, 1, -1, 0, 1]]) * 1e-3
    field = pl.DataFrame({"lon": 135 + east, "lat": 37 + north, "pl": [60.0] + [0] * 6})
    model = Kriging(field.with_columns(landform=0), "pl", 1, Covariance(0.01, 0, 80, 5000, 1))
    targets = places_of(pl.DataFrame({"lon": 135 + np.linspace(1e-3, 3e-3, 21), "lat": 37.0}))
    assert model.estimate(targets[:, None], np.zeros(21, int)).value.min() > 0


def test_rare_loose_spots_keep_their_weight_and_are_warned_of():
    at = np.random.default_rng(7).uniform([135, 37], [135.04, 37.04], (100, 2))
    loose = [borehole(str(k), *at[k], 2) for k in range(3)]
    firm = [borehole(f"{k}-{n}", *at[k], n) for k in range(100) for n in (48, 50)[: 1 + (k < 3)]]
    result = sandboil.hazard_map(loose + firm, **KRIGED)
    cells = result.table("cells")
    assert cells["pl"].mean() == pytest.approx(result.boreholes["pl"].mean(), rel=0.35)
    assert len(cells.filter(pl.col("pl_max") > 15, pl_class="low"))
    assert "map.smoothed_away" in codes(result)


@pytest.mark.parametrize(("mean", "sd"), [(0.3, 1.2), (3, 0.8)])
def test_band_and_chances_are_those_of_a_squared_normal_cut_at_zero(mean, sd):
    draws = stats.norm(mean, sd).ppf((np.arange(100_000) + 0.5) / 100_000).clip(0) ** 2
    estimate = KrigingEstimate(*np.array([[draws.mean()], [sd], [0.5], [0]]))
    found = (
        *estimate.prediction_interval(),
        estimate.exceedance_probability(5),
        estimate.exceedance_probability(15),
    )
    expected = *np.quantile(draws, [0.05, 0.95]), *((draws > [[5], [15]]).mean(1))
    assert np.ravel(found) == pytest.approx(expected, abs=2e-3)


@pytest.fixture(scope="module")
def valley():
    return maps.valley(40, 3, seed=1)


@pytest.fixture(scope="module")
def kriged(valley):
    return sandboil.hazard_map(valley, **KRIGED)


def test_the_bytes_owe_nothing_to_order_chunks_or_batches(valley, kriged, monkeypatch):
    monkeypatch.setattr(importing, "CHUNK_TESTS", 500)
    monkeypatch.setattr(kriging, "_BATCH", 7)
    monkeypatch.setitem(process._STEP_CELLS, "kriging", 101)
    divided = sandboil.hazard_map(valley.reverse(), **KRIGED)
    assert_frame_equal(divided.table("cells"), kriged.table("cells"), check_exact=True)
    assert divided.summary["scenarios"] == kriged.summary["scenarios"]


def test_kriging_reaches_no_further_than_inverse_distance_which_has_no_band(valley, kriged):
    plain = sandboil.hazard_map(valley, **maps.SHAKING).table("cells")
    same = ["cell_id", "boreholes", "pl_max", "nearest_m"]
    assert_frame_equal(plain[same], kriged.table("cells")[same])
    assert plain[UNCERTAINTY].count().row(0) == (0,) * 5


def test_the_boreholes_behind_a_cell_are_those_within_its_farthest(kriged):
    cells = kriged.table("cells")
    distance_m = cdist(places_of(cells), places_of(kriged.boreholes))
    within = (distance_m <= cells["farthest_m"].to_numpy()[:, None] + 0.01).sum(axis=1)
    assert within.tolist() == cells["boreholes_used"].to_list()


def test_the_score_hides_whole_sites(valley, kriged):
    rows, errors = kriged.boreholes, {"rmse_of_idw": [], "rmse_of_mean": []}
    every_pl = rows["pl"].to_numpy()
    for distance_m, found in zip(cdist(*[places_of(rows)] * 2), every_pl, strict=True):
        near = [x for x in np.argsort(distance_m) if 250 < distance_m[x] <= 500][:12]
        if near:
            estimate = np.average(every_pl[near], weights=distance_m[near] ** -2)
            errors["rmse_of_idw"].append(estimate - found)
            errors["rmse_of_mean"].append(every_pl[distance_m > 250].mean() - found)
    plain = sandboil.hazard_map(valley, **maps.SHAKING).summary["scenarios"][0]["leave_site_out"]
    scenario = kriged.summary["scenarios"][0]
    for name, each in errors.items():
        expected = pytest.approx(np.sqrt(np.square(each).mean()))
        assert scenario["leave_site_out"][name] == plain[name] == expected
        assert plain["boreholes"] == len(each) > 30
    assert plain["rmse"] == plain["rmse_of_idw"]
    assert scenario["leave_one_out"]["rmse"] < scenario["leave_site_out"]["rmse"]


def test_a_hidden_borehole_has_no_part_in_its_own_estimate():
    field = made_up_field(12, 3, seed=3).with_columns(landform=pl.int_range(pl.len()) // 3 % 4)
    estimates = []
    for factor in (1, 9):
        changed = pl.when(pl.int_range(pl.len()) < 3).then(pl.col("pl") * factor).otherwise("pl")
        model = Kriging(field.with_columns(changed), "pl", 4, Covariance(0.2, 0.3, 80, 1500, 0.5))
        own = np.flatnonzero(model.boreholes["lon"] == field["lon"][0])
        estimates.append(model.cross_validate(own, model.neighbours.within(model.places[own], 250)))
    assert estimates[0].value == pytest.approx(estimates[1].value)


@pytest.mark.parametrize("way", ["idw", "kriging"])
def test_a_map_of_noise_is_said_to_be_no_better_than_the_mean(way):
    random = np.random.default_rng(4)
    at = random.uniform([135, 37], [135.03, 37.03], (120, 2))
    noise = [borehole(str(k), *at[k], int(n)) for k, n in enumerate(random.integers(3, 20, 120))]
    slope = [borehole(str(k), *at[k], round(3 + 500 * (at[k, 0] - 135))) for k in range(120)]
    warned = [
        "map.no_better_than_mean"
        in codes(sandboil.hazard_map(x, **KRIGED | {"interpolation": way}))
        for x in (noise, slope)
    ]
    assert warned == [True, False]


AWKWARD = {
    "one": [(0, 5)],
    "two": [(0, 5), (0.003, 40)],
    "coincident": [(0, n) for n in range(3, 12)],
    "more coincident than neighbours": [(0, 2 + n / 4) for n in range(70)] + [(0.004, 9)],
    "all alike": [(0.002 * k, 12) for k in range(6)],
    "all zero": [(0.002 * k, 45 + k) for k in range(6)],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_city_gets_a_sound_map_and_a_warning(name):
    logs = [borehole(str(k), 139.7 + x, 35.6, n) for k, (x, n) in enumerate(AWKWARD[name])]
    result = sandboil.hazard_map(logs, **KRIGED)
    cells, every_pl = result.table("cells"), result.boreholes["pl"]
    value, low, high, over_5, over_15, priority = cells[["pl", *UNCERTAINTY]].to_numpy().T
    assert np.all((low >= 0) & (low <= value) & (value <= high))
    assert np.all((over_15 >= 0) & (over_15 <= over_5) & (over_5 <= 1))
    assert np.all((priority >= 0) & (priority <= 1))
    assert np.all((value > every_pl.min() - 1e-6) & (value < 1.1 * every_pl.max() + 1e-6))
    assert "map.few_sites" in codes(result)
    if name == "all zero":
        assert (set(cells["pl_class"]), high.max()) == ({"very_low"}, 0)
        assert "map.all_zero" in codes(result)
    else:  # boreholes that agree by chance do not make the ground certain
        assert (high - low).min() > 5


@pytest.mark.parametrize(("sites", "warned"), [(14, True), (15, False)])
def test_many_boreholes_do_not_make_up_for_few_sites(sites, warned):
    logs = [
        borehole(f"{site}-{n_value}", 135 + 0.011 * site, 37, n_value + site)
        for site in range(sites)
        for n_value in (3, 5, 8)
    ]
    assert ("map.few_sites" in codes(sandboil.hazard_map(logs, **KRIGED))) == warned


def test_another_quantity_is_kriged_in_its_own_unit(valley):
    result = sandboil.hazard_map(valley, quantity="settlement_m", **KRIGED)
    cells, settlement_m = result.table("cells"), result.boreholes["settlement_m"]
    assert cells["value"].mean() == pytest.approx(settlement_m.mean(), rel=0.25)
    assert np.corrcoef(cells["value"], cells["pl"])[0, 1] > 0.9


def test_drilling_is_advised_where_the_class_is_open_and_boreholes_are_far():
    """Three districts of the same pattern: far over a PL of 15, about 15, and 0."""
    random, logs = np.random.default_rng(5), []
    for district, n_value in enumerate((2, 21, 45)):
        for k, (x, y) in enumerate(random.uniform(0, 0.02, (30, 2))):
            n = n_value * (1 + 0.15 * np.sin(400 * x) * np.cos(400 * y))
            logs.append(borehole(f"{district}-{k}", 135 + 0.2 * district + x, 37 + y, n))
    cells = sandboil.hazard_map(logs, **KRIGED).table("cells")
    first = cells.top_k(20, by="survey_priority")
    middle = cells.filter(pl.col("lon").is_between(135.1, 135.3))
    assert first["survey_priority"].max() == 1
    assert first["lon"].is_between(135.1, 135.3).all()
    assert first["nearest_m"].median() > middle["nearest_m"].median()


def test_a_kriged_chance_of_surface_signs_is_never_over_one():
    logs = pl.concat(
        sounding((20, DENSE if k % 5 == 4 else SAND), name=str(k), lon=135 + 0.003 * k, lat=37.0)
        for k in range(10)
    )
    inputs = KRIGED | {"method": "boulanger_idriss2014", "pga_g": 0.6}
    result = sandboil.hazard_map(logs, quantity="p_manifestation", **inputs)
    assert 0.8 < result.table("cells")["value"].max() <= 1
