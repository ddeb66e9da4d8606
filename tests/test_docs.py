"""The manual's examples run, and its reference is current. `make docs` checks its links."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from manual.pages import current_pages
from sandboil.writers.registry import WRITERS
from tests.cli.running import run
from tests.gis.real_qgis import open_in_qgis
from tests.outside import ROOT, program
from tests.service.stack import environment

TUTORIALS = ("docs/tutorial.md", "docs/tutorial.ja.md")


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


def link_examples(folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    return folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(link_examples(tmp_path))
    return tmp_path


def output_of(command):
    """What a line of the manual prints, with one space wherever it has several."""
    name, *arguments = shlex.split(command)
    assert name == "sandboil"
    return " ".join(run(*arguments).output.split())


def follow(page):
    """Run a tutorial's commands, and find each quoted line in the output of the one before it."""
    steps = re.findall(r"^```(sh|text)\n(.*?)^```", text_of(page), re.M | re.S)
    assert len(steps) > 8
    for language, block in steps:
        if language == "sh":
            printed = output_of(block)
        else:
            assert [x for x in block.splitlines() if " ".join(x.split()) not in printed] == []
    return printed


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """For each tutorial: the folder in which it was followed, and what its last command printed."""
    found = {}
    for page in TUTORIALS:
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(place := link_examples(tmp_path_factory.mktemp("tutorial")))
            found[page] = place, follow(page)
    return found


@pytest.mark.parametrize("page", TUTORIALS)
def test_the_tutorial_s_map_is_as_good_as_it_says(followed, page):
    place, printed = followed[page]
    error, error_of_mean = re.search(r"─ 0 \d+ (\d+\.\d+) (\d+\.\d+) ", printed).groups()
    assert (round(float(error)), round(float(error_of_mean))) == (4, 15)
    assert "<svg" in (place / "report.html").read_text("utf-8")


def test_qgis_shows_the_tutorial_s_map_as_it_is_described(followed):
    places = [place for place, _ in followed.values()]
    cells, boreholes, japanese_cells, _ = open_in_qgis(
        *(
            {"source": f"{place}/map.gpkg|layername={name}", "picture": place / f"{name}.png"}
            for place in places
            for name in ("cells", "boreholes")
        )
    )
    dark_red, orange, yellow, blue, purple = "#a50026", "#f46d43", "#fee090", "#4575b4", "#9e9ac8"
    assert {dark_red, orange, yellow, purple} <= set(cells["colours"])
    assert blue in boreholes["colours"]
    assert ["Very high (PL > 15)", dark_red] in cells["legend"]
    assert ["極めて高い (PL > 15)", dark_red] in japanese_cells["legend"]
    assert {"pl", "pl_p05", "pl_p95", "survey_priority"} <= set(cells["types"])
    doubts = {
        x["borehole_id"]: x["flags"] for x in boreholes["rows"] if x["pl_class"] == "undetermined"
    }
    assert "class_uncertain" in doubts["NEW-2"]
    assert "untested" in doubts["NEW-3"]


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "README.ja.md",
        "docs/how-to/cli.md",
        "docs/how-to/reports.md",
        "docs/explanation/maps.md",
        "docs/explanation/fragility.md",
    ],
)
def test_commands_run_and_write_what_they_name(folder, page):
    script = "".join(each for each in blocks(page, "sh") if each.startswith("sandboil"))
    for command in script.splitlines():
        output_of(command)
    written = re.findall(r"(?:-o|--slices) (\S+)", script)
    assert written
    assert all((folder / name).stat().st_size > 500 for name in written)


def test_the_curl_example_screens_the_city(folder, server):
    program("curl")
    (script,) = blocks("docs/how-to/http.md", "sh")
    path = f"{Path(sys.executable).parent}:{environment()['PATH']}"
    subprocess.run(
        ["sh", "-ec", script.replace("http://127.0.0.1:8000", server.url)],
        env=environment() | {"PATH": path},
        check=True,
    )
    assert pl.read_csv(folder / "results.csv")["pl"].count() == 300


def test_python_examples_print_tables(folder, server, capsys):
    for code in blocks("docs/how-to/python.md", "python"):
        exec(code.replace("http://127.0.0.1:8000", server.url), {})
        assert re.search(r"shape: \([1-9]", capsys.readouterr().out)


def test_the_api_page_s_request_is_answered(api):
    (body,) = blocks("docs/reference/api.md", "json")
    assert len(api.post("/processes/borehole/execution", content=body).json()["boreholes"]) == 10


def test_the_reference_is_current():
    stale = [path.name for path, text in current_pages().items() if text != path.read_text("utf-8")]
    assert stale == [], "Run `make reference`"


def test_every_format_and_example_file_is_described():
    assert [
        name for name in WRITERS if f"| `{name}` |" not in text_of("docs/reference/formats.md")
    ] == []
    files = {path.name for path in (ROOT / "examples").iterdir() if path.is_file()}
    assert set(re.findall(r"^\| `(.+?)`", text_of("examples/README.md"), re.M)) == files - {
        "README.md"
    }
