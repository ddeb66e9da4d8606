"""What the reader does not understand is refused or reported, and the named options settle it.

The files are made up. Expected values were written before the files were read.
"""

import json
import re

import polars as pl
import pytest

from tests.library.readers.made_up_tables import load, of_holes, problems, refusal, slices, workbook

LOG = "Depth,N,Soil\n1.5,4,sand\n3,6,sand\n"
FOOT_M = 0.3048


def entries_in(message):
    """The entries of `columns` that a message names, without the example that any refusal has."""
    found = (json.loads(each) for each in re.findall(r'\{"[^{}]*"\}', message))
    return {key: name for each in found for key, name in each.items() if key != "My header"}


def warnings_of(dataset):
    return [each["cause"] for each in problems(dataset, severity="warning")]


def only_log(dataset):
    ((water_m, tests),) = of_holes(dataset).values()
    return water_m, [n_value for _, n_value in tests]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Seepage noticed near 0.4 m overnight", "default_water_table_m"),
        ("GL-0.5mで湧水あり", "default_water_table_m"),
        ("Water levels are above sea level", "water_table_m:elevation"),
        ("Donut hammer with rope and cathead", "energy_ratio_pct"),
        ("Martinete tipo dona", "energy_ratio_pct"),
        ("All measurements are given in feet", '{"Depth": "depth_m:ft"}'),
        ("Blows have been normalised", "n60"),
        ("Driven with a Modified California sampler", "another sampler"),
        ("Second test is unreliable", "leave its value empty"),
        ("Drilled from a barge", "default_water_table_m"),
    ],
)
@pytest.mark.parametrize("place", ["title", "footer", "remark", "sheet"])
def test_a_text_that_bears_on_the_result_is_quoted_wherever_it_stands(
    tmp_path, place, text, option
):
    rows = [line.split(",") for line in LOG.splitlines()]
    content = {
        "title": f"{text}\n{LOG}",
        "footer": f"{LOG}\nNote: {text}\n",
        "remark": f"Depth,N,Comments\n1.5,4,\n3,6,{text}\n",
        "sheet": workbook({"About": [["Table S1"], [text]], "Data": rows}),
    }[place]
    (warning,) = warnings_of(load(tmp_path, content))
    assert text in warning
    assert option in warning


def test_the_titles_of_a_later_log_are_searched_too(tmp_path):
    logs = f"Borehole: B1\n{LOG}\nBorehole: B2\nDonut hammer\n{LOG}"
    (warning,) = problems(load(tmp_path, logs), code="unused_remark")
    assert "Donut hammer" in warning["cause"]


@pytest.mark.parametrize(
    "content",
    [
        "Project: Water Treatment Plant 2\nHammer: 140 lb automatic\nEnergy ratio: 80%\n"
        "Groundwater: 7 ft\nN values are not corrected\n"
        "Depth (ft),Sample type,N,Recovery (%),Moisture (%),Pocket pen (tsf),Remarks\n"
        "5,SS,7,90,20,,Water content 20%\n10,SS,9,80,22,1.5,Shells\n",
        "Depth,qc (MPa),fs (kPa),Inclination (deg)\n1,4,30,0.5\n1.02,5,35,0.6\n",
        "Depth,N,Type,Inclination\n1,4,S,90\n2,26,C,90\n",
        "Depth (m),N,Corrected N,CB,CSR,Mw,Soil,Remarks\n"
        "1.5,4,7,1,0.2,7.5,SP,\n3,0,0,1,0.2,7.5,SP,Sank under weight of hammer\n",
    ],
)
def test_an_ordinary_log_gets_no_warning(tmp_path, content):
    assert warnings_of(load(tmp_path, content)) == []


def test_another_sheet_may_settle_a_remark(tmp_path):
    tests = [["BH", "Depth", "N", "Hammer"], ["B1", 1, 4, "Donut"]]
    holes = [["BH", "Energy ratio"], ["B1", 45]]
    assert len(warnings_of(load(tmp_path, workbook({"SPT": tests})))) == 1
    assert warnings_of(load(tmp_path, workbook({"SPT": tests, "Holes": holes}))) == []


