import pytest

from sandboil.core.errors import ReadError
from sandboil.ground.soils.classes import Soil
from tests.library.readers.survey.made_up import ags, ags_group, codes, hole, read, slices


def test_a_location_becomes_a_borehole(tmp_path):
    dataset = read(tmp_path, ags())
    found = hole(dataset)
    assert (found["borehole_id"], found["lon"], found["lat"]) == ("BH1", -0.125, 51.5)
    assert slices(dataset).select("depth_m", "n_value", "soil").rows() == [
        (1.3, 4, Soil.FINE_SAND),
        (4.3, 7, Soil.CLAY),
    ]
    assert codes(dataset) == []


@pytest.mark.parametrize(
    "content",
    [
        ags().replace("\r\n", "\r"),
        ags().replace("\r\n", "\n", 5),
        ags().replace("brown ", "brown\r\n"),
        ags().replace("brown", '6" brown,'),
        ags().replace('"', "").replace("\r\n", ",,\r\n"),
        ags().replace('","', '";"'),
        ags().encode("utf-16"),
        ags().replace('"DATA"', '" data "').replace('"HEADING"', '"HEADING "'),
        ags().replace("\r\n\r\n", '\r\n"","",""\r\n'),
        ags().replace("brown", "45° brown").encode().replace(b"grey", b"\x93grey\x94 \x81"),
    ],
    ids=range(10),
)
def test_other_ways_of_saving_give_the_same_slices(tmp_path, content):
    clean = slices(read(tmp_path, ags())).drop("soil_name")
    assert slices(read(tmp_path, content)).drop("soil_name").equals(clean)


@pytest.mark.parametrize(
    ("fields", "n_value"),
    [
        ({"NVAL": 50, "REP": "50/125"}, 50),
        ({"REP": "50/250"}, 60),
        ({"REP": "50/25"}, 100),
        ({"NVAL": 0, "REP": "25/0*"}, 100),
        ({"REP": "N=50 (7,14/50 for 200mm)"}, 75),
        ({"REP": "50 (25 for 0mm/50 for 0mm)"}, 100),
        ({"REP": "N>50 (4,5/8,13,18,26 for 25mm)"}, 78),
        ({"REP": "23 (5,6/7,8,8,)"}, 23),
        ({"INC3": 20, "INC4": 20, "INC5": 10, "PEN3": 75, "PEN4": 75, "PEN5": 50}, 75),
        ({"INC3": 1, "INC4": 2, "INC5": 3, "INC6": 4}, 10),
        ({"MAIN": 50, "NPEN": 400}, 60),
        ({"MAIN": 12, "NPEN": 300}, 12),
        ({"SEAT": 25, "MAIN": 0, "NPEN": 40}, 100),
        ({"SWP": 450}, 0),
        ({"NVAL": 0}, 0),
        ({"REP": "0 (22 for 0mm/0 for 0mm)"}, 100),
        ({"SEAT": 5, "REP": "0 (25 for 0mm/0 for 0mm)"}, 100),
        ({"NVAL": 0, "INC1": 19, "PEN1": 50}, 100),
        ({"NVAL": 0, "REM": "Bouncing"}, 100),
        ({"SEAT": 26, "MAIN": 0, "NPEN": 450}, 0),
        ({"NVAL": 0, "REP": "N=0 (1,1/-,-,-,-)", "NPEN": 450}, 0),
        ({"REM": "Rods sank"}, 0),
        ({"MAIN": 50, "NPEN": 0.4}, 60),
        ({"NVAL": 0, "REM": "Not bouncing"}, 0),
        ({"NVAL": 0, "REM": "Sampler fell. Refusal at 9m"}, 0),
        ({"REP": "Self weight"}, 0),
        ({"REP": "N=0 (12,13/0,0,0,0)"}, 0),
        ({"REP": "20 (25 for 40mm/20 for 10mm)"}, 100),
        ({"REP": "12/20", "REM": "Bouncing"}, 100),
    ],
)
def test_n_comes_from_the_first_field_that_gives_it(tmp_path, fields, n_value):
    headings = " ".join(f"ISPT_{name}" for name in fields)
    group = ags_group("ISPT", f"LOCA_ID ISPT_TOP {headings}", ("BH1", 1, *fields.values()))
    assert slices(read(tmp_path, ags(ISPT=group)))["n_value"][0] == pytest.approx(n_value)


