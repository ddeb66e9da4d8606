"""AGS3, against the same made-up log in AGS4."""

import pytest

from sandboil.api.dataset import stored_form
from tests.library.readers.survey.made_up import ags, ags_group, codes, hole, read, slices

AGS3 = """"**PROJ"
"*PROJ_ID","*PROJ_NAME","*PROJ_ENG"
"1","Quay wall","PRIVATE"

"**HOLE"
"*HOLE_ID","*HOLE_GL","*HOLE_LOG",
"*?HOLE_CREW","*HOLE_STAR"
"<UNITS>","mOD","",
"","dd/mm/yyyy"
"BH1","","PRIVATE","PRIVATE","03/02/2001"
"<CONT>","4.5","","",""

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"
"<UNITS>","m","m",""
"BH1","0","3","Loose bro"
"<CONT>","","","wn fine"
"<CONT>","","","SAND"
"BH1","3","6","Soft grey CLAY"

"**ISPT"
"*HOLE_ID","*ISPT_TOP","*ISPT_NVAL","*ISPT_REM"
"BH1","1","4","Hammer ratio Er = 78%"
"BH1","4","7",""

"**WSTK"
"*HOLE_ID","*WSTK_DEP","*WSTK_POST"
"BH1","2.5","2.2"

"**?MONR"
"*?HOLE_ID","*?MONP_DIS","*?MONR_WDEP"
"BH1","5","1.9"

"**CLSS"
"*HOLE_ID","*SAMP_TOP","*CLSS_LL","*CLSS_PL","*CLSS_BDEN"
"BH1","4","45","20","1.9"

"**GRAD"
"*HOLE_ID","*SAMP_TOP","*GRAD_SIZE","*GRAD_PERP"
"BH1","1","0.05","10"
"BH1","1","1","90"
"""
AGS4 = ags(
    ISPT=ags_group(
        "ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_ERAT", ("BH1", 1, 4, 78), ("BH1", 4, 7)
    ),
    LLPL=ags_group("LLPL", "LOCA_ID SAMP_TOP LLPL_PI", ("BH1", 4, 25)),
    LDEN=ags_group("LDEN", "LOCA_ID SAMP_TOP LDEN_BDEN", ("BH1", 4, 1.9)),
    GRAT=ags_group(
        "GRAT", "LOCA_ID SAMP_TOP GRAT_SIZE GRAT_PERP", ("BH1", 1, 0.05, 10), ("BH1", 1, 1, 90)
    ),
)


@pytest.mark.parametrize(
    "content",
    [
        AGS3,
        AGS3.replace("\n", "\r"),
        AGS3.replace("\n", "\r\n").encode("utf-16"),
        AGS3.replace('"', ""),
        AGS3.replace(",", ";"),
    ],
    ids=range(5),
)
def test_ags3_gives_the_slices_of_ags4(tmp_path, content):
    dataset = read(tmp_path, content)
    assert slices(dataset).equals(slices(read(tmp_path, AGS4)))
    assert (hole(dataset)["water_table_m"], codes(dataset)) == (1.9, [])


def test_the_survey_is_described_and_people_are_not(tmp_path):
    dataset = read(tmp_path, AGS3)
    stored = stored_form(dataset).boreholes(0)
    assert stored["survey_name", "elevation_m", "drilled_on"].row(0) == (
        "Quay wall",
        4.5,
        "2001-02-03",
    )
    assert "PRIVATE" not in stored.write_csv() + str(dataset.report)


@pytest.mark.parametrize(
    ("start", "rest", "name"),
    [
        ("Grey SAND", "with clay", "Grey SAND with clay"),
        ("Grey sand", "with clay", "Grey sand with clay"),
        ("Grey fine", "sand", "Grey fine sand"),
        ("Grey sand", "y clay", "Grey sandy clay"),
        ("Grey SAND", "STONE", "Grey SANDSTONE"),
    ],
)
def test_a_space_that_was_lost_at_a_cut_does_not_hide_a_sand(tmp_path, start, rest, name):
    content = AGS3.replace('"Soft grey CLAY"', f'"{start}"\n"<CONT>","","","{rest}"')
    assert slices(read(tmp_path, content))["soil_name"][-1] == name


def test_a_broken_row_takes_its_continuation_with_it(tmp_path):
    broken = '"BH1","3","Soft CLAY"\n"<CONT>","",""," and GRAVEL"'
    dataset = read(tmp_path, AGS3.replace('"BH1","3","6","Soft grey CLAY"', broken))
    assert slices(dataset)["soil_name"][0] == "Loose brown fine SAND"
    assert dataset.problems.filter(code="broken_row")["row"].to_list() == [19]


def test_a_fault_is_named_by_the_files_own_heading(tmp_path):
    dataset = read(tmp_path, AGS3.replace('"2.2"', '"2.x"'))
    assert dataset.problems.select("column", "value").rows() == [("WSTK_POST", "2.x")]
