"""Damaged files give logs or a clear error, and nothing else."""

import random
import re
from contextlib import suppress

import pytest

from sandboil.core.errors import ReadError
from tests.library.readers.survey import made_up
from tests.library.readers.survey.made_up import ags_group
from tests.outside import DATA

ODD = (
    *("", " ", "-1", "0", "1e999", "1e300", "nan", "-", "４", "50/0", "1,5", "9999", "²", "GL-."),
    *("&", "<", '"', "\n", "\0", "]]>", "<!--", "&#0;", "砂", "NP", "EPSG:1"),
)
WHERE = made_up.place("No.1", "BRG0001")
AGE = made_up.record("地質時代", ("上端深度", "下端深度", "地質時代名"), (0, 4, "更新世"))
SURVEY = {
    "DATA/BED0001.XML": made_up.borehole_xml(datum=0, core=AGE),
    "TEST/STB0001.XML": made_up.list_xml(WHERE, made_up.sample(礫分=5, 砂分=70, 湿潤密度=2)),
    "TEST/BRG0001/TS001001.XML": made_up.sheet_xml(WHERE, 25, 0.2),
}
AGS = made_up.ags(
    LOCA=ags_group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GREF", ("BH1", 4e5, 2e5, "OSGB")),
    MORE=ags_group(
        "ISPT",
        "LOCA_ID ISPT_TOP ISPT_REP ISPT_MAIN ISPT_NPEN ISPT_INC3 ISPT_PEN3",
        ("BH1", 5, "", 50, 300, 50, 70),
    ),
    HORN=ags_group("HORN", "LOCA_ID HORN_TOP HORN_BASE HORN_INCL", ("BH1", 0, 6, 60)),
    WSTG=ags_group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 2)),
    GRAT=ags_group(
        "GRAT", "LOCA_ID SAMP_TOP GRAT_SIZE GRAT_PERP", ("BH1", 1, 0.01, 5), ("BH1", 1, 2, 90)
    ),
)


AGS3 = (DATA / "surveys/11_ags3.ags").read_text() + (
    '\n"**PTIM"\n"*HOLE_ID","*PTIM_DATE",\n"*PTIM_DEP","*PTIM_WAT"\n"A","01/02/2003","3","Dry"\n'
    '\n"**POBS"\n"*HOLE_ID","*PREF_TDEP","*POBS_HEAD"\n"A","3","2"\n'
    '\n"**STCN"\n"*HOLE_ID","*STCN_DPTH","*STCN_RES","*STCN_FRES"\n"A","1","2","30"\n'
)


def damaged(text, rng):
    for _ in range(rng.randint(1, 4)):
        values = list(re.finditer(r'(?<=>)[^<>\n]+(?=<)|(?<=,")[^"]*(?=")', text))
        start, stop = rng.choice(values).span()
        text = text[:start] + rng.choice(ODD) + text[stop:]
    content = text.encode(rng.choice(["utf-8", "cp932", "utf-16"]), "replace")
    at = rng.randrange(len(content))
    cuts = content[:at], content[:at] + rng.randbytes(3) + content[at + rng.randrange(40) :]
    return rng.choice([content, content, *cuts])


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_never_fail_the_others(tmp_path, seed):
    rng = random.Random(seed)
    files = {"sound.xml": made_up.borehole_xml()}
    for copy in range(100):
        for name, text in (SURVEY | {"site.ags": AGS, "old.ags": AGS3}).items():
            files[f"{copy}/{name}"] = damaged(text, rng)
    dataset = made_up.read(tmp_path, files)
    assert dataset.boreholes.filter(borehole_id="sound")["tests"].item() == 3
    # Every log either has a row or is named in a problem.
    seen = {*dataset.boreholes["source"], *dataset.problems["file"]}
    assert {f"survey.zip/{name}" for name in files if "TEST" not in name} <= seen


@pytest.mark.parametrize("piece", ["<!--", "<a ", "<![CDATA[", "&", "<a>", '<!ENTITY "', '"\n'])
def test_long_repetitions_end(tmp_path, piece):
    logs = made_up.borehole_xml(name=piece * 30_000), made_up.ags().replace("grey", piece * 30_000)
    for text in logs:
        with suppress(ReadError):
            assert made_up.read(tmp_path, text).report["boreholes"] == 1
