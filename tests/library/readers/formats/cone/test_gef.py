"""Made-up GEF files, one for each trap."""

import pytest

from sandboil import ReadError
from tests.library.readers.formats.cone.made_up_soundings import (
    AMERSFOORT,
    GEF_BODY,
    GEF_COLUMNS,
    READINGS,
    Handed,
    gef,
)

WITH_DEPTH = (*GEF_COLUMNS, "m, diepte, 11")
SEMICOLONS = GEF_BODY.replace(" ", ";")
SAME = {
    "plain": gef(),
    "spaced keys": gef().replace("=", " = ").replace("#EOH", "#eoh"),
    "Windows": gef().replace("\n", "\r\n") + "\x1a",
    "old Mac": gef().replace("\n", "\r"),
    "UTF-16": gef().encode("utf-16"),
    "Latin-1": gef("COMMENT= coëfficiënt °C").encode("latin-1"),
    "tabs": gef("COLUMNSEPARATOR= \t", body=GEF_BODY.replace(" ", "\t")),
    "commas": gef("COLUMNSEPARATOR= ,", body=GEF_BODY.replace(" ", ", ")),
    "record marks": gef("COLUMNSEPARATOR= ;", body=SEMICOLONS.replace("\n", ";!\n")),
    "one line": gef("RECORDSEPARATOR= |", body=GEF_BODY.replace("\n", "|")),
    "undeclared semicolons": gef(body=SEMICOLONS),
    "decimal commas": gef("COLUMNSEPARATOR= ;", body=SEMICOLONS.replace(".", ",")),
    "remarks": gef("COLUMNTEXT= 1, aan", body=GEF_BODY.replace("0.035", "0.035 rod 2 added")),
    "negative lengths": gef(body="-1.0 2.5 0.020\n-1.5 4.0 0.035\n-2.0E+00 6.0 5e-2\n"),
    "other order and units": gef(
        columns=("kPa, fs, local, 3", "cm, length, 1", "kN/m2 (kilo), qc, 2"),
        body="20 100 2500\n35 150 4000\n50 200 6000",
    ),
    "misleading names": gef(columns=("m, a, 1", "Mpa, wrijving, 2", "N/mm2, conus, 3")),
    "depth before length": gef(
        columns=WITH_DEPTH, body="1.0 2.5 .02 -1.0\n1.6 4 .035 -1.5\n2.2 6 .05 -2.0"
    ),
    "a void depth": gef(
        "COLUMNVOID= 4, 99", columns=WITH_DEPTH, body="1 2.5 .02 1\n1.6 4 .035 99\n2.2 6 .05 2"
    ),
    "depths never filled in": gef(columns=WITH_DEPTH, body=GEF_BODY.replace("\n", " 0\n")),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_every_way_of_writing_gives_the_same_readings(content):
    handed = Handed(content)
    assert (handed.readings(), handed.codes) == (READINGS, [])


def test_a_void_is_its_own_columns_and_compares_as_a_number():
    body = "1.0 9.999 9.9990e+000 0.1\n1.5 4.0 9.9989996 -1\n"
    columns = (*GEF_COLUMNS, "MPa, u2, 6")
    handed = Handed(gef("COLUMNVOID= 3, 9.999", "COLUMNVOID= 4, -1.0", columns=columns, body=body))
    assert handed.readings("u2_kpa") == [(1, 9.999, None, 100), (1.5, 4, None, None)]


def test_the_header_is_read_and_no_person_is():
    handed = Handed(
        gef(
            *("FILEOWNER= A. Person", "TESTID= S 1, north", "PROJECTNAME= Dijk"),
            *("STARTDATE= 2019, 1, 29", "ZID= 31000, -0.09, 0.05", "MEASUREMENTVAR= 3, 0.58, -, a"),
            *("MEASUREMENTVAR= 13, 150, cm, voorgeboord", "MEASUREMENTVAR= 130, 44, mm, diameter"),
        )
    )
    wanted = {"borehole_id": "made_up", "name": "S 1, north", "survey_name": "Dijk"}
    wanted |= {"drilled_on": "2019-01-29", "elevation_m": -0.09, "area_ratio": 0.58}
    assert handed.hole.items() >= (wanted | {"predrill_m": 1.5, "test_type": "cpt"}).items()
    assert "Person" not in f"{handed.hole}{handed.problems.rows()}"


@pytest.mark.parametrize(
    ("line", "options", "position"),
    [
        ("31000, 155000, 463000, 1, 1", {}, AMERSFOORT),
        ("28992, 155000, 463000", {"crs": "EPSG:32631"}, AMERSFOORT),
        ("0, 155000, 463000", {"crs": "EPSG:28992"}, AMERSFOORT),
        ("32631, 500000, 5000000", {}, (3, 45.1535)),
        ("32000, 150000, 170000", {}, (4.3688, 50.8404)),  # Brussels; EPSG:32000 is in Tennessee
    ],
)
def test_positions(line, options, position):
    assert Handed(gef(f"XYID= {line}"), **options).position == pytest.approx(position, abs=2e-4)


@pytest.mark.parametrize(
    ("line", "codes"),
    [("0, 1550, 4630", ["no_crs"]), ("31001, 5, 6", ["no_crs"]), ("31000, 0, 0", [])],
)
def test_a_position_on_no_known_grid_is_not_guessed(line, codes):
    handed = Handed(gef(f"XYID= {line}"))
    assert (handed.position, handed.codes) == ((None, None), codes)


@pytest.mark.parametrize(
    ("water", "more", "depth_m", "flags"),
    [
        (1.2, "ZID= 31000, -1.6", 1.2, ""),  # as a level it would be far above the ground
        (1.2, "ZID= 31000, 9", 1.2, ""),
        (1.2, "ZID= 31000, 1.5", 0.3, "water_table_doubtful"),
        (8.5, "ZID= 32000, 9.3", 0.8, "water_table_doubtful"),
        (9.4, "ZID= 32000, 9.3", 0, "water_table_doubtful"),
        (-1.5, "ZID= 31000, -5", 1.5, "water_table_doubtful"),  # as a level, 3.5 m in the air
        (-1.5, "COMMENT= no height", 1.5, "water_table_doubtful"),
        (1.2, "PROJECTID= BRO\n#ZID= 31000, 1.5", 1.2, ""),
        (999.999, "ZID= 31000, 3", None, ""),
        (-9999, "ZID= 31000, 3", None, ""),
        (2, "MEASUREMENTVAR= 15, -9999, m, sea", 2, ""),
        ("-", "MEASUREMENTTEXT= 9, waterbodem, referentiepunt", 0, "water_at_surface"),
        ("-", "MEASUREMENTTEXT= 9, Sea bed, reference level", 0, "water_at_surface"),
        ("-", "MEASUREMENTTEXT= 2, Waterbodem Lek, projectnaam", None, ""),
        (-2.1, "ZID= 31000, -1.6", 0.5, "water_table_doubtful"),
        (-1.3, "ZID= 31000, 4.25", 1.3, "water_table_doubtful"),
        (0, "ZID= 31000, 3", 0, "water_table_doubtful"),
        ("-", "ZID= 31000, 3", None, ""),
        (2, "MEASUREMENTVAR= 15, 20, m, sea", 0, "water_at_surface"),
    ],
)
def test_water_may_be_a_depth_or_a_level(water, more, depth_m, flags):
    hole = Handed(gef(f"MEASUREMENTVAR= 14, {water}, m, water", more)).hole
    assert (hole["water_table_m"], hole["flags"]) == (depth_m, flags)


@pytest.mark.parametrize(
    ("variable", "depth_m"),
    [
        ("1.0, m NAP, grondwaterstand", 2),
        ("100, cm, grondwaterstand t.o.v. NAP", 2),
        ("1.0, mTAW, waterpeil", 2),
        ("2.5, m, grondwaterstand t.o.v. maaiveld", 2.5),
        ("-2.5, m-mv, grondwaterstand", 2.5),
        ("2.5, m, water, below ground level", 2.5),
    ],
)
def test_a_file_that_says_what_its_water_is_measured_from_is_believed(variable, depth_m):
    handed = Handed(gef(f"MEASUREMENTVAR= 14, {variable}", "ZID= 31000, 3"))
    assert (handed.hole["water_table_m"], handed.hole["flags"], handed.codes) == (depth_m, "", [])


@pytest.mark.parametrize("ground", ["COMMENT= no height", "ZID= 31000, -9999"])
def test_a_level_with_no_ground_height_is_not_taken_for_a_depth(ground):
    handed = Handed(gef("MEASUREMENTVAR= 14, 8.5, m NAP, grondwaterstand", ground))
    assert (handed.hole["water_table_m"], handed.codes) == (None, ["water_not_used"])


@pytest.mark.parametrize("predrill_m", [0, 3])
def test_levels_in_the_depth_column_are_not_taken_for_depths(predrill_m):
    body = "1 2.5 .02 -3\n1.5 4 .035 -3.5\n2 6 .05 -4"
    handed = Handed(gef(f"MEASUREMENTVAR= 13, {predrill_m}, m, a", columns=WITH_DEPTH, body=body))
    assert (handed.readings(), handed.codes) == (READINGS, ["depth_against_length"])


@pytest.mark.parametrize(
    ("columns", "body"),
    [(WITH_DEPTH, "0 2 .02 2\n.5 4 .03 2.5"), (GEF_COLUMNS, "2 2 .02\n2.5 4 .03")],
)
def test_lengths_may_count_from_the_bottom_of_a_predrilled_hole(columns, body):
    handed = Handed(gef("MEASUREMENTVAR= 13, 2, m, a", columns=columns, body=body))
    assert (handed.readings(), handed.codes) == ([(2, 2, 20), (2.5, 4, 30)], [])


def test_qt_and_the_friction_ratio_serve_where_qc_and_fs_are_absent():
    columns = ("m, l, 1", "MPa, qt, 13", "%, Rf, 4")
    handed = Handed(gef("MEASUREMENTVAR= 3, 0.6, -, a", columns=columns, body="1 2.5 0.8"))
    assert (handed.readings(), handed.hole["area_ratio"]) == (READINGS[:1], 1)
    assert handed.codes == ["reading_derived"] * 2


def test_damage_costs_only_its_record_and_is_reported_with_its_line():
    handed = Handed(gef("LASTSCAN= 9", body="1.0 2.5 0.020\n1.2 0.03\n1.5 4.O 0.035\n2 6 0.05 7"))
    assert handed.readings() == [READINGS[0], (1.5, None, 35)]
    assert handed.problems.select("code", "row").rows() == [
        ("records_missing", None),
        ("broken_row", 8),
        ("unreadable_value", 9),
    ]
    assert handed.hole["flags"] == "input_problem"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gef("PROCEDURECODE= GEF-BORE-Report, 1, 0, 0"), "GEF-BORE-Report, not a cone"),
        (gef("REPORTCODE= GEF-DISS-Report, 1, 0, 0"), "GEF-DISS-Report, not a cone"),
        (gef().partition("#EOH")[0], "cut short"),
        (gef(body=""), "no readings"),
        (gef(body="1!" * 300_000), "200,000 records"),
        (gef(columns=GEF_COLUMNS[::2]), "quantity 2"),
        (gef(columns=("m, l, 1", "kN, force, 2", "MPa, fs, 3")), "qc_mpa is written as 'kN'"),
        (gef("MEASUREMENTVAR= 13, 1,50, m, a"), "predrill_m is written as '50'"),
        (gef("MEASUREMENTVAR= 13, 1.5, m NAP, a"), "predrill_m is written as 'm NAP'"),
    ],
    ids=range(9),
)
def test_refusals(content, words):
    with pytest.raises(ReadError, match=words):
        Handed(content)
