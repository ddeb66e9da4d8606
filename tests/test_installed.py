"""The product as a user installs it: outside the checkout, with only its declared dependencies."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from tests.outside import DATA, ROOT, program
from tests.service.stack import Api, Serve, environment

UV = Path(sys.executable).with_name("uv")
PACKAGED = (
    "library",
    "schemas",
    "workers",
    "services",
    "pyproject.toml",
    "README.md",
    ".gitignore",
)


def call(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    )


def wheel(folder):
    call(UV, "build", "--wheel", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    repository = folder / "repository"
    repository.mkdir()
    for name in PACKAGED:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, repository / name)
    git = [
        program("git"),
        "-C",
        repository,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
    ]
    for command in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        call(*git, *command)
    return f"git+{repository.as_uri()}"


@pytest.fixture(scope="module", params=[wheel, git_url])
def command(request, tmp_path_factory):
    """The program `sandboil` of a fresh environment."""
    folder = tmp_path_factory.mktemp("installed")
    call(UV, "venv", "--python", sys.executable, folder / "venv")
    python, constraints = folder / "venv" / "bin" / "python", ROOT / "constraints.txt"
    call(UV, "pip", "install", "--python", python, "-c", constraints, request.param(folder))
    return python.with_name("sandboil")


def test_an_installed_copy_screens_locally_and_through_its_server(command, tmp_path):
    def printed(*arguments):
        return call(command, *arguments, "-o", "-", cwd=tmp_path, env=environment()).stdout

    worked = ["screen", DATA / "worked_borehole.csv", "--method=konno", "--pga=0.2"]
    local = printed(*worked, *(f"--output=out.{x}" for x in ("gpkg", "parquet", "xlsx", "html")))
    assert ",6.3471" in local  # the worked borehole's PL is 6.34719

    cities = [ROOT / "examples" / name for name in ("city.csv", "cpt_city.csv")]
    both = ["hazard-map", *cities, "--method=boulanger_idriss2014", "--pga=0.3"]
    both += ["--interpolation=kriging", "--boreholes=holes.csv"]
    cells = printed(*both, "--output=map.tif", "--language=ja")
    holes = pl.read_csv(tmp_path / "holes.csv").filter(pl.col("pl").is_not_null())
    assert dict(holes["test_type"].value_counts().iter_rows()) == {"spt": 300, "cpt": 40}
    assert pl.read_csv(io.StringIO(cells))["pl_p95"].max() > 15

    with Serve(tmp_path / "data", "--demo", command=command) as served, Api(served.url) as api:
        assert "made-up example city" in served.log.read_text()
        assert printed(*both, "--server", served.url) == cells
        for page in ("dashboard", "docs", "lib/leaflet/leaflet.js", "lib/swagger/swagger-ui.css"):
            assert api.get(f"/{page}").status_code == 200
