"""The manual's examples run, its links lead somewhere, and its reference is whole."""

import re
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import sandboil
from sandboil.core.flags import Flag
from sandboil.models.registry import METHODS
from sandboil.processes import PROCESSES
from sandboil.writers.registry import WRITERS
from tests.library.analysis.places import borehole, box, geojson
from tests.outside import ROOT, program
from tests.service.stack import environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(*names):
    return "\n".join((ROOT / name).read_text() for name in names)


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.M | re.S)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def shell(script):
    path = f"{Path(sys.executable).parent}:{environment()['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], capture_output=True, text=True, env=environment() | {"PATH": path}
    )
    assert done.returncode == 0, done.stderr


def test_the_readme_s_curl_example_screens_the_city(folder, server):
    program("curl")
    (script,) = [each for each in blocks("README.md", "sh") if "curl" in each]
    shell(script.replace("http://127.0.0.1:8000", server.url))
    assert pl.read_csv(folder / "results.csv")["pl"].count() == 300


@pytest.mark.parametrize("page", ["README.md", "docs/cli.md", "docs/maps.md", "docs/fragility.md"])
def test_commands_run_and_write_what_they_name(folder, page):
    script = "".join(each for each in blocks(page, "sh") if each.startswith("sandboil"))
    shell(script)
    written = re.findall(r"-o (\S+)", script)
    assert written
    assert all((folder / name).stat().st_size > 500 for name in written)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples_run(folder, server, page, capsys):
    for code in blocks(page, "python"):
        exec(code.replace("http://127.0.0.1:8000", server.url), {})
        assert "EX-001" in capsys.readouterr().out


def test_the_api_page_s_request_is_answered(api):
    (body,) = blocks("docs/api.md", "json")
    assert len(api.post("/processes/borehole/execution", content=body).json()["boreholes"]) == 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(#([^)]+))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_the_readme_lists_every_page():
    assert [
        page for page in PAGES[1:] if str(page.relative_to(ROOT)) not in text_of("README.md")
    ] == []


def test_every_flag_is_explained_in_the_code_s_words():
    reference = text_of("docs/reference.md")
    assert [x.label for x in Flag if f"| `{x.label}` | {x.meaning} |" not in reference] == []


def test_every_input_column_and_format_is_named(tmp_path):
    (wards := tmp_path / "wards.geojson").write_bytes(geojson(box(135, 35, 137, 37)))
    given = {"dataset": [borehole("a", 136, 36)], "method": list(METHODS), "pga_g": 0.3}
    results = sandboil.hazard_map(districts=wards, **given), sandboil.fragility(draws=1, **given)
    names = {
        name for each in results for table in each.tables for name in each.table(table).columns
    }
    names -= {each.name for method in METHODS.values() for each in method.intermediates}
    names = {name for name in names if not re.fullmatch(r"boreholes_.*|.*_km2", name)}
    names |= {name for each in PROCESSES.values() for name in each.signature.names} | set(WRITERS)
    manual = "\n".join(page.read_text() for page in PAGES)
    assert sorted(name for name in names if f"`{name}`" not in manual) == []