@pytest.mark.parametrize(
    ("fields", "n_value", "code"),
    [
        ({"REP": "5/30"}, 5, "short_drive"),
        ({"NVAL": "2/3"}, 2, "short_drive"),
        ({"INC3": 2, "INC4": 3, "PEN3": 15, "PEN4": 15}, 5, "short_drive"),
        ({"NVAL": 50, "REP": "N=5 (1,1/1,1,1,2)"}, 5, "implausible_n"),
        ({"NVAL": 6, "N60": 60}, 6, "implausible_n"),
    ],
)
def test_a_slip_does_not_make_loose_soil_dense(tmp_path, fields, n_value, code):
    headings = " ".join(f"ISPT_{name}" for name in fields)
    group = ags_group("ISPT", f"LOCA_ID ISPT_TOP {headings}", ("BH1", 1, *fields.values()))
    dataset = read(tmp_path, ags(ISPT=group))
    assert (slices(dataset)["n_value"][0], codes(dataset)) == (n_value, [code])


def test_steps_are_not_read_as_a_decimal_fraction(tmp_path):
    group = ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_REP", ("BH1", 1, "1,1/2,1"), ("BH1", 4, 7))
    assert codes(read(tmp_path, ags(ISPT=group))) == ["missing_value"]


def test_a_soil_with_no_plastic_limit_is_not_plastic(tmp_path):
    rows = ("BH1", 1, 30, "N/P", ""), ("BH1", 4, 45, 0, 45)
    group = ags_group("LLPL", "LOCA_ID SAMP_TOP LLPL_LL LLPL_PL LLPL_PI", *rows)
    dataset = read(tmp_path, ags(LLPL=group))
    assert slices(dataset)["plasticity_index"].max() == 0
    assert codes(dataset) == ["impossible_value"]


def test_units_and_energy_are_read(tmp_path):
    headings = "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_ERAT"
    group = ags_group("ISPT", headings, ("BH1", 5, 4, 68), units=("", "ft"))
    first = slices(read(tmp_path, ags(ISPT=group)))[0]
    assert first.select("depth_m", "energy_ratio_pct").row(0) == (1.824, 68)
    with pytest.raises(ReadError, match="ISPT_TOP in 'yd'"):
        read(tmp_path, ags(ISPT=group.replace('"ft"', '"yd"')))


def test_a_gap_between_strata_is_unknown_soil(tmp_path):
    dataset = read(tmp_path, ags().replace('"3","6"', '"5","6"'))
    assert slices(dataset).filter(depth_m=4.3)["soil"].item() == Soil.UNKNOWN
    assert codes(dataset) == ["layer_gap"]


def test_water_is_the_level_that_a_strike_rose_to(tmp_path):
    strikes = ags_group("WSTG", "LOCA_ID WSTG_DPTH WSTG_REM", ("BH1", 0.5, "Dry"), ("BH1", 3))
    rises = ags_group("WSTD", "LOCA_ID WSTG_DPTH WSTD_POST", ("BH1", "3.00", 2.2))
    assert hole(read(tmp_path, ags(WSTG=strikes)))["water_table_m"] == 3
    assert hole(read(tmp_path, ags(WSTG=strikes, WSTD=rises)))["water_table_m"] == 2.2