@pytest.mark.parametrize(
    ("content", "water_m", "counts"),
    [
        ("Depth,N,Zp\n1,4,0.3\n2,6,0.3\n", 0.3, [4, 6]),
        ("Depth,N,GWL,Seasonal high (m)\n1,4,2,0.5\n2,6,2,0.5\n", 0.5, [4, 6]),
        ("Depth,N,Falda (ft da p.c.)\n1,4,2\n2,6,2\n", 2 * FOOT_M, [4, 6]),
        ("Depth,N,Ground level,Water level\n1,4,4.2,3.6\n5,6,4.2,3.6\n", 0.6, [4, 6]),
        ("Depth,N,Water strike,Rose to (m)\n1,4,2,0.9\n2,6,,\n", 0.9, [4, 6]),
        ("Στάθμη: 0.4 m\nDepth,N\n1,4\n2,6\n", 0.4, [4, 6]),
        ("Perched level\n0.6\nDepth,N\n1,4\n2,6\n", 0.6, [4, 6]),
        ("Depth,0-15,15-30,30-45,Blow count\n1,1,2,2,5\n2,3,3,4,10\n", 1, [4, 7]),
        ("深度,N値,貫入量(cm)\n1,3,45\n2,6,30\n3,5,30\n", 1, [2, 6, 5]),
        ("Depth,N\n1,5*\n2,2/3/4\n3,12 est.\n4,8\n", 1, [5, 7, 12, 8]),
    ],
)
def test_the_entry_in_a_warning_gives_the_right_log(tmp_path, content, water_m, counts):
    found = load(tmp_path, content).problems.filter(pl.col("severity") != "info")
    entries = entries_in(" ".join(found["cause"]))
    assert only_log(load(tmp_path, content, columns=entries)) == (pytest.approx(water_m), counts)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Aufschluss;Teufe [ft];Schlagzahl;GW-Stand\nB1;5;6;3\nB1;10;7;3\nB1;15;9;3\n"
            "B2;5;4;2\nB2;10;5;2\n",
            {"B1": (3 * FOOT_M, [6, 7, 9]), "B2": (2 * FOOT_M, [4, 5])},
        ),
        ("BH,Βάθος,a,b,NSPT\nB1,1.5-1.95,2,3,7\nB1,3-3.45,3,4,9\n", {"B1": (1, [7, 9])}),
        ("BH,Depth,N,GWL\nB1,1500,4,800\nB1,3000,8,800\n", {"B1": (0.8, [4, 8])}),
        ("BH;von;bis;Schläge\nB1;1,0;1,45;6\nB1;2,0;2,45;7\n", {"B1": (1, [6, 7])}),
        (
            "BH,Depth,Seating blows,Test blows,Test pen (mm)\nB1,1,3,7,300\nB1,2,10,40,200\n",
            {"B1": (1, [7, 60])},
        ),
        ("BH,Tief,Anzahl,GWL\nB1,150,4,80\nB1,300,7,80\nB1,450,6,80\n", {"B1": (0.8, [4, 7, 6])}),
    ],
)
def test_the_entries_in_a_refusal_give_the_right_logs_at_once(tmp_path, content, expected):
    found = of_holes(load(tmp_path, content, columns=entries_in(refusal(tmp_path, content))))
    assert found.keys() == expected.keys()
    for name, (water_m, tests) in found.items():
        assert (pytest.approx(water_m), [n_value for _, n_value in tests]) == expected[name]


