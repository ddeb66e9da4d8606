"""Each flag of a method or a consequence, beside the nearest case that does not raise it."""

import pytest

import sandboil
from tests.library.logs import borehole, flags, row_of, screen, spt
from tests.outside import shared

BI = "boulanger_idriss2014"
# With water at 5 m this test bears 1 kgf/cm2, so that N1 = N.
TEST = spt(5, 5, top_m=0, bottom_m=6, unit_weight_kn_m3=19.6133, fines_pct=4, d50_mm=0.3)


@pytest.mark.parametrize(
    ("flag", "method", "column", "inside", "outside"),
    [
        ("n_out_of_range", "konno", "n_value", 19.9, 20.1),
        ("dense_extension", "konno", "n_value", 19.9, 20.1),
        ("d50_held", "konno", "d50_mm", 2.43, 2.44),
        ("not_alluvial", "konno", "soil", "sand", "fill"),
        ("not_alluvial", "konno", "age", "Holocene", "Pleistocene"),
        ("low_confinement", "konno", "depth_m", 2.51, 2.49),
        ("low_confinement", "yokota1980", "depth_m", 2.51, 2.49),
        ("d50_held", "iwasaki1978", "d50_mm", 0.04, 0.039),
        ("d50_out_of_range", "iwasaki1978", "d50_mm", 1.5, 1.51),
        ("fines_held", "yokota1980", "fines_pct", 1, 0.9),
        ("n_out_of_range", "yokota1980", "n_value", 39, 40),
        ("n_out_of_range", "ishihara1977", "n_value", 19.9, 20.1),
        ("fines_out_of_range", "kokusho1984", "fines_pct", 5, 5.1),
        ("plasticity_unknown", "jra2017", "fines_pct", 35, 35.1),
        ("rl20_out_of_range", "ishihara1977", "n_value", 4, 3),
    ],
)
def test_leaving_a_range_gives_a_value_and_a_flag(flag, method, column, inside, outside):
    logs = (
        borehole(TEST | {column: value}, water_table_m=5, borehole_id=name)
        for name, value in (("inside", inside), ("outside", outside))
    )
    rows = screen(*logs, method=method).slices.to_dicts()
    assert [flag in flags(row) for row in rows] == [False, True]
    assert all(row["fl"] > 0 for row in rows)


@pytest.mark.parametrize(
    ("method", "magnitudes"), [(BI, [5.8, 5.9, 8.3, 8.4]), ("youd2001", [5.4, 5.5, 8.5, 8.6])]
)
def test_a_magnitude_outside_the_range_is_flagged(method, magnitudes):
    rows = screen(borehole(TEST), method=method, magnitude=magnitudes).boreholes.to_dicts()
    assert ["magnitude_out_of_range" in flags(row) for row in rows] == [True, False, False, True]


def test_aij_flags_fines_past_the_end_of_its_chart():
    log = borehole(TEST | {"fines_pct": 70, "plasticity_index": 5, "soil": "fill"})
    (row,) = screen(log, method="aij2019").slices.to_dicts()
    assert row["delta_nf"] == 11
    assert "fines_out_of_range" in flags(row)


def test_a_negative_strength_is_floored_and_has_no_cycles():
    log = borehole(TEST | {"n_value": 0, "d50_mm": 1})
    (row,) = screen(log, method="iwasaki1978").slices.to_dicts()
    assert (row["resistance"], row["fl"], row["ru"], row["cycles_5pct"]) == (0, 0, 1, None)
    assert "resistance_floored" in flags(row)


def test_shallow_fine_sand_is_safe_by_konno_alone_and_the_summary_warns():
    log = borehole(spt(1.5, 2, soil="fine sand"), water_table_m=0.5)
    result = screen(log, method=["konno", "jra2017"], pga_g=0.2)
    assert result.boreholes["min_fl"].to_list() == pytest.approx([1.4, 0.5], abs=0.05)
    assert any(text.startswith("low_confinement") for text in result.summary["warnings"])


def test_the_dense_extension_can_be_turned_off():
    log = borehole(TEST | {"n_value": 40}, water_table_m=5)
    on, off = screen(log, method="konno", dense_extension=[True, False]).slices.to_dicts()
    gain = 0.0042 * sum(
        sign * (0.0162 * 21 * (n / 1.7) ** 0.5) ** 9.04 for sign, n in ((1, 40), (-1, 20))
    )
    assert on["rl20"] - off["rl20"] == pytest.approx(gain)
    assert "dense_extension" in flags(on) - flags(off)


