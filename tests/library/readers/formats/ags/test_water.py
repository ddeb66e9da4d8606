import pytest

from tests.library.readers.survey.made_up import ags, ags_group, codes, hole, read

MOND = "MOND MONG_DIS MOND_TYPE MOND_RDNG MOND_UNIT"
STRIKE = "WSTG WSTG_DPTH WSTG_REM"
SHIFT = "PTIM PTIM_DPTH PTIM_CAS PTIM_WAT"
ASSUMED = 1.0, {"water_table_assumed"}


def with_water(*rows, remark=""):
    groups = {"LOCA": ags_group("LOCA", "LOCA_ID LOCA_FDEP LOCA_REM", ("BH1", 6, remark))}
    for number, (headings, *cells) in enumerate(rows):
        name, _, rest = headings.partition(" ")
        groups[f"water{number}"] = ags_group(name, f"LOCA_ID {rest}", ("BH1", *cells))
    return ags(**groups)


def water(dataset):
    found = hole(dataset)
    return found["water_table_m"], {
        flag for flag in found["flags"] if flag.startswith(("water", "dry", "artesian"))
    }


@pytest.mark.parametrize(
    ("rows", "depth_m", "flags"),
    [
        ([(MOND, 5, "WDEP", 250, "cm")], 2.5, set()),
        ([(MOND, 5, "WHD", 3.5, "m")], 1.5, set()),
        ([(MOND, 5, "WDEP", "Dry")], 5, {"dry_hole"}),
        ([(MOND, 5, "WDEP", -0.4)], 0, {"water_at_surface"}),
        ([(MOND, 5, "CH4", 3, "%")], *ASSUMED),
        ([(MOND, 5, "WDEP", 2.5), (STRIKE, 2)], 2, set()),
        ([("WSTD WSTG_DPTH WSTD_POST", 4, 3.2)], 3.2, set()),
        ([(STRIKE, "", "Groundwater encountered at 4.20m, rising to 3.3m in 20 mins")], 3.3, set()),
        ([(STRIKE, "", "None encountered")], 6, {"dry_hole"}),
        ([(STRIKE, "", "Groundwater not encountered. Strikes may be masked by flush.")], *ASSUMED),
        ([(STRIKE, "", "Dry"), ("WADD WADD_TOP", 2)], *ASSUMED),
        ([(STRIKE, 4, "None"), ("WSTD WSTG_DPTH WSTD_POST", 4, 2)], 2, set()),
        ([(SHIFT, 5, "", 3)], 3, {"water_while_drilling"}),
        ([(SHIFT, 5, "", "Dry")], 5, {"dry_hole"}),
        ([(SHIFT, 5, 5, "Dry")], *ASSUMED),
        ([(SHIFT, 3, "", "Dry"), (SHIFT, 5, "", "Seepage")], *ASSUMED),
        ([(STRIKE, 2, "None"), (STRIKE, 2.8)], 2, set()),
        ([(STRIKE, "", "Dry"), ("FLSH FLSH_TYPE", "Water")], *ASSUMED),
        ([(STRIKE, "", "Dry"), ("FLSH FLSH_TYPE", "Air")], 6, {"dry_hole"}),
        ([(STRIKE, "", "Dry"), ("DETL DETL_TOP DETL_DESC", 2, "Running sand")], *ASSUMED),
        ([(STRIKE, 3), ("DETL DETL_TOP DETL_DESC", 2.5, "Slight seepage")], 2.5, set()),
        ([(STRIKE, 3), ("DREM DREM_TOP DREM_REM", 2.5, "No seepage")], 3, set()),
        ([("DREM DREM_TOP DREM_REM", 4, "Water level unknown")], *ASSUMED),
        ([(STRIKE, 3), ("HDPH HDPH_REM", "At 2.5m, water strike")], 2.5, set()),
        (
            [("DREM DREM_TOP DREM_REM", 4, "Seepage"), (SHIFT, 5, "", 3)],
            3,
            {"water_while_drilling"},
        ),
        ([("WSTD WSTG_DPTH WSTD_REM", 4, "Rose to 1.5m")], 1.5, set()),
        ([(SHIFT, 5, "", 4.5), (STRIKE, 2)], 2, {"water_sources_disagree"}),
        ([("SCPG SCPG_WAT", 1.8)], 1.8, set()),
        ([("SCPG SCPG_ZLOC", "SB")], 0, {"water_at_surface"}),
    ],
)
def test_every_source_of_water_is_read(tmp_path, rows, depth_m, flags):
    assert water(read(tmp_path, with_water(*rows))) == (depth_m, flags)


