"""What is loaded before any work begins, each time in a new interpreter."""

import subprocess
import sys

import click
import pytest

from sandboil.processes import PROCESSES
from sandboil_cli.main import main
from tests.cli.running import WORKED, run
from tests.service.stack import environment

OF_SERVERS = {"httpx", "pydantic", "marshmallow", "redis", "flask"}
LOADED = """
import sys
from sandboil_cli.main import main
main(sys.argv[1:], standalone_mode=False)
print(*sys.modules)
"""
PUBLIC_NAMES = """
import pydoc, re, sandboil, sandboil_cli
for package in (sandboil, sandboil_cli):
    names, starred = set(package.__all__), {}
    assert names <= set(dir(package)) and not hasattr(package, "no_such_name")
    text = pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert names - set(re.findall(r"(\\w+)\\(", text)) <= {"__version__"}
    exec(f"from {package.__name__} import *", starred)
    assert names == starred.keys() - {"__builtins__"}
"""


def python(*arguments):
    plain = {k: v for k, v in environment().items() if not k.startswith("SANDBOIL_")}
    done = subprocess.run([sys.executable, "-c", *arguments], capture_output=True, env=plain)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["--help"], {"numpy", "polars", *OF_SERVERS}),
        (["--help", "--language", "ja"], {"numpy", "polars", *OF_SERVERS}),
        (["--version"], {"numpy", "polars", *OF_SERVERS}),
        (["screen", WORKED, "--method", "jra2017", "--pga", "0.3"], OF_SERVERS),
    ],
)
def test_a_command_loads_only_what_it_needs(words, unwanted):
    loaded = set(python(LOADED, *words).splitlines()[-1].split())
    assert "click" in loaded
    assert loaded & unwanted == set()


def test_names_that_load_late_are_listed_documented_and_starred():
    assert python(PUBLIC_NAMES) == ""


def test_each_process_that_reads_files_has_a_command():
    commands = {*main.list_commands(click.Context(main)), "screening"}
    assert {name for name, each in PROCESSES.items() if each.signature.datasets} <= commands


def test_local_work_heeds_the_limits_of_the_environment(monkeypatch):
    monkeypatch.setenv("SANDBOIL_MAX_SCENARIOS", "1")
    done = run("screen", WORKED, "--method", "jra2017", "--pga", "0.2,0.3", code=1)
    assert "max_scenarios" in done.stderr
