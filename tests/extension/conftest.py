"""A copy of the library with three toys in it. Each is one module, named once in its registry."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sandboil
from tests.security.callers import FIRST_KEY, SECOND_KEY
from tests.service.stack import Api, Serve, environment

# Each toy's folder, and there in `registry.py` the text that its line is put before.
TOYS = {
    "toy_method": ("models", "        *konno.METHODS,", "        *toy_method.METHODS,\n"),
    "toy_kind": ("ground/insitu", ")}\n", ", toy_kind.TOY"),
    "toy_process": ("analysis", "}\n", '    "toy-exposure": "sandboil.analysis.toy_process",\n'),
}


@pytest.fixture(scope="session")
def with_toys(tmp_path_factory):
    """The variables of a process that imports the copy."""
    root = tmp_path_factory.mktemp("toys")
    shutil.copytree(Path(sandboil.__file__).parent, root / "sandboil")
    for toy, (folder, place, entry) in TOYS.items():
        shutil.copy(Path(__file__).with_name("toys") / f"{toy}.py", root / "sandboil" / folder)
        registry = root / "sandboil" / folder / "registry.py"
        text = registry.read_text("utf-8").replace(place, entry + place, 1)
        package = f"sandboil.{folder.replace('/', '.')}"
        text = text.replace("\nfrom sandboil", f"\nfrom {package} import {toy}\nfrom sandboil", 1)
        registry.write_text(text, "utf-8")
    return {"PYTHONPATH": os.pathsep.join([str(root), *filter(None, [os.getenv("PYTHONPATH")])])}


@pytest.fixture(scope="session")
def python(with_toys):
    """Runs Python with the toys, and returns how it ended."""

    def run(*arguments, code=0):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, env=environment(with_toys))
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def toy_server(with_toys, tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy_server") / "data"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", with_toys["PYTHONPATH"])
        starting = Serve(folder, "--workers", 1, api_keys=f"first:{FIRST_KEY},second:{SECOND_KEY}")
    with starting as server, Api(server.url, FIRST_KEY) as server.api:
        yield server
