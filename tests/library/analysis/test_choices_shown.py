"""No choice that changes the answer is hidden."""

import pytest

import sandboil
from tests.library.logs import borehole, flags, row_of, screen, spt

LOG = borehole(spt(3, 14, top_m=0, bottom_m=6), lon=136.2, lat=36.1)
MOTIONS = ["level1", "level2_type2"]


@pytest.mark.parametrize("analysis", [sandboil.screen, sandboil.fragility, sandboil.hazard_map])
def test_every_swept_input_is_a_column_of_every_table(analysis):
    swept = {"motion": MOTIONS, "dense_extension": [True, False], "pga_scale": [1.0, 2.0]}
    result = analysis([LOG], method=["jra2017", "konno"], pga_g=0.2, **swept)
    scenarios = result.table("scenarios")
    expected = [(x, y, z) for x in MOTIONS for y in (True, False) for z in (1, 2)] * 2
    assert scenarios.select(*swept).rows() == expected
    assert scenarios.select("magnitude", "region", "pga_g").unique().rows() == [(7.5, None, 0.2)]
    for name in result.tables:
        rows = result.table(name).select("scenario", *swept).rows()
        assert rows
        assert all(row[1:] == expected[row[0]] for row in rows), name


def test_the_summary_states_the_motion_in_force():
    def stated(**inputs):
        scenarios = screen(LOG, method=["jra2017", "konno"], **inputs).summary["scenarios"]
        return [each["motion_in_force"] for each in scenarios]

    assert stated() == ["cw_1", None]
    assert stated(motion=MOTIONS) == [*MOTIONS, None, None]


@pytest.mark.parametrize(
    ("inputs", "own_g", "warned"),
    [
        ({"pga_g": 1.5}, None, False),
        ({"pga_g": [0.2, 2]}, None, True),
        ({"pga_g": 0.8, "pga_scale": 2}, None, True),
        ({"pga_g": None}, 1.6, True),
    ],
)
def test_an_acceleration_that_may_be_in_metres_a_second_squared_is_warned_of(inputs, own_g, warned):
    for analysis in (sandboil.screen, sandboil.fragility):
        summary = analysis([LOG | {"pga_g": own_g}], method="jra2017", **inputs).summary
        assert any("m/s2" in text for text in summary["warnings"]) == warned


def test_equipment_factors_say_that_they_reach_the_strains_of_a_japanese_method():
    result = screen(LOG, borehole_factor=[1, 1.15])
    assert result.boreholes.select("pl", "settlement_m").n_unique(["pl"]) == 1
    assert result.boreholes["settlement_m"].n_unique() == 2
    assert any(text.startswith("borehole_factor does not") for text in result.summary["warnings"])
    assert not any("borehole_factor" in text for text in screen(LOG).summary["warnings"])


def test_five_percent_strain_takes_20_cycles_where_fl_is_one_under_any_motion():
    shaking = {"start": 0.05, "stop": 0.8, "count": 30}
    slices = screen(LOG, motion=MOTIONS, pga_g=shaking).slices
    assert slices["cw"].max() > 1.3
    assert ((slices["fl"] > 1) == (slices["cycles_5pct"] > 20)).all()


def test_a_slope_past_mines_comparison_is_flagged():
    rows = screen(LOG, pga_g=0.5, slope_pct=[5, 5.1]).boreholes.to_dicts()
    layer = {"thickness_m": 3, "crust_m": 1, "unit_weight_kn_m3": 18, "gamma_l": 0.2}
    rows += sandboil.post_liquefaction(slope_pct=[5, 5.1], **layer).to_dicts()
    assert ["slope_out_of_range" in flags(row) for row in rows] == [False, True] * 2


def over_soft_ground(firm_m):
    """Sand with N = 8 carries shear waves at 160 m/s, so 4 m of it is type I and 24 m type III."""
    bounds = [(0, 4, 8), (4, 4 + firm_m, 50), (4 + firm_m, 29, 8), (29, 30, 50)]
    return borehole(*(spt((x + y) / 2, n, top_m=x, bottom_m=y) for x, y, n in bounds))


@pytest.mark.parametrize(
    ("firm_m", "kind", "flag"), [(4.9, "III", "thin_firm_layer"), (5, "I", "soft_below_base")]
)
def test_the_seismic_base_is_a_stratum_five_metres_thick(firm_m, kind, flag):
    row = row_of(over_soft_ground(firm_m))
    assert row["ground_type"] == kind
    assert flags(row) & {"thin_firm_layer", "soft_below_base", "base_not_reached"} == {flag}


def test_a_given_ground_type_overrides_the_logs():
    design = {"pga_g": None, "motion": "level2_type2", "region": "A2"}
    rows = screen(over_soft_ground(1), ground_type=["I", "II"], **design).boreholes
    assert rows.select("ground_type", "pga_g").rows() == [("I", 0.8), ("II", 0.7)]
    assert not rows["flags"].str.contains("thin_firm_layer").any()


def test_a_design_motion_says_that_it_replaces_a_boreholes_own_acceleration():
    design = {"pga_g": None, "motion": "level1", "region": "C"}
    summary = screen(LOG | {"pga_g": 0.5}, method=["jra2017", "aij2019"], **design).summary
    assert any("own pga_g is not used by jra2017," in text for text in summary["warnings"])
