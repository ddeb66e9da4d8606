import json
import os
import pty
import re
import subprocess

import polars as pl
import pytest

from sandboil.models.registry import METHODS
from tests.cli.running import EXPECTED, WORKED, printed, raster_in_gal, run
from tests.library.analysis.places import box, geojson
from tests.outside import ROOT
from tests.service.stack import SANDBOIL, environment, free_port


def test_a_dash_prints_csv_and_nothing_else():
    options = [
        "--pga",
        "0.35",
        "--method",
        "konno,jra2017",
        "--magnitude",
        "7",
        "--water-table",
        "3",
        "-o",
        "-",
    ]
    done = run("screen", WORKED, *options)
    assert done.stdout.startswith("borehole_id,")
    expected = EXPECTED.filter(pl.col("method").is_in(["konno", "jra2017"]), pga_g=0.35)["pl"]
    assert pl.read_csv(done.stdout_bytes)["pl"].to_list() == pytest.approx(
        expected.to_list(), abs=1e-4
    )
    assert "very high" in done.stderr


def test_a_server_gives_the_same_files_as_this_process(server, city, tmp_path):
    (tmp_path / "logs" / "北 区").mkdir(parents=True)
    (tmp_path / "logs" / "北 区" / 'a "b";%22.csv').write_text("Tiefe X,n_value\n2,5\n")
    (tmp_path / "map.geojson").write_bytes(geojson(box(134, 36, 136, 38, pga_g=0.3)))
    names = ["out.csv", "out.gpkg", "slices.parquet", "agreement.xlsx", "summary.json"]
    for place, extra in (("here", []), ("there", ["--server", server.url])):
        (folder := tmp_path / place).mkdir()
        flags = ["-o", "-o", "--slices", "--agreement", "--summary"]
        outputs = [
            word for pair in zip(flags, map(folder.joinpath, names), strict=True) for word in pair
        ]
        inputs = [
            "--method",
            "konno,aij2019",
            "--pga-scale",
            "0.5:1:2",
            "--shake-map",
            tmp_path / "map.geojson",
        ]
        run(
            "screen",
            city,
            tmp_path / "logs",
            "--columns",
            "Tiefe X=depth_m",
            *inputs,
            *outputs,
            *extra,
        )
    for name in names:
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()
    assert (
        json.loads((tmp_path / "here" / "summary.json").read_text())["scenarios"][0]["skipped"] == 1
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--pga 0.3", "--method: Missing. Must be one of: konno, "),
        ("--method konno", "--pga: Missing"),
        ("--method konno --pga 300", "1 g is 981 gal"),
        ("--method konno --pga 2,3m/s2", "Give every value its unit"),
        ("--method konno --pga 0.1:x:3", "--pga: Must be a number"),
        ("--method konno --pga 0.3 --crs Tokyo", "--crs: Must be an EPSG code"),
        ("--method konno --pga 0.3 -o out.shp", "must end in one of"),
        ("--method konno --pga 0.3 -o no/such/out.csv", "folder that exists"),
        (f"--method konno --pga 0.3 -o {WORKED}", "is an input"),
        ("--method konno --pga 0.3 --agreement -", "--agreement needs"),
    ],
)
def test_bad_input_is_a_message_that_names_the_option(options, cause):
    assert cause in run("screen", WORKED, *options.split(), code=2).stderr


def test_unusable_files_and_absent_servers_are_messages_too(tmp_path):
    (path := tmp_path / "bad.csv").write_text("a,b\n1,2\n")
    options = "--method=konno", "--pga=0.3"
    assert "Nothing usable" in run("screen", path, *options, code=1).stderr
    absent = f"http://127.0.0.1:{free_port()}"
    assert "cannot be reached" in run("screen", WORKED, *options, "--server", absent, code=1).stderr


def test_check_reports_what_an_engineer_would_act_on(server, tmp_path):
    text = "id,depth_m,n_value,soil,driller\n[b]\x1b[2J,1,4,謎,x\n[b]\x1b[2J,2,lots,砂,x\n"
    (path := tmp_path / "logs.csv").write_text(text)
    done = run("check", path, "-o", tmp_path / "problems.csv")
    for words in (
        "Columns not used: driller",
        "not recognised: 謎",
        "row 3",
        "'lots'",
        "water_table_assumed",
        "[b]",
    ):
        assert words in done.stdout
    assert "\x1b" not in done.stdout
    assert pl.read_csv(tmp_path / "problems.csv").filter(severity="error")["row"].to_list() == [3]
    assert run("check", path, "--server", server.url).stdout == done.stdout


