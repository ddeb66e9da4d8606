"""Results exactly on a boundary, from NumPy and from the compiled loop of a large sweep."""

import math
from unittest.mock import Mock

import pytest

from sandboil.analysis.screening import fused, process
from tests.library.logs import borehole, flags, screen, spt

FILLERS_G = [0.01 * k for k in range(1, 9)]  # the loop runs only for many accelerations


@pytest.fixture(params=["numpy", "compiled"])
def swept(request, monkeypatch):
    """Screens a log on one of the two paths, and returns its rows at these accelerations."""
    compiled, sums = request.param == "compiled", Mock(wraps=fused.sums)
    monkeypatch.setattr(fused, "sums", sums)
    if compiled:
        monkeypatch.setattr(process, "_LARGE_FL_VALUES", 1)

    def sweep(log, *pga_g, **inputs):
        rows = screen(log, pga_g=[*pga_g, *FILLERS_G], **inputs).boreholes.to_dicts()
        assert sums.called == compiled
        return rows[: len(pga_g)]

    return sweep


def layer(top_m, bottom_m, n_value=5, **soil):
    """A made-up log of one layer, with the water at its top."""
    test = spt((top_m + bottom_m) / 2, n_value, top_m=top_m, bottom_m=bottom_m, **soil)
    return borehole(test, water_table_m=top_m)


def around_fl(fl, log, **inputs):
    """The accelerations that give the next FL above, exactly this power of two, and below."""
    pga_g = screen(log, pga_g=1, **inputs).boreholes["min_fl"].item() / fl
    return math.nextafter(pga_g, 0), pga_g, pga_g * (1 + 1e-12)


@pytest.mark.parametrize("method", ["jra2017", "aij2019", "boulanger_idriss2014"])
def test_a_slice_liquefies_at_an_fl_of_exactly_1_but_adds_no_pl(swept, method):
    log = layer(2, 6)
    above, at, below = swept(log, *around_fl(1, log, method=method), method=method)
    assert above["min_fl"] > at["min_fl"] == 1 > below["min_fl"]
    names = ("liquefied_thickness_m", "h1_m", "rank")
    assert [tuple(row[name] for name in names) for row in (above, at, below)] == [
        (0, None, "A"),
        (4, 2, "B3"),
        (4, 2, "B3"),
    ]
    assert (above["pl"], at["pl"], at["pl_upper"]) == (0, 0, 0)
    assert below["pl"] > 0


def test_a_slope_slides_from_an_fl_of_exactly_1(swept):
    log = layer(2, 6)
    above, at, _ = swept(log, *around_fl(1, log), slope_pct=1)
    assert (above["displacement_mine_m"], above["displacement_hamada_m"]) == (0, 0)
    assert at["displacement_mine_m"] > 0
    assert at["displacement_hamada_m"] == pytest.approx(1.5)  # 0.75·√4


def test_dcy_counts_only_slices_below_an_fl_of_1(swept):
    log = layer(2, 6)
    rows = swept(log, *around_fl(1, log, method="aij2019"), method="aij2019")
    assert [row["dcy_m"] > 0 for row in rows] == [False, False, True]


def test_doubtful_soil_withholds_rank_a_from_an_fl_of_exactly_1(swept):
    known, doubtful = (layer(2, 6, fines_pct=60, plasticity_index=index) for index in (0, None))
    rows = swept(doubtful, *around_fl(1, known))
    assert ["rank_withheld" in flags(row) for row in rows] == [False, True, True]
    assert [row["pl_upper"] > 0 for row in rows] == [False, False, True]
    assert {(row["pl"], row["liquefied_thickness_m"], row["h1_m"]) for row in rows} == {
        (0, 0, None)
    }


def test_strains_begin_just_below_an_fl_of_2(swept):
    log = layer(2, 6)
    rows = swept(log, *around_fl(2, log))
    assert rows[1]["min_fl"] == 2
    for name in ("settlement_m", "lsn", "ldi_m"):
        assert [row[name] > 0 for row in rows] == [False, False, True]


@pytest.mark.parametrize(
    ("top_m", "bottom_m", "pl", "pl_class", "rank"),
    [
        (3.6875, 4.3125, 5, "low", "B2"),
        (3.6875, 4.3, 4.90191, "low", "B1"),
        (3.6875, 4.33, 5.13719, "high", "B2"),
        (8.5, 11.5, 15, "high", "A"),
        (8.5, 11.51, 15.04248, "very_high", "A"),
        (3, 5, 16, "very_high", "C"),
        (3.01, 5, 15.91503, "very_high", "B2"),
        (5, 7, 14, "high", "B2"),
        (5.01, 7, 13.92503, "high", "A"),
    ],
)
def test_class_and_rank_at_exact_values_of_pl_and_h1(swept, top_m, bottom_m, pl, pl_class, rank):
    """An N of 0 has no strength by this method, so PL is the integral of 10 - z/2."""
    (row,) = swept(layer(top_m, bottom_m, 0), 0.3, method="ishihara1977")
    assert row["pl"] == pytest.approx(pl, abs=1e-5)
    assert (row["h1_m"], row["pl_class"], row["rank"]) == (top_m, pl_class, rank)


def test_jra_reduces_the_soils_constants_from_an_fl_of_exactly_1():
    log = layer(2, 6)
    slices = screen(log, pga_g=list(around_fl(1, log))).slices.drop_nulls("fl")
    assert slices["de"].to_list() == pytest.approx([1, 2 / 3, 2 / 3])
