"""Soundings through every analysis."""

import math
from statistics import NormalDist

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.analysis.fragility import monte_carlo
from sandboil.readers.pipeline import importing
from tests.library.analysis.scalar_ground import made_up_logs
from tests.library.logs import flags
from tests.library.soundings import (
    CLAY,
    CPT_METHODS,
    DENSE,
    SAND,
    made_up_soundings,
    screen,
    sounding,
)
from tests.outside import DATA

BI = "boulanger_idriss2014"
STILL = {each.name: 0 for each in monte_carlo.SETTINGS if "sigma" in each.name}
EXPECTED = pl.read_csv(DATA / "worked_sounding_expected.csv", infer_schema_length=None)


def row_of(*frames, **inputs):
    return screen(*frames, **inputs).boreholes.row(0, named=True)


@pytest.fixture(scope="module")
def worked():
    path = DATA / "worked_sounding.csv"
    return sandboil.screen(path, method=CPT_METHODS, pga_g=0.25, magnitude=7)


def test_the_worked_soundings_slices(worked):
    slices = worked.slices.drop_nulls("qt_kpa")
    found = slices.filter(method=BI).with_columns(
        crr75="crr",
        csr="demand",
        volumetric_strain_pct=100 * pl.col("volumetric_strain"),
        shear_strain_pct=100 * pl.col("max_shear_strain"),
        **{f"fl_{name}": slices.filter(method=name)["fl"] for name in CPT_METHODS[1:]},
    )
    expected = EXPECTED[:-1, :"fl_robertson2009"].with_columns(pl.col("depth_m").cast(float))
    reasons = found["reason"].replace("deeper_than_20m", "deep")
    assert reasons.to_list() == expected["reason"].to_list()
    # These are worked out only where they are used.
    used = pl.when(pl.col("reason").is_null()).then(pl.col("fines_pct", "qc1n", "qc1ncs"))
    expected = expected.with_columns(used).drop("reason")
    assert_frame_equal(found[expected.columns], expected, check_dtypes=False, rel_tol=1e-5)


def test_the_worked_soundings_totals(worked):
    row, expected = worked.boreholes.row(0, named=True), EXPECTED.row(-1, named=True)
    row |= {"lpi": row["pl"], "untested_above_end_m": row["untested_thickness_m"]}
    names = EXPECTED.columns[EXPECTED.columns.index("lpi") :]
    assert [row[name] for name in names] == pytest.approx([expected[x] for x in names], abs=1e-4)
    chance = NormalDist().cdf(math.log(expected["lpi"] / 4.095) / 1.774)
    assert worked.boreholes["p_manifestation"].to_list() == [pytest.approx(chance), None, None]
    assert (row["test_type"], row["pl_upper"]) == ("cpt", row["pl"])
    assert "fs_not_positive" in flags(row)


def test_the_settings_in_force_are_reported(worked):
    expected = [(2.6, "stepped", 0), (2.6, "stepped", None), (2.7, "continuous", None)]
    names = ("ic_limit", "stress_exponent", "cfc")
    assert worked.table("scenarios").select(names).rows() == expected
    assert [tuple(map(each.get, names)) for each in worked.summary["scenarios"]] == expected


def test_the_settings_reach_the_calculation():
    silty = sounding((20, (2, 25)))
    rows = screen(silty, ic_limit=[1.5, 3], cfc=[-0.29, 0.29]).boreholes
    assert rows["pl"][:2].to_list() == [0, 0]
    assert rows["pl"][2] > rows["pl"][3] > 0
    slices = screen(silty, stress_exponent=["stepped", "continuous"]).slices
    stepped, continuous = (set(slices.filter(scenario=x)["n_exponent"]) for x in (0, 1))
    assert stepped <= {0.5, 0.75, 1}
    assert len(continuous) > 20


@pytest.mark.parametrize(
    ("frame", "untested_m", "verdict", "flag"),
    [
        (sounding((20.1, DENSE)), 0, ("very_low", "A"), None),
        (sounding((20.1, CLAY)), 0, ("very_low", "A"), None),
        (sounding((8, DENSE)), 11.95, ("undetermined", "A"), "shallow_log"),
        (sounding((20.1, DENSE), predrill_m=3), 2, ("undetermined", None), "predrill_below_water"),
        (sounding((6, DENSE), (9, (None, 9)), (21, DENSE)), 2.6, ("undetermined", "A"), "untested"),
    ],
)
def test_predrilled_void_and_unreached_soil_is_untested(frame, untested_m, verdict, flag):
    row = row_of(frame)
    assert (row["untested_thickness_m"], row["pl_class"], row["rank"]) == (untested_m, *verdict)
    assert flag in flags(row) | {None}


