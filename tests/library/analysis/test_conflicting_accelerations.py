"""Wherever a place is given several accelerations the strongest counts, in any order of rows."""

import pytest

import sandboil
from tests.library.analysis.places import borehole, box, geojson

STATION = [borehole("station", 139.7671, 35.6812)]  # in the mesh cell 53394611


def rows(header, *starts):
    def write(values):
        lines = (f"{start},{pga_g}" for start, pga_g in zip(starts, values, strict=True))
        return "\n".join([f"{header},pga_g", *lines, ""]).encode()

    return write


def polygons(values):
    return geojson(*(box(139.7, 35.6, 139.8 + at, 35.7, pga_g=x) for at, x in enumerate(values)))


def points(values):
    # Points elsewhere, since a table of stacked points alone is taken for a borehole's tests.
    elsewhere = b"".join(b"140.%d,36,0.1\n" % each for each in range(4))
    return rows("lon,lat", *["139.767,35.681"] * 3)(values) + elsewhere


SHAKE_MAPS = {
    "overlapping polygons": [("a.geojson", polygons)],
    "a repeated mesh cell": [("a.csv", rows("mesh_code", *["53394611"] * 3))],
    "mesh cells of three sizes": [("a.csv", rows("mesh_code", "5339", "533946", "53394611"))],
    "coincident points": [("a.csv", points)],
    "a mesh cell under polygons": [
        ("a.csv", lambda values: rows("mesh_code", "53394611")(values[:1])),
        ("b.geojson", lambda values: polygons(values[1:])),
    ],
}
ORDERS = [(0.4, 0.25, 0.1), (0.1, 0.4, 0.25), (0.25, 0.1, 0.4)]


@pytest.mark.parametrize("files", SHAKE_MAPS.values(), ids=SHAKE_MAPS)
def test_the_strongest_of_a_shake_map_counts(files, tmp_path):
    station = sandboil.read(STATION)
    for values in ORDERS:
        for name, write in files:
            (tmp_path / name).write_bytes(write(values))
        result = sandboil.screen(station, method="jra2017", shake_map=tmp_path)
        assert result.boreholes["pga_g"].item() == 0.4, values


@pytest.mark.parametrize("values", ORDERS)
def test_the_strongest_in_the_rows_of_a_borehole_counts(values, tmp_path):
    write = rows("borehole_id,depth_m,n_value", "B,1,5", "B,2,5", "B,3,5")
    (tmp_path / "log.csv").write_bytes(write(values))
    dataset = sandboil.read(tmp_path)
    assert sandboil.screen(dataset, method="jra2017").boreholes["pga_g"].item() == 0.4
    assert dataset.problems.filter(code="rows_disagree")["column"].to_list() == ["pga_g"]
