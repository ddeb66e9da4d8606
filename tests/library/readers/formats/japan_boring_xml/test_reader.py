import math

import pytest

from sandboil.api.dataset import stored_form
from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.ground.soils.classes import Soil
from tests.library.readers.survey.made_up import (
    LAYER_TAGS,
    borehole_xml,
    codes,
    hole,
    read,
    record,
    slices,
    tags,
)


@pytest.mark.parametrize("version", LAYER_TAGS)
def test_every_version_gives_the_same_log(tmp_path, version):
    dataset = read(tmp_path, {"a/DATA/BED0001.XML": borehole_xml(version)})
    found = hole(dataset)
    assert (found["borehole_id"], found["name"]) == ("a/DATA/BED0001", "No.1")
    assert (found["lon"], found["lat"]) == pytest.approx((139.76, 35.67))
    assert found["water_table_m"] == 1.5
    assert slices(dataset).select("depth_m", "n_value", "soil").rows()[:3] == [
        (1.3, 4, Soil.FINE_SAND),
        (2.3, 8, Soil.FINE_SAND),
        (4.3, 2, Soil.SILT),
    ]
    assert stored_form(dataset).boreholes(0)["customary_energy_pct"][0] == 72
    assert codes(dataset) == []


@pytest.mark.parametrize(
    ("version", "written", "n_value", "flag"),
    [
        ("3.00", (50, 20), 75, Flag.N_SCALED),
        ("4.00", (50, 200), 75, Flag.N_SCALED),
        ("4.00", (5, 30), 50, Flag.N_SCALED),
        ("3.00", (1, 60), 0.5, Flag.N_SCALED),
        ("3.00", (50, 3), 100, Flag.N_SCALED),
        ("3.00", ("00", 45), 0, None),
        ("3.00", (0, "", "ハンマー自沈"), 0, None),
        ("3.00", (50, 0), 100, Flag.N_REFUSAL),
        ("3.00", (99, ""), 100, Flag.N_REFUSAL),
        ("3.00", ("", "", "貫入不能"), 100, Flag.N_REFUSAL),
        ("3.00", (10, 0, "反発"), 100, Flag.N_REFUSAL),
        ("3.00", (9, 30, "礫に当たり反発"), 9, None),
        ("3.00", ("１２", "３０"), 12, None),
        ("3.00", (12, ""), 12, None),
        ("3.00", ("50/25", ""), 60, Flag.N_SCALED),
    ],
)
def test_n_is_the_blows_for_30_cm(tmp_path, version, written, n_value, flag):
    first = slices(read(tmp_path, borehole_xml(version, tests=[(1.15, *written)])))[0]
    assert first["n_value"].item() == n_value
    n_flags = Flag.N_SCALED.bit | Flag.N_REFUSAL.bit
    assert first["flags"].item() & n_flags == (flag.bit if flag else 0)


@pytest.mark.parametrize(
    "written", [(2.15, "", 30), (2.15, 0, 0), (2.15, "00", ""), (2.15, "x", 30), ("", 5, 30)]
)
def test_a_missing_test_is_reported_with_its_line(tmp_path, written):
    dataset = read(tmp_path, borehole_xml(tests=[(1.15, 4, 30), written]))
    assert hole(dataset)["tests"] == 1
    assert "input_problem" in hole(dataset)["flags"]
    assert dataset.problems.select("code", "row").rows() == [("missing_value", 9)]


def test_penetrations_that_look_like_the_other_unit_are_reported(tmp_path):
    dataset = read(tmp_path, borehole_xml("4.00", tests=[(1.15, 4, 30), (2.15, 5, 30)]))
    assert codes(dataset) == ["penetration_unit", "short_drive", "short_drive"]


def test_an_unknown_version_takes_its_unit_from_the_elements_and_says_so(tmp_path):
    dataset = read(tmp_path, borehole_xml("4.00").replace(' DTD_version="4.00"', ""))
    assert slices(dataset)["n_value"][0] == 4
    assert codes(dataset) == ["unknown_version"]


