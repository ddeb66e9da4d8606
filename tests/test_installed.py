"""The product as a user installs it: outside the checkout, with only its declared dependencies."""

import shutil
import subprocess
import sys
from pathlib import Path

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


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_serves_and_screens(tmp_path, source):
    call(UV, "venv", "--python", sys.executable, tmp_path / "venv")
    python, command = (tmp_path / "venv" / "bin" / name for name in ("python", "sandboil"))
    call(
        UV,
        "pip",
        "install",
        "--python",
        python,
        "--constraint",
        ROOT / "constraints.txt",
        source(tmp_path),
    )
    screen = [
        command,
        "screen",
        DATA / "worked_borehole.csv",
        "--method=konno",
        "--pga=0.2",
        "-o",
        "-",
    ]
    formats = [
        word for name in ("gpkg", "parquet", "xlsx", "html") for word in ("-o", f"out.{name}")
    ]
    local = call(*screen, *formats, cwd=tmp_path, env=environment()).stdout
    assert ",6.3471" in local  # the worked borehole's PL is 6.34719
    with Serve(tmp_path / "data", "--demo", command=command) as served, Api(served.url) as api:
        assert "made-up example city" in served.log.read_text()
        assert (
            call(*screen, "--server", served.url, cwd=tmp_path, env=environment()).stdout == local
        )
        for path in (
            "/dashboard",
            "/docs",
            "/lib/leaflet/leaflet.js",
            "/lib/swagger/swagger-ui.css",
        ):
            assert api.get(path).status_code == 200