def test_unusable_readings_are_counted_in_one_problem():
    readings = [(0, 5, 30), (0.4, 5, 30), (1, 0, 30), (2, 5, None), (2, 6, 30), (2, 7, 30)]
    frame = pl.DataFrame(readings[::-1], ["depth_m", "qc_mpa", "fs_kpa"], orient="row")
    dataset = sandboil.read(frame.with_columns(predrill_m=0.5))
    (cause,) = dataset.problems.filter(code="readings_dropped")["cause"]
    assert cause.startswith("5 of 6 readings are not used: 2 at the surface or above the")
    assert cause.endswith("2 void or impossible, and 1 at a repeated depth.")
    slices = sandboil.screen(dataset, method=BI, pga_g=0.3).slices.drop_nulls("qc_mpa")
    assert slices.select("top_m", "bottom_m", "qc_mpa").rows() == [(1.75, 2.25, 7)]


@pytest.mark.parametrize(
    ("slip", "code", "status"),
    [
        ({"qc_mpa": pl.col("qc_mpa") * 1000}, "qc_unit", "skipped"),
        ({"qc_mpa": pl.col("qc_mpa") / 1000}, "qc_unit", "skipped"),
        ({"fs_kpa": pl.col("fs_kpa") * 1000}, "fs_unit", "skipped"),
        ({"fs_kpa": pl.col("fs_kpa") / 1000}, "fs_unit", "ok"),
        ({"qc_mpa": pl.col("qc_mpa") * 10}, "fs_unit", "ok"),
        ({"u2_kpa": pl.col("depth_m") * 9810}, "u2_unit", "skipped"),
        ({"fs_kpa": pl.lit(None, pl.Float64)}, "no_sleeve_friction", "skipped"),
        ({"predrill_m": pl.lit(30.0)}, "no_readings", "skipped"),
    ],
)
def test_a_unit_slip_is_reported_and_never_reads_as_safe(slip, code, status):
    good = sounding((4, CLAY), (12, SAND))
    bad = good.with_columns(**slip, sounding_id=pl.lit("bad"))
    dataset = sandboil.read(pl.concat([good, bad], how="diagonal"))
    assert dataset.problems.filter(code=code)["borehole_id"].to_list() == ["bad"]
    rows = sandboil.screen(dataset, method=BI, pga_g=0.3).boreholes
    assert rows["status"].to_list() == ["ok", status]
    assert rows["flags"].str.contains("units_doubtful").to_list() == [False, status == "ok"]


@pytest.mark.parametrize("mark", [(99.99, 30), (3, 999), (3, 999.999), (3, 9999)])
def test_a_void_mark_that_nothing_declares_is_untested_soil(mark):
    row = row_of(sounding((2, DENSE), (6, mark), (21, DENSE)))
    assert (row["untested_thickness_m"], row["pl_class"]) == (3.6, "undetermined")


@pytest.mark.parametrize(
    "layers", [[(8, (0.09, 5))], [(12, (0.1, 35)), (20, SAND)], [(3, (65, 300))]]
)
def test_peat_and_gravel_are_no_unit_slips(layers):
    assert sandboil.read(sounding(*layers)).problems.filter(severity="error").is_empty()


def test_the_area_ratio_is_assumed_only_where_it_matters():
    frames = [sounding((5, SAND), name=x, **y) for x, y in (("dry", {}), ("wet", {"u2_kpa": 50}))]
    result = screen(*frames)
    assert ["area_ratio_assumed" in flags(x) for x in result.boreholes.to_dicts()] == [False, True]
    assert set(result.slices["qt_kpa"].drop_nulls()) == {4000, 4010}


def test_zhangs_displacement_on_a_slope_and_behind_a_free_face():
    loose, face = sounding((10, SAND)), {"free_face_height_m": 2, "free_face_distance_m": [20, 4]}
    rows = pl.concat(
        screen(loose, **inputs).boreholes.select("ldi_m", "displacement_zhang_m", "flags")
        for inputs in ({"slope_pct": [1, 4]}, face, face | {"slope_pct": 3})
    )
    factors = [1.2, 4.2, 6 * 10**-0.8, 6 * 2**-0.8, 3.2, 6 * 2**-0.8]
    assert (rows["displacement_zhang_m"] / rows["ldi_m"]).to_list() == pytest.approx(factors)
    assert rows["flags"].str.contains("zhang_out_of_range").to_list() == [False, True] * 3
    assert row_of(loose)["displacement_zhang_m"] is None
    with pytest.raises(sandboil.InputError, match="free_face_distance_m: Missing"):
        screen(loose, free_face_height_m=2)


@pytest.fixture(scope="module")
def town():
    return made_up_soundings("town", 12)


