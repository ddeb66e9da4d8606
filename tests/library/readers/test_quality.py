import polars as pl
import pytest

from sandboil.core.flags import Flag
from sandboil.ground import logs
from sandboil.ground.problems import Problems
from sandboil.readers.pipeline import quality
from tests.library.readers.survey.made_up import borehole_xml, read

SOUND = {"depth_m": [1, 2, 3, 4], "n_value": [4, 8, 12, 50], "fines_pct": 12, "d50_mm": 0.2}


def boreholes(count, **columns):
    frame = pl.DataFrame(
        {"borehole_id": [f"B{n}" for n in range(count)], "source": "a.csv"} | columns
    )
    return logs.conform(frame, logs.BOREHOLES)


def reviewed(tests, **columns):
    """The problems of a made-up log that lies between an empty one and a sound one."""
    frames = [
        logs.conform(pl.DataFrame(rows | {"borehole": number}), logs.TESTS)
        for number, rows in ((2, SOUND), (1, SOUND | tests))
    ]
    tables = {
        "boreholes": boreholes(3, **{name: [None, each, None] for name, each in columns.items()}),
        "tests": pl.concat(frames),
        "samples": pl.DataFrame(schema=logs.SAMPLES),
    }
    quality.review_values(tables, problems := Problems())
    return problems.frame().select("borehole_id", "code").rows()


@pytest.mark.parametrize(
    ("tests", "columns", "code"),
    [
        ({"fines_pct": [0.1, 0.35, 0.8, 0.2]}, {}, "fines_unit"),
        ({"depth_m": [5, 10, 15, 20]}, {}, "depth_unit"),
        ({"depth_m": [115, 215, 315, 415]}, {}, "depth_unit"),
        ({"d50_mm": [200, 350, 150, 90]}, {}, "d50_unit"),
        ({"d50_mm": [20, 35, 15, 45]}, {}, "d50_unit"),
        ({"fines_pct": 80, "d10_mm": 0.3}, {}, "grading_conflict"),
        ({"clay_pct": 30}, {}, "grading_conflict"),
        ({"unit_weight_kn_m3": 8}, {}, "implausible_unit_weight"),
        ({"n_value": [4, 999, 999, 5]}, {}, "implausible_n"),
        ({"plasticity_index": 0.2}, {}, "implausible_plasticity"),
        ({"energy_ratio_pct": 12}, {}, "implausible_energy"),
        ({}, {"water_table_m": 150}, "water_below_log"),
        ({}, {"pga_g": 3.4}, "implausible_pga"),
    ],
)
def test_a_likely_slip_is_noted_once_for_its_borehole(tests, columns, code):
    assert reviewed(tests, **columns) == [("B1", code)]


@pytest.mark.parametrize(
    "tests",
    [
        {},
        {"depth_m": [1.5, 4.5, 7.5, 10.5]},
        {"fines_pct": [0, 1, 5, None], "plasticity_index": 0, "unit_weight_kn_m3": 11},
        {"d50_mm": [0.2, 0.3, 25, 0.4]},
    ],
)
def test_ordinary_logs_raise_no_doubt(tests):
    assert reviewed(tests, water_table_m=5, pga_g=0.8) == []


def placed(*positions):
    lon, lat = (list(map(float, each)) for each in zip(*positions, strict=True))
    found = quality.review_positions(boreholes(len(lon), lon=lon, lat=lat), problems := Problems())
    flagged = found.filter(Flag.POSITION_DOUBTFUL.is_in(found["flags"].to_numpy()))
    assert sorted(flagged["borehole_id"]) == sorted(problems.frame()["borehole_id"])
    return found, dict(problems.frame().select("borehole_id", "cause").iter_rows())


def town(lon, lat, count):
    return [(lon + step / 1000, lat) for step in range(count)]


def test_zero_swapped_and_stray_positions_are_flagged():
    found, causes = placed((0, 0), (40.8, 29.9), (29.9, 38.8), *town(29.9, 40.8, 20))
    assert found["lon"][:3].to_list() == [None, 40.8, 29.9]
    assert len(causes) == 3
    assert "no position" in causes["B0"]
    assert "swapped" in causes["B1"]
    assert "far from" in causes["B2"]


def test_a_second_town_is_not_a_stray():
    assert placed(*town(136.2, 36.1, 90), *town(141.3, 43.1, 10))[1] == {}


def test_a_whole_dataset_swapped_into_antarctica_is_flagged():
    assert len(placed(*town(32.8, -79.9, 2))[1]) == 2


def test_unknown_names_and_soft_rock_are_noted_once(tmp_path):
    tests = [(depth, 5, 30) for depth in (1.15, 2.15, 4.15, 5.15)]
    dataset = read(tmp_path, borehole_xml(layers=((3, "謎"), (6, "風化岩")), tests=tests))
    assert dataset.problems.select("code", "value").rows() == [
        ("unknown_soil", "謎"),
        ("soft_rock", "風化岩"),
    ]
