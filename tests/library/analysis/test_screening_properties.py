"""What must hold for any log."""

import itertools
import json
import random

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.analysis.sweep import blocks
from sandboil.analysis.sweep.scenario_inputs import PARAMETERS
from sandboil.ground import columns
from tests.library.analysis.scalar_ground import made_up_logs
from tests.library.logs import SPT_METHODS, borehole

LOGS = made_up_logs("properties", 30)
EVERY = {"method": SPT_METHODS, "pga_g": 0.3, "ru": 0.6, "strain_rate_pct_min": 0.5}


@pytest.fixture(scope="module")
def city():
    return sandboil.read(LOGS)


def assert_same(first, second):
    """To the last bit, in any order of boreholes."""
    first, second = (
        frame.sort("scenario", "borehole_id", maintain_order=True) for frame in (first, second)
    )
    assert_frame_equal(first, second, check_exact=True)


def test_nothing_improves_as_shaking_grows(city):
    shaking = {"start": 0.01, "stop": 1.5, "count": 40}
    rows = sandboil.screen(city, method=SPT_METHODS, pga_g=shaking).boreholes
    growing = pl.col("pl", "pl_upper", "liquefied_thickness_m", "settlement_m", "lsn", "ldi_m")
    steps = rows.select(
        growing.diff().over("method", "borehole_id"),
        -pl.col("min_fl", "h1_m").diff().over("method", "borehole_id"),
    )
    assert min(steps.min().row(0)) >= 0
    assert min(steps.max().row(0)) > 0
    assert (rows["pl_upper"] >= rows["pl"]).all()


def test_a_sweep_equals_its_scenarios_run_one_by_one(city):
    axes = {
        "method": ["konno", "jra2017", "aij2019", "boulanger_idriss2014"],
        "magnitude": [6.5, 8.0],
        "water_table_rise_m": [0.0, 1.7],
        "pga_g": [0.15, 0.4],
    }
    swept = sandboil.screen(city, **axes)
    tables = {"boreholes": swept.boreholes, "slices": swept.slices}
    for number, values in enumerate(itertools.product(*axes.values())):
        alone = sandboil.screen(city, **dict(zip(axes, values, strict=True)))
        for name, table in tables.items():
            one = alone.table(name).drop("scenario")
            assert_frame_equal(table.filter(scenario=number)[one.columns], one, check_exact=True)
        assert swept.summary["scenarios"][number] == alone.summary["scenarios"][0] | {
            "scenario": number
        }


def test_the_order_of_rows_changes_nothing(city):
    dice = random.Random(1)

    def mixed(items):
        return dice.sample(items, len(items))

    shuffled = [log | {key: mixed(log[key]) for key in ("tests", "layers")} for log in mixed(LOGS)]
    first, second = sandboil.screen(city, **EVERY), sandboil.screen(shuffled, **EVERY)
    for table in ("boreholes", "slices", "agreement"):
        assert_same(first.table(table), second.table(table))


def test_a_borehole_alone_gives_what_it_gives_among_others(city):
    together = sandboil.screen(city, **EVERY)
    for log in LOGS[:3]:
        alone = sandboil.screen([log], **EVERY)
        for table in ("boreholes", "slices", "agreement"):
            assert_same(alone.table(table), together.table(table, borehole_id=log["borehole_id"]))


def test_a_city_of_several_blocks_gives_what_a_small_one_gives(city):
    inputs = {"method": ["konno", "youd2001"], "pga_g": [0.2, 0.4]}
    small = sandboil.screen(city, **inputs)
    copies = blocks.BLOCK_SLICES // len(small.table("slices", scenario=0)) + 2
    many = [
        log | {"borehole_id": f"{n}-{log['borehole_id']}"} for n in range(copies) for log in LOGS
    ]
    large = sandboil.screen(many, **inputs).boreholes.drop("flags")  # copies are flagged as such
    distinct = large.with_columns(pl.col("borehole_id").str.tail(4)).unique()
    assert_same(distinct, small.boreholes.drop("flags"))


def ends(parameter):
    return [parameter.minimum + 1e-3 * parameter.above, parameter.maximum]


def extreme_logs():
    """Every corner of what a test can hold, as a slice that reaches the surface."""
    varied = (
        columns.DEPTH,
        columns.N_VALUE,
        columns.FINES,
        columns.UNIT_WEIGHT,
        columns.ENERGY_RATIO,
    )
    dice = random.Random(2)
    for number, values in enumerate(itertools.product(*map(ends, varied), (1e-5, 10), (0, 19))):
        *numbers, d50_mm, water_table_m = values
        test = {each.name: value for each, value in zip(varied, numbers, strict=True)}
        test |= {"d50_mm": d50_mm, "top_m": 0, "bottom_m": 1000, "plasticity_index": 0}
        test |= {"cv_m2_min": dice.choice(ends(columns.CV)), "post_cyclic_soil": "arakawa_silt"}
        yield borehole(test, water_table_m=water_table_m, borehole_id=str(number))


@pytest.mark.parametrize("seed", range(6))
def test_every_result_is_a_number_at_the_extremes_of_every_range(seed):
    dice = random.Random(seed // 2)
    inputs = {
        each.name: ends(each)[(dice.random() < 0.5) ^ (seed % 2)]
        for each in PARAMETERS
        if not each.choices and each.name not in ("water_table_m", "pga_g")
    }
    result = sandboil.screen(
        list(extreme_logs()), method=SPT_METHODS, pga_g=ends(columns.PGA), **inputs
    )
    # Tables turn NaN and infinity into null, so a null where a value belongs would betray one.
    ok = result.boreholes.filter(status="ok")
    needed = ["pl", "pl_upper", "settlement_m", "lsn", "ldi_m", "displacement_mine_m"]
    assert len(ok) >= len(result.boreholes) / 2  # the half that is lighter than water may float
    assert (ok.select(needed).to_numpy() >= 0).all()
    assert ok["pl_upper"].max() <= 100
    assessed = result.slices.filter(pl.col("reason").is_null())
    needed = ["fl", "demand", "ru", "max_shear_strain", "post_cyclic_stiffness_ratio"]
    assert np.isfinite(assessed.select(needed).to_numpy()).all()
    assert assessed["fl"].is_between(0, 5).all()
    json.dumps(result.summary, allow_nan=False)