def test_laboratory_groups_describe_one_sample(tmp_path):
    curve = [("BH1", 1, size, pct) for size, pct in ((0.0375, 10), (0.15, 40), (0.6, 60), (2, 100))]
    dataset = read(
        tmp_path,
        ags(
            GRAT=ags_group("GRAT", "LOCA_ID SAMP_TOP GRAT_SIZE GRAT_PERP", *curve),
            GRAG=ags_group("GRAG", "LOCA_ID SAMP_TOP GRAG_FINE", ("BH1", 1, 21), ("BH1", 4, 80)),
            LLPL=ags_group("LLPL", "LOCA_ID SAMP_TOP LLPL_LL LLPL_PL", ("BH1", 1, 30, "NP")),
            LDEN=ags_group(
                "LDEN", "LOCA_ID SAMP_TOP LDEN_BDEN", ("BH1", 1, 2000), units=("", "m", "kg/m3")
            ),
        ),
    )
    assert dataset.report["samples"] == 2
    names = "fines_pct", "d50_mm", "d10_mm", "plasticity_index", "unit_weight_kn_m3"
    # 0.075 and 0.3 are the geometric means of their neighbours on the curve.
    assert slices(dataset).select(names).row(0) == pytest.approx((25, 0.3, 0.0375, 0, 19.6133))
    assert slices(dataset)["fines_pct"][1] == 80


@pytest.mark.parametrize(
    ("grid", "crs"), [("OSGB", None), ("", "EPSG:27700"), ("OSGB", "EPSG:2157")]
)
def test_a_grid_is_named_by_the_file_or_else_by_the_option(tmp_path, grid, crs):
    # The grid's true origin, 2 W 49 N on its own datum, within about 150 m on WGS 84.
    group = ags_group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GREF", ("BH1", 4e5, -1e5, grid))
    found = hole(read(tmp_path, ags(LOCA=group), crs=crs))
    assert (found["lon"], found["lat"]) == pytest.approx((-2, 49), abs=0.002)


def test_without_a_grid_there_is_no_position_and_a_trial_pit_keeps_its_row(tmp_path):
    rows = ("BH1", 4e5, 2e5, "CP"), ("TP1", 4e5, 3e5, "TP")
    group = ags_group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_TYPE", *rows)
    dataset = read(tmp_path, ags(LOCA=group))
    assert (hole(dataset)["lon"], hole(dataset)["reason"]) == (None, None)
    assert "`crs`" in dataset.problems.filter(code="no_crs")["cause"].item()
    assert "(type TP) has no standard penetration test" in hole(dataset, 1)["reason"]


def test_a_line_that_is_no_row_is_not_lost_in_the_row_above(tmp_path):
    dataset = read(tmp_path, ags().replace('"DATA","BH1","1","4"', '"DAT","BH1","1","4"'))
    assert dataset.problems.select("code", "row").rows() == [("broken_row", 15)]
    assert "input_problem" in hole(dataset)["flags"]


def test_a_row_with_a_cell_missing_is_reported(tmp_path):
    dataset = read(tmp_path, ags().replace('"4","7"', '"7"'))
    assert dataset.problems.select("code", "row").rows() == [("broken_row", 16)]
    assert "input_problem" in hole(dataset)["flags"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('"**PROJ"\n"*PROJ_ID"\n"1"\n', "no boreholes"),
        (ags().rstrip()[:-2], "cut short"),
        (ags_group("PROJ", "PROJ_ID", ("1",)), "no boreholes"),
    ],
    ids=["AGS3", "cut", "empty"],
)
def test_files_of_no_use_are_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(ReadError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("written", "n_value", "energy_pct"),
    [
        ((10, "", 13), 10, 78),
        (("", 75, 15), 12, 75),
        (("", "", 15), 15, 60),
        ((10, 70, 13), 10, 70),
    ],
)
def test_n60_is_corrected_for_energy_only_once(tmp_path, written, n_value, energy_pct):
    group = ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_ERAT ISPT_N60", ("BH1", 1, *written))
    first = slices(read(tmp_path, ags(ISPT=group)))[0]
    assert first.select("n_value", "energy_ratio_pct").row(0) == (n_value, energy_pct)


@pytest.mark.parametrize(("dip", "share"), [(30, 0.5), (-30, 0.5), (90, 1), (0, 1), ("", 1)])
def test_lengths_along_an_inclined_hole_become_depths(tmp_path, dip, share):
    leaning = ags_group("HORN", "LOCA_ID HORN_TOP HORN_BASE HORN_INCL", ("BH1", 0, 6, dip))
    dataset = read(
        tmp_path, ags(HORN=leaning, WSTG=ags_group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 2)))
    )
    assert slices(dataset)["depth_m", "bottom_m"].row(0) == pytest.approx((1.3 * share, 3 * share))
    assert hole(dataset)["water_table_m"] == 2 * share
    assert ("inclined_hole" in hole(dataset)["flags"]) == (share < 1)


