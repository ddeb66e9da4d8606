"""Real files, against counts made without Sandboil's readers."""

import csv
import io
import re
import zipfile
from collections import Counter
from functools import cache

import polars as pl

import sandboil
from tests.outside import shared


def texts(name, ending=""):
    with zipfile.ZipFile(shared(name)) as archive:
        for member in (each for each in archive.namelist() if each.endswith(ending)):
            content = archive.read(member)
            try:
                yield member, content.decode("utf-8-sig")
            except UnicodeDecodeError:
                yield member, content.decode("cp1252" if "ags" in name + ending else "cp932")


def field(tag, text):
    found = re.search(f"<{tag}>([^<]*)<", text)
    return found[1].strip() if found else ""


def counted_tests(name):
    """Tests with a depth and blows by borehole, and how many have 0 blows and no penetration."""
    counts, blank = Counter(), 0
    for member, text in texts(name):
        for test in text.split("<標準貫入試験>")[1:]:
            depth, blows, length = (
                field(f"標準貫入試験_{tag}", test)
                for tag in ("開始深度", "合計打撃回数", "合計貫入量")
            )
            if depth and blows:
                empty = not float(blows) and not float(length or 0)
                counts[member[:-4]] += not empty
                blank += empty
    return counts, blank


def read_tests(dataset, key="borehole_id"):
    return dict(dataset.boreholes.filter(pl.col("tests") > 0).select(key, "tests").iter_rows())


@cache
def fukui_city():
    return sandboil.read(shared("fukui_city.zip"))


def test_fukui_city_is_read_whole():
    dataset = fukui_city()
    report, (counts, blank) = dataset.report, counted_tests("fukui_city.zip")
    assert (report["boreholes"], report["usable_boreholes"]) == (1005, 954)
    assert read_tests(dataset) == counts
    assert report["problem_codes"]["missing_value"] == blank == 17_025 - report["tests"]
    assert report["borehole_flags"]["datum_shifted"] == 26
    assert report["soil_thickness_m"]["unknown"] < 0.02 * sum(report["soil_thickness_m"].values())


def test_the_tokyo_datum_and_version_4_are_read():
    dataset = sandboil.read(shared("fukui_tokyo_datum_and_v4.zip"))
    assert read_tests(dataset) == counted_tests("fukui_tokyo_datum_and_v4.zip")[0]
    assert dataset.report["borehole_flags"]["datum_shifted"] == 9
    assert "penetration_unit" not in dataset.report["problem_codes"]


def test_deliveries_join_the_samples_of_their_boreholes():
    files = dict(texts("fukui_deliveries.zip"))
    results = ("砂分", "湿潤密度", "塑性指数", "粒径加積曲線_ふるい通過百分率75")
    listed, on_sheets = Counter(), Counter()
    for member, text in files.items():
        for part in text.split("<試験情報>")[1:] if "/ST" in member else [text]:
            if "/TEST/" in member and any(float(field(tag, part) or 0) > 0 for tag in results):
                own = re.search(r"(?:BRG|STB|SIT|STS)\d{4}", member)
                folder = own[0] if own else field("フォルダ名", part)
                borehole = f"{member.split('/')[0]}/DATA/BED{folder[3:]}.XML"
                if folder[:3] in ("BRG", "STB") and borehole in files:
                    name = field("地点名", part) or field("地点名", text)
                    if field("ボーリング名", files[borehole]).startswith(name.replace(",", ".")):
                        counts = listed if "/ST" in member else on_sheets
                        counts[borehole, float(field("上端深度", part))] += 1
    dataset = sandboil.read(shared("fukui_deliveries.zip"))
    assert dataset.report["boreholes"] == 135
    assert read_tests(dataset) == counted_tests("fukui_deliveries.zip")[0]
    assert dataset.report["samples"] == (listed | on_sheets).total()
    assert set(dataset.problems.filter(severity="error")["code"]) == {"no_tests"}


