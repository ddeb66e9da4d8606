"""What is assessed, what counts, and what missing data does to a verdict."""

import numpy as np
import pytest

import sandboil
from sandboil.analysis.sweep import outcome
from tests.library.logs import borehole, flags, row_of, screen, spt

BI = "boulanger_idriss2014"


def sand(top_m, bottom_m, n_value, **more):
    bounds = {"top_m": top_m, "bottom_m": bottom_m}
    return spt((top_m + bottom_m) / 2, n_value, **{"soil": "sand"} | bounds | more)


@pytest.mark.parametrize(
    ("method", "soil", "reason"),
    [
        ("konno", {"d50_mm": 10}, None),
        ("konno", {"d50_mm": 10.1}, "d50_above_10mm"),
        ("konno", {"fines_pct": 35, "plasticity_index": 40}, None),
        ("konno", {"fines_pct": 90, "plasticity_index": 15}, None),
        ("konno", {"fines_pct": 36, "plasticity_index": 15.1}, "fine_grained"),
        ("konno", {"fines_pct": 50}, None),
        ("konno", {"fines_pct": 50.1}, "fine_grained"),
        ("konno", {"d10_mm": 2, "age": "Pleistocene"}, None),
        (BI, {"fines_pct": 36, "plasticity_index": 6.9}, None),
        (BI, {"fines_pct": 36, "plasticity_index": 7}, "fine_grained"),
        ("youd2001", {"fines_pct": 36, "plasticity_index": 7}, "fine_grained"),
        ("jra2017", {"d10_mm": 1, "age": "Holocene"}, None),
        ("jra2017", {"d10_mm": 1.1}, "d10_above_1mm"),
        ("jra2012", {"age": "洪積層"}, "older_than_holocene"),
        ("aij2019", {"fines_pct": 36, "plasticity_index": 0}, "fine_grained"),
        ("aij2019", {"fines_pct": 60, "soil": "fill", "plasticity_index": 15}, None),
        ("aij2019", {"fines_pct": 60, "soil": "fill", "clay_pct": 10}, None),
        ("aij2019", {"fines_pct": 60, "soil": "fill", "plasticity_index": 15.1}, "fine_grained"),
        ("aij2019", {"fines_pct": 60, "soil": "fill", "clay_pct": 10.1}, "fine_grained"),
        ("aij2019", {"fines_pct": 35}, None),
        ("aij2019", {"fines_pct": 40, "soil": "fill"}, "fine_grained"),
        ("aij2001", {"soil": "silty sand"}, None),
    ],
)
def test_each_method_has_its_rules_for_soil(method, soil, reason):
    (row,) = screen(borehole(spt(2, 5, **soil)), method=method).slices.to_dicts()
    assert row["reason"] == reason
    assert (row["fl"] is None) == (reason is not None)


def test_jra_alone_passes_over_a_site_with_water_below_10_m():
    result = screen(borehole(sand(0, 20, 5)), method=["jra2017", "konno"], water_table_m=[10, 10.1])
    assert result.slices["reason"].to_list() == [None, "water_below_10m", None, None]


def test_only_the_part_below_water_and_above_20_m_counts():
    log = borehole(sand(0, 4, 0), sand(4, 22, 0), sand(22, 24, 0), water_table_m=3)
    result = screen(log, method="ishihara1977")
    row = result.boreholes.row(0, named=True)
    assert result.slices["counted_thickness_m"].to_list() == [1, 16, None]
    assert result.slices["reason"].to_list() == [None, None, "deeper_than_20m"]
    # At FL = 0, PL is the area of the triangle under 10 - 0.5 z from 3 to 20 m.
    assert (row["pl"], row["h1_m"], row["liquefied_thickness_m"]) == (8.5 * 17 / 2, 3, 17)


def test_pl_moves_smoothly_as_the_water_passes_a_test():
    levels = {"start": 0, "stop": 5, "count": 501}
    pl = screen(borehole(*(spt(z, 3) for z in range(1, 6))), water_table_m=levels).boreholes["pl"]
    # A slice that dropped out whole would make a step of 1 or more.
    assert 0 < pl.diff().abs().max() < 0.2