def test_fragility_and_hazard_map_have_commands(city, tmp_path):
    weakest = printed("fragility", WORKED, "--method", "konno", "-o", "-")["pga_first_g"].item()
    assert weakest == pytest.approx(0.2 * EXPECTED["fl_at_4.3"][0], abs=1e-5)
    cells = printed("hazard-map", city, "--method=konno", "--pga=0.3", "--mesh-m=1000", "-o", "-")
    assert cells["boreholes"].sum() == 300


def test_calc_takes_lists_and_ranges(server):
    options = "calc", "post-cyclic", "--soil", "keuper_marl", "--ru", "0:1:3"
    rows = printed(*options)
    assert rows["strength_ratio"].to_list() == pytest.approx([1, 0.952, 0], abs=5e-4)
    assert printed(*options, "--server", server.url).equals(rows)
    assert "--cycles: Missing" in run("calc", "strength-curve", "--rl20", "0.2", code=2).stderr


def test_methods_lists_ranges_citations_and_units():
    listed = run("methods").stdout
    assert all(f"{name}: " in listed for name in (*METHODS, "post-cyclic"))
    assert "0.04 <= d50_mm <= 1.5" in listed
    assert "m2/min" in run("methods", "partial-drainage").stdout


def test_jobs_are_listed_shown_fetched_and_cancelled(api, server):
    job = api.submit("screening", dataset=api.upload(WORKED), method="konno", pga_g=0.2)
    at = "--server", server.url
    assert printed("jobs", "get", job, *at)["pl"].item() == pytest.approx(
        EXPECTED["pl"][0], abs=1e-4
    )
    assert len(printed("jobs", *at, "get", job, "--table", "slices")) == 10
    assert job in run("jobs", *at).stdout
    assert "successful" in run("jobs", "show", job, *at).stdout
    assert "dismissed" in run("jobs", "cancel", job, *at).stdout
    assert job in run("jobs", "list", "--status", "dismissed", *at).stdout
    assert "no such job" in run("jobs", "show", "nothing", *at, code=1).stderr


def test_a_terminal_gets_a_progress_bar_on_standard_error(city):
    ours, theirs = pty.openpty()
    command = [SANDBOIL, "screen", city, "--method=konno", "--pga=0.3"]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=theirs, env=environment() | {"TERM": "xterm"}
    )
    os.close(theirs)
    shown = os.read(ours, 2**16).decode(errors="replace")
    os.close(ours)
    assert "100%" in shown
    assert b"%" not in done.stdout


@pytest.mark.parametrize(
    ("typed", "pga_g"), [("200gal,2 m/s²", [0.20394] * 2), ("98GAL:3m/s2:2", [0.09993, 0.30591])]
)
def test_accelerations_take_units(typed, pga_g):
    table = printed("screen", WORKED, "--method=jra2017", "--pga", typed, "-o", "-")
    assert table["pga_g"].to_list() == pytest.approx(pga_g, abs=1e-5)


def test_the_summary_shows_the_upper_class_the_withheld_rank_and_the_motion(tmp_path):
    silt = "".join(f"A,1,{depth_m},3,sandy silt\n" for depth_m in range(1, 21))
    (path := tmp_path / "silt.csv").write_text(f"id,water_table_m,depth_m,n_value,soil\n{silt}")
    lines = run("screen", path, "--method=jra2017", "--pga=0.35").stdout.splitlines()
    classes, upper, ranks = (line.split()[1:] for line in lines if line.startswith("0 "))
    assert classes == ["jra2017", "0.35", "cw_1", "0", "0", "0", "0", "1", "0", "0"]
    assert upper == ["0", "0", "0", "1", "0"]
    assert ranks == ["0", "0", "0", "0", "0", "1", "0"]


@pytest.mark.parametrize("remote", [False, True])
def test_check_prints_the_reading_even_of_a_file_that_it_refuses(server, tmp_path, remote):
    at = ["--server", server.url] * remote
    (path := tmp_path / "logs.csv").write_text("Hole,Depth (ft),N,Watre level\nA,10,4,6\n")
    shown = run("check", path, *at).stdout
    assert re.search(r"Depth \(ft\) +depth_m +ft +10 ", shown)
    assert "3.048" in shown
    option = re.search(r'--columns "(.+?)"', shown)[1]
    assert "water_table_assumed" not in run("check", path, "--columns", option, *at).stdout

    path.write_text("Hole,Depth (ft),Hits\nA,10,4\n")
    assert re.search(r"Hits +not used", run("check", path, *at, code=1).stdout)


