"""The worked borehole, whose results come from a separate scalar calculation."""

import csv

import pytest

import sandboil
from tests.outside import DATA

EXPECTED = list(csv.DictReader((DATA / "worked_borehole_expected.csv").read_text().splitlines()))


@pytest.fixture(scope="module")
def worked():
    return sandboil.read(DATA / "worked_borehole.csv")


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['method']}-{row['pga_g']}")
def test_fl_and_pl_meet_the_worked_values(worked, row):
    inputs = {name: float(row[name]) for name in ("pga_g", "magnitude", "water_table_m")}
    result = sandboil.screen(worked, method=row["method"], **inputs)
    found = {f"fl_at_{depth}": fl for depth, fl in result.slices.select("depth_m", "fl").rows()}
    expected = {key: float(text) if text else None for key, text in row.items() if "fl_at" in key}
    assert found == pytest.approx(expected, abs=1e-4)
    assert result.boreholes["pl"].item() == pytest.approx(float(row["pl"]), abs=1e-4)
    assert result.slices["pl_part"].sum() == pytest.approx(float(row["pl"]), abs=1e-4)
