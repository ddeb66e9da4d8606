"""The kriged map of a real city, on boreholes that it has not seen."""

import pytest

import sandboil
from tests.outside import shared
from validation import maps


@pytest.fixture(scope="module")
def city():
    return sandboil.read(shared("fukui_city.zip"))


@pytest.mark.parametrize(
    ("score_of", "gain"), [(maps.sites_hidden, 0.1), (maps.blocks_hidden, 0.05)]
)
def test_kriging_beats_inverse_distance_and_knows_its_error(city, score_of, gain):
    score = score_of(city, "jra2017", 0.35)
    assert score["boreholes"] > 700
    assert score["rmse"] < (1 - gain) * score["rmse_of_idw"]
    assert 0.85 < score["band_coverage"] < 0.97
    assert min(score["brier_skill_pl_over_5"], score["brier_skill_pl_over_15"]) > 0.05


def test_inverse_distance_is_said_to_be_no_better_than_the_mean_there(city):
    summary = sandboil.hazard_map(city, method="jra2017", pga_g=0.35).summary
    assert any("no better than the plain mean" in each for each in summary["warnings"])
