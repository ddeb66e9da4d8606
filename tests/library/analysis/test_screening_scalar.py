"""The library beside a separate scalar implementation, on seeded made-up logs."""

import math
import statistics
from collections import Counter
from functools import cache

import pytest

import sandboil
from tests.library.analysis import scalar_screening
from tests.library.analysis.scalar_ground import made_up_logs, slices_of
from tests.library.analysis.scalar_methods import METHODS

SCENARIOS = {
    "plain": {"pga_g": 0.25},
    "own_shaking": {"pga_scale": 1.3, "magnitude": 6.2, "ru": 0.5, "strain_rate_pct_min": 1.0},
    "new_water": {"pga_g": 0.45, "water_table_m": 2.25, "slope_pct": 3.0, "gamma_l": 0.2},
    "risen_water": {"pga_g": 0.12, "water_table_rise_m": 1.5, "magnitude": 8.4, "ru": 0.9},
    "equipment": {
        "pga_g": 0.6,
        "energy_ratio_pct": 80.0,
        "borehole_factor": 1.05,
        "sampler_factor": 1.2,
        "k_sigma_exponent": 0.6,
        "dense_extension": False,
    },
    "level1": {"motion": "level1", "region": "B1"},
    "level2_type1": {"motion": "level2_type1", "region": "A1", "water_table_rise_m": -2.0},
    "level2_type2": {"motion": "level2_type2", "region": "C"},
}
LOGS = 25


@cache
def both(name):
    """The library's result, and the scalar rows by method and borehole."""
    logs, given = made_up_logs(name, LOGS), SCENARIOS[name]
    cut = [(log, slices_of(log)) for log in logs]
    scalar = {
        (method, log["borehole_id"]): scalar_screening.screen(log, pieces, method, given)
        for method in METHODS
        for log, pieces in cut
    }
    return sandboil.screen(logs, method=list(METHODS), **given), scalar


def differences(found, expected):
    def same(ours, theirs):
        if isinstance(theirs, str | None) or ours is None:
            return ours == theirs
        return math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-8)

    return {
        key: (found[key], value) for key, value in expected.items() if not same(found[key], value)
    }


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_slice_agrees(name):
    result, scalar = both(name)
    groups = result.slices.partition_by("method", "borehole_id", as_dict=True)
    assert groups.keys() == scalar.keys()
    for key, slices in groups.items():
        for found, expected in zip(slices.to_dicts(), scalar[key][1], strict=True):
            assert not differences(found, expected), (key, expected["top_m"])


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_index_agrees(name):
    result, scalar = both(name)
    rows = result.boreholes.to_dicts()
    assert len(rows) == len(scalar)
    for found in rows:
        key = found["method"], found["borehole_id"]
        assert not differences(found, scalar[key][0]), key


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_agreement_of_methods_agrees(name):
    result, scalar = both(name)
    depends, rows = 0, result.table("agreement").to_dicts()
    for found in rows:
        by_method = [scalar[method, found["borehole_id"]][0] for method in METHODS]
        values = [row["pl"] for row in by_method]
        differs = len({row["pl_class"] for row in by_method}) > 1
        depends += differs
        expected = {
            "methods": 11,
            "pl_min": min(values),
            "pl_median": statistics.median(values),
            "pl_max": max(values),
            "pl_class_max": max(by_method, key=lambda row: row["pl"])["pl_class"],
            "class_depends_on_method": differs,
        }
        assert not differences(found, expected), found["borehole_id"]
    (summary,) = result.summary["agreement"]
    assert (len(rows), summary["compared"]) == (LOGS, LOGS)
    assert (summary["class_depends_on_method"], summary["same_class"]) == (depends, LOGS - depends)
    assert summary["same_class_by_pair"]["konno/jra2017"] == sum(
        scalar["konno", row["borehole_id"]][0]["pl_class"]
        == scalar["jra2017", row["borehole_id"]][0]["pl_class"]
        for row in rows
    )


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_summary_counts_agree(name):
    result, scalar = both(name)
    for method, entry in zip(METHODS, result.summary["scenarios"], strict=True):
        rows = [row for (each, _), (row, _) in scalar.items() if each == method]
        assert (entry["method"], entry["ok"], entry["skipped"]) == (method, LOGS, 0)
        assert entry["max_pl"] == pytest.approx(max(row["pl"] for row in rows))
        for column in ("pl_class", "pl_upper_class", "rank"):
            assert +Counter(entry[column]) == Counter(row[column] for row in rows if row[column])
        cells = result.boreholes.filter(method=method)["flags"]
        assert entry["flags"] == Counter(flag for cell in cells if cell for flag in cell.split(";"))
        assert entry["flags"].get("untested", 0) == sum(r["untested_thickness_m"] > 1 for r in rows)


def test_the_made_up_logs_reach_every_branch():
    results = [each for name in SCENARIOS for each in both(name)[1].values()]
    rows, slices = [row for row, _ in results], [s for _, slices in results for s in slices]
    assert {row["rank"] for row in rows} == {"A", "B1", "B2", "B3", "C", None}
    assert len({row["pl_class"] for row in rows}) == 5
    assert {row["ground_type"] for row in rows} == {"I", "II", "III", None}
    assert any(row["pl_upper"] > row["pl"] for row in rows)
    assert len({each["reason"] for each in slices} - {None}) == 9
    assert {each.get("de") for each in slices} == {0, 1 / 6, 1 / 3, 2 / 3, 1, None}
    assert {each.get("gamma_cy") for each in slices} == {0, 0.005, 0.01, 0.02, 0.04, 0.08, None}
    assert {each["drainage_regime"] for each in slices} == {"drained", "partial", "undrained", None}