def test_a_rise_of_the_water_stops_at_the_surface():
    rows = screen(borehole(spt(2, 5)), water_table_rise_m=[-1, 0.5, 3]).boreholes
    assert rows["water_table_m"].to_list() == [2, 0.5, 0]


def test_n_is_normalised_under_the_logged_water_table():
    slices = screen(borehole(sand(0, 4, 10), water_table_m=2), water_table_m=[0, 2]).slices
    assert slices["n1"].to_list() == pytest.approx([170 * 10 / (39 + 70)] * 2)
    assert slices["sigma_v_eff_kpa"].to_list() == pytest.approx([39 - 2 * 9.80665, 39])


@pytest.mark.parametrize(
    ("default_m", "scenario_m", "normalised_under_m"), [(None, None, 1), (None, 0, 0), (2, 0, 2)]
)
def test_a_log_with_no_water_reading_takes_the_best_guess(
    default_m, scenario_m, normalised_under_m
):
    log = borehole(sand(0, 4, 10), water_table_m=None)
    dataset = sandboil.read([log], default_water_table_m=default_m)
    result = sandboil.screen(dataset, method="konno", pga_g=0.3, water_table_m=scenario_m)
    expected_kpa = 39 - 9.80665 * (2 - normalised_under_m)
    assert result.slices["sigma_v_eff_logged_kpa"].item() == pytest.approx(expected_kpa)
    assert "water_table_assumed" in flags(result.boreholes.row(0, named=True))


def test_a_scenario_that_floats_the_soil_skips_the_borehole_there_only():
    log = borehole(spt(2, 4, unit_weight_kn_m3=8), water_table_m=2)
    result = screen(log, water_table_m=[2, 0])
    assert result.boreholes["status"].to_list() == ["ok", "skipped"]
    assert result.slices.select("reason", "fl").row(1) == ("borehole_skipped", None)


@pytest.mark.parametrize(("soil", "raised"), [("silt", True), ("clay", False), ("peat", False)])
def test_pl_upper_takes_in_silt_of_unknown_plasticity(soil, raised):
    row = row_of(borehole(sand(0, 20, 0, soil=soil)), method="ishihara1977")
    assert (row["pl"], row["pl_upper"]) == (0, 9.5 * 19 / 2 * raised)
    assert ("plasticity_unknown" in flags(row)) == raised


@pytest.mark.parametrize(
    ("last", "untested_m", "pl_class", "rank", "expected"),
    [
        (sand(0, 4, 45), 16, "undetermined", None, {"shallow_log", "untested", "rank_withheld"}),
        (sand(0, 5, 45), 15, "undetermined", "A", {"shallow_log", "untested"}),
        (sand(0, 19, 45), 1, "very_low", "A", {"shallow_log"}),
        (sand(0, 20, 45), 0, "very_low", "A", set()),
        (sand(0, 4, 50), 0, "very_low", "A", set()),
        (sand(0, 4, 20, soil="rock"), 0, "very_low", "A", set()),
    ],
)
def test_a_short_log_never_reads_as_safe(last, untested_m, pl_class, rank, expected):
    row = row_of(borehole(last))
    assert (row["status"], row["pl"], row["h1_m"]) == ("ok", 0, None)
    assert (row["untested_thickness_m"], row["pl_class"], row["rank"]) == (
        untested_m,
        pl_class,
        rank,
    )
    assert flags(row) & {"shallow_log", "untested", "rank_withheld"} == expected


def test_a_border_of_pl_belongs_to_the_class_below():
    codes = outcome.pl_class(np.array([0, 1e-9, 5, 5.001, 15, 15.001]))
    expected = ["very_low", "low", "low", "high", "high", "very_high"]
    assert [outcome.PL_CLASSES[code] for code in codes] == expected


def test_the_rank_turns_at_3_and_5_m_and_at_a_pl_of_5():
    h1_m, pl = np.array([[np.inf, 0], [5.01, 30], [5, 4.99], [3.01, 5], [3, 4.99], [3, 5]]).T
    expected = ["A", "A", "B1", "B2", "B3", "C"]
    assert [outcome.RANKS[code] for code in outcome.rank(h1_m, pl)] == expected


