"""Made-up logs with habits of offices that would change a result if they were passed over."""

import pytest

from tests.library.readers.made_up_tables import load, of_holes, problems, refusal, slices


def counts_of(dataset):
    return next(iter(of_holes(dataset).values()))[1]


@pytest.mark.parametrize("header", ["Type", "Sampler type"])
def test_blows_of_a_wider_sampler_are_not_n(tmp_path, header):
    log = f"Depth,N,{header}\n1,4,SPT\n2,30,Mod. Cal\n3,6,SPT\n4,25,MC-2\n"
    dataset = load(tmp_path, log)
    assert counts_of(dataset) == [(1, 4), (3, 6)]
    found = problems(dataset, code="other_sampler")
    assert [each["row"] for each in found] == [3, 5]
    assert f'{{"{header}": "ignore"}}' in found[0]["cause"]
    assert len(counts_of(load(tmp_path, log, columns={header: "ignore"}))) == 4


def test_a_test_of_moisture_content_is_no_sampler(tmp_path):
    assert counts_of(load(tmp_path, "Depth,N,Lab\n1,4,MC\n2,5,PSD\n")) == [(1, 4), (2, 5)]


def test_a_colon_may_begin_the_cell_of_a_title_value(tmp_path):
    dataset = load(tmp_path, "Borehole,: B-2\nGWL,: 1.5 m\nDepth,N\n1,4\n2,5\n")
    assert of_holes(dataset) == {"B-2": (1.5, [(1, 4), (2, 5)])}


@pytest.mark.parametrize(
    "log",
    [
        "GWT (in-situ):,2\nGWT (earthq.):,0.5\nDepth,N\n1,4\n2,5\n",
        "Depth,N,GWT,GWT earthq.\n1,4,2,0.5\n2,5,2,0.5\n",
    ],
)
def test_a_second_water_level_is_warned_of_and_can_be_chosen(tmp_path, log):
    (warning,) = problems(load(tmp_path, log), severity="warning", code="unused_column")
    chosen = load(tmp_path, log, columns={warning["column"]: "water_table_m"})
    assert chosen.boreholes["water_table_m"].to_list() == [0.5]


def test_water_in_a_remark_is_warned_of(tmp_path):
    dataset = load(tmp_path, "Depth,N,Remarks\n1,4,Rig chatter\n2,5,Groundwater at 0.4 m\n")
    (warning,) = problems(dataset, severity="warning", column="Remarks")
    assert "default_water_table_m" in warning["cause"]


@pytest.mark.parametrize("form", ["{head}{tests}{water}", "{water}{head}{tests}"])
def test_a_labelled_row_gives_each_column_its_water_table(tmp_path, form):
    parts = {"head": "Depth,BH-1,BH-2\n", "tests": "1,4,6\n2,5,7\n", "water": "GWT (m),1.2,0.4\n"}
    dataset = load(tmp_path, form.format(**parts))
    assert of_holes(dataset) == {"BH-1": (1.2, [(1, 4), (2, 5)]), "BH-2": (0.4, [(1, 6), (2, 7)])}
    assert problems(dataset, code="not_data") == []


@pytest.mark.parametrize("mark", ["-do-", "Idem", '""""', "Same as above"])
def test_ditto_marks_repeat_the_soil(tmp_path, mark):
    dataset = load(tmp_path, f"Depth,N,Soil\n1,4,clay\n2,5,{mark}\n")
    assert slices(dataset)["soil_name"].to_list() == ["clay", "clay"]


def test_fines_that_may_be_fractions_name_the_option(tmp_path):
    log = "Depth,N,FC\n1,4,0.12\n2,5,0.35\n"
    (warning,) = problems(load(tmp_path, log), code="fines_unit", column="FC")
    assert '{"FC": "fines_pct:fraction"}' in warning["cause"]


def test_a_range_of_fines_gives_its_lowest_value(tmp_path):
    dataset = load(tmp_path, "Depth,N,Soil,Fines (%)\n1,4,SM,<5\n2,5,SM,12-15\n3,5,SM,>50%\n")
    assert slices(dataset)["fines_pct"].to_list() == [0, 12, 50]
    assert len(problems(dataset, code="lower_bound")) == 3


def test_a_drive_may_end_in_its_seating_increment(tmp_path):
    log = "Depth,0-15,15-30,30-45\n1,2,3,4\n2,1/45,-,-\n3,WOH,,\n4,50/25cm,,\n5,7,,\n"
    depths, counts = zip(*counts_of(load(tmp_path, log)), strict=True)
    assert depths == (1, 2, 3, 4)
    assert counts == pytest.approx((7, 30 / 45, 0, 60), abs=0.01)


