"""Sandboil beside two other programs."""

import numpy as np
import polars as pl
import pytest

from tests.outside import shared
from validation import jra_points, pyliq


@pytest.fixture(scope="module")
def borings():
    return pyliq.load(shared(pyliq.INPUT).parent)


@pytest.fixture(scope="module")
def aligned(borings):
    return pyliq.aligned(borings)


def test_every_jra_point_is_met_to_its_tolerance():
    points = jra_points.compare(shared(jra_points.FILE).parent)
    assert len(points) == 120
    assert (points["difference"] <= points["rel_tol"]).all()


def test_the_peers_gravel_differs_by_its_coefficient_alone():
    points = jra_points.compare(shared(jra_points.FILE).parent)
    differing = points.filter(pl.col("difference") > 1e-12)
    na = (1 - 0.361 * np.log10(differing["D50_mm"] / 2)) * differing["N1"]
    assert differing["D50_mm"].min() >= 2
    assert differing["Na"].to_list() == pytest.approx(na.to_list(), rel=1e-12)


def test_every_pyliq_slice_is_met_but_for_printing_and_the_weight_of_water(borings, aligned):
    slices = pyliq.by_slice(borings, aligned)
    assert len(slices) == len(borings.rows) == 509
    assessed = slices.drop_nulls("fl")
    for ours, theirs in pyliq.QUANTITIES.items():
        # Water is 0.034% heavier there, and here it bears up to 1.4 times the effective stress.
        allowed = 0.000501 + 0.001 * assessed[ours]
        assert ((assessed[ours] - assessed[f"peer {theirs}"]).abs() <= allowed).all(), ours


def test_the_weight_of_water_explains_the_effective_stress(borings, aligned):
    slices = pyliq.by_slice(borings, aligned)
    pore_kpa = (slices["sigma_v_kpa"] - slices["sigma_v_eff_kpa"]) * 9.81 / 9.80665
    gaps_kpa = slices["sigma_v_kpa"] - pore_kpa - slices["peer Effective stress (kPa)"]
    assert gaps_kpa.abs().max() <= 0.000501


def test_what_sandboil_does_not_assess_pyliq_does_not_liquefy(borings, aligned):
    others = pyliq.by_slice(borings, aligned).filter(pl.col("fl").is_null())
    assert set(others["peer FS_liq"]) == {2}


def test_every_pyliq_index_is_met(borings, aligned):
    rows = pyliq.by_index(borings, aligned)
    assert len(rows) == 12
    for ours, theirs in pyliq.INDICES.items():
        found = rows["ldi_thick_m" if ours == "ldi_m" else ours]
        assert found.to_list() == pytest.approx(rows[theirs].to_list(), rel=5e-4, abs=1e-3), ours
    liquefied = rows.filter(pl.col("LPI") > 0)
    assert liquefied["h1_m"].to_list() == liquefied["H1 (m)"].to_list()
    assert rows["h1_m"].null_count() == len(rows) - len(liquefied) == 1
