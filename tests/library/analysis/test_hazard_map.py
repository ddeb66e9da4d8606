import numpy as np
import polars as pl
import pytest
import shapely
from polars.testing import assert_frame_equal
from pyproj import Geod

import sandboil
from sandboil_cli.example_city import example_city
from tests.library.analysis.places import borehole, box, geojson

EARTH = Geod(ellps="WGS84")
SHAKEN = {"method": "jra2017", "pga_g": 0.3}


def weighted(lon, lat, boreholes, reach_m, column="pl"):
    """The estimate, its neighbours, and the nearest and farthest, by brute force."""
    count = len(boreholes)
    distance_m = EARTH.inv(
        [lon] * count, [lat] * count, *(boreholes[x].to_list() for x in ("lon", "lat"))
    )[2]
    near = sorted(
        pair for pair in zip(distance_m, boreholes[column], strict=True) if pair[0] <= reach_m
    )[:12]
    if not near:
        return None
    estimate = np.average([value for _, value in near], weights=[max(d, 1) ** -2 for d, _ in near])
    return estimate, len(near), near[0][0], near[-1][0]


@pytest.fixture(scope="module")
def town():
    return example_city(60, seed=3)


@pytest.mark.parametrize("cells", [{"mesh_m": 250}, {"grid_m": 300}])
def test_cells_are_inverse_distance_means_of_the_boreholes_within_reach(town, cells):
    result = sandboil.hazard_map(town, max_distance_m=600, **cells, **SHAKEN)
    found, boreholes = result.table("cells"), result.boreholes
    for cell in found.with_columns(pl.col("value").fill_null(-1)).iter_rows(named=True):
        value, *neighbours = weighted(cell["lon"], cell["lat"], boreholes, 600)
        upper = weighted(cell["lon"], cell["lat"], boreholes, 600, "pl_upper")[0]
        expected = -1 if value == 0 < upper else value, upper, *neighbours
        names = "value", "pl_upper", "boreholes_used", "nearest_m", "farthest_m"
        assert [cell[name] for name in names] == pytest.approx(expected, rel=1e-5)
    shapes = shapely.from_wkb(found["geometry"].to_numpy())
    points = shapely.points(boreholes["lon"].to_numpy(), boreholes["lat"].to_numpy())
    assert found["boreholes"].to_list() == [
        shapely.contains(shape, points).sum() for shape in shapes
    ]
    assert found["boreholes"].sum() == 60


def test_every_cell_within_reach_is_there_and_no_other():
    lone = [borehole("a", 139.7671, 35.6812)]
    cells = sandboil.hazard_map(lone, mesh_m=125, max_distance_m=700, **SHAKEN).table("cells")
    lon, lat = np.meshgrid(
        (np.arange(89400, 89500) + 0.5) / 640, (np.arange(34200, 34300) + 0.5) / 960
    )
    distance_m = EARTH.inv(
        lon.ravel(), lat.ravel(), np.full(lon.size, 139.7671), np.full(lon.size, 35.6812)
    )[2]
    assert len(cells) == (distance_m <= 700).sum() > 90
    assert cells.filter(boreholes=1)["cell_id"].item().startswith("53394611")


def test_a_borehole_far_from_the_centre_of_its_own_cell_still_colours_it():
    corner = [borehole("a", 139.7626, 35.6751)]
    result = sandboil.hazard_map(corner, mesh_m=1000, max_distance_m=100, **SHAKEN)
    (cell,) = result.table("cells").iter_rows(named=True)
    assert (cell["cell_id"], cell["value"]) == ("53394611", result.boreholes["pl"][0])
    assert 650 < cell["nearest_m"] < 750


def test_an_undetermined_borehole_never_paints_ground_as_safe():
    logs = [
        borehole("shallow", 139.70, 35.68, 40, deepest_m=3),
        borehole("firm", 139.80, 35.68, 40),
    ]
    result = sandboil.hazard_map(logs, **SHAKEN)
    assert result.boreholes["pl_class"].to_list() == ["undetermined", "very_low"]
    west = result.table("cells", bbox=(139.6, 35.6, 139.75, 35.7))
    assert west.select("pl_class", "value", "boreholes").rows() == [("undetermined", None, 1)]
    assert any("not interpolated" in warning for warning in result.summary["warnings"])
    assert len(sandboil.hazard_map(logs[:1], **SHAKEN).table("cells")) == 1


