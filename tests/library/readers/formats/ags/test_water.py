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
        ((SHIFT, 5, "", 0.5), "water_not_used"),
        ((SHIFT, 5, "", 99999.999), "water_below_hole"),
    ],
)
def test_water_that_is_not_used_is_reported(tmp_path, row, code):
    dataset = read(tmp_path, with_water(row, (STRIKE, 3)))
    assert (water(dataset)[0], codes(dataset)) == (3, [code])
