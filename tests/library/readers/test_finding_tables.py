"""Made-up exports in which the table must be found, or one value stands in several columns."""

import json

import pytest

from sandboil import ReadError
from tests.library.readers.made_up_tables import load, of_holes, problems, refusal, slices, workbook

TWO = {"B-1": (2, [(1, 4), (2, 5)]), "B-2": (3, [(1, 6), (2, 7)])}
LONG = "Hole,GWL,Depth,N\nB-1,2,1,4\nB-1,2,2,5\nB-2,3,1,6\nB-2,3,2,7\n"
FORMS = {
    "stacked with titles": (
        "Borehole:,B-1\nGWL (m):,2\nDepth,N\n1,4\n2,5\n\nBorehole:,B-2\nGWL (m):,3\nDepth,N\n1,6\n"
        "2,7"
    ),
    "stacked with footers": (
        "Boring No. B-1\nDepth,N\n1,4\n2,5\nWater table: 2 m\n\nBoring No. B-2\nDepth,N\n1,6\n"
        "2,7\nWater table: 3 m"
    ),
    "stacked under labels": (
        "Hole,GWL\nB-1,2\nDepth,N\n1,4\n2,5\n\nHole,GWL\nB-2,3\nDepth,N\n1,6\n2,7"
    ),
    "stacked with pages": (
        "Hole: B-1,GWL: 2\nDepth,N\n1,4\nPage 2\nDepth,N\n2,5\nHole: B-2,GWL: 3\nDepth,N\n1,6\n2,7"
    ),
    "ids between the rows": "Depth,N,GWL\nB-1\n1,4,2\n2,5\nB-2\n1,6,3\n2,7",
    "side by side": "B-1,,,B-2\nGWL,2,,GWL,3\nDepth,N,,Depth,N\n1,4,,1,6\n2,5,,2,7",
    "side by side with no gap": "B-1,,,B-2,,\nDepth,N,GWL,Depth,N,GWL\n1,4,2,1,6,3\n2,5,2,2,7,3",
    "a list above": "Hole,GWL\nB-1,2\nB-2,3\n\nHole,Depth,N\nB-1,1,4\nB-1,2,5\nB-2,1,6\nB-2,2,7",
    "a list below": "Hole,Depth,N\nB-1,1,4\nB-1,2,5\nB-2,1,6\nB-2,2,7\n\nHole,GWL\nB-1,2\nB-2,3",
    "a list beside": "Hole,Depth,N,,Hole,GWL\nB-1,1,4,,B-2,3\nB-1,2,5,,B-1,2\nB-2,1,6\nB-2,2,7",
    "a list on the left": (
        "Hole,GWL,,Hole,Depth,N\nB-2,3,,B-1,1,4\nB-1,2,,B-1,2,5\n,,,B-2,1,6\n,,,B-2,2,7"
    ),
    "an empty column within": "Hole,Depth,,N,,GWL\nB-1,1,,4,,2\nB-1,2,,5\nB-2,1,,6,,3\nB-2,2,,7",
    "results below": f"{LONG}\nCase,PGA,CSR,FS\n1,0.2,0.15,1.4\n2,0.3,0.22,0.9",
    "results at once below": f"{LONG}CRR,CSR,FS,LPI\n0.1,0.2,0.5,12",
    "notes below": f"{LONG}\nRemarks\n1,Logged by the made-up crew\n2,Water was read next day",
    "prose below": f"{LONG}All depths are from the surface.",
    "increments by range": (
        "Hole,GWL,Depth,0-15,15-30,30-45\nB-1,2,1,9,2,2\nB-1,2,2,9,2,3\nB-2,3,1,9,WOH,6\n"
        "B-2,3,2,9,3/15,4/15"
    ),
    "increments under one header": (
        "Hole,GWL,Depth,Blows,,\n,,m,150,300,450\nB-1,2,1,9,2,2\nB-1,2,2,9,2,3\nB-2,3,1,9,3,3\n"
        "B-2,3,2,9,3,4"
    ),
    "increments of 10 cm": (
        "孔番,水位,深度,0～10cm,10～20cm,20～30cm\nB-1,2,1,1,1,2\nB-1,2,2,1,2,2\nB-2,3,1,2,2,2\n"
        "B-2,3,2,2,2,3"
    ),
    "increments beside N": (
        "Hole,GWL,Depth,N15,N30,N45,N\nB-1,2,1,9,1,1,4\nB-1,2,2,9,1,1,5\nB-2,3,1,9,1,1,6\n"
        "B-2,3,2,9,1,1,7"
    ),
    "a unit over two headers": (
        "Hole,GWL (m),Depth (cm),,N\n,,From,To,\nB-1,2,80,120,4\nB-1,2,180,220,5\nB-2,3,80,120,6\n"
        "B-2,3,180,220,7"
    ),
    "a column each": "Hole,GWL\nB-1,2\nB-2,3\n\nDepth,B-1,B-2\n1,4,6\n2,5,7\n3,-,",
    "turned": "Hole,B-1,B-1,B-2,B-2\nGWL,2,2,3,3\nDepth (m),1,2,1,2\nN,4,5,6,7",
    "elevations": (
        "Hole,Ground level,GWL (m AOD),Elevation,N\nB-1,10,8,9,4\n,,,8,5\nB-2,1,-2,0,6\n"
        "B-2,1,-2,-1,7"
    ),
    "units twice": (
        "Hole,GWL (m),Depth (m),N\n,m,m bgl,\nB-1,2,1,4\nB-1,2,2,5\nB-2,3,1,6\nB-2,3,2,7"
    ),
    "increments in any order": (
        "N3,N2,N1,Hole,GWL,Depth\n2,2,9,B-1,2,1\n3,2,9,B-1,2,2\n3,3,9,B-2,3,1\n4,3,9,B-2,3,2"
    ),
    "sums of increments": (
        "Furo,NA,Prof.,Golpes 1º+2º,Golpes 2º+3º\nB-1,2,1,9,4\nB-1,2,2,9,5\nB-2,3,1,9,6\n"
        "B-2,3,2,9,7"
    ),
    "a project dragged down": (
        "Project,Hole,GWL,Depth,N\nP1,B-1,2,1,4\nP2,B-1,2,2,5\nP3,B-2,3,1,6\nP4,B-2,3,2,7"
    ),
    "numbered samples": "No.,Hole,GWL,Depth,N\n1,B-1,2,1,4\n2,B-1,2,2,5\n1,B-2,3,1,6\n2,B-2,3,2,7",
}


