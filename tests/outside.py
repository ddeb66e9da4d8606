"""What the tests need from outside the repository."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared" / "data"


def shared(name):
    """Other people's data, which is not in the repository. Without the folder a test skips."""
    path = SHARED / name
    if not path.exists():
        stop = pytest.fail if SHARED.exists() else pytest.skip
        stop(f"../shared/data/{name} is absent")
    return path


def program(name):
    """A program that pip cannot install. Without it a test skips, but not in CI."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path
