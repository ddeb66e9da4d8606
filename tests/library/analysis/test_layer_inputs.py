"""What a job does with a layer that suits its input only in part. All data are made up."""

import pytest
import shapely

import sandboil

TESTS = [{"depth_m": depth_m, "n_value": 5, "soil": "sand"} for depth_m in range(2, 9)]
UNPLACED = {"borehole_id": "A", "water_table_m": 1, "tests": TESTS}
HOLE = UNPLACED | {"lon": 135.02, "lat": 37.02}
WEAK = "lon,lat,pga_g\n135.02,37.025,0.1\n135.03,37.03,0.1\n"
AROUND = shapely.box(135, 37, 135.1, 37.1).wkt
THROUGH = "LINESTRING (135 37.02, 135.1 37.02)"


def layer(folder, *contents):
    for number, content in enumerate(contents):
        (folder / f"{number}.csv").write_text(content)
    return sandboil.read(*sorted(folder.glob("*.csv")))


@pytest.mark.parametrize(
    "strong",
    [
        "lon,lat,shake\n135.02,37.02,0.6\n",
        "mesh_code,shake\n55354021,0.6\n",
        f'wkt,shake\n"{AROUND}",0.6\n',
        f'wkt,pga_g\n"{THROUGH}",0.6\n',
    ],
)
def test_the_part_of_a_shake_map_that_cannot_serve_is_not_dropped_in_silence(tmp_path, strong):
    result = sandboil.screen([HOLE], method="jra2017", shake_map=layer(tmp_path, WEAK, strong))
    assert result.boreholes["pga_g"].item() == 0.1
    counts = {x["code"]: x["values"].get("count") for x in result.summary["coded_warnings"]}
    assert (counts["warning.shake_map_incomplete"], counts["warning.unsuited"]) == (1, 1)


def test_a_whole_shake_map_gets_no_warning(tmp_path):
    whole = layer(tmp_path, WEAK, f'wkt,pga_g\n"{AROUND}",0.6\n')
    result = sandboil.screen([HOLE], method="jra2017", shake_map=whole)
    assert result.boreholes["pga_g"].item() == 0.6
    assert not any("shake_map" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    "content", [WEAK, f'wkt,pga_g\n"{AROUND}",0.6\n', "mesh_code,pga_g\n55354021,0.3\n"]
)
def test_holes_of_which_none_has_a_position_are_skipped(tmp_path, content):
    result = sandboil.screen([UNPLACED], method="jra2017", shake_map=layer(tmp_path, content))
    assert result.boreholes["status"].to_list() == ["skipped"]


def test_a_layer_without_hazard_curves_is_told_the_columns_that_a_user_writes(tmp_path):
    points = layer(tmp_path, "lon,lat,level\n135,37,0.1\n")
    with pytest.raises(sandboil.InputError, match="annual_rate or return_period_yr"):
        sandboil.fragility([HOLE], method="jra2017", hazard_curve=points)


def test_hazard_curves_are_not_said_to_lack_the_column_that_they_were_read_from(tmp_path):
    curve = layer(tmp_path, "pga_g,annual_rate\n0.1,0.01\n0.5,0.001\n")
    with pytest.raises(sandboil.InputError, match="holds hazard curve, not shake map"):
        sandboil.screen([HOLE], method="jra2017", shake_map=curve)
