"""Both sides of the manual's limits for a soft crust and for clay-like soil, on made-up ground."""

import polars as pl
import pytest

from tests.library import logs, soundings
from tests.library.logs import borehole, flags, spt
from tests.library.soundings import CPT_METHODS, SAND, sounding

BI = "boulanger_idriss2014"


def crust_verdict(result):
    """H1 is over 5 m in every case, so the rank is A unless the crust is soft."""
    row = result.boreholes.row(0, named=True)
    assert row["h1_m"] > 5
    return {(True, None): "soft", (False, "A"): "firm"}["soft_crust" in flags(row), row["rank"]]


@pytest.mark.parametrize("method", CPT_METHODS)
@pytest.mark.parametrize(
    ("qc_mpa", "u2_kpa", "crust"),
    [(0.2, 0, "soft"), (0.5, 0, "soft"), (0.501, 0, "firm"), (0.49, 100, "firm")],
)
def test_clay_is_a_soft_crust_up_to_a_qt_of_500_kpa(method, qc_mpa, u2_kpa, crust):
    """The last case has a qc of 490 kPa, but a qt of 510."""
    frame = sounding((6, (qc_mpa, 40)), (10, SAND), u2_kpa=u2_kpa, area_ratio=0.8)
    assert crust_verdict(soundings.screen(frame, method=method)) == crust


def test_loose_sand_above_the_water_is_no_soft_crust():
    frame = sounding((0.5, (0.5, 1)), (10, SAND), water_table_m=6)
    assert crust_verdict(soundings.screen(frame)) == "firm"


@pytest.mark.parametrize(
    ("n_value", "fines_pct", "crust"),
    [(0, 90, "soft"), (2, 90, "soft"), (2.1, 90, "firm"), (2, 50.1, "soft"), (2, 50, "firm")],
)
def test_soil_with_over_half_fines_is_a_soft_crust_up_to_an_n_of_2(n_value, fines_pct, crust):
    clay = spt(3, n_value, top_m=0, bottom_m=6, fines_pct=fines_pct, plasticity_index=30)
    sand = spt(8, 3, top_m=6, bottom_m=10, soil="sand")
    assert crust_verdict(logs.screen(borehole(clay, sand))) == crust


@pytest.mark.parametrize(
    ("method", "limit"), [(BI, 2.6), ("robertson1998", 2.6), ("robertson2009", 2.7)]
)
def test_a_reading_is_clay_like_above_the_methods_limit_of_ic(method, limit):
    rising_friction = sounding((10, (1.5, 1)), step_m=0.02).with_columns(
        fs_kpa=pl.col("depth_m") * 6
    )
    slices = soundings.screen(rising_friction, method=method, water_table_m=0).slices
    sand_ic = slices.drop_nulls("fl")["ic"].max()
    clay_ic = slices.filter(reason="clay_like")["ic"].min()
    assert limit - 0.005 < sand_ic <= limit < clay_ic < limit + 0.005


def test_a_reading_exactly_at_the_limit_of_ic_is_assessed():
    frame = sounding((3, SAND), step_m=0.5)
    highest = soundings.screen(frame).slices.drop_nulls("fl")["ic"].max()
    slices = soundings.screen(frame, ic_limit=[highest, highest - 1e-9]).slices
    assert slices.filter(ic=highest)["reason"].to_list() == [None, "clay_like"]


@pytest.mark.parametrize(("predrill_m", "flagged"), [(1, False), (1.01, True)])
def test_predrilling_is_flagged_only_below_the_water(predrill_m, flagged):
    frame = sounding((5, SAND), water_table_m=1.0, predrill_m=predrill_m)
    result = soundings.screen(frame)
    for table in (result.boreholes, result.slices):
        assert ("predrill_below_water" in flags(table.row(0, named=True))) == flagged