@pytest.mark.parametrize("headers", ["N1,x", "N63.5,x", "Golpes iniciais,Golpes finais"])
def test_a_doubtful_count_is_not_suggested_as_n(tmp_path, headers):
    said = refusal(tmp_path, f"Depth,{headers}\n1,4,5.5\n2,6,7.5\n")
    assert "may be a corrected N" in said
    assert "look likely" not in said


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        ("Depth,N70\n1,6\n2,12\n", [7, 14]),
        ("Depth,0-15,15-30,30-45,N\n1,1,2,2,4\n2,1,1,1,\n3,1,?x,1,3\n", [4, 2, 3]),
        ("Depth,N1,N2,N3,N60\n1,3,4,4,10\n2,35,Rechazo,,\n", [8, 100]),
        ("Depth,N,N60\n1,4,5\n2,999,1249\n", [4]),
        ("Depth,Type,N\n1,SS,7\n2,CS,30\n3,SS,9\n", [7, 9]),
        ("深度,試験方法,N値\n1,標準貫入,4\n2,ミニラム,14\n", [4]),
        ("Depth,Sampler OD (in),N\n1,2.0,6\n2,3.0,24\n", [6]),
        ("Depth,Sample type,N\n1,S,6\n2,SPT(C),24\n", [6, 24]),
        (
            "Derinlik,SPT Darbe Sayısı,,,\n,0-15,15-30,30-45,N30\n1,2,2,3,5\n2,30,50/8,,R\n",
            [5, 100],
        ),
    ],
)
def test_only_blows_of_the_spt_give_n(tmp_path, content, counts):
    assert only_log(load(tmp_path, content))[1] == pytest.approx(counts)


@pytest.mark.parametrize(
    ("rows", "said"),
    [("1,9.4\n2,11.27\n", "have decimals"), ("1,2\n1.15,3\n1.3,4\n", "closer together")],
)
def test_counts_that_cannot_be_those_of_tests_are_doubted(tmp_path, rows, said):
    (warning,) = warnings_of(load(tmp_path, f"Depth,N\n{rows}"))
    assert said in warning


@pytest.mark.parametrize("columns", [None, {"S1": "n_value", "S2": "n_value"}])
def test_columns_of_boreholes_are_never_summed(tmp_path, columns):
    found = of_holes(load(tmp_path, "Depth,S1,S2\n1,5,4\n2,7,6\n", columns=columns))
    assert found == {"S1": (1, [(1, 5), (2, 7)]), "S2": (1, [(1, 4), (2, 6)])}


def test_columns_of_probes_are_no_boreholes(tmp_path):
    assert "No column gives n_value" in refusal(tmp_path, "Depth,DCP1,DCP2\n1,5,4\n2,7,6\n")


def test_the_fine_part_of_a_sand_is_not_its_fines(tmp_path):
    log = "Depth,N,Soil,Medium (%),Fine (%),Silt+clay (%)\n1,4,SP,20,72,8\n"
    assert slices(load(tmp_path, log))["fines_pct"].to_list() == [8]


def test_a_letter_that_may_be_east_or_west_names_the_option(tmp_path):
    log = "Lat,Lon,Depth,N\n36°30' S,73°03' O,1,4\n"
    (error,) = problems(load(tmp_path, log), code="unreadable_value")
    dataset = load(tmp_path, log, columns=entries_in(error["cause"]))
    assert dataset.boreholes["lon", "lat"].row(0) == (-73.05, -36.5)


def test_rows_in_different_units_are_refused(tmp_path):
    assert "only some rows" in refusal(tmp_path, "BH,Depth,Depth unit,N\nA,2,m,6\nB,4,ft,6\n")


def test_a_mechanical_cone_must_state_its_unit(tmp_path):
    assert "kg/cm2" in refusal(tmp_path, "Depth,qc\n0.2,0.5\n0.4,4\n0.6,6\n0.8,12\n")


def test_an_energy_ratio_may_be_the_factor_ce(tmp_path):
    log = f"Hammer energy ratio: 1.25\n{LOG}"
    dataset = load(tmp_path, log, columns=entries_in(" ".join(warnings_of(load(tmp_path, log)))))
    assert slices(dataset)["energy_ratio_pct"].to_list() == [75, 75]


def test_small_whole_numbers_do_not_make_districts_a_log(tmp_path):
    square = "POLYGON (({0} 0, {1} 0, {1} 1, {0} 1, {0} 0))"
    rows = f'A,7,9,"{square.format(0, 1)}"\nB,3,5,"{square.format(1, 2)}"\n'
    assert load(tmp_path, f"name,schools,clinics,wkt\n{rows}").report["areas"] == 2


