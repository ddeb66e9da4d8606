"""Cells are their stated size wherever the boreholes lie, or the job says why not."""

import numpy as np
import polars as pl
import pytest
import shapely
from pyproj import Geod

import sandboil
from tests.library.analysis.places import borehole, box, geojson

EARTH = Geod(ellps="WGS84")
SHAKEN = {"method": "jra2017", "pga_g": 0.3}


def mapped(*places, **inputs):
    logs = [borehole(str(k), *place, 5 + k) for k, place in enumerate(places)]
    return sandboil.hazard_map(logs, **SHAKEN, **inputs)


def sides_m(cells):
    shapes = shapely.from_wkb(cells["geometry"].to_numpy())
    return np.sqrt([EARTH.geometry_area_perimeter(shape)[0] for shape in shapes])


def warnings(result):
    return {each["code"]: each["values"] for each in result.summary["coded_warnings"]}


@pytest.mark.parametrize("way", ["idw", "kriging"])
def test_a_town_on_the_antimeridian_has_whole_cells(way):
    result = mapped((179.998, -16.8), (-179.998, -16.8), grid_m=200, interpolation=way)
    cells = result.table("cells")
    west, _, east, _ = shapely.bounds(shapely.from_wkb(cells["geometry"].to_numpy())).T
    assert sides_m(cells) == pytest.approx(200, rel=0.002)
    assert (east - west).max() < 0.002
    assert cells["lon"].abs().max() <= 180
    assert cells["boreholes"].sum() == 2
    assert result.summary["extent"][::2] == pytest.approx([179.99, -179.99], abs=0.005)
    torn = set(cells.filter((west < -180) | (east > 180))["cell_id"])
    for bbox in ((179.99999, -17, 180, -16), (-180, -17, -179.99999, -16)):
        assert set(result.table("cells", bbox=bbox)["cell_id"]) == torn != set()
    assert result.table("cells", bbox=(0, -17, 1, -16)).is_empty()


def test_of_two_distant_cities_one_keeps_its_size_and_the_other_is_explained(tmp_path):
    (path := tmp_path / "ward.geojson").write_bytes(geojson(box(139, 35, 140, 36, name="far")))
    result = mapped((90.4, 23.8), (139.7, 35.6), grid_m=200, districts=path)
    near, far = (result.table("cells", bbox=(x, 0, x + 5, 50)) for x in (88, 137))
    assert sides_m(near) == pytest.approx(200, rel=0.002)
    said = warnings(result)["map.small_cells"]
    assert said["count"] == 1
    assert said["percent"] == pytest.approx(100 * (1 - sides_m(far).mean() / 200), abs=0.6)
    area_km2 = (sides_m(far) ** 2).sum() / 1e6
    assert area_km2 == pytest.approx(np.pi * 0.5**2, rel=0.1)  # the whole reach has cells
    assert result.table("districts")["very_high_km2"].item() == pytest.approx(area_km2, rel=0.01)


def test_one_city_has_no_such_warning_and_the_mesh_says_where_it_fails():
    def about_cells(result):
        return warnings(result).keys() & {"map.small_cells", "map.narrow_mesh", "map.off_the_grid"}

    assert not about_cells(mapped((137.99, 35), (138.3, 35), grid_m=200))
    assert not about_cells(mapped((141.7, 45.4)))
    assert about_cells(mapped((150.8, 59.6))) == {"map.narrow_mesh"}
    assert about_cells(mapped((139.7, 35.6), (-0.1, 51.5))) == {"map.off_the_grid"}


def test_outlines_are_lines_with_their_names(tmp_path):
    def line(points, **properties):
        return box(0, 0, 1, 1, **properties) | {
            "geometry": {"type": "LineString", "coordinates": points}
        }

    river, road = [[139.6, 35.5], [139.7, 35.6]], [[140.0, 36.0], [140.1, 36.0]]
    (path := tmp_path / "all.geojson").write_bytes(
        geojson(line(river, name="足羽川"), box(139, 35, 139.8, 35.8, name="<b>"), line(road))
    )
    result = mapped((139.7, 35.6), outlines=path, districts=path)
    outlines = result.table("outlines")
    shapes = shapely.from_wkb(outlines["geometry"].to_numpy())
    assert outlines["name"].to_list() == ["足羽川", "<b>", None]
    assert shapes[0] == shapely.MultiLineString([river])
    assert (shapes[1].geom_type, shapes[1].length) == ("MultiLineString", pytest.approx(3.2))
    assert len(result.table("outlines", bbox=(139.9, 35.9, 141, 37))) == 1
    assert warnings(result)["map.lines_as_districts"] == {"count": 2}

    (path := tmp_path / "river.geojson").write_bytes(geojson(line(river, name="足羽川")))
    assert len(mapped((139.7, 35.6), outlines=path).table("outlines")) == 1
    with pytest.raises(sandboil.InputError, match="has lines, but polygons are needed"):
        mapped((139.7, 35.6), districts=path)


def test_cells_and_districts_name_what_is_swept(tmp_path):
    (path := tmp_path / "ward.geojson").write_bytes(geojson(box(139, 35, 140, 36, name="w")))
    result = mapped(
        (139.7, 35.6), motion=["level1", "level2_type2"], water_table_m=[1, 3], districts=path
    )
    expected = [(0, "level1", 1), (1, "level1", 3), (2, "level2_type2", 1), (3, "level2_type2", 3)]
    for name in ("cells", "districts"):
        swept = result.table(name).select(pl.col("scenario", "motion", "water_table_m"))
        assert swept.unique().sort("scenario").rows() == expected


@pytest.mark.parametrize(("crs", "warned"), [("EPSG:3828", True), ("EPSG:3826", False)])
def test_shapes_that_came_by_a_rough_datum_shift_are_warned_of(tmp_path, crs, warned):
    ward = shapely.box(250_000, 2_650_000, 251_000, 2_651_000)  # in Taiwan, by TWD67 or TWD97
    (path := tmp_path / "wards.csv").write_text(f'name,wkt\nward,"{ward.wkt}"\n')
    assert ("datum_approximate" in sandboil.read(path, crs=crs).problems["code"]) == warned