def test_logs_that_cannot_be_screened_keep_their_rows(tmp_path):
    no_unit = borehole_xml(layers=()).replace('"3.00"', '"9"')
    files = {"a.xml": no_unit, "b.xml": borehole_xml(tests=()), "c.xml": borehole_xml()}
    first, second, third = read(tmp_path, files).boreholes["reason"]
    assert "cm or mm" in first
    assert "no test" in second
    assert third is None


@pytest.mark.parametrize(
    ("readings", "depth_m", "flags"),
    [
        *(
            ([(mark,)], 1.0, {"water_table_assumed"})
            for mark in ("", "-", 99.9, -99.99, 999, 999.99, -9999, 9999.99, 7)
        ),
        ([(2, 11), (3, 91)], 3, {"dry_hole"}),
        ([(2, "", "", "清水位、水位無し")], 2, {"dry_hole"}),
        ([(9, 11)], 6, {"dry_hole"}),
        ([(0, 11)], 1.0, {"water_table_assumed"}),
        ([(-99.99, 11)], 1.0, {"water_table_assumed"}),
        ([(5, 11), (2, 12)], 2, set()),
        ([("自噴",), (2,)], 0, {"artesian"}),
        ([(2, "", "", "自噴なし")], 2, set()),
        ([(5, "", "", "泥水のため水位確認できず")], 5, set()),
        ([(2, 12, "", "無水掘りで確認")], 2, set()),
        ([("GL-2.5",)], 2.5, set()),
        ([(-0.3,)], 0, {"water_at_surface"}),
        ([(0,)], 0, {"water_table_doubtful"}),
        ([(0,), (2,)], 2, set()),
        ([(2.2,), (1.2,)], 1.2, set()),
        ([(3,), (1.2,)], 1.2, {"water_table_spread"}),
    ],
)
def test_water_readings_are_told_from_marks(tmp_path, readings, depth_m, flags):
    found = hole(read(tmp_path, borehole_xml(water=readings)))
    assert found["water_table_m"] == depth_m
    assert {flag for flag in found["flags"] if flag.startswith(("water", "dry", "art"))} == flags


@pytest.mark.parametrize(
    ("choice", "depth_m"), [("shallowest", 1), ("deepest", 4), ("first", 2), ("last", 3)]
)
def test_the_water_reading_can_be_chosen(tmp_path, choice, depth_m):
    water = [(depth, 12, f"2020-01-0{day}") for depth, day in ((1, 2), (3, 4), (2, 1), (4, 3))]
    dataset = read(tmp_path, borehole_xml(water=water), water_reading=choice)
    assert hole(dataset)["water_table_m"] == depth_m


@pytest.mark.parametrize("datum", ["0", "00"])
def test_the_tokyo_datum_is_shifted(tmp_path, datum):
    found = hole(read(tmp_path, borehole_xml(datum=datum)))
    # The customary linear approximation of the shift, good to about 10 m.
    lon = 139.76 - 0.000046038 * 35.67 - 0.000083043 * 139.76 + 0.010040
    lat = 35.67 - 0.00010695 * 35.67 + 0.000017464 * 139.76 + 0.0046017
    assert math.dist((found["lon"], found["lat"]), (lon, lat)) < 1.5e-4
    assert "datum_shifted" in found["flags"]


@pytest.mark.parametrize(
    ("change", "lon", "flag", "code"),
    [
        ({"datum": ""}, 139.76, "datum_assumed", "unknown_datum"),
        ({"position": (0,) * 6}, None, "no_position", "no_position"),
        ({"position": (139, 75, 0, 35, 40, 12)}, None, "no_position", "no_position"),
        ({"position": (35, 40, 12, 139, 45, 36)}, 139.76, "position_doubtful", "doubtful_position"),
        ({"position": (13, 45, 36, 35, 40, 12)}, 13.76, "position_doubtful", "doubtful_position"),
    ],
)
def test_doubtful_positions_are_flagged(tmp_path, change, lon, flag, code):
    dataset = read(tmp_path, borehole_xml(**change))
    assert hole(dataset)["lon"] == pytest.approx(lon)
    assert flag in hole(dataset)["flags"]
    assert codes(dataset) == [code]


