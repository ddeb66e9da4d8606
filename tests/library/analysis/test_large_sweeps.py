"""The compiled loop and the lean storage of a large sweep, against the plain way."""

import struct
import subprocess
import sys

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.analysis.screening import process
from sandboil.analysis.sweep import blocks, study
from sandboil.analysis.sweep.run_pieces import RunReader
from sandboil.readers.pipeline import importing
from tests.library.analysis.scalar_ground import made_up_logs
from tests.library.logs import SPT_METHODS
from tests.library.soundings import made_up_soundings

# Only the first logs have a slope, so blocks differ in what they need. One has no shaking.
LOGS = [
    log | {"slope_pct": 2 if place < 3 else None} | ({"pga_g": None} if place == 7 else {})
    for place, log in enumerate(made_up_logs("large", 40))
]
SHAKINGS = [
    {"pga_g": {"start": 0.02, "stop": 0.8, "count": 11}},
    {"pga_scale": {"start": 0.2, "stop": 2, "count": 9}, "water_table_rise_m": [0, 1]},
]


def screened(shaking):
    dataset = sandboil.read(LOGS, made_up_soundings("large", 2))
    return sandboil.screen(dataset, method=SPT_METHODS, **shaking)


@pytest.mark.parametrize("shaking", SHAKINGS)
def test_the_compiled_loop_gives_the_same_whatever_the_chunking(shaking, monkeypatch):
    plain = screened(shaking).boreholes
    monkeypatch.setattr(process, "_LARGE_FL_VALUES", 1)
    whole = screened(shaking).boreholes
    assert_frame_equal(whole, plain, rel_tol=1e-12, abs_tol=1e-13)
    assert not whole.equals(plain), "the loop did not run"
    monkeypatch.setattr(importing, "CHUNK_TESTS", 200)
    monkeypatch.setattr(blocks, "BLOCK_SLICES", 100)
    assert_frame_equal(screened(shaking).boreholes, whole, check_exact=True)


@pytest.mark.parametrize("run_rows", [1, 130])
def test_runs_that_are_stored_as_bytes_read_as_frames_do(run_rows, monkeypatch):
    expected = screened(SHAKINGS[0])
    monkeypatch.setattr(study, "_RUN_ROWS", run_rows)
    found = screened(SHAKINGS[0])
    assert any(isinstance(piece, bytes) for piece in found._outputs.pieces.values())
    assert found.summary == expected.summary
    for name in ("boreholes", "agreement"):
        assert_frame_equal(found.table(name), expected.table(name), check_exact=True)
    some = expected.boreholes.filter(pl.col("scenario").is_in([4, 17]), borehole_id="B005")
    assert_frame_equal(found.table("boreholes", scenario=[4, 17], borehole_id="B005"), some)


def test_a_small_sweep_does_not_load_the_compiler():
    code = (
        "import sys, sandboil; log = [{'depth_m': 2, 'n_value': 5}];"
        "sandboil.screen(log, method='konno', pga_g={'start': 0.1, 'stop': 1, 'count': 100});"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_stored_layout_of_a_run_keeps_its_meaning():
    """Too large a job would be needed for `tests/data/stored` to hold it, so it is spelt out."""
    pieces = {
        "layout": {"run_length": 2, "step_runs": 3},
        "rows/0/unvarying/1/0": pl.DataFrame({"flags": pl.Series([1, 2], dtype=pl.UInt64)}),
        "rows/0/varying/1/0": [
            {"name": "pl", "dtype": "<f8", "narrow": False},
            {"name": "flag/soft_crust", "dtype": "|b1", "narrow": False},
            {"name": "pga_g", "dtype": "<f8", "narrow": True},
        ],
        "rows/0/4/0": struct.pack("<4d4?2d", 1, 2, 3, 4, False, True, False, False, 0.25, 0.5),
    }
    found = RunReader(pieces).run("rows/0", 4, 0).select("pl", "pga_g", "flags")
    assert found.rows() == [(1, 0.25, 1), (2, 0.25, 2 + 2**37), (3, 0.5, 1), (4, 0.5, 2)]
