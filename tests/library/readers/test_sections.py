"""A file read in sections gives the result of the whole."""

import random

import pytest
from polars.testing import assert_frame_equal

from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.registry import format_of
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline import planning
from tests.library.readers.made_up_tables import (
    HEADERS,
    JAPANESE,
    changed,
    first_rows_only,
    frame,
    load,
    parquet,
    slices,
    text,
)

SIZE = 1500
CITY = [
    [
        f"B{hole}",
        136 + hole / 1000,
        36.5,
        1 + hole % 3,
        1.3 + test,
        (hole * test + hole) % 31,
        9.5,
        0.25,
        18.5,
        "sand",
    ]
    for hole in range(16)
    for test in range(7)
]
LATE_ODDITIES = [*CITY[:-2], [*CITY[-2][:5], "many", *CITY[-2][6:]], [*CITY[-1][:9], "細砂"]]
SCATTERED = [
    [*row[:3], 1 + row[4] % 4, *row[4:]] for row in random.Random(1).sample(CITY, len(CITY))
]
FORMS = {
    "first rows only": text(first_rows_only(CITY), above=[["Title"], []], end="\r\n"),
    "positions only": text([row[1:] for row in first_rows_only(CITY)], HEADERS[1:], end="\r"),
    "late cp932": text(LATE_ODDITIES).encode("cp932"),
    "utf-16": text(LATE_ODDITIES, JAPANESE, "\t").encode("utf-16"),
    "decimal commas": text([*CITY, [*CITY[-1][:4], "9.125", *CITY[-1][5:]]], separator=";").replace(
        ".", ","
    ),
    "quotes": text(
        [
            [*row, '"a\nB9,""b""\nc"' if at % 2 else '5" pipe']
            for at, row in enumerate(LATE_ODDITIES)
        ],
        [*HEADERS, "remarks"],
    ),
    "negative depths": text(changed(CITY, depth_m="-{}".format)),
    "parquet": parquet(frame(CITY).with_columns(spare=1), row_group_size=10),
}


def both_ways(folder, monkeypatch, content, **options):
    content = content.encode() if isinstance(content, str) else content
    file = File(Entry.of_bytes("a", content), Folder([]))
    assert len(format_of(file).splitting.split(file, ReadOptions(), SIZE)) > 1
    whole = load(folder, content, **options)
    monkeypatch.setattr(planning, "PART_BYTES", min(SIZE, len(content) // 3))
    divided = load(folder, content, **options)
    assert_frame_equal(divided.boreholes, whole.boreholes, check_exact=True)
    assert_frame_equal(slices(divided), slices(whole), check_exact=True)
    assert len(whole.boreholes) == 16
    return whole, divided


@pytest.mark.parametrize("form", FORMS)
def test_sections_give_the_result_of_the_whole(form, tmp_path, monkeypatch):
    whole, divided = both_ways(tmp_path, monkeypatch, FORMS[form])
    assert_frame_equal(divided.problems, whole.problems, check_row_order=False)
    assert divided.report == whole.report


@pytest.mark.parametrize("reading", ["shallowest", "deepest", "first", "last"])
def test_scattered_rows_give_the_same_water_table(reading, tmp_path, monkeypatch):
    both_ways(tmp_path, monkeypatch, text(SCATTERED), water_reading=reading)