def test_a_mixed_dataset_gives_what_each_kind_gives_alone(town, monkeypatch):
    logs, inputs = made_up_logs("mixed", 6), {"method": [BI, "jra2017", "robertson2009"]}
    inputs |= {"pga_g": [0.2, 0.4], "water_table_rise_m": [0, 1], "slope_pct": 1}
    mixed = sandboil.screen(sandboil.read(logs[:3], town, logs[3:]), **inputs)
    monkeypatch.setattr(importing, "CHUNK_TESTS", 150)
    for part in (logs, town):
        alone = sandboil.screen(part, **inputs)
        ids = alone.boreholes["borehole_id"].unique().to_list()
        for name in ("boreholes", "slices"):
            expected = alone.table(name).drop("source", strict=False)
            for found in (mixed.table(name, borehole_id=ids), mixed.table(name)):
                found = found.filter(pl.col("borehole_id").is_in(ids))[expected.columns]
                assert_frame_equal(found, expected, check_exact=True)
    skipped = mixed.boreholes.filter(status="skipped")
    assert set(skipped.select("method", "test_type").rows()) == {
        ("jra2017", "cpt"),
        ("robertson2009", "spt"),
    }
    assert set(skipped["reason"]) == {"The method cannot use this kind of test."}
    assert skipped.select("pl", "pl_class", "rank", "ground_type").count().row(0) == (0,) * 4
    warnings = " ".join(mixed.summary["warnings"])
    assert (
        f"jra2017 cannot use CPT soundings, so 12 are skipped. These methods can: {BI}" in warnings
    )
    assert "Zhang's strains and boreholes Yoshimine's" in warnings


@pytest.mark.parametrize("method", CPT_METHODS)
def test_screening_a_sounding_at_its_threshold_gives_that_threshold(town, method):
    found = sandboil.fragility(town, method=method).boreholes.filter(pl.col("pga_pl5_g") < 5)
    shaken = town.join(found.select(sounding_id="borehole_id", pga_g="pga_pl5_g"), "sounding_id")
    assert len(found) > 5
    assert sandboil.screen(shaken, method=method).boreholes["pl"].to_numpy() == pytest.approx(5)


def test_nothing_improves_as_shaking_grows(town):
    shaking = {"start": 0.02, "stop": 1, "count": 30}
    rows = sandboil.screen(town, method=CPT_METHODS, pga_g=shaking).boreholes
    steps = rows.select(pl.col("pl", "lpi_ish").diff().over("method", "borehole_id"))
    assert min(steps.min().row(0)) == 0
    assert (
        rows.select("pl", "lpi_ish", "settlement_m", "lsn", "ldi_m").null_count().row(0) == (0,) * 5
    )


def spread(frame, **settings):
    row = sandboil.fragility(frame, method=BI, pga_g=0.3, **{"draws": 400} | STILL | settings)
    return row.boreholes["pl_p84"][0] - row.boreholes["pl_p16"][0]


def test_a_soundings_errors_do_not_cancel_however_dense_its_readings():
    sparse, dense = (sounding((16, SAND), step_m=step_m) for step_m in (0.25, 0.02))
    assert spread(sparse) == 0
    assert spread(dense, qc_sigma=0.15) == pytest.approx(spread(sparse, qc_sigma=0.15), rel=0.1)
    together = spread(sparse, qc_sigma=0.15, correlation_length_m=100)
    assert together > 2 * spread(sparse, qc_sigma=0.15)
    assert min(spread(sparse, friction_sigma=0.2), spread(sparse, cfc_sigma=0.29)) > 0.1


def test_one_deviation_of_the_tip_gives_the_pl_of_a_stronger_sounding():
    factor, settings = math.exp(0.15), {"qc_sigma": 0.15, "correlation_length_m": 100}
    inputs = {"method": BI, "pga_g": 0.3, "draws": 4000} | STILL | settings
    found = sandboil.fragility(sounding((6, SAND), step_m=0.25), **inputs).boreholes
    stronger = row_of(sounding((6, (SAND[0] * factor, SAND[1] * factor)), step_m=0.25))
    assert found["pl_p16"][0] == pytest.approx(stronger["pl"], rel=0.02)


def test_draws_are_the_same_in_batches_and_fit_thousands_of_readings(monkeypatch):
    fine, inputs = sounding((20, SAND), step_m=0.005), {"method": BI, "pga_g": [0.2, 0.3]}
    whole = sandboil.fragility(fine, draws=30, **inputs).boreholes
    monkeypatch.setattr(monte_carlo, "BLOCK_SLICES", 15_000)
    assert_frame_equal(
        sandboil.fragility(fine, draws=30, **inputs).boreholes, whole, check_exact=True
    )
    assert (whole["pl_p05"] < whole["pl"]).all()