def test_the_factor_ce_gives_the_energy_ratio_beside_other_factors(tmp_path):
    def energy(headers):
        (table,) = load(tmp_path, f"Depth,N,{headers}\n1,4,0.75,1\n").report["reading"]
        return table["first_rows"][0].get("energy_ratio_pct")

    assert (energy("CE,CB"), energy("CE,pH")) == (45, None)


@pytest.mark.parametrize("cells", ["0.95,80.72", "-0.95,-80.72"])
def test_headers_may_name_the_hemisphere(tmp_path, cells):
    dataset = load(tmp_path, f"Lat (S),Long (°W),Depth,N\n{cells},1,4\n")
    assert dataset.boreholes["lon", "lat"].row(0) == (-80.72, -0.95)


def test_the_number_of_a_sample_may_name_its_sampler(tmp_path):
    assert counts_of(load(tmp_path, "Sample,Depth,N\n1-MC,1,28\n2-SPT,2,9\n")) == [(2, 9)]


def test_a_refusal_says_that_the_only_n_is_a_corrected_one(tmp_path):
    assert "raw N" in refusal(tmp_path, "Depth,N (corrected),Soil\n1,14,SM\n2,16,SM\n")


@pytest.mark.parametrize(
    "table",
    [
        "# Depth (m) N FC(%)\n1 4 12\n2 5 -\n",
        "Test depth  SPT N  Soil\n1  4  fine sand\n2  5  clay",
    ],
)
def test_spaces_may_divide_the_columns(tmp_path, table):
    dataset = load(tmp_path, f"# Boring: B-7\n# water table = 1.5 m\n{table}")
    assert of_holes(dataset) == {"B-7": (1.5, [(1, 4), (2, 5)])}


def test_a_blank_cell_between_spaces_is_refused(tmp_path):
    assert "line 3" in refusal(tmp_path, "Depth N FC\n1 4 12\n2   35\n")


def test_blows_of_a_tube_or_a_probe_are_not_n(tmp_path):
    log = "Depth,Test,Blows\n1,SPT,7\n2,UDS,35\n3,DPSH,20\n"
    assert counts_of(load(tmp_path, log)) == [(1, 7)]


def test_what_a_sieve_retains_is_not_suggested_as_fines(tmp_path):
    dataset = load(tmp_path, "Depth,N,% Retained #200\n1,4,88\n2,5,90\n")
    assert problems(dataset, severity="warning", code="unused_column") == []


@pytest.mark.parametrize(("cell", "depth_m"), [("0.4-1.5", 0.4), ("At surface", 0), ("<0.5", 0)])
def test_water_in_words_or_as_a_range_is_the_shallowest_it_can_be(tmp_path, cell, depth_m):
    dataset = load(tmp_path, f"Depth,N,GWL\n1,4,{cell}\n")
    assert dataset.boreholes["water_table_m"].to_list() == [depth_m]


def test_n_may_be_stated_beside_its_increments(tmp_path):
    log = 'Depth,SPT N\n1,"2,3/3,3,4,4 N=14"\n2,"N=50 (5,9/50 for 200mm)"\n'
    assert counts_of(load(tmp_path, log)) == [(1, 14), (2, 50)]


def test_an_energy_ratio_that_may_be_a_fraction_names_the_option(tmp_path):
    (warning,) = problems(load(tmp_path, "Depth,N,ETR\n1,4,0.8\n"), code="unit_assumed")
    assert '{"ETR": "energy_ratio_pct:fraction"}' in warning["cause"]


def test_a_header_of_n_may_span_a_column_for_each_borehole(tmp_path):
    dataset = load(tmp_path, "Depth,SPT N,\n,BH-1,BH-2\n1,4,6\n2,5,7\n")
    tests = {name: found for name, (_, found) in of_holes(dataset).items()}
    assert tests == {"BH-1": [(1, 4), (2, 5)], "BH-2": [(1, 6), (2, 7)]}


def test_the_fines_are_what_sand_and_gravel_leave(tmp_path):
    log = "Depth,N,Soil,Sand (%),Gravel (%),Fines\n1,4,SM,80,6,\n2,5,SM,85,-,\n3,6,SM,70,5,22\n"
    assert slices(load(tmp_path, log))["fines_pct"].to_list() == [14, 15, 22]


def test_the_result_of_a_vane_is_not_n(tmp_path):
    log = "Depth,Test type,Result\n1,SPT,7\n2,Vane,45\n"
    assert counts_of(load(tmp_path, log, columns={"Result": "n_value"})) == [(1, 7)]
