"""However work and storage are divided, the same rows come out in the same order."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import sandboil
from sandboil.analysis.sweep import blocks, study
from sandboil.api.analyses import run
from sandboil.api.dataset import stored_form
from sandboil.engine.tables import ROW, Selection
from sandboil.readers.pipeline import importing
from sandboil_cli.example_city import example_city

INPUTS = {
    "method": ["konno", "aij2019"],
    "pga_g": [0.1, 0.3, 0.5],
    "water_table_m": [0, 2],
    "slope_pct": 2,
}
TABLES = ("boreholes", "slices", "agreement")
TOWN = example_city(25, seed=2)


@pytest.fixture(scope="module")
def whole():
    return sandboil.screen(TOWN, **INPUTS)


@pytest.fixture(scope="module", params=[(1, 2, 50), (60, 8, 200), (100_000, 500, 24_000)])
def divided(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(importing, "CHUNK_TESTS", 65)
        patch.setattr(study, "_RUN_ROWS", request.param[0])
        patch.setattr(study, "_STEP_SCENARIOS", request.param[1])
        patch.setattr(blocks, "BLOCK_SLICES", request.param[2])
        dataset = sandboil.read(TOWN)
        assert len(stored_form(dataset).sizes) == 4
        outputs = run("screening", INPUTS | {"dataset": dataset})
        return outputs, {name: pl.concat(outputs.table(name).frames()) for name in TABLES}


def test_tables_and_summary_are_the_same_to_the_last_bit(whole, divided):
    outputs, tables = divided
    assert outputs.summary == whole.summary
    for name in TABLES:
        assert_frame_equal(tables[name], whole.table(name), check_exact=True)


@given(
    scenario=st.none() | st.lists(st.integers(0, 11), max_size=6),
    east=st.none() | st.floats(135, 135.08),
    offset=st.integers(0, 120),
    limit=st.integers(1, 70),
)
def test_a_page_is_that_part_of_the_filtered_table(divided, scenario, east, offset, limit):
    outputs, tables = divided
    expected = tables["boreholes"].with_columns(pl.int_range(pl.len()).alias(ROW))
    if scenario is not None:
        expected = expected.filter(pl.col("scenario").is_in(scenario))
    if east is not None:
        expected = expected.filter(pl.col("lon") <= east)
    selection = Selection(scenario=scenario, bbox=east and (130, 30, east, 40))
    table = outputs.table("boreholes")
    assert table.count(selection) == len(expected)
    assert_frame_equal(table.page(selection, offset, limit), expected.slice(offset, limit))


def test_one_borehole_with_many_scenarios_is_spread_over_steps():
    steps = []
    sandboil.screen(
        TOWN.head(20),
        method="konno",
        pga_g={"start": 0.1, "stop": 0.5, "count": 100},
        water_table_m={"start": 0, "stop": 5, "count": 100},
        progress=lambda done, doing: steps.append(doing),
    )
    assert steps.count("Screening") >= 20


def test_any_method_s_scenario_selects_the_row_that_compares_them(whole):
    assert_frame_equal(
        whole.table("agreement", scenario=[1, 7]), whole.table("agreement", scenario=1)
    )