def test_the_summary_gives_the_leave_one_out_error(town):
    result = sandboil.hazard_map(town, **SHAKEN)
    rows, errors = result.boreholes, []
    for row in rows.iter_rows(named=True):
        others = rows.filter(pl.col("borehole_id") != row["borehole_id"])
        if estimate := weighted(row["lon"], row["lat"], others, 500):
            errors.append(estimate[0] - row["pl"])
    found = result.summary["scenarios"][0]["leave_one_out"]
    assert found["boreholes"] == len(errors) > 10
    assert found["mae"] == pytest.approx(np.abs(errors).mean(), rel=1e-5)
    assert found["rmse"] == pytest.approx(np.sqrt(np.square(errors).mean()), rel=1e-5)


def test_a_map_does_not_depend_on_row_order_or_duplicates(town):
    copy = town.head(20).with_columns(borehole_id=pl.lit("copy"))
    maps = [
        sandboil.hazard_map(each, **SHAKEN) for each in (town, pl.concat([town.reverse(), copy]))
    ]
    assert_frame_equal(*(each.table("cells") for each in maps), check_exact=True)


def test_another_quantity_fills_the_value_and_pl_keeps_the_class():
    result = sandboil.hazard_map([borehole("a", 139.7, 35.6)], quantity="settlement_m", **SHAKEN)
    cells, row = result.table("cells"), result.boreholes.row(0, named=True)
    assert cells["value"].to_numpy() == pytest.approx(row["settlement_m"])
    assert set(cells["pl_class"]) == {row["pl_class"]}


def test_districts_get_counts_and_areas(town, tmp_path):
    boxes = {"西": (134.9, 36.9, 135.04, 37.1), "sea": (136, 38, 136.01, 38.01)}
    path = tmp_path / "wards.geojson"
    path.write_bytes(geojson(*(box(*bounds, name=name) for name, bounds in boxes.items())))
    result = sandboil.hazard_map(town, districts=path, **SHAKEN)
    west, sea = result.table("districts").iter_rows(named=True)
    inside = result.boreholes.filter(pl.col("lon") < 135.04)
    assert (west["district"], west["boreholes"]) == ("西", len(inside))
    assert west["boreholes_very_high"] == (inside["pl"] > 15).sum() > 0
    determined = inside.filter(pl.col("pl_class") != "undetermined")
    assert west["pl_mean"] == pytest.approx(determined["pl"].mean())
    cells = result.table("cells").filter(pl.col("lon") < 135.04, pl_class="very_high")
    areas = [EARTH.geometry_area_perimeter(shapely.from_wkb(each))[0] for each in cells["geometry"]]
    assert west["very_high_km2"] == pytest.approx(sum(areas) / 1e6, rel=1e-6)
    assert (sea["boreholes"], sea["pl_mean"], sea["no_data_km2"]) == (0, None, sea["area_km2"])


def test_maps_that_cannot_be_made_say_why():
    with pytest.raises(sandboil.InputError, match="No borehole has a position"):
        sandboil.hazard_map([borehole("a", None, None)], **SHAKEN)
    with pytest.raises(sandboil.InputError, match="Give grid_m"):
        sandboil.hazard_map([borehole("a", -0.1, 51.5)], **SHAKEN)
    with pytest.raises(sandboil.LimitError, match="max_map_cells"):
        sandboil.hazard_map([borehole("a", -0.1, 51.5)], grid_m=5, max_distance_m=20_000, **SHAKEN)


def test_duplicates_with_other_results_both_count_in_any_order():
    wet, dry = (
        borehole(name, 139.7, 35.6) | {"water_table_m": z} for name, z in (("a", 1), ("b", 15))
    )
    results = [sandboil.hazard_map(logs, **SHAKEN) for logs in ([wet, dry], [dry, wet])]
    assert_frame_equal(*(each.table("cells") for each in results))
    own = results[1].table("cells").filter(boreholes=2)
    assert own["pl_max"].item() == results[0].boreholes["pl"][0] > 15


def test_a_firm_neighbour_does_not_clear_an_undetermined_cell():
    logs = [
        borehole("firm", 139.700, 35.68, 40),
        borehole("shallow", 139.704, 35.68, 40, deepest_m=3),
    ]
    own = sandboil.hazard_map(logs, **SHAKEN).table("cells").filter(boreholes=1)
    assert own.select("pl_class", "value").rows() == [("very_low", 0), ("undetermined", None)]


def test_a_quantity_that_no_borehole_has_is_refused():
    with pytest.raises(sandboil.InputError, match="Give slope_pct"):
        sandboil.hazard_map([borehole("a", 139.7, 35.6)], quantity="displacement_mine_m", **SHAKEN)