def test_a_fills_second_name_gives_its_material(tmp_path):
    names = ("下端深度", "土質岩種区分1", "土質岩種区分2")
    layer = record("土質岩種区分", names, (6, "盛土", "シルト質砂"))
    found = slices(read(tmp_path, borehole_xml("2.10", layers=(), core=layer)))
    assert found.select("soil", "fill").row(0) == (Soil.SILTY_SAND, True)


def test_layers_take_their_age(tmp_path):
    names = ("上端深度", "下端深度", "地質時代名")
    ages = record("地質時代", names, (0, 3, "完新世")) + record("地質時代", names, (3, 6, "更新世"))
    found = slices(read(tmp_path, borehole_xml(core=ages)))
    assert found["pre_holocene"].to_list() == [False, False, True]


def test_version_1_holds_its_own_samples(tmp_path):
    names = ("上端深度", "下端深度", "粒度_礫", "粒度_砂")
    text = borehole_xml("1.10", core=record("土質試験結果", names, (1, 2, 5, 70)))
    assert slices(read(tmp_path, text))["fines_pct"][0] == 25


def test_unsorted_layers_are_sorted_and_reported(tmp_path):
    dataset = read(tmp_path, borehole_xml(layers=((6, "シルト"), (3, "細砂"))))
    assert slices(dataset).equals(slices(read(tmp_path, borehole_xml())))
    assert codes(dataset) == ["layer_order"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-be"])
def test_the_declared_encoding_is_ignored(tmp_path, encoding):
    dataset = read(tmp_path, borehole_xml(name="表層No.1").encode(encoding))
    assert hole(dataset)["name"] == "表層No.1"
    assert slices(dataset)["soil"][0] == Soil.FINE_SAND
    assert codes(dataset) == []


@pytest.mark.parametrize(
    ("encoding", "written", "name"),
    [
        ("utf-8", b"A\x0b\x00B", "AB"),
        ("utf-8", b"A&#11;B", "AB"),
        ("utf-8", b"A&B &amp; C", "A&B & C"),
        ("utf-8", b"N<5 <old>", "N<5 <old>"),
        ("utf-8", b"A\xff", "A\ufffd"),
        ("cp932", b"A\x82", "A\ufffd"),
    ],
)
def test_faults_in_free_text_are_repaired_and_reported(tmp_path, encoding, written, name):
    dataset = read(tmp_path, borehole_xml().encode(encoding).replace(b"No.1", written))
    assert (hole(dataset)["name"], hole(dataset)["tests"]) == (name, 3)
    assert codes(dataset) == ["repaired_xml"]


def test_a_file_that_is_cut_short_is_not_a_shallow_log(tmp_path):
    text = borehole_xml()
    with pytest.raises(ReadError, match="cut short"):
        read(tmp_path, text[: text.rindex("<標準貫入試験>")])
    with pytest.raises(ReadError, match="damaged at line"):
        read(tmp_path, text.replace("</標準貫入試験>", "", 1))


def test_entities_are_not_expanded_and_no_dtd_is_loaded(tmp_path):
    (tmp_path / "other.txt").write_text("from another file")
    (tmp_path / "other.dtd").write_text('<!ENTITY c "from the DTD">')
    doctype = (
        f'"{(tmp_path / "other.dtd").as_uri()}" [<!ENTITY a "<b>expanded</b>">'
        f'<!ENTITY b SYSTEM "{(tmp_path / "other.txt").as_uri()}">]'
    )
    text = borehole_xml(name="&a;&b;&c;").replace('"BED0300.DTD"', doctype)
    assert hole(read(tmp_path, text))["name"] == "&a;&b;&c;"


def test_people_and_their_phones_are_never_read(tmp_path):
    people = tags(("主任技師", "現場代理人", "コア鑑定者", "TEL"), ["PRIVATE&"] * 4, "調査会社_")
    dataset = read(tmp_path, borehole_xml(title=f"<調査会社>{people}</調査会社>"))
    frames = stored_form(dataset).boreholes(0), slices(dataset), dataset.problems
    assert "PRIVATE" not in "".join(frame.write_csv() for frame in frames) + str(dataset.report)


def test_the_survey_is_described(tmp_path):
    title = tags(("調査名", "孔口標高", "調査期間_開始年月日"), ("堤防調査", "-1.25", "2007-8-3"))
    for text, described in (
        (borehole_xml(title=title), ("堤防調査", -1.25, "2007-08-03")),
        (
            borehole_xml(title=tags(("孔口標高", "調査期間_終了年月日"), (9999.99, "2007-08"))),
            (None,) * 3,
        ),
    ):
        stored = stored_form(read(tmp_path, text)).boreholes(0)
        assert stored["survey_name", "elevation_m", "drilled_on"].row(0) == described


@pytest.mark.parametrize(
    ("hammer", "flagged"), [((4,), True), ((9, "ｺｰﾝﾌﾟｰﾘｰ"), True), ((2,), False)]
)
def test_a_cone_pulley_is_flagged(tmp_path, hammer, flagged):
    title = tags(("コード", "名称"), hammer, "ハンマー落下用具_")
    assert ("cone_pulley" in hole(read(tmp_path, borehole_xml(title=title)))["flags"]) == flagged


@pytest.mark.parametrize(("angle", "share"), [(60, 0.5), (0, 1), (90, 1)])
def test_lengths_along_an_inclined_hole_become_depths(tmp_path, angle, share):
    dataset = read(tmp_path, borehole_xml(title=tags(("掘進角度",), (angle,))))
    assert (slices(dataset)["depth_m"][0], hole(dataset)["water_table_m"]) == (
        1.3 * share,
        1.5 * share,
    )


@pytest.mark.parametrize(
    ("test", "n_value"), [((0, 40, "自沈後反発"), 0), ((4, 20, "反発なし"), 6)]
)
def test_a_word_for_rebound_does_not_always_mean_refusal(tmp_path, test, n_value):
    assert slices(read(tmp_path, borehole_xml(tests=[(1.15, *test)])))["n_value"][0] == n_value


def test_a_hole_that_was_dry_when_finished_is_dry_to_its_end(tmp_path):
    dry = record("孔内水位", ("掘削状況コード", "孔内水位", "水位種別コード"), (4, -99.99, 11))
    assert hole(read(tmp_path, borehole_xml(water=(), core=dry)))["water_table_m"] == 6


@pytest.mark.parametrize(
    ("tag", "fields", "older", "noted"),
    [
        ("地質時代", {"コード": 12200}, True, []),
        ("地質時代", {"コード": 11100}, False, []),
        ("地質時代", {"コード": 11000}, False, []),
        ("地質時代", {"コード": 13000}, False, ["unknown_age"]),
        ("地質時代", {"形成年代上限": 112122000, "形成年代下限": 111020000}, True, []),
        ("地質時代", {"形成年代上限": 111020000, "形成年代下限": 111010000}, False, []),
        ("地層岩体区分", {"地層岩体名": "洪積層"}, True, []),
    ],
)
def test_ages_come_from_codes_and_from_the_names_of_strata(tmp_path, tag, fields, older, noted):
    age = record(tag, ("上端深度", "下端深度", *fields), (0, 6, *fields.values()))
    dataset = read(tmp_path, borehole_xml(core=age))
    assert (set(slices(dataset)["pre_holocene"]), codes(dataset)) == ({older}, noted)


def test_a_stratum_called_fill_makes_its_layers_made_ground(tmp_path):
    fill = record("地層岩体区分", ("上端深度", "下端深度", "地層岩体名"), (0, 3, "盛土層"))
    found = slices(read(tmp_path, borehole_xml(core=fill)))["soil", "fill"]
    assert found.rows()[1:3] == [(Soil.FINE_SAND, True), (Soil.SILT, False)]


def test_the_tokyo_datum_on_a_remote_island_is_flagged(tmp_path):
    chichijima = 142, 11, 30, 27, 5, 40
    assert (
        "datum_approximate"
        in hole(read(tmp_path, borehole_xml(position=chichijima, datum=0)))["flags"]
    )
    assert "datum_approximate" not in hole(read(tmp_path, borehole_xml(datum=0)))["flags"]