@pytest.mark.parametrize(
    ("content", "entries"),
    [
        ("Site,Test,Depth,N\nA,S1,1,4\nA,S1,3,6\nA,S2,2,14\nA,S2,4,16\n", {"Test": "borehole_id"}),
        ("Depth,N,ERi\n1,4,72\n2,6,72\n", {"ERi": "energy_ratio_pct"}),
        ("Depth,N,Type\n1,4,TZ\n2,26,LG\n", {"Type": "sampler"}),
        ("Depth,N,Passing Sieve No. 4\n1,4,100\n2,6,98\n", {}),
        ("BH,Depth,Blows,,,% Pasa 200\n,From,1,2,3,\nB,1,2,3,4,12\n", {"% Pasa 200": "fines_pct"}),
    ],
)
def test_warnings_name_the_columns_that_may_matter(tmp_path, content, entries):
    assert entries_in(" ".join(warnings_of(load(tmp_path, content)))) == entries


def test_a_sheet_of_water_suggests_its_shallowest_column(tmp_path):
    water = [["BH", "Day 1 (m)", "Day 2 (m)"], ["B1", 1.8, 1.5]]
    book = workbook({"SPT": [["BH", "Depth", "N"], ["B1", 2, 4]], "Standpipes": water})
    entries = entries_in(" ".join(warnings_of(load(tmp_path, book))))
    assert only_log(load(tmp_path, book, columns=entries)) == (1.5, [4])


def test_a_mapped_length_stays_in_metres_and_is_doubted_beside_feet(tmp_path):
    log = "Depth (ft),N,GWL\n5,4,3\n"
    dataset = load(tmp_path, log, columns={"GWL": "water_table_m"})
    assert only_log(dataset) == (3, [4])
    assert entries_in(" ".join(warnings_of(dataset))) == {"GWL": "water_table_m:ft"}


def test_a_unit_weight_beside_the_water_table_is_not_offered_as_its_depth(tmp_path):
    label = "Average γ below water table (kN/m3)"
    text = f"Water table depth (m) =,1.8,\n{label} =,20,\n{LOG}"
    dataset = load(tmp_path, text)
    assert only_log(dataset) == (1.8, [4, 6])
    assert not any("water_table_m" in each for each in warnings_of(dataset))
    (warning,) = warnings_of(load(tmp_path, text, columns={label: "unit_weight_kn_m3"}))
    assert label in warning
    assert "outside the table" in warning


def test_a_column_for_each_depth_is_refused_with_the_shape_to_give(tmp_path):
    text = "Borehole,Lat,Long,GWL (m),N_2m,N_4m\nA,-0.9,119.8,1.2,4,6\nB,-0.8,119.9,2,7,9\n"
    assert "a row for each test" in refusal(tmp_path, text)


@pytest.mark.parametrize(("written", "n_value"), [("N=50+", 50), ("N=>50", 50), ("Rif.", 100)])
def test_a_bound_or_a_refusal_may_be_written_in_other_ways(tmp_path, written, n_value):
    dataset = load(tmp_path, f"Depth,N,GWL,Blows per 75mm\n1.5,4,1,2\n3,{written},1,18\n")
    assert only_log(dataset) == (1, [4, n_value])
    assert not any("fines_pct" in each for each in warnings_of(dataset))


def test_unknown_words_for_a_test_elevation_are_never_taken_as_a_depth_in_silence(tmp_path):
    header = "Cota ensayo (msnm)"
    text = f"Sondaje,Cota terreno (msnm),{header},N SPT\nB1,12.5,11,6\nB1,12.5,9.5,9\n"
    entries = entries_in(refusal(tmp_path, text))
    assert entries == {header: "depth_m:elevation"}
    assert of_holes(load(tmp_path, text, columns=entries))["B1"][1] == [(1.5, 6), (3, 9)]
    mistaken = load(tmp_path, text, columns={header: "depth_m"})
    assert entries_in(" ".join(warnings_of(mistaken))) == entries