def as_workbook(content):
    return workbook(
        {"Sheet1": [[cell or None for cell in line.split(",")] for line in content.splitlines()]}
    )


@pytest.mark.parametrize("write", [str, as_workbook])
@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_two_boreholes(form, write, tmp_path):
    dataset = load(tmp_path, write(FORMS[form]))
    assert of_holes(dataset) == TWO
    assert problems(dataset, severity="error") == []


@pytest.mark.parametrize(
    ("headers", "encoding"),
    [
        ("鑽孔編號,地下水位(公尺),深度(公尺),N值", "cp950"),
        ("钻孔编号,稳定水位(米),标贯深度(米),实测击数", "gb18030"),
        ("시추공번호,지하수위(m),심도(m),N치", "cp949"),
        ("孔番,孔内水位,深度,N値", "euc_jp"),
        ("Kuyu Adı,Yeraltı Su Seviyesi (m),DERİNLİK,Darbe Sayısı", "cp1254"),
        ("Sondeo,Nivel freático (m),Profundidad (metros),N SPT", "cp1252"),
        ("Sondagem,Nível d'água (m),Prof. (m),NSPT", "cp1252"),
        ("Titik Bor,Muka Air Tanah (m),Kedalaman (m),Nilai N-SPT", "utf-8"),
    ],
)
def test_headers_in_other_languages_and_their_code_pages(headers, encoding, tmp_path):
    content = LONG.replace("Hole,GWL,Depth,N", headers).encode(encoding)
    dataset = load(tmp_path, content)
    assert of_holes(dataset) == TWO
    assert [each["header"] for each in dataset.report["reading"][0]["headers"]] == headers.split(
        ","
    )


@pytest.mark.parametrize(
    "content",
    [
        "Depth,N,,GWL,6\n1,4,,Magnitude,7\n2,5",
        "Depth,N\n1,4\n2,5\n\nGWL,6",
        "N,Depth\n4,1\n5,2\nGWL,6",
    ],
    ids=["beside", "below", "below, under the depths"],
)
def test_a_labelled_value_may_stand_beside_or_below(content, tmp_path):
    assert of_holes(load(tmp_path, content)) == {"log": (6, [(1, 4), (2, 5)])}


def test_a_title_is_not_joined_to_a_header_of_two_rows(tmp_path):
    content = (
        "孔番,No.1,孔内水位,GL-1.8m\n深度,,標準貫入試験,\n開始(m),終了(m),打撃回数,貫入量(cm)\n"
        "1.15,1.45,5,30\n"
    )
    assert of_holes(load(tmp_path, content)) == {"No.1": (1.8, [(1.3, 5)])}


