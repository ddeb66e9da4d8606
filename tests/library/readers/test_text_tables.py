"""CSV as people bring it gives the clean file's result, or a message that says what to do."""

import pytest

from sandboil.core.errors import InputError
from sandboil.readers.options import ReadOptions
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
    renamed,
    slices,
    text,
    zipped,
)

WIDE = str.maketrans("0123456789.", "０１２３４５６７８９．")
ENGLISH = [
    *("Boring No.", "Longitude", "LATITUDE", "GWL (m bgl)", "Depth [m]", "SPT N (blows/30cm)"),
    *("Fines content Fc (%)", "D50", "Unit weight (kN/m³)", "Soil type (USCS)"),
]
UNITS = ["", "°", "°", "(m)", "m", "blows", "%", "mm", "kN/m3", "-"]
BARE = ["Borehole", "Lon", "Lat", "GWL", "Depth", "N", "FC", "D50", "Unit weight", "Soil"]
POUND_PER_CUBIC_FOOT = 0.157087464  # kN/m3, NIST SP 811


def dms(degrees, form):
    minutes, seconds = divmod(round(degrees * 3600), 60)
    return form.format(*divmod(minutes, 60), seconds)


def commas(content):
    return content.replace(".", ",")


FORMS = {
    "tabs": text(separator="\t"),
    "bars": text(separator="|"),
    "decimal commas": commas(text(separator=";")),
    "quoted decimal commas": text([[commas(f'"{cell}"') for cell in row] for row in ROWS]),
    "separator line": "sep=;\n" + text(separator=";"),
    "CRLF": text(end="\r\n"),
    "CR": text(end="\r"),
    "doubled CR": text(end="\r\r\n"),
    "no last line end": text().rstrip(),
    "trailing separators": text([[*row, None] for row in ROWS]),
    "spaces": text(separator=" , "),
    "empty rows": text([[], ROWS[0], [None] * 10, *ROWS[1:], [], [" "]]),
    **{
        encoding: text(headers=JAPANESE).replace("³", "3").encode(encoding)
        for encoding in ("cp932", "euc_jp", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
    },
    "cp1252": text(headers=ENGLISH, above=[["Forêt d’Orléans"]]).encode("cp1252"),
    "titles": text(above=[["Made-up survey; phase 2"], [], ["Sheet", 1, "of", 3]]),
    "row of units": text([UNITS, *ROWS], BARE),
    "header on two rows": text(
        [[None] * 4 + ["深度", "N値"] + [None] * 4, *ROWS],
        [*BARE[:4], "標準貫入試験", "", *BARE[6:]],
    ),
    "header again": text([*ROWS[:3], HEADERS, *ROWS[3:]]),
    "totals and notes": text([*ROWS, ["Total", *[None] * 3, 13.5, 77], ["Note: made up"]]),
    "millimetres": text(changed(depth_m=lambda m: m * 1000), renamed(depth_m="Depth (mm)")),
    "upper case": text(headers=[each.upper() for each in HEADERS]),
    "columns reversed": text([row[::-1] for row in ROWS], HEADERS[::-1]),
    "full-width digits": text(
        [[row[0], *(str(c).translate(WIDE) for c in row[1:])] for row in ROWS]
    ),
    "first rows only": text(first_rows_only()),
    "a row for the borehole": text(
        [ROWS[0][:4], *([None] * 4 + row[4:] for row in ROWS[:3]), *ROWS[3:]]
    ),
    "ditto marks": text([ROWS[0], ["〃", "〃", "〃", "〃", *ROWS[1][4:9], "〃"], *ROWS[2:]]),
    "out of order": text([ROWS[at] for at in (2, 4, 0, 3, 1)]),
    "feet and pcf": text(
        changed(
            depth_m=lambda m: m / 0.3048,
            water_table_m=lambda m: m / 0.3048,
            unit_weight_kn_m3=lambda weight: weight / POUND_PER_CUBIC_FOOT,
        ),
        renamed(depth_m="Depth (ft)", water_table_m="GWL", unit_weight_kn_m3="gamma_pcf"),
    ),
    "density": text(
        changed(unit_weight_kn_m3=lambda weight: weight / 9.80665),
        renamed(unit_weight_kn_m3="湿潤密度 ρt (g/cm³)"),
    ),
    "units in cells": text(changed(depth_m="{} m".format, fines_pct="{}%".format)),
    "GL-": text(changed(depth_m="GL-{}".format, water_table_m="G.L.−{}m".format)),
    "negative depths": text(changed(depth_m="-{}".format, water_table_m="-{}".format), BARE),
    "negative under GL": text(
        changed(water_table_m="-{}".format), renamed(water_table_m="水位(GL m)")
    ),
    "depth ranges": text(changed(depth_m=lambda m: f"{m - 0.15:.2f}～{m + 0.15:.2f}")),
    "start depths": text(changed(depth_m=lambda m: m - 0.15), renamed(depth_m="開始深度")),
    "from and to": text(
        [[*row[:4], row[4] - 0.225, *row[5:], row[4] + 0.225] for row in ROWS],
        [*renamed(depth_m="From (m)"), "To (m)"],
    ),
    "self-sinking": text(changed(n_value=lambda n: {0: "自沈", 50: ">50"}.get(n, n))),
    "weight of hammer": text(changed(n_value=lambda n: {0: "WOH", 50: "50/30"}.get(n, n))),
    "degree signs": text(changed(lon="{}°E".format, lat="N{}".format)),
    "minutes and seconds": text(
        changed(lon=lambda x: dms(x, "{}°{}'{}\"E"), lat=lambda y: dms(y, "{}度{}分{}秒"))
    ),
    "remarks over lines": text([[*row, '"wet,\nloose"'] for row in ROWS], [*HEADERS, "Remarks"]),
    "zipped": zipped({"logs/a.csv": text(ROWS[:3]), "logs/b.tsv": text(ROWS[3:], separator="\t")}),
}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return clean(tmp_path_factory.mktemp("clean"))


def test_clean_file_is_read_as_written(expected):
    assert expected.boreholes.select(HEADERS[:4]).rows() == [tuple(ROWS[at][:4]) for at in (0, 3)]
    tested = slices(expected).drop_nans("n_value")
    assert tested.select(HEADERS[4:9]).rows() == [tuple(row[4:9]) for row in ROWS]
    assert expected.problems.is_empty()


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(form, tmp_path, expected):
    assert_same(load(tmp_path, FORMS[form]), expected, tolerance=1e-6)


def test_without_ids_each_position_is_a_borehole(tmp_path, expected):
    dataset = load(tmp_path, text([row[1:] for row in first_rows_only()], HEADERS[1:]))
    assert_same(dataset, expected, but=["borehole_id"])


def test_a_forgotten_id_does_not_join_two_places(tmp_path, expected):
    rows = changed(borehole_id=lambda name: None if name == "B-2" else name)
    assert_same(load(tmp_path, text(rows)), expected, but=["borehole_id"])


def test_without_id_or_position_the_file_is_the_borehole(tmp_path):
    dataset = load(tmp_path, "id,depth,N\n1,1.3,4\n2,2.3,5\n", "B-9.csv")
    assert dataset.boreholes.select("borehole_id", "tests").rows() == [("B-9", 2)]


def test_title_rows_give_the_boreholes_values(tmp_path):
    above = [["Boring No.: B-7"], ["Lat", 36.06, "Lon", 136.22], ["地下水位", "GL-", 5, "ft"]]
    dataset = load(tmp_path, text([[1.3, 4]], ["Depth (m)", "N"], above=above))
    assert dataset.boreholes.select(HEADERS[:4]).row(0) == ("B-7", 136.22, 36.06, 1.524)


def test_columns_option_maps_converts_and_ignores(tmp_path, expected):
    rows = [[*row, 99] for row in changed(depth_m=lambda m: m * 100, d50_mm=lambda mm: mm * 1000)]
    headers = [*renamed(depth_m="Teufe", n_value="Schläge", d50_mm="Korn (µm)"), "GWL"]
    mapping = {"teufe": "depth_m:cm", "Schläge": "n_value", "Korn": "d50_mm", "GWL": "ignore"}
    dataset = load(tmp_path, text(rows, headers), columns=mapping)
    assert_same(dataset, expected)
    assert dataset.report["unused_columns"] == ["GWL"]


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"depth_m": "Teufe"}},
        {"columns": {"z": "depth_m:furlong"}},
        {"columns": ["z"]},
        {"crs": "+proj=longlat +nadgrids=grid.gsb"},
        {"crs": "EPSG:999999"},
        {"crs": "EPSG:5703"},
        {"encoding": "zlib"},
        {"decimal": ","},
        {"sheet": 1},
    ],
    ids=str,
)
def test_bad_option_is_named(options):
    with pytest.raises(InputError) as caught:
        ReadOptions(**options)
    assert list(caught.value.fields) == list(options)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (text(headers=renamed(n_value="Schläge")), ["n_value", "'Schläge'", "`columns`"]),
        (text(headers=renamed(n_value="(N1)60")), ["(N1)60", "raw N"]),
        (text(headers=renamed(depth_m="Elevation (m)")), ["elevation", "depth_m"]),
        (text(headers=renamed(depth_m="Depth (fathom)")), ["fathom", "not a known unit"]),
        (text(changed(depth_m=lambda m: 2 - m)), ["elevations"]),
        (text(changed(water_table_m="-{}".format), BARE), ["`negative_water`"]),
        ("depth,SPT N,N値\n1,4,5\n", ["'SPT N'", "'N値'", "`columns`"]),
        ("Ref,depth,N\nA,1,4\nA,2,5\nB,1,7\nB,2,8\n", ["several boreholes", "`columns`"]),
        ("depth,N\n1,3,4\n2,3,5\n", ["more cells", "semicolons"]),
        ('depth,N,soil\n1,4,"sand\n2,5,sand\n3,6,sand\n', ["Line 2", "quote"]),
        ("depth,N,грунт\n1,4,песок\n".encode("cp1251"), ["`encoding`"]),
        ("depth,SPT,,\n1.5,2,3,4\n", ["increments"]),
        ("depth,N,N\n1.5,2,3\n", ['"log.dat!column 3"']),
        ("depth,N\n", ["no rows"]),
        ("1.3,4\n2.3,5\n", ["depth_m or n_value"]),
        (b"%PDF-1.7\n1,2", ["a PDF", "Sandboil reads CSV"]),
        (b"\x1f\x8b\x08\x00", ["gzip", "zip"]),
        (b"\x89PNG\r\n\x1a\n\x00", ["an image"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_ambiguous_file_is_refused_with_the_cause(content, words, tmp_path):
    message = refusal(tmp_path, content)
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(("side", "water_m"), [("below", [1.5, 2.25]), ("above", [0, 0])])
def test_negative_water_option_settles_the_sign(side, water_m, tmp_path):
    dataset = load(tmp_path, text(changed(water_table_m="-{}".format), BARE), negative_water=side)
    assert dataset.boreholes["water_table_m"].to_list() == water_m
    assert ("water_at_surface" in dataset.boreholes["flags"][0]) == (side == "above")


def test_water_as_an_elevation_is_not_taken_for_a_depth(tmp_path):
    dataset = load(tmp_path, text(headers=renamed(water_table_m="GWL (m AOD)")))
    assert "water_table_assumed" in dataset.boreholes["flags"][0]
    assert problems(dataset, code="unused_column")[0]["severity"] == "warning"


@pytest.mark.parametrize(
    ("reading", "water_m"), [("shallowest", 1), ("deepest", 4), ("first", 2), ("last", 3)]
)
def test_water_reading_chooses_among_rows(reading, water_m, tmp_path):
    content = "GWL,depth,N\n2,1,4\n1,2,4\n4,3,4\n3,4,4\n-999,5,4\n"
    dataset = load(tmp_path, content, water_reading=reading)
    assert dataset.boreholes["water_table_m"].to_list() == [water_m]
    assert len(problems(dataset, code="rows_disagree")) == 1


def test_a_comma_that_may_mark_thousands_needs_the_option(tmp_path):
    content = "depth (mm);N\n1,300;4\n2,300;5\n"
    assert "`decimal`" in refusal(tmp_path, content)
    assert slices(load(tmp_path, content, decimal="point"))["depth_m"].to_list() == [1.3, 2.3]


def test_unreadable_cells_are_reported_once_at_their_line(tmp_path):
    content = (
        'Survey\n\nhole,depth,N,FC,note\nA,1,4,10,"two\nlines"\n\n'
        "A,2,many,10,\nA,3,6,some,\nA,4,5,7,10,shifted\nB,1,,10,\nB,2,9,10,\nC,1,9,NA,\n"
    )
    dataset = load(tmp_path, content, "site.csv")
    errors = dataset.problems.filter(severity="error")
    assert errors.select("file", "row", "borehole_id", "column", "value").rows() == [
        ("site.csv", 7, "A", "N", "many"),
        ("site.csv", 8, "A", "FC", "some"),
        ("site.csv", 9, "A", None, None),
        ("site.csv", 10, "B", "n_value", None),
    ]
    assert dataset.boreholes["tests"].to_list() == [2, 1, 1]
    assert dataset.boreholes["flags"].str.contains("input_problem").to_list() == [True, True, False]
    assert [each["column"] for each in problems(dataset, code="unused_column")] == ["note"]


def test_one_impossible_position_does_not_cost_the_borehole(tmp_path):
    dataset = load(tmp_path, "hole,lon,lat,depth,N\nA,1362,36,1,4\nA,136.2,36,2,5\n")
    assert dataset.boreholes.select("lon", "tests").row(0) == (136.2, 2)
    assert [each["row"] for each in problems(dataset, severity="error")] == [2]


def test_columns_option_reaches_a_column_by_its_place(tmp_path):
    dataset = load(tmp_path, "depth,N,N\n1.5,2,3\n", columns={"column 3": "n_value"})
    assert slices(dataset)["n_value"].to_list() == [3]


def test_a_liquid_limit_is_not_taken_for_the_water_level(tmp_path):
    dataset = load(tmp_path, "depth,N,wL\n1,4,45\n2,5,40\n")
    assert "water_table_assumed" in dataset.boreholes["flags"][0]
    assert dataset.report["unused_columns"] == ["wL"]


def test_a_location_of_many_boreholes_is_not_their_id(tmp_path, expected):
    content = text(changed(borehole_id=lambda _: "Quay"), renamed(borehole_id="Location"))
    assert_same(load(tmp_path, content), expected, but=["borehole_id"])


def test_x_in_degrees_is_the_latitude_where_y_cannot_be(tmp_path, expected):
    content = text(headers=renamed(lon="Y", lat="X"))
    assert_same(load(tmp_path, content, crs="EPSG:6668"), expected)


def test_n60_is_read_at_60_percent_energy(tmp_path):
    dataset = load(tmp_path, "depth,N60,ER\n1,12,80\n")
    assert slices(dataset).select("n_value", "energy_ratio_pct").rows() == [(12, 60)]
    assert len(problems(dataset, code="n60")) == 1


def test_blows_are_scaled_by_their_penetration(tmp_path):
    content = (
        "深度,打撃回数,貫入量(mm),塑性指数,PGA (gal)\n1,2,400,NP,196.133\n2,50,200,12,\n3,7,,,\n"
    )
    dataset = load(tmp_path, content)
    assert slices(dataset)["n_value"].to_list() == [1.5, 75, 7]
    assert slices(dataset)["plasticity_index"].to_list()[:2] == [0, 12]
    assert dataset.boreholes["pga_g"][0] == pytest.approx(0.2)


# Zone VI has its origin at 36 N, 136 E and a scale of 0.9999. A degree of latitude there is
# 110,959 m, so 10 km to the north is 36.09013 N.
@pytest.mark.parametrize(
    ("headers", "cells"),
    [("X,Y", "10000,0"), ("X座標(m),Y座標(m)", "10000,0"), ("Easting,Northing", "0,10000")],
)
def test_in_japans_plane_systems_x_is_north(headers, cells, tmp_path):
    dataset = load(tmp_path, f"{headers},depth,N\n{cells},1,4\n", crs="EPSG:6674")
    assert dataset.boreholes.select("lon", "lat").row(0) == pytest.approx((136, 36.09013), abs=2e-5)


@pytest.mark.parametrize("headers", ["x,y", "E,N"])
def test_in_utm_x_is_east(headers, tmp_path):
    dataset = load(tmp_path, f"{headers},depth,SPT N\n500000,0000,1,4\n", crs="EPSG:32631")
    assert dataset.boreholes.select("lon", "lat").row(0) == pytest.approx((3, 0), abs=1e-9)


def test_tokyo_datum_is_shifted_and_flagged(tmp_path):
    found = load(tmp_path, text(), crs="EPSG:4301").boreholes.row(0, named=True)
    # The customary linear approximation of the shift, good to some metres.
    lon = 136.22 - 0.000046038 * 36.06 - 0.000083043 * 136.22 + 0.010040
    lat = 36.06 - 0.00010695 * 36.06 + 0.000017464 * 136.22 + 0.0046017
    assert (found["lon"], found["lat"]) == pytest.approx((lon, lat), abs=1e-4)
    assert "datum_shifted" in found["flags"]


def test_a_grid_without_a_crs_gives_no_position_and_says_so(tmp_path):
    dataset = load(tmp_path, "x,y,depth,N\n10,20,1,4\n30,20,1,5\n")
    assert dataset.boreholes["lon"].to_list() == [None, None]
    assert "`crs`" in problems(dataset, code="no_crs")[0]["cause"]