@pytest.mark.parametrize(
    ("remark", "depth_m", "flags"),
    [
        ("Refusal at 0.50m. Water seepage at 2.20m.", 2.2, set()),
        ("Pit dug to 1.20m.  No groundwater encountered", 6, {"dry_hole"}),
        ("Inspection pit dry.", *ASSUMED),
        ("Borehole dry to 3.0m", *ASSUMED),
        ("Borehole dry, but seepage at 3m", 3, set()),
        ("A water pipe was met at 0.6m. Water added from 2m.", *ASSUMED),
        ("Artesian water encountered", 0, {"artesian"}),
        ("No sign of artesian pressure", *ASSUMED),
        ("Water strikes at 5.0m and 2.0m", 2, set()),
        ("Water strike at 5m. Rose to 2m.", 2, set()),
        ("Water struck at 5m, sealed at 5.5m, rose to 3m", 3, set()),
        ("Standing water level 1.5 mbgl", 1.5, set()),
        ("GWL 1,50m", 1.5, set()),
        ("Slight seepage at 1.5. Chiselling", 1.5, set()),
        ("Seepage 2.0-2.5m", 2, set()),
        ("Water at 10 ft", 3.048, set()),
        ("Groundwater at ground level", 0, {"water_at_surface"}),
        ("Water level at 5.5m AOD", *ASSUMED),
        ("Groundwater monitoring standpipe installed to 5m", *ASSUMED),
        ("Groundwater sample taken at 5m", *ASSUMED),
        ("Groundwater strikes masked by flush from 5m", *ASSUMED),
        ("Groundwater observations not possible below 5m", *ASSUMED),
    ],
)
def test_general_remarks_are_read(tmp_path, remark, depth_m, flags):
    assert water(read(tmp_path, with_water(remark=remark))) == (depth_m, flags)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ((MOND, 5, "WLEV", 12.5, "mOD"), "water_not_used"),
        ((MOND, 5, "WDEP", 2.5, "mOD"), "unreadable_value"),
        ((MOND, "", "WHD", 2), "water_not_used"),
        ((MOND, 5, "WDEP", "Flooded"), "water_not_used"),
        ((MOND, 5, "WDEP", "0.00"), "water_not_used"),
        ((SHIFT, 2, "", "Slight seepage"), "water_not_used"),
        ((SHIFT, 5, "", 0.5), "water_not_used"),
        ((SHIFT, 5, "", 99999.999), "no_water"),
        ((SHIFT, 5, "", 55), "water_below_hole"),
    ],
)
def test_water_that_is_not_used_is_reported(tmp_path, row, code):
    dataset = read(tmp_path, with_water(row, (STRIKE, 3)))
    assert (water(dataset)[0], codes(dataset)) == (3, [code])


@pytest.mark.parametrize(("level", "expected"), [("Dry", (6, {"dry_hole"})), (3, ASSUMED)])
def test_a_remark_that_also_stands_on_a_wet_hole_is_not_believed(tmp_path, level, expected):
    holes = [(name, 6, "No groundwater encountered") for name in ("BH1", "BH2")]
    content = ags(
        LOCA=ags_group("LOCA", "LOCA_ID LOCA_FDEP LOCA_REM", *holes),
        PTIM=ags_group("PTIM", "LOCA_ID PTIM_DPTH PTIM_WAT", ("BH2", 5, level)),
    )
    assert water(read(tmp_path, content)) == expected


def test_a_strike_in_a_second_file_that_fits_no_hole_is_reported(tmp_path):
    strikes = ags_group("WSTG", "LOCA_ID WSTG_DPTH", ("BH01", 0.4))
    assert "laboratory_not_joined" in codes(read(tmp_path, {"a.ags": ags(), "b.ags": strikes}))
