"""No ground is called safe on an assumption."""

import random

import polars as pl
import pytest

import sandboil
from tests.library.analysis.scalar_ground import made_up_logs
from tests.library.logs import SPT_METHODS, borehole, flags, row_of, screen, spt
from tests.outside import DATA

SHAKING = {"method": SPT_METHODS, "pga_g": [0.05, 0.12, 0.2, 0.4]}
# At FL = 0, PL is the area of the triangle under 10 - 0.5 z from the water at 1 m down to 20 m.
WHOLE = 9.5 * 19 / 2


def stratum(top_m, bottom_m, n_value, **more):
    return spt((top_m + bottom_m) / 2, n_value, top_m=top_m, bottom_m=bottom_m, **more)


def verdict(row):
    return row["pl_class"], row["pl_upper_class"], row["rank"]


def silty_logs(count):
    """Made-up logs that end firm, with silt whose Ip is known, in layers that may have no test."""
    dice = random.Random(13)
    for number in range(count):
        tests, layers = [], []
        for bottom_m in sorted(dice.sample(range(1, 20), 4)):
            top_m, soil = layers[-1][0] if layers else 0, dice.choice(["silt", "clay", "sand"])
            index = dice.choice([0, 6, 12, 30])
            grading = {"fines_pct": dice.choice([40, 60, 90]), "plasticity_index": index}
            blows = dice.choice([0, 2, 5, 9]) + 35 * (soil == "sand")
            own = grading if soil == "silt" else {}
            tests += [spt(z + 0.5, blows, **own) for z in range(top_m, bottom_m, 3)]
            layers.append((bottom_m, dice.choice([soil, soil, "fill"]) if own else soil))
        tests.append(spt(bottom_m + 0.5, 60))
        layers.append((bottom_m + 1, "gravel"))
        yield borehole(*tests, layers=layers, borehole_id=str(number))


def test_no_very_low_borehole_has_any_upper_pl():
    rows = sandboil.screen([*made_up_logs("verdicts", 60), *silty_logs(60)], **SHAKING).boreholes
    safe = rows.filter(pl_class="very_low")
    assert set(safe["method"]) == set(SPT_METHODS)
    assert (safe["pl_upper"].max(), set(safe["pl_upper_class"])) == (0, {"very_low"})
    differ = rows["pl_class"] != rows["pl_upper_class"]
    assert differ.any()
    assert (rows["flags"].str.contains("class_uncertain") == differ).all()


def test_hiding_a_silts_index_never_clears_a_borehole():
    known = list(silty_logs(150))
    hidden = [x | {"tests": [y | {"plasticity_index": None} for y in x["tests"]]} for x in known]
    before, after = (sandboil.screen(logs, **SHAKING).boreholes for logs in (known, hidden))
    for cleared in (pl.col("pl_class") == "very_low", pl.col("rank").eq_missing("A")):
        was, now = (rows.select(cleared).to_series() for rows in (before, after))
        assert (was & ~now).any()
        assert now.any()
        assert not (now & ~was).any()


@pytest.mark.parametrize(
    ("method", "soil"),
    [
        ("jra2017", {"soil": "sandy silt"}),
        ("aij2019", {"fines_pct": 36}),
        ("aij2019", {"fines_pct": 36, "plasticity_index": 15}),
        ("aij2019", {"fines_pct": 36, "soil": "sandy clay"}),
        ("youd2001", {"soil": "silty sand", "plasticity_index": 8}),
        ("ishihara1977", {"d50_mm": 11}),
        ("jra2012", {"d50_mm": 5, "d10_mm": 1.1}),
    ],
)
def test_doubtful_soil_is_never_very_low_or_rank_a(method, soil):
    result = screen(borehole(stratum(0, 20, 0, **soil)), method=method, pga_g=0.6)
    row = result.boreholes.row(0, named=True)
    assert (row["pl"], *verdict(row)) == (0, "undetermined", "very_high", None)
    assert {"doubtful_soil", "class_uncertain", "rank_withheld"} <= flags(row)
    assert "Atterberg limits" in result.summary["warnings"][0]


@pytest.mark.parametrize("plasticity", ["by_fines", "non_plastic"])
@pytest.mark.parametrize(
    "soil",
    [
        {"soil": "clay"},
        {"soil": "peat", "fines_pct": 70},
        {"soil": "silt", "fines_pct": 70, "plasticity_index": 16},
        {"soil": "rock", "d50_mm": 30},
    ],
)
def test_clay_and_rock_stay_safe(soil, plasticity):
    log = borehole(stratum(0, 20, 1, **soil))
    rows = screen(log, method=SPT_METHODS, unknown_plasticity=plasticity).boreholes
    assert set(map(verdict, rows.to_dicts())) == {("very_low", "very_low", "A")}


def test_non_plastic_assesses_silt_and_still_says_that_it_assumed():
    log = borehole(stratum(0, 20, 0, soil="silt"))
    row = row_of(log, method="ishihara1977", unknown_plasticity="non_plastic")
    assert (row["pl"], row["pl_upper"]) == (WHOLE, WHOLE)
    assert flags(row) & {"plasticity_unknown", "class_uncertain"} == {"plasticity_unknown"}