def test_a_remark_among_the_rows_does_not_end_the_table(tmp_path):
    content = "Hole,Depth,N\nA,1,4\n\nA,end of hole,refusal\nB,1,5\nB,NA,NA\nB,2,6\nB,deep,7\n"
    dataset = load(tmp_path, content)
    assert dataset.boreholes["tests"].to_list() == [1, 2]
    assert {each["row"] for each in problems(dataset, severity="error")} == {4, 8}


def test_a_last_borehole_with_no_tests_is_not_taken_for_a_note(tmp_path):
    found = load(tmp_path, f"{LONG}not drilled,,,\n").boreholes
    assert found.select("borehole_id", "tests").row(-1) == ("not drilled", 0)


def test_a_table_that_is_passed_over_is_named_by_its_rows(tmp_path):
    (found,) = problems(load(tmp_path, FORMS["results below"]), code="unused_table")
    assert (found["severity"], "rows 8 to 9" in found["cause"]) == ("warning", True)


@pytest.mark.parametrize("write", [str, as_workbook])
@pytest.mark.parametrize(("rows", "name"), [("4-5", "B-2"), ("1-3", "B-1"), ("4-", "B-2")])
def test_rows_option_picks_a_range(rows, name, write, tmp_path):
    assert of_holes(load(tmp_path, write(LONG), rows=rows)) == {name: TWO[name]}


@pytest.mark.parametrize(
    ("steps", "n_value"),
    [("20,50/10", 70 * 30 / 25), ("50/10,", 100), ("50,", 100), ("1/30,", 1), ("2/20,2/20", 3)],
)
def test_increments_cut_short_or_overrun_are_scaled_together(steps, n_value, tmp_path):
    dataset = load(tmp_path, f"Depth,A,B\n1,{steps}\n", columns={"A": "n_value", "B": "n_value"})
    assert slices(dataset)["n_value"].to_list() == [n_value]


def test_half_a_drive_in_soft_soil_is_not_doubled(tmp_path):
    assert "increments" in refusal(tmp_path, "Depth,SPT 1,SPT 2,SPT 3\n1,3,4,\n")


def test_one_entry_of_columns_that_fits_two_headers_does_not_add_them(tmp_path):
    content = "Depth,Schlag (roh),Schlag (korr)\n1,4,6\n"
    assert "Both" in refusal(tmp_path, content, columns={"Schlag": "n_value"})


def test_a_mapped_header_keeps_its_own_unit(tmp_path):
    dataset = load(tmp_path, "Teufe (ft),N\n10,4\n", columns={"Teufe": "depth_m"})
    assert slices(dataset).drop_nans("n_value")["depth_m"].to_list() == [3.048]


def test_n60_serves_only_where_n_is_blank(tmp_path):
    dataset = load(tmp_path, "Depth,N,N60,ER\n1,4,x,80\n2,,9,80\n3,,0,80\n")
    assert slices(dataset).select("n_value", "energy_ratio_pct").rows() == [(4, 80), (9, 60)]
    assert [each["row"] for each in problems(dataset, severity="error")] == [4]


def test_an_unreadable_n_beside_a_soil_is_reported_once(tmp_path):
    dataset = load(tmp_path, "Depth,N,FC (%),Soil\nm,,%,\n1,4,80,clay\n2,abc,9,sand\n")
    assert [each["code"] for each in problems(dataset, severity="error")] == ["unreadable_value"]
    assert slices(dataset).select("soil_name", "fines_pct").row(0) == ("clay", 80)


def test_the_limits_give_the_plasticity_index(tmp_path):
    dataset = load(tmp_path, "Depth,N,LL,PL\n1,4,45,20\n2,4,30,NP\n")
    assert slices(dataset)["plasticity_index"].to_list() == [25, 0]


def test_a_table_with_no_header_keeps_its_first_row(tmp_path):
    dataset = load(tmp_path, "1,4\n2,5\n", columns={"column 1": "depth_m", "column 2": "n_value"})
    assert of_holes(dataset)["log"][1] == [(1, 4), (2, 5)]


@pytest.mark.parametrize("numbers", [("1", "2", "", "3"), ("S1", "S2", "S3", "S1")])
def test_the_numbers_of_samples_are_not_boreholes(numbers, tmp_path):
    rows = "".join(f"{number},{at + 1},4\n" for at, number in enumerate(numbers))
    assert list(of_holes(load(tmp_path, f"No.,Depth,N\n{rows}"))) == ["log"]