def test_ags4_agrees_with_python_ags4():
    from python_ags4 import AGS4  # it brings pandas, which is slow to load

    dataset = sandboil.read(shared("uk_ags4.zip"))
    tests, locations, samples = Counter(), 0, set()
    for member, text in texts("uk_ags4.zip"):
        groups = AGS4.AGS4_to_dict(io.StringIO(text))[0]
        rows = {
            name: pl.DataFrame(columns).filter(HEADING="DATA").to_dicts()
            for name, columns in groups.items()
        }
        locations += len(rows["LOCA"])
        for row in rows["ISPT"]:
            tests[member, row["LOCA_ID"]] += 1
        for value in ("GRAT_PERP", "GRAG_FINE", "LLPL_PL", "LDEN_BDEN"):
            for row in rows.get(value[:4], ()):
                if row.get(value) or row.get(f"{value[:4]}_REM") == "Non-Plastic":
                    depth_m = max(float(row[key] or 0) for key in ("SAMP_TOP", "SPEC_DPTH"))
                    keys = ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
                    samples.add((member, depth_m, *(row[key] for key in keys)))
    assert dataset.report["boreholes"] == locations
    found = dataset.boreholes.filter(pl.col("tests") > 0).select("source", "name", "tests")
    assert {(source.split("/")[1], name): count for source, name, count in found.rows()} == tests
    assert dataset.report["samples"] == len(samples)


def ags3_rows(text, group):
    """The rows of a group as dicts, by a plain reading of the standard."""
    block = re.search(rf'^"\*\*{group}"\s+(.*?)(?=^"\*\*|\Z)', text, re.MULTILINE | re.DOTALL)
    lines = [line for line in csv.reader(io.StringIO(block[1] if block else "")) if line]
    headings = [cell.strip("*?") for line in lines if line[0][:1] == "*" for cell in line if cell]
    data = [line for line in lines if line[0][0] not in "*<" and len(line) == len(headings)]
    return [dict(zip(headings, line, strict=True)) for line in data]


def test_ags3_agrees_with_a_plain_count():
    dataset = sandboil.read(shared("uk_ags3.zip"))
    found = {
        (row["source"].split("/")[1], row["name"]): row for row in dataset.boreholes.to_dicts()
    }
    slices = sandboil.screen(dataset, method="jra2017", pga_g=0.3).slices
    n_values = {
        (key, round(depth_m, 3)): n
        for key, depth_m, n in slices.select("borehole_id", "depth_m", "n_value").rows()
    }
    holes, tests, stated = set(), Counter(), 0
    for member, text in texts("uk_ags3.zip"):
        holes |= {(member, row["HOLE_ID"]) for row in ags3_rows(text, "HOLE")}
        for row in ags3_rows(text, "ISPT"):
            tests[member, row["HOLE_ID"]] += 1
            place = (
                found[member, row["HOLE_ID"]]["borehole_id"],
                round(float(row["ISPT_TOP"]) + 0.3, 3),
            )
            if float(row["ISPT_NVAL"] or 0):
                stated += 1
                assert n_values[place] == float(row["ISPT_NVAL"])
        for group, heading in (("WSTK", "WSTK_DEP"), ("WSTK", "WSTK_POST"), ("POBS", "POBS_DEP")):
            for row in ags3_rows(text, group):
                if float(row.get(heading) or 0) and tests[member, row["HOLE_ID"]]:
                    assert found[member, row["HOLE_ID"]]["water_table_m"] <= float(row[heading])
    assert set(found) == holes
    assert {key: row["tests"] for key, row in found.items() if row["tests"]} == tests
    assert (tests.total(), stated > 400) == (765, True)
    assert dataset.problems.filter(severity="error").is_empty()


def test_a_quarter_of_fukuis_hammers_fall_by_cone_pulley():
    logs = [text for _, text in texts("fukui_city.zip") if field("標準貫入試験_合計打撃回数", text)]
    pulleys = sum(field("ハンマー落下用具_コード", text) == "4" for text in logs)
    assert fukui_city().report["borehole_flags"]["cone_pulley"] == pulleys > 200


def test_ags4_soundings_agree_with_a_plain_count(tmp_path):
    counts = {}
    for member, text in texts("cpt/cpt_formats.zip", ".ags"):
        (tmp_path / member.split("/")[-1]).write_text(text, "utf-8")
        rows = list(csv.reader(io.StringIO(text.partition('"GROUP","SCPT"')[2].strip())))
        data = [dict(zip(rows[0], row, strict=True)) for row in rows if row[:1] == ["DATA"]]
        usable = [row for row in data if row["SCPT_FRES"] and float(row["SCPT_DPTH"])]
        counts[data[0]["LOCA_ID"]] = len(usable)
    dataset = sandboil.read(tmp_path, crs="EPSG:25831")
    assert (read_tests(dataset), len(counts)) == (counts, 2)
    assert set(dataset.boreholes["water_table_m"]) == {0}  # they were pushed from the seabed