def test_untested_silt_is_untested_soil_that_could_liquefy():
    log = borehole(spt(1, 50), spt(19, 50), layers=[(2, "sand"), (18, "silt"), (20, "sand")])
    row = row_of(log)
    assert (row["untested_thickness_m"], *verdict(row)) == (14, *["undetermined"] * 2, None)


@pytest.mark.parametrize(("soft_m", "rank"), [(1.9, "A"), (2, None)])
def test_a_soft_crust_does_not_count_towards_rank_a(soft_m, rank):
    crust = stratum(0, soft_m, 2, soil="clay"), stratum(soft_m, 7, 3, soil="clay")
    row = row_of(borehole(*crust, stratum(7, 20, 2, soil="sand")))
    assert (row["h1_m"], row["rank"], "soft_crust" in flags(row)) == (7, rank, True)


@pytest.mark.parametrize(("bottom_m", "soil"), [(1, "topsoil"), (6, "fill")])
def test_topsoil_deeper_than_a_metre_is_fill(bottom_m, soil):
    log = borehole(spt(bottom_m - 0.5, 3), spt(7, 50), layers=[(bottom_m, "表土"), (8, "砂")])
    slices = screen(log, water_table_m=0).slices.filter(soil_name="表土")
    expected = {(soil, 30 if soil == "fill" else 80)}
    assert set(slices.select("soil", "fines_pct").rows()) == expected


def test_the_last_layer_reaches_one_metre_further_and_no_more():
    log = borehole(*(spt(z + 0.3, 4) for z in range(1, 6)), layers=[(1.5, "clay")])
    result = screen(log)
    by_soil = result.slices.group_by("soil").agg(pl.col("bottom_m").max()).sort("soil")
    assert by_soil.rows() == [("clay", 2.5), ("unknown", 5.8)]
    assert "soil_unknown" in flags(result.boreholes.row(0, named=True))


def test_the_case_of_silt_with_no_index():
    path = DATA / "verdicts" / "silt_no_pi.csv"
    result = sandboil.screen(path, method="boulanger_idriss2014", pga_g=0.3)
    row = result.boreholes.row(0, named=True)
    assert (row["pl"], round(row["pl_upper"], 1)) == (0, 54.1)
    assert verdict(row) == ("undetermined", "very_high", None)
    assert result.summary["warnings"][0].startswith("class_uncertain")


def test_the_case_of_a_log_with_no_test_above_20_m():
    path = DATA / "verdicts" / "05_rank_a_untested.xml"
    row = sandboil.screen(path, method="jra2017", pga_g=0.3).boreholes.row(0, named=True)
    assert verdict(row) == ("undetermined", "undetermined", None)


def test_thresholds_say_when_doubtful_soil_would_lower_them():
    logs = [borehole(stratum(0, 20, 2, soil=x), borehole_id=x) for x in ("silt", "clay", "sand")]
    result = sandboil.fragility(logs, method="boulanger_idriss2014")
    rows = result.boreholes.to_dicts()
    assert ["thresholds_uncertain" in flags(row) for row in rows] == [True, False, False]
    assert result.summary["warnings"][0].startswith("thresholds_uncertain")


@pytest.mark.parametrize("missing", [None, "-", "abc", "-5"])
def test_a_row_with_no_n_keeps_its_soil(missing):
    depths = range(1, 21)
    soils = ["loose sand" if 2 <= z <= 4 else "clay" for z in depths]
    blows = [missing if soil != "clay" else "8" for soil in soils]
    log = pl.DataFrame({"depth_m": depths, "n_value": blows, "soil": soils, "water_table_m": 1})
    result = sandboil.screen(log, method="jra2017", pga_g=0.3)
    sand = result.slices.filter(soil="sand")
    assert sand.select("top_m", "bottom_m", "n_value").rows() == [(1.5, 4.5, 8)]
    assert result.boreholes["pl"].item() > 0
    assert result.summary["dataset"]["tests"] == 17


@pytest.mark.parametrize(("below", "untested_m"), [("rock", 1.6), ("gravel", 0)])
def test_an_n_from_rock_does_not_clear_the_soil_above(below, untested_m):
    log = borehole(spt(3.3, 60), spt(4.3, 60), layers=[(1.4, "clay"), (3, "sand"), (5, below)])
    row = row_of(log)
    assert (row["pl"], row["untested_thickness_m"]) == (0, untested_m)
    assert (row["rank"] is None) == (row["pl_class"] == "undetermined") == (below == "rock")


def test_a_crust_with_no_test_may_be_soft():
    log = borehole(*(spt(z + 0.8, 3) for z in range(5, 20)), layers=[(5.5, "peat"), (20, "sand")])
    row = row_of(log)
    assert (row["h1_m"], row["rank"]) == (5.5, None)


def test_draws_that_cannot_settle_the_doubt_give_no_zeros():
    log = borehole(*(spt(z + 0.5, 3, soil="sandy silt", fines_pct=60) for z in range(20)))
    row = sandboil.fragility([log], method="aij2019", pga_g=0.3).boreholes.row(0, named=True)
    assert (row["pl_p50"], row["pl_p95"]) == (None, None)