def placed(tmp_path, headings, *cells, **options):
    return hole(
        read(
            tmp_path, ags(LOCA=ags_group("LOCA", f"LOCA_ID {headings}", ("BH1", *cells))), **options
        )
    )


def test_degrees_are_on_the_datum_that_the_file_names(tmp_path):
    # Airy's transit circle at Greenwich lies 5.3 seconds west of the meridian of WGS 84.
    found = placed(tmp_path, "LOCA_LON LOCA_LAT LOCA_LLZ", 0.0001, 51.4773, "OSGB 36")
    assert found["lon"] == pytest.approx(-5.3 / 3600, abs=1e-4)
    unknown = placed(tmp_path, "LOCA_LON LOCA_LAT LOCA_LLZ", 1, 51, "Site datum")
    assert (unknown["lon"], "datum_assumed" in unknown["flags"]) == (1, True)


def test_a_projection_may_stand_in_loca_llz(tmp_path):
    found = placed(tmp_path, "LOCA_NATE LOCA_NATN LOCA_LLZ", 5e5, 58e5, "ETRS89 / UTM zone 31N")
    assert found["lon"] == pytest.approx(3)  # the zone's central meridian


def test_a_ballpark_shift_is_flagged(tmp_path):
    found = placed(tmp_path, "LOCA_NATE LOCA_NATN", 3e5, 277e4, crs="EPSG:3828")
    assert "datum_approximate" in found["flags"]


def test_codes_stand_in_for_what_a_description_leaves_out(tmp_path):
    rows = ("BH1", 0, 3, "Brown SAND", "", "MGR"), ("BH1", 3, 6, "", 201)
    strata = ags_group("GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC GEOL_LEG GEOL_GEOL", *rows)
    legend = ags_group("ABBR", "ABBR_HDNG ABBR_CODE ABBR_DESC", ("GEOL_LEG", 201, "CLAY"))
    found = slices(read(tmp_path, ags(GEOL=strata, ABBR=legend)))
    assert found["soil", "fill"].rows() == [(Soil.SAND, True), (Soil.CLAY, False)]


def test_groups_that_are_not_read_are_named(tmp_path):
    dataset = read(tmp_path, ags(DPRB=ags_group("DPRB", "LOCA_ID DPRB_DPTH", ("BH1", 1))))
    assert dataset.problems["code", "cause"].rows() == [
        ("unused_group", "These groups are not used: DPRB.")
    ]


@pytest.mark.parametrize(("heading", "code"), [("GEOL_LEG", 102), ("GEOL_GEO2", "MG - GRA")])
def test_made_ground_is_known_by_its_code_alone(tmp_path, heading, code):
    headings = f"LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC {heading}"
    strata = ags_group("GEOL", headings, ("BH1", 0, 6, "Loose SAND", code))
    assert slices(read(tmp_path, ags(GEOL=strata), "log.ags"))["fill"].all()


def test_a_remark_can_say_that_a_sample_is_not_plastic(tmp_path):
    limits = ags_group("LLPL", "LOCA_ID SAMP_TOP LLPL_PI LLPL_REM", ("BH1", 4, "", "Non-Plastic"))
    assert slices(read(tmp_path, ags(LLPL=limits), "log.ags"))["plasticity_index"][-1] == 0


@pytest.mark.parametrize(("level", "water_m"), [(0.6, 0.6), ("0.00", 1.0), ("Dry", 1.0)])
def test_the_water_level_at_a_sample_counts_as_one_during_drilling(tmp_path, level, water_m):
    taken = ags_group("SAMP", "LOCA_ID SAMP_TOP SAMP_WDEP", ("BH1", 4, level), ("TP9", 1, ""))
    dataset = read(tmp_path, ags(SAMP=taken), "log.ags")
    assert (hole(dataset)["water_table_m"], codes(dataset)) == (water_m, [])
