import pytest

from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.ags import reader
from sandboil.readers.options import ReadOptions
from tests.library.readers.survey.made_up import ags, ags_group

PUSHES = ("BH1", 1, 1.0, 2.5, 0.03, 12), ("BH1", 2, 1.5, 4, "", -3)
SCPT = ags_group(
    "SCPT",
    "LOCA_ID SCPG_TESN SCPT_DPTH SCPT_RES SCPT_FRES SCPT_PWP2",
    *PUSHES,
    units=("", "", "m", "MN/m2", "MPa", "kN/m²"),
)
SCPG = ags_group("SCPG", "LOCA_ID SCPG_TESN SCPG_CAR SCPG_WAT", ("BH1", 1, 0.58, 0.7))
CPTT = ags_group(
    "CPTT",
    "LOCA_ID CPTG_TESN CPTT_DPTH CPTT_QC CPTT_FS CPTT_U2",
    *PUSHES,
    units=("", "", "m", "MPa", "MPa", "kPa"),
)
STCN = """"**HOLE"
"*HOLE_ID"
"BH1"
"**STCN"
"*HOLE_ID","*STCN_DPTH","*STCN_RES","*STCN_FRES","*STCN_PWP2"
"<UNITS>","m","MN/m2","",""
"BH1","1.0","2.5","30","12"
"BH1","1.5","4","","-3"
"""


def as_written(text):
    entry = Entry.of_bytes("site.ags", text.encode())
    return reader.read(File(entry, Folder([entry])), ReadOptions())


@pytest.mark.parametrize(
    "text", [ags(ISPT=SCPT, GEOL=""), ags(ISPT=CPTT, GEOL=""), STCN], ids=["4", "4.2", "3"]
)
def test_readings_are_converted_by_their_units(text):
    logs = as_written(text)
    found = [
        [row[name] for name in ("depth_m", "qc_mpa", "fs_kpa", "u2_kpa")] for row in logs.tests
    ]
    assert found == [[1, 2.5, 30, 12], [1.5, 4, None, -3]]
    assert [(row["borehole_id"], row["test_type"]) for row in logs.boreholes] == [("BH1", "cpt")]
    assert logs.problems.frame().is_empty()


def test_a_location_with_both_kinds_of_test_gives_two_holes():
    logs = as_written(ags(SCPT=SCPT, SCPG=SCPG))
    borehole, sounding = logs.boreholes
    assert (borehole["borehole_id"], borehole.get("test_type")) == ("BH1", None)
    assert [sounding[name] for name in ("borehole_id", "area_ratio", "water_table_m")] == [
        "BH1 (CPT)",
        0.58,
        0.7,
    ]
    assert [(row["borehole"], "qc_mpa" in row) for row in logs.tests] == [(0, False)] * 2 + [
        (1, True)
    ] * 2


def test_a_missing_unit_and_unused_strata_are_reported():
    problems = as_written(ags(ISPT=SCPT.replace('"MPa"', '""'))).problems.frame()
    assert problems["code", "column"].rows() == [
        ("unused_group", None),
        ("unit_assumed", "SCPT_FRES"),
    ]


def test_voids_are_no_readings_and_a_pit_is_predrilled():
    voids = SCPT.replace('"12"', '"-9999"').replace('"0.03"', '"9999"')
    steps = ("BH1", 1.2, "IP"), ("BH1", 6, "SCP")
    pit = ags_group("HDPH", "LOCA_ID HDPH_BASE HDPH_TYPE", *steps)
    logs = as_written(ags(ISPT=voids, SCPG=SCPG.replace('"0.7"', '"999"'), HDPH=pit))
    assert [logs.tests[0][name] for name in ("qc_mpa", "fs_kpa", "u2_kpa")] == [2.5, None, None]
    assert [logs.boreholes[0][name] for name in ("predrill_m", "water_table_m")] == [1.2, None]