@pytest.mark.parametrize("content", ["Z,N\n30,4\n29,5\n28,6\n", "Z,N\n12,4\n12,5\n"])
def test_z_that_does_not_grow_is_no_depth(content, tmp_path):
    assert "'Z' is not used. It is an elevation" in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("header", "cells", "column"),
    [
        ("Watr Level", (6, 6), "water_table_m"),
        ("gwl_standpipe", (6, 6), "water_table_m"),
        ("平衡地下水位", (6, 6), "water_table_m"),
        ("Unit", ("CL", "silty sand"), "soil"),
        ("Lab fines <75um", (40, 50), "fines_pct"),
        ("Water content (%)", (30, 30), None),
        ("GWL rise", (1, 2), None),
        ("Sample colour", ("grey", "grey"), None),
    ],
)
def test_a_near_miss_is_a_warning_that_names_its_entry(header, cells, column, tmp_path):
    content = f"Depth,N,{header}\n1,4,{cells[0]}\n2,5,{cells[1]}\n"
    (found,) = problems(load(tmp_path, content), code="unused_column")
    assert found["severity"] == ("warning" if column else "info")
    assert not column or json.dumps({header: column}, ensure_ascii=False) in found["cause"]


@pytest.mark.parametrize("title", ["Groundwater next day,6", "Groundwater in standpipe: 6 m"])
def test_a_title_that_may_give_the_water_table_names_its_entry(title, tmp_path):
    content = f"{title}\nDepth,N\n1,4\n"
    *_, found = problems(load(tmp_path, content), severity="warning")
    entry = json.loads(found["cause"][found["cause"].index("{") : -1])
    assert of_holes(load(tmp_path, content, columns=entry)) == {"log": (6, [(1, 4)])}


def test_a_refusal_names_every_option_at_once_and_they_settle_it(tmp_path):
    content = (
        "Hole;X;Y;Teufe (mm);Schlag;GWL;Watr type\nA;400100;300200;1,500;4;-2;x\n"
        "A;400100;300200;2,500;7;-2;x\n"
    )
    with pytest.raises(ReadError) as caught:
        load(tmp_path, content)
    likely = {"Teufe (mm)": "depth_m", "Schlag": "n_value"}
    words = ["`negative_water`", "`crs`", "`decimal`", json.dumps(likely)]
    assert [each for each in words if each not in str(caught.value)] == []
    (table,) = caught.value.report["reading"]
    assert table["holds"] is None
    assert {each["key"]: each["likely"][0] for each in table["headers"][3:5]} == likely
    options = {"negative_water": "below", "crs": "EPSG:27700", "decimal": "point"}
    dataset = load(tmp_path, content, columns=likely, **options)
    assert of_holes(dataset) == {"A": (2, [(1.5, 4), (2.5, 7)])}


def test_the_reading_shows_rows_headers_units_and_values(tmp_path):
    content = "Boring: B-7\nDepth (ft),N,Hue\n10,50/6in,red\n20,4,grey\n\nNote: made up\n"
    (table,) = load(tmp_path, content, "a.csv").report["reading"]
    assert [table[key] for key in ("file", "holds", "first_row", "last_row")] == [
        "a.csv",
        "tests",
        3,
        4,
    ]
    assert [
        (each["key"], each["column"], each["unit"], each["cells"]) for each in table["headers"]
    ] == [
        ("Depth (ft)", "depth_m", "ft", ["10", "20"]),
        ("N", "n_value", None, ["50/6in", "4"]),
        ("Hue", None, None, ["red", "grey"]),
    ]
    assert [(each["column"], each["cells"]) for each in table["titles"]] == [
        ("borehole_id", ["B-7"])
    ]
    assert table["first_rows"][0] == {
        "row": 3,
        "borehole_id": "B-7",
        "depth_m": 3.048,
        "n_value": 100,
    }


@pytest.mark.parametrize(
    ("crs", "position", "rough"),
    [
        ("EPSG:3828", "250000,2650000", True),
        ("EPSG:3826", "250000,2650000", False),
        ("EPSG:4301", "124.16,24.34", True),
        ("EPSG:4301", "127.68,26.21", False),
        ("EPSG:4490", "116.4,39.9", False),
    ],
    ids=["TWD67", "TWD97", "Ishigaki", "Naha", "CGCS2000"],
)
def test_a_ballpark_datum_shift_is_flagged(crs, position, rough, tmp_path):
    dataset = load(tmp_path, f"Easting,Northing,Depth,N\n{position},1,4\n", crs=crs)
    assert ("datum_approximate" in dataset.boreholes["flags"][0]) == rough
    assert len(problems(dataset, code="datum_approximate")) == rough
