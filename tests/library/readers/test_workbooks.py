"""Spreadsheets."""

import datetime
import io
import re
import warnings
import zipfile

import openpyxl
import pytest

from sandboil.api.reading import read
from sandboil.core.flags import Flag
from tests.library.readers.made_up_tables import (
    HEADERS,
    JAPANESE,
    ROWS,
    assert_same,
    changed,
    clean,
    first_rows_only,
    load,
    problems,
    refusal,
    slices,
    workbook,
    zipped,
)
from tests.outside import shared


def log_of(name):
    return [HEADERS[4:], *(row[4:] for row in ROWS if row[0] == name)]


def as_percent(book):
    for (cell,) in book.active["G2:G6"]:
        cell.number_format = "0.0%"


def merge(book):
    for cells in ("A2:A4", "J2:J3"):
        book.active.merge_cells(cells)


def opendocument():
    def cell(value):
        if isinstance(value, str):
            words = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in [HEADERS, *ROWS]
    )
    table = f'<table:table table:name="Log">{rows}</table:table>'
    content = f"<office:document-content>{table}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


FORMS = {
    "plain": lambda: workbook({"Sheet1": [HEADERS, *ROWS]}),
    "away from the corner": lambda: workbook(
        {
            "調査": [
                [],
                [None, None, "柱状図"],
                *([None, *row] for row in [JAPANESE, *first_rows_only()]),
            ]
        }
    ),
    "numbers as text": lambda: workbook({"a": [HEADERS, *([*map(str, row)] for row in ROWS)]}),
    "percent format": lambda: workbook(
        {"a": [HEADERS, *changed(fines_pct=lambda pct: pct / 100)]}, as_percent
    ),
    "merged cells": lambda: workbook({"a": [HEADERS, *ROWS]}, merge),
    "a sheet each, with titles": lambda: workbook(
        {
            "Notes": [["Made up"]],
            "007": [["Longitude", 136.22], ["Latitude:", 36.06], ["GWL = 1.5 m"], *log_of("007")],
            "Empty": [],
            "Sheet4": [["孔番", "経度", "緯度", "地下水位"], ROWS[3][:4], [], *log_of("B-2")],
        }
    ),
    "a sheet each, with a list": lambda: workbook(
        {"List": [HEADERS[:4], ROWS[3][:4], ROWS[0][:4]], **{n: log_of(n) for n in ("007", "B-2")}}
    ),
    "holes and tests": lambda: workbook(
        {
            "SPT": [[row[0], *row[4:]] for row in [HEADERS, *ROWS]],
            "Holes": [[*HEADERS[:4], "Depth"], [*ROWS[0][:4], 5], [*ROWS[3][:4], 6]],
        }
    ),
    "ods": opendocument,
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(form, tmp_path):
    assert_same(load(tmp_path, FORMS[form]()), clean(tmp_path))


def test_dates_errors_and_uncalculated_formulas_are_reported_at_their_rows(tmp_path):
    december, february = datetime.date(1950, 12, 1), datetime.date(1950, 2, 1)
    rows = [[], ["Depth", "N"], [1, december], [2, february], [3, "#DIV/0!"], [4, "=B3"], [5, True]]
    dataset = load(tmp_path, workbook({"B-1": [[None, *row] for row in rows]}))
    assert slices(dataset).drop_nans("n_value").select("depth_m", "n_value").rows() == [(1, 100)]
    assert [each["row"] for each in problems(dataset, code="date_as_blows")] == [3]
    errors = problems(dataset, severity="error")
    assert [each["row"] for each in errors] == [4, 5, 6, 7]
    assert "date" in errors[0]["cause"]
    assert errors[1]["value"] == "#DIV/0!"
    assert "formula" in errors[2]["value"]


def test_small_numbers_keep_their_digits(tmp_path):
    dataset = load(tmp_path, workbook({"a": [["depth", "N", "cv"], [1, 4, 1.23456e-10]]}))
    assert slices(dataset)["cv_m2_min"].to_list() == [1.23456e-10]


def test_a_listed_borehole_without_tests_keeps_its_row(tmp_path):
    sheets = {"List": [["Hole", "GWL"], ["B-2", 1], ["B-7", 3]], "B-2": log_of("B-2")}
    found = load(tmp_path, workbook(sheets)).boreholes
    assert found.select("borehole_id", "tests").rows() == [("B-2", 2), ("B-7", 0)]


def test_sheet_option_picks_one(tmp_path):
    content = workbook({name: log_of(name) for name in ("007", "B-2")})
    assert load(tmp_path, content, sheet="B-2").boreholes["borehole_id"].to_list() == ["B-2"]
    assert "007, B-2" in refusal(tmp_path, content, sheet="B-3")


def test_a_far_off_cell_is_refused_before_room_is_made_for_it(tmp_path):
    content = workbook({"a": [HEADERS, *ROWS]}, lambda book: book.active.cell(1048576, 16384, 1))
    assert "1,048,576 rows" in refusal(tmp_path, content)


def test_a_document_that_is_no_workbook_is_named_so(tmp_path):
    assert "not a workbook" in refusal(tmp_path, zipped({"[Content_Types].xml": "<Types/>"}))


@pytest.mark.parametrize(
    ("name", "header"), [("pyliq_input", "NSPT"), ("textbook_log", "Measured N")]
)
def test_real_workbooks_give_the_tests_that_openpyxl_counts(name, header):
    path = shared(f"{name}.xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of formatting that openpyxl does not keep
        sheets = [list(each.values) for each in openpyxl.load_workbook(path, data_only=True)]
    counts = [
        [row[rows[0].index(header)] for row in rows[1:] if row[rows[0].index(header)] is not None]
        for rows in sheets
        if header in rows[0]
    ]
    dataset = read(path)
    assert dataset.boreholes["tests"].to_list() == [len(each) for each in counts]
    own = slices(dataset).filter(~Flag.N_BORROWED.is_in(slices(dataset)["flags"].to_numpy()))
    assert own["n_value"].drop_nans().to_list() == [n for each in counts for n in each]


def test_a_real_summary_sheet_gives_water_and_shaking():
    found = read(shared("pyliq_input.xlsx")).boreholes.filter(borehole_id="GEO-20")
    assert found.select("water_table_m", "pga_g", "slope_pct").row(0) == (3.1, 0.35, 1.3)


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(rb'<c r="(\w+)"([^>]*)>', rb"<c\2  r='\1'>", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=", 1),
    ],
    ids=["attributes in another order", "a namespace prefix"],
)
def test_percent_cells_are_seen_however_the_xml_is_spelt(respell, tmp_path):
    with zipfile.ZipFile(io.BytesIO(FORMS["percent format"]())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = respell(parts["xl/worksheets/sheet1.xml"])
    assert_same(load(tmp_path, zipped(parts)), clean(tmp_path))
