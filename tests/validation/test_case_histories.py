import polars as pl
import pytest

from sandboil.models.registry import METHODS
from tests.library.logs import SPT_METHODS
from tests.outside import shared
from validation import case_histories, cone_cases


@pytest.fixture(scope="module")
def cases():
    return case_histories.load(shared(case_histories.FILE).parent)


@pytest.fixture(scope="module")
def scores(cases):
    table = case_histories.scores(case_histories.safety_factors(cases))
    return {row["method"]: row for row in table.to_dicts()}


def test_the_published_intermediates_are_met(cases):
    met = case_histories.intermediates_met(cases)
    assert met["n1_60cs"] >= 228
    assert min(met["rd"], met["k_sigma"]) >= 226


def test_boulanger_idriss_reaches_its_score_from_raw_n(scores):
    assert scores["boulanger_idriss2014"]["accuracy"] >= 0.87
    assert scores["boulanger_idriss2014"]["auc"] >= 0.94


def test_every_method_scores_every_case(scores):
    assert {name: row["cases"] for name, row in scores.items()} == dict.fromkeys(SPT_METHODS, 230)


@pytest.mark.parametrize(
    ("method", "accuracy", "auc"),
    [
        ("boulanger_idriss2014", 0.874, 0.945),
        ("youd2001", 0.852, 0.944),
        ("aij2019", 0.878, 0.937),
        ("jra2012", 0.787, 0.891),
        ("jra2017", 0.778, 0.848),
        ("konno", 0.765, 0.792),
        ("yokota1980", 0.626, 0.641),
    ],
)
def test_the_scores_are_those_of_a_separate_calculation(scores, method, accuracy, auc):
    # konno differs by two cases. It depends on the estimate of D50, which was not recorded there.
    assert scores[method]["accuracy"] == pytest.approx(
        accuracy, abs=0.01 if method == "konno" else 0.001
    )
    assert scores[method]["auc"] == pytest.approx(auc, abs=0.002)


def test_the_declared_magnitudes_are_those_of_the_cases(cases):
    (declared,) = METHODS["boulanger_idriss2014"].ranges
    assert (declared.low, declared.high) == (cases["M"].min(), cases["M"].max())


def test_a_tie_counts_half_in_the_auc():
    made_up = {
        "method": "m",
        "fl": [0.5, 1.0, 1.2, 1.2, 2],
        "liquefied": [True, False] * 2 + [False],
    }
    (row,) = case_histories.scores(pl.DataFrame(made_up)).to_dicts()
    assert (row["auc"], row["accuracy"]) == pytest.approx((4.5 / 6, 3 / 5))
    assert (row["missed"], row["false_alarms"]) == (1, 1)


def test_the_cone_scores_are_those_of_a_separate_calculation():
    data = shared(cone_cases.FILE).parents[1]
    layers, surface = cone_cases.critical_layers(data), cone_cases.surface_outcomes(data)
    found = [each[name] for each in (layers, surface) for name in ("accuracy", "auc")]
    assert found == pytest.approx([0.851, 0.868, 0.763, 0.801], abs=0.001)
    assert (surface["foretold"], surface["seen"]) == pytest.approx((0.60, 0.56), abs=0.005)
    found = cone_cases.christchurch(data)["boulanger_idriss2014"].to_list()
    assert found == pytest.approx([11.3, 29.2, 0.1], abs=0.05)