def test_a_stated_energy_scales_n_and_the_log_beats_the_input():
    logs = borehole(spt(9, 12), energy_ratio_pct=90), borehole(spt(9, 12), borehole_id="bare")
    slices = screen(*logs, method=["jra2017", BI], energy_ratio_pct=45).slices.drop_nulls("fl")
    assert slices["n_corrected"].to_list() == pytest.approx([15, 7.5, 18, 9])
    assert not slices["flags"].str.contains("energy").any()


def test_with_no_energy_n_stands_and_a_comparison_warns():
    result = screen(borehole(spt(9, 12)), method=["jra2017", BI])
    slices = result.slices.drop_nulls("fl")
    assert slices["n_corrected"].to_list() == [12, 12]
    assert slices["flags"].str.contains("energy_assumed").all()
    assert any(text.startswith("energy_assumed") for text in result.summary["warnings"])


def test_given_shaking_beats_the_design_motion_which_beats_the_boreholes_own():
    log, design = borehole(sand(0, 4, 50), pga_g=0.11), {"motion": "level2_type2", "region": "B2"}
    methods = ["jra2017", "konno"]
    assert screen(log, method=methods, **design).boreholes["pga_g"].to_list() == [0.3, 0.3]
    designed = screen(log, method=methods, pga_g=None, **design).boreholes
    assert designed["pga_g"].to_list() == [0.68, 0.11]


@pytest.mark.parametrize(
    ("thickness_m", "kind"), [(7.9, "I"), (8.1, "II"), (23.9, "II"), (24.1, "III")]
)
def test_the_ground_type_turns_at_periods_of_02_and_06_s(thickness_m, kind):
    # Sand with N = 8 carries shear waves at 160 m/s.
    row = row_of(borehole(sand(0, thickness_m, 8), sand(thickness_m, 30, 50)))
    assert row["ground_type"] == kind
    assert not flags(row) & {"base_not_reached", "soft_below_base"}


def test_a_borehole_without_shaking_is_skipped_and_left_out_of_the_agreement():
    logs = borehole(spt(2, 3), pga_g=0.3), borehole(spt(2, 3), borehole_id="bare")
    result = screen(*logs, method=["konno", "jra2017"], pga_g=None)
    assert result.boreholes["status"].to_list() == ["ok", "skipped"] * 2
    agreement = result.table("agreement")
    assert agreement["methods"].to_list() == [2, 0]
    assert agreement["pl_median"].to_list() == [pytest.approx(result.boreholes["pl"].mean()), None]
    assert result.summary["agreement"][0]["compared"] == 1


@pytest.mark.parametrize(
    ("inputs", "fields"),
    [
        ({"method": None}, {"method"}),
        ({"method": ["konno", "konno"]}, {"method"}),
        ({"pga_g": None}, {"pga_g"}),
        ({"pga_g": 350, "magnitude": float("nan")}, {"pga_g", "magnitude"}),
        ({"water_table_m": -1}, {"water_table_m"}),
        ({"water_table_m": 1, "water_table_rise_m": 1}, {"water_table_rise_m"}),
        ({"region": "A1"}, {"motion"}),
        ({"pga": 0.3}, {"pga"}),
    ],
)
def test_impossible_input_names_its_field(inputs, fields):
    with pytest.raises(sandboil.InputError) as error:
        screen(borehole(spt(2, 5)), **inputs)
    assert set(error.value.fields) == fields


def test_a_sweep_past_the_limit_is_refused_with_its_size():
    with pytest.raises(sandboil.LimitError, match="20,000 scenarios"):
        screen(
            borehole(spt(2, 5)), pga_g={"start": 0.1, "stop": 1, "count": 10_000}, magnitude=[6, 7]
        )


@pytest.mark.parametrize(("soil", "untested_m"), [("砂礫", 0), ("盛土", 20 - 1.8)])
def test_a_refusal_in_fill_does_not_clear_the_ground_beneath(soil, untested_m):
    log = [{"water_table_m": 1, "tests": [{"depth_m": 1.3, "n_value": 50, "soil": soil}]}]
    row = sandboil.screen(log, method="jra2017", pga_g=0.3).boreholes
    assert row["untested_thickness_m"].item() == pytest.approx(untested_m)
