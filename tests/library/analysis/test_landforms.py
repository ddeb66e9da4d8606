"""Landforms, on made-up ground: we have no real landform data."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.readers.pipeline import planning
from tests.library.analysis.places import borehole, box, geojson
from validation import maps

KRIGED = maps.SHAKING | {"interpolation": "kriging"}
STATION = [borehole("station", 139.7671, 35.6812)]  # in the mesh cell 5339461132
HEAD = "#\n# VER. = 1.0\n# DATE = 2022-05-30\n#\n# CODE, JCODE, AVS, ARV, AVS_EB, AVS_REF\n"


def jshis(classes):
    return HEAD + "".join(f"{code},{jcode:2}, 180.5, 1.9, -, 0\n" for code, jcode in classes)


def tile(code):
    return [f"{code}{km:02}{a}{b}" for km in range(100) for a in "1234" for b in "1234"]


def cells_with(tmp_path, content, name="landforms.csv", **inputs):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return sandboil.hazard_map(STATION, landforms=path, **maps.SHAKING, **inputs).table("cells")


def test_a_riverbank_is_not_carried_up_a_hill_and_the_score_shows_it(tmp_path):
    drilled, path = sandboil.read(maps.valley(60, 2, seed=2)), maps.valley_landforms(tmp_path)
    plain, blind, shaped = (
        sandboil.hazard_map(drilled, mesh_m=125, **inputs)
        for inputs in (maps.SHAKING, KRIGED, KRIGED | {"landforms": path})
    )
    before, after = (
        maps.against_new_boreholes(each.table("cells"), plain.table("cells"))
        for each in (blind, shaped)
    )
    assert after["rmse"] < 0.75 * before["rmse"]
    assert 0.85 < after["band_coverage"] < 0.97
    foot = pl.col("lon").is_between(135.012, 135.014)  # the hill's last 200 m before the levee
    truth = sandboil.screen(maps.valley(1000, 1, seed=9).filter(foot), **maps.SHAKING).boreholes
    with_them, without_them = (x.table("cells").filter(foot)["pl"].mean() for x in (shaped, blind))
    assert with_them == pytest.approx(truth["pl"].mean(), abs=2)
    assert without_them > truth["pl"].mean() + 8
    own, without = (each.summary["scenarios"][0]["leave_site_out"] for each in (shaped, blind))
    assert own["rmse"] < own["rmse_without_landforms"] == pytest.approx(without["rmse"])


def test_a_landform_with_no_borehole_has_a_wider_band(tmp_path):
    logs = maps.valley(40, 1, seed=3).filter(pl.col("lon") < 135.03)
    both = geojson(box(134, 36, 135.03, 38, landform="a"), box(135.03, 36, 136, 38, landform="b"))
    (path := tmp_path / "halves.geojson").write_bytes(both)
    cells = sandboil.hazard_map(logs, landforms=path, **KRIGED).table("cells")
    width = dict(
        cells.group_by("landform").agg((pl.col("pl_p95") - pl.col("pl_p05")).mean()).rows()
    )
    assert width["b"] > 1.2 * width["a"]


@pytest.mark.parametrize("way", ["idw", "kriging"])
@pytest.mark.parametrize("least_n", [28, 45])
def test_boreholes_on_a_hill_do_not_clear_the_undrilled_fill_beside_it(tmp_path, way, least_n):
    logs = [borehole(str(k), 135.039, 37 + 0.004 * k, least_n + k) for k in range(8)]
    both = box(134, 36, 135.04, 38, landform="丘陵"), box(135.04, 36, 135.06, 38, landform="埋立地")
    (path := tmp_path / "coast.geojson").write_bytes(geojson(*both))
    result = sandboil.hazard_map(logs, landforms=path, **KRIGED | {"interpolation": way})
    cells = result.table("cells")
    hill, fill = cells.filter(landform="hill"), cells.filter(landform="filled_land")
    assert {None} < set(hill["pl_class"]) <= {"very_low", "low", None}
    assert set(fill["pl_class"]) == {"undetermined", None}
    assert set(fill["pl", "value", "pl_upper", "pl_p95", "p_pl_over_15"].count().row(0)) == {0}
    assert any("has no usable borehole" in x for x in result.summary["warnings"])
    if way == "kriging":
        assert fill["survey_priority"].min() > hill["survey_priority"].median()


def test_ground_just_beyond_the_landforms_is_like_the_nearest_borehole_s(tmp_path):
    logs = [borehole(f"h{k}", 135.0 + 0.004 * k, 37, 35 + k) for k in range(8)]
    logs += [borehole(f"s{k}", 135.0499, 37 + 0.004 * k, 3 + k) for k in range(3)]
    both = box(134, 36, 135.04, 38, landform="丘陵"), box(135.04, 36, 135.05, 38, landform="埋立地")
    (path := tmp_path / "coast.geojson").write_bytes(geojson(*both))
    result = sandboil.hazard_map(logs, landforms=path, **KRIGED)
    shore = result.table("cells").filter(pl.col("landform").is_null())
    assert shore["pl"].min() > 0.8 * result.boreholes["pl"][-1] > 30


@pytest.mark.parametrize("way", ["idw", "kriging"])
def test_ground_out_of_reach_has_its_landform_and_tendency_but_no_pl(tmp_path, way):
    codes = tile("533946") + tile("543600")  # the second is far away
    jcodes = dict(zip(codes, np.random.default_rng(1).integers(0, 25, 3200), strict=True))
    cells = cells_with(tmp_path, jshis(jcodes.items()), interpolation=way)
    graded = {14: "strong", 18: "strong", 20: "strong"} | dict.fromkeys(
        (12, 15, 19), "fairly_strong"
    )
    named = {0: None, 1: "mountain", 9: "volcanic_ash_terrace", 20: "filled_land", 24: "lake"}
    for code, landform, tendency in cells["cell_id", "landform", "landform_tendency"].rows():
        assert tendency == graded.get(jcodes[code])
        assert landform == named.get(jcodes[code], landform)
    far = cells.filter(boreholes_used=0)
    assert len(far) > 300
    assert far["landform"].null_count() == 0
    assert set(
        far["pl", "value", "pl_upper", "pl_class", "pl_p95", "p_pl_over_5"].count().row(0)
    ) == {0}
    assert far["lon"].max() < 139.7671 + 0.065
    plain = sandboil.hazard_map(STATION, **maps.SHAKING).table("cells")
    assert cells.drop_nulls("pl")["cell_id"].equals(plain["cell_id"])


def test_a_large_file_gives_the_same_map_in_sections_and_names_its_bad_lines(tmp_path, monkeypatch):
    rows = [(code, 1 + at % 24) for at, code in enumerate(tile("533946"))]
    rows[900:900] = [("5339461132", 20), ("5339461135", 3), ("5339461131", 25)]
    whole = cells_with(tmp_path, jshis(rows))
    monkeypatch.setattr(planning, "PART_BYTES", 5000)
    assert_frame_equal(cells_with(tmp_path, jshis(rows)), whole)
    assert whole.filter(boreholes=1)["landform"].item() == "filled_land"  # the stronger of two
    dataset = sandboil.read(tmp_path / "landforms.csv")
    assert dataset.report["kind"] == "landforms"
    assert dataset.problems["code", "row"].rows() == [("broken_row", 907), ("broken_row", 908)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", jshis([("5339461132", 14)]).replace("\n", "\r\n")),
        ("a.csv", jshis([("5339461132", 14)]).encode("utf-16")),
        ("a.csv", ("# 表層地盤\n" + jshis([("5339461132", 14)])).encode("cp932")),
        ("a.csv", '\ufeff"CODE";"JCODE"\n"5339461132";"14"'),
        ("a.csv", "CODE,JCODE\n5339461132.0,14.0\n"),
        ("a.csv", "メッシュコード,微地形区分\n53394611,旧河道\n"),
        ("a.geojson", geojson(box(139, 35, 140, 36, JCODE=14))),
        ("a.geojson", geojson(box(139, 35, 140, 36, name="Former channel"))),
        (
            "a.geojson",
            geojson(*(box(139, 35, 140, 36, landform=x) for x in ("丘陵", "旧河道", "z"))),
        ),
    ],
)
def test_a_class_is_known_however_it_is_written(tmp_path, name, content):
    own = cells_with(tmp_path, content, name).filter(boreholes=1)
    assert own["landform", "landform_tendency"].row(0) == ("former_channel", "strong")


def test_a_user_s_own_classes_stay_as_they_are_and_ungraded(tmp_path):
    shapes = (
        box(139, 35, 140, 36, landform="plain"),
        box(139.76, 35.67, 139.77, 35.69, landform="14"),
    )
    cells = cells_with(tmp_path, geojson(*shapes), "a.geojson")
    assert cells.filter(boreholes=1)["landform"].item() == "14"
    assert (set(cells["landform"]), cells["landform_tendency"].count()) == ({"plain", "14"}, 0)


def test_landforms_that_cannot_serve_say_why(tmp_path):
    with pytest.raises(sandboil.InputError, match="has no attribute landform or name"):
        cells_with(tmp_path, geojson(box(139, 35, 140, 36)), "a.geojson")
    with pytest.raises(sandboil.ReadError, match="no rows"):
        cells_with(tmp_path, HEAD)
    (path := tmp_path / "wards.geojson").write_bytes(geojson(box(139, 35, 140, 36, name="北区")))
    warnings = sandboil.hazard_map(STATION, landforms=path, **KRIGED).summary["warnings"]
    assert any("names are used as their classes" in x for x in warnings)
    (path := tmp_path / "elsewhere.csv").write_text(jshis([("5436000011", 3)]))
    warnings = sandboil.hazard_map(STATION, landforms=path, **KRIGED).summary["warnings"]
    assert any("1 of 1 borehole positions lie outside the landforms" in x for x in warnings)