def test_magnitude_is_reported_idle_for_the_methods_that_ignore_it():
    result = screen(borehole(TEST), method=["konno", "aij2019"], magnitude=[6, 8])
    low, high, *aij = result.boreholes["min_fl"]
    assert (low, aij[0] / aij[1]) == (high, pytest.approx(7 / 5))
    assert "magnitude has no effect on konno." in result.summary["warnings"]


def test_dcy_is_flagged_wherever_the_chart_was_read():
    rows = screen(borehole(TEST), method="aij2019", pga_g=[0.01, 0.4]).boreholes.to_dicts()
    assert [("dcy_chart" in flags(row), row["dcy_m"] > 0) for row in rows] == [
        (False, False),
        (True, True),
    ]


@pytest.mark.parametrize(("n_value", "soft"), [(2, True), (3, False)])
def test_soft_clay_over_liquefied_soil_is_flagged(n_value, soft):
    row = row_of(borehole(spt(1, n_value, soil="clay"), spt(3, 2, soil="sand")))
    assert (row["h1_m"], "soft_crust" in flags(row)) == (2, soft)


def test_a_ground_type_is_flagged_where_the_base_is_missing_or_lies_on_soft_soil():
    assert "base_not_reached" in flags(row_of(borehole(spt(1, 5), spt(2, 49))))
    crusted = row_of(borehole(spt(2, 50), spt(5, 50), spt(7, 9)))
    assert (crusted["ground_type"], "soft_below_base" in flags(crusted)) == ("I", True)
    assert "soft_below_base" not in flags(row_of(borehole(spt(2, 50), spt(5, 50), spt(7, 10))))


def test_gamma_l_comes_from_the_slice_then_a_table_then_the_flagged_proxy():
    point = {"relative_density_pct": 30, "fl": 1, "confining_stress_kpa": 50}
    logs = borehole(TEST | {"gamma_l": 0.1}), borehole(TEST, borehole_id="bare")
    tabled = screen(*logs, slope_pct=2, gamma_l_table=[point | {"gamma_l": 0.3}])
    assert tabled.slices["gamma_l"].to_list() == [0.1, 0.3]
    assert ["gamma_l_held" in flags(row) for row in tabled.boreholes.to_dicts()] == [False, True]
    rows = screen(*logs, slope_pct=2).boreholes.to_dicts()
    assert ["gamma_l_proxy" in flags(row) for row in rows] == [False, True]
    assert all("mine_out_of_range" in flags(row) for row in rows)


def test_level_ground_does_not_move():
    row = row_of(borehole(TEST), slope_pct=0)
    assert row["pl"] > 0
    assert (row["displacement_mine_m"], row["displacement_hamada_m"]) == (0, 0)


def test_a_slice_takes_its_own_song_constants_and_the_papers_flags():
    arakawa = {"lambda0": 0.64, "c": -0.5, "cc": 0.27, "cs": 0.046}
    log = borehole(spt(2, 3, soil="clay", cv_m2_min=0.01, **arakawa))
    (row,) = screen(log, ru=0.9, strain_rate_pct_min=1).slices.to_dicts()
    assert row["post_cyclic_strength_ratio"] == pytest.approx(0.1 ** (1 - 0.64 * 0.27 / 0.224))
    assert (row["post_cyclic_stiffness_ratio"], row["drainage_regime"]) == (0, "drained")
    assert {"stiffness_floored", "drained_held"} <= flags(row)


def test_cycles_that_are_out_of_order_are_flagged():
    rows = screen(borehole(TEST), pga_g=[0.02, 0.4]).slices.to_dicts()
    assert [row["cycles_1pct"] > row["cycles_5pct"] for row in rows] == [True, False]
    assert ["curves_cross" in flags(row) for row in rows] == [True, False]


def test_japanese_exchange_xml_is_taken_at_72_percent_energy():
    logs = shared("fukui_tokyo_datum_and_v4.zip")
    slices = sandboil.screen(logs, method=["jra2017", BI], pga_g=0.3).slices.drop_nulls("fl")
    deep = [row for row in slices.to_dicts() if row["depth_m"] > 8.5 and row["n_value"]]
    found = {
        (row["method"], round(row["n_corrected"] / row["n_value"], 9), "energy" in row["flags"])
        for row in deep
    }
    assert found == {("jra2017", 1, False), (BI, 1.2, True)}
