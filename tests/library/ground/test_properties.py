"""Where a slice's grading and weight come from."""

import math

import pytest

from sandboil.core.flags import Flag
from sandboil.ground.building import build
from sandboil.ground.logs import Logs, join_logs
from sandboil.ground.soils.defaults import SoilTable
from tests.library.logs import borehole, flags, screen, spt

VALUES = ("unit_weight_kn_m3", "fines_pct", "d50_mm")
ASSUMED = {"fines_assumed", "d50_assumed", "unit_weight_assumed"}


def first_slice(**values):
    return screen(borehole(spt(2, 5, **values), energy_ratio_pct=72)).slices.row(0, named=True)


def test_measured_values_beat_the_name_and_carry_no_flag():
    row = first_slice(soil="clay", unit_weight_kn_m3=18.2, fines_pct=7, d50_mm=0.4)
    assert [row[name] for name in VALUES] == [18.2, 7, 0.4]
    assert row["fl"] is not None
    assert flags(row) == set()


def test_a_name_gives_flagged_defaults():
    row = first_slice(soil="fine sand")
    assert [row[name] for name in VALUES] == [19, 12, 0.2]
    assert flags(row) == ASSUMED


def test_soil_with_no_name_is_taken_as_sand_and_says_so():
    row = first_slice()
    assert [row[name] for name in VALUES] == [18, 10, 0.3]
    assert flags(row) == ASSUMED | {"soil_unknown"}


def test_d50_follows_from_measured_fines_rather_than_from_the_name():
    row = first_slice(soil="gravel", fines_pct=29.5)
    assert row["d50_mm"] == pytest.approx(math.sqrt(0.30 * 0.19))
    assert flags(row) == {"d50_interpolated", "unit_weight_assumed"}


def test_fines_follow_from_a_measured_d50():
    row = first_slice(d50_mm=0.19)
    assert row["fines_pct"] == pytest.approx(35)
    assert flags(row) == {"fines_interpolated", "unit_weight_assumed"}


@pytest.mark.parametrize(
    ("soil", "measured", "index"),
    [
        ("Sandy SILT, grey; loose, non-plastic", None, 0),
        ("limo no plástico", None, 0),
        ("非塑性シルト", None, 0),
        ("nonplastic silt", 20, 20),
        ("Sandy SILT, low plasticity", None, None),
        ("CLAY with lenses of non-plastic silt", None, None),
    ],
)
def test_a_silt_that_is_logged_as_non_plastic_is_assessed(soil, measured, index):
    row = first_slice(soil=soil, plasticity_index=measured)
    assert row["plasticity_index"] == index
    assert row["reason"] == (None if index == 0 else "fine_grained")


@pytest.mark.parametrize(("n_value", "soft"), [(9, True), (10, False)])
def test_rock_with_few_blows_is_flagged(n_value, soft):
    result = screen(borehole(spt(2, n_value, soil="rock")))
    assert result.slices["reason"].to_list() == ["rock"]
    assert ("soft_rock" in flags(result.boreholes.row(0, named=True))) == soft


def test_untested_ground_is_unknown_soil_unless_a_layer_was_logged():
    named = screen(borehole(spt(1, 2, soil="clay"), spt(9, 2, soil="clay"))).slices
    layered = screen(borehole(spt(1, 2), spt(9, 2), layers=[(10, "clay")])).slices
    assert named.select("soil", "reason").row(1) == ("unknown", "untested")
    assert layered.select("soil", "reason").row(1) == ("clay", "fine_grained")


def with_samples(tests, bottoms, samples):
    rows = (tests, [{"bottom_m": each, "soil": "sand"} for each in bottoms], samples)
    linked = ([{"borehole": 0} | row for row in each] for each in rows)
    tables, problems = join_logs([Logs([{"borehole_id": "B", "water_table_m": 1.0}], *linked)])
    return build(tables, SoilTable(), None, problems).ground


def test_the_nearest_sample_speaks_for_its_own_layer_only():
    samples = [{"depth_m": 1.2, "fines_pct": 20.0}, {"depth_m": 3.9, "fines_pct": 30.0}]
    ground = with_samples([spt(z, 5.0) for z in (1.0, 2.0, 3.0, 4.1)], [4.0, 6.0], samples)
    assert ground["fines_pct"].tolist() == [20, 20, 30, 9]
    assert Flag.LAB_VALUES.is_in(ground["flags"]).tolist() == [True, True, True, False]


def test_a_sample_never_mixes_its_grading_with_that_of_a_test():
    sample = {"depth_m": 1.0, "fines_pct": 60.0, "d50_mm": 0.01, "unit_weight_kn_m3": 16.0}
    ground = with_samples([spt(1.0, 5.0, fines_pct=14.0)], [2.0], [sample])
    assert [ground[name][0] for name in VALUES] == pytest.approx([16, 14, 0.35])


def test_with_no_layers_a_sample_speaks_for_the_slice_that_it_came_from():
    samples = [{"depth_m": 2.2, "fines_pct": 30.0}]
    ground = with_samples([spt(z, 5.0) for z in (1.0, 2.0, 3.0)], [], samples)
    assert ground["fines_pct"].tolist() == [10, 30, 10]