@pytest.mark.parametrize("header", ['Watre level 2"', "Watre level ($HOME)"])
def test_a_suggested_option_reaches_the_command_as_it_was_printed(tmp_path, header):
    quoted = header.replace('"', '""')
    (path := tmp_path / "logs.csv").write_text(f'Hole,Depth,N,"{quoted}"\nA,2,4,1.5\nA,4,6,1.5\n')
    printed = re.search(r"--columns (.+)", run("check", path).stdout)[1]
    echo = subprocess.run(
        ["/bin/sh", "-c", f"printf %s {printed}"], capture_output=True, check=True
    )
    assert echo.stdout.decode() == f"{header}=water_table_m"


def test_a_kriged_map_comes_with_its_score_its_style_and_a_titled_report(city, tmp_path):
    (lines := tmp_path / "wards.geojson").write_bytes(
        geojson(box(135, 37, 135.03, 37.03, name="W"))
    )
    options = "--method=jra2017 --pga=0.3 --interpolation=kriging --title=Quay --date=1.5.2027"
    files = [f"--output={tmp_path / name}" for name in ("map.tif", "report.html")]
    files += [f"--summary={tmp_path / 'summary.json'}", f"--outline-table={tmp_path / 'lines.csv'}"]
    done = run("hazard-map", city, *options.split(), "--outlines", lines, *files)
    score = json.loads((tmp_path / "summary.json").read_text())["scenarios"][0]["leave_site_out"]
    assert re.search(rf"{score['rmse']:.4g} +{score['rmse_of_mean']:.4g}", done.stdout)
    assert (tmp_path / "map.qml").exists()
    assert pl.read_csv(tmp_path / "lines.csv")["name"].to_list() == ["W"]
    report = (tmp_path / "report.html").read_text("utf-8")
    assert all(text in report for text in ("Quay", "1.5.2027", "city.csv"))


def test_soundings_get_thresholds_and_return_periods(tmp_path):
    # Made-up: the rate falls tenfold whenever the acceleration doubles.
    (curve := tmp_path / "curve.csv").write_text("pga_g,annual_rate\n0.05,0.1\n0.8,0.00001\n")
    options = "--method=robertson1998", "--hazard-curve", curve, "-o", "-"
    table = printed("fragility", ROOT / "examples" / "cpt_city.csv", *options)
    table = table.drop_nulls("return_period_pl5_yr")
    assert len(table) > 20
    years = 10 * 10 ** (table["pga_pl5_g"] / 0.05).log(2)
    assert table["return_period_pl5_yr"].to_list() == pytest.approx(years.to_list())


def test_a_geotiff_takes_its_unit_from_columns(tmp_path):
    options = "screen", WORKED, "--method=jra2017", "--shake-map", raster_in_gal(tmp_path)
    assert "band 1" in run(*options, code=2).stderr
    table = printed(*options, "--columns", "band 1=pga_g:gal", "-o", "-")
    assert table["pga_g"].item() == pytest.approx(0.20394, abs=1e-5)


def test_columns_reach_a_layer_only_where_they_name_its_file(tmp_path):
    (zones := tmp_path / "zones.csv").write_text("lon,lat,pga_g,Shock\n135,37,0.3,50\n")
    (logs := tmp_path / "logs.csv").write_text("lon,lat,depth_m,n_value,Shock\n135,37,2,5,\n")
    options = "screen", logs, "--method=jra2017", "--shake-map", zones, "-o", "-", "--columns"
    assert printed(*options, "Shock=pga_g:gal")["pga_g"].item() == 0.3
    named = printed(*options, "zones.csv!Shock=pga_g:gal")["pga_g"].item()
    assert named == pytest.approx(50 / 980.665, abs=1e-5)


def test_a_column_that_is_ignored_for_the_logs_says_how_to_drop_it_from_a_layer(tmp_path):
    (tmp_path / "wards.geojson").write_bytes(geojson(box(134, 36, 136, 38, owner="Made Up")))
    (logs := tmp_path / "logs.csv").write_text("lon,lat,depth_m,n_value\n135,37,2,5\n")
    options = "hazard-map", logs, "--method=jra2017", "--pga=0.3", "--district-totals=-"
    options += "--districts", tmp_path / "wards.geojson", "--columns", "owner=ignore"
    entry = re.search(r'--columns\s+"(.+?)"', run(*options).stderr)[1]
    assert "owner" not in printed(*options, "--columns", entry)
