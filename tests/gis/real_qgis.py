"""Debian's QGIS, which lives in the system's Python."""

import json
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

PYTHON = "/usr/bin/python3"
INSTALLED = Path("/usr/lib/python3/dist-packages/qgis/core").exists()


def open_in_qgis(*layers):
    """What QGIS makes of each layer. Starting it takes seconds, so ask for many at once.

    A layer is a dict of `source`, `provider` (`ogr` by default, `gdal` or `OAPIF`) and, to have it
    rendered to that path, `picture`. `inside_qgis.py` lists what comes back.
    """
    if not INSTALLED:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("QGIS is not installed: apt-get install python3-qgis qgis-providers")
    with TemporaryDirectory() as home:
        done = subprocess.run(
            [PYTHON, Path(__file__).with_name("inside_qgis.py")],
            input=json.dumps(layers, default=str),
            # A bare environment, so that QGIS uses its own GDAL and PROJ and no proxy.
            env={"QT_QPA_PLATFORM": "offscreen", "HOME": home, "LANG": "C.UTF-8"},
            capture_output=True,
            encoding="utf-8",
            timeout=180,
            check=False,
        )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
