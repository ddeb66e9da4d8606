"""Many files as one dataset."""

import io
import zipfile

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from sandboil.readers.pipeline import importing, planning
from sandboil_cli.example_city import example_city
from tests.outside import DATA

WORKED = (DATA / "worked_borehole.csv").read_bytes()
SHAKEN = {"method": "konno", "pga_g": 0.3}


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


def test_a_broken_file_is_reported_and_the_rest_is_screened(tmp_path):
    files = {
        "good.csv": WORKED,
        "cut.zip": zipped({"a.csv": WORKED})[:60],
        "noise.bin": bytes(range(256)),
    }
    dataset = sandboil.read(*written(tmp_path, files))
    assert dataset.report["usable_boreholes"] == 1
    assert dataset.problems.filter(severity="error")["file"].sort().to_list() == [
        "cut.zip",
        "noise.bin",
    ]


def test_files_with_nothing_usable_fail_with_the_cause(tmp_path):
    (path,) = written(tmp_path, {"bad.csv": b"depth_m,n_value\n1,5000\n"})
    with pytest.raises(sandboil.ReadError, match=r"bad\.csv, row 2, n_value: Must be"):
        sandboil.read(path)
    with pytest.raises(sandboil.ReadError, match="no such file"):
        sandboil.read(tmp_path / "absent.csv")


def test_an_id_used_by_two_files_names_two_boreholes_and_the_copy_is_flagged(tmp_path):
    dataset = sandboil.read(*written(tmp_path, {"a.csv": WORKED, "b.csv": WORKED}))
    rows = sandboil.screen(dataset, **SHAKEN).boreholes
    assert rows.select("borehole_id", "name").rows() == [("a.csv#W-1", "W-1"), ("b.csv#W-1", "W-1")]
    assert rows["status"].to_list() == ["ok", "ok"]
    assert rows["flags"].str.contains("duplicate").to_list() == [False, True]
    assert dataset.report["problem_codes"] == {"shared_id": 2, "duplicate": 1}


def test_a_folder_a_zip_and_a_zip_in_a_zip_give_the_same_results(tmp_path):
    bare = b"depth_m,n_value\n2,%d\n3,6\n"
    members = {"北/B-1.csv": bare % 4, "南/B-1.csv": bare % 9, "__MACOSX/._B-1.csv": b"\0\5"}
    written(tmp_path / "folder", members)
    sources = written(
        tmp_path, {"one.zip": zipped(members), "two.zip": zipped({"in.zip": zipped(members)})}
    )
    results = [
        sandboil.screen(each, **SHAKEN).boreholes for each in (tmp_path / "folder", *sources)
    ]
    assert [each["borehole_id"][0] for each in results] == ["北/B-1", "北/B-1", "in.zip/北/B-1"]
    assert results[2]["source"][1] == "two.zip/in.zip/南/B-1.csv"
    assert results[0]["pl"].to_list() == results[1]["pl"].to_list() == results[2]["pl"].to_list()


@pytest.mark.parametrize("packed", [False, True])
def test_a_large_shuffled_table_read_in_sections_equals_the_whole(tmp_path, monkeypatch, packed):
    town = example_city(40)
    content = town.sample(fraction=1, shuffle=True, seed=1).write_csv().encode()
    (path,) = written(tmp_path, {"town": zipped({"town.csv": content}) if packed else content})
    expected = sandboil.screen(town, **SHAKEN).boreholes.drop("source")
    monkeypatch.setattr(planning, "PART_BYTES", 5000)
    monkeypatch.setattr(importing, "CHUNK_TESTS", 200)
    steps = []
    dataset = sandboil.read(path, progress=lambda done, doing: steps.append(doing))
    assert steps.count("Reading files") > 5
    found = sandboil.screen(dataset, **SHAKEN).boreholes.drop("source")
    assert_frame_equal(found.sort("borehole_id"), expected, check_exact=True)
    assert found["borehole_id"].equals(
        pl.read_csv(content)["borehole_id"].unique(maintain_order=True)
    )


def test_the_hash_follows_the_bytes_and_the_options(tmp_path):
    a, b, c = written(tmp_path, {"a.csv": WORKED, "b.csv": WORKED, "c.csv": WORKED + b"\n"})
    datasets = [*map(sandboil.read, (a, b, c)), sandboil.read(a, default_water_table_m=2)]
    first, same, *others = (each.report["hash"] for each in datasets)
    assert first == same not in others


def test_a_shake_map_among_boreholes_is_not_dropped_in_silence(tmp_path):
    files = {"logs.csv": WORKED, "map.csv": b"mesh_code,pga_g\n54360177,0.3\n"}
    dataset = sandboil.read(*written(tmp_path, files))
    assert dataset.problems.select("code", "file").rows() == [("areas_not_used", "map.csv")]
