import pytest

import sandboil
from tests.library.analysis.places import borehole, box, geojson

LOGS = [
    borehole("station", 139.7671, 35.6812),
    borehole("east", 139.80, 35.6812),
    borehole("far", 140.5, 35.0),
    borehole("nowhere", None, None),
]


def screened(tmp_path, name, content, **inputs):
    (tmp_path / name).write_bytes(content)
    return sandboil.screen(LOGS, method="jra2017", shake_map=tmp_path / name, **inputs)


def test_polygons_give_each_borehole_its_shaking_and_the_strongest_wins(tmp_path):
    areas = geojson(
        box(139.7, 35.6, 139.9, 35.7, pga_g=0.2), box(139.79, 35.6, 139.9, 35.7, pga_g=0.4)
    )
    result = screened(tmp_path, "map.geojson", areas, pga_scale=[1, 0.5])
    rows = result.boreholes
    assert rows["pga_g"].to_list() == [0.2, 0.4, None, None, 0.1, 0.2, None, None]
    alone = sandboil.screen(LOGS[:1], method="jra2017", pga_g=[0.2, 0.4])
    assert rows["pl"][:2].to_list() == alone.boreholes["pl"].to_list()
    assert result.table("slices", scenario=0)["fl"][:40].to_list() == alone.slices["fl"].to_list()


def test_boreholes_outside_are_skipped_with_that_reason(tmp_path):
    rows = screened(tmp_path, "map.csv", b"mesh_code,pga_g\n53394611,0.3\n").boreholes
    assert rows["status"].to_list() == ["ok", "skipped", "skipped", "skipped"]
    assert all("outside the shake map" in reason for reason in rows["reason"][1:])
    assert "no position" in rows["reason"][3]
    assert rows["pl"].null_count() == rows["pl_class"].null_count() == 3


def test_a_point_reaches_only_as_far_as_its_radius(tmp_path):
    points = b"lon,lat,pga_g\n139.767,35.681,0.25\n139.82,35.6812,0.5\n"  # 1.8 km from `east`
    assert screened(tmp_path, "map.csv", points).boreholes["pga_g"].to_list() == [
        0.25,
        None,
        None,
        None,
    ]
    wider = screened(tmp_path, "map.csv", points, shake_map_radius_m=2000)
    assert wider.boreholes["pga_g"].to_list() == [0.25, 0.5, None, None]


def test_a_dataset_of_the_wrong_kind_is_named(tmp_path):
    with pytest.raises(sandboil.InputError, match="shake_map: This dataset holds boreholes"):
        sandboil.screen(LOGS, method="konno", shake_map=LOGS)
    with pytest.raises(sandboil.InputError, match="together with pga_g"):
        screened(tmp_path, "map.csv", b"mesh_code,pga_g\n53394611,0.3\n", pga_g=0.3)


def test_a_row_that_was_left_out_of_the_map_is_warned_of(tmp_path):
    points = b"lon,lat,pga_g\n139.7671,35.6812,450\n139.77,35.6812,0.1\n139.9,35.6,0.1\n"
    warnings = screened(tmp_path, "map.csv", points).summary["warnings"]
    assert any(each.startswith("shake_map: 1 files, rows or values") for each in warnings)


def test_the_map_comes_before_the_design_motion_and_the_log_s_own_value(tmp_path):
    (path := tmp_path / "map.csv").write_bytes(b"mesh_code,pga_g\n53394611,0.3\n")
    inputs = {"method": "jra2017", "motion": "level1", "region": "A1", "shake_map": path}
    assert sandboil.screen([LOGS[0] | {"pga_g": 0.1}], **inputs).boreholes["pga_g"].item() == 0.3
