"""Files are whole or absent, and a disk that refuses bytes is named as the cause."""

import errno
import json
import os
import subprocess
import sys
import tempfile

import pytest

from sandboil.writers.disk import save_pieces, scratch_folder
from sandboil.writers.registry import WRITERS

# The system refuses a process any byte beyond its limit on a file's size, as a full disk does.
# The limits cut each file in the middle and at its last byte, which only closing writes.
CUTTING = """
import json, resource, sys, tempfile
from pathlib import Path
import sandboil
from sandboil.writers.registry import WRITERS
from tests.library.analysis.places import borehole

folder, found = Path(sys.argv[1]), {}
tempfile.tempdir = str(folder)
logs = [borehole("a", 136.2, 36.06), borehole("b", 136.23, 36.05, 12)]
result = sandboil.hazard_map(logs, method="jra2017", pga_g=0.3, mesh_m=500)
for name, writer in WRITERS.items():
    path = folder / f"{name}{writer.extensions[0]}"
    result.write(path)
    whole = path.read_bytes()
    for limit in (len(whole) // 2, len(whole) - 1):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
        try:
            said = result.write(path)
        except sandboil.SandboilError as error:
            said = [error.errno, str(error)]
        resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        found.setdefault(name, []).append([said, path.read_bytes() == whole])
print(json.dumps(found))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
def test_every_format_names_a_disk_that_takes_no_more(tmp_path, pytestconfig):
    command = [sys.executable, "-c", CUTTING, tmp_path]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    found = json.loads(done.stdout)
    assert list(found) == list(WRITERS)
    for name, attempts in found.items():
        for said, old_file_is_kept in attempts:
            assert said is not None, name
            assert (name, said[0], old_file_is_kept) == (name, errno.EFBIG, True)
            assert said[1].startswith(f"The disk of {tmp_path} is full")
    assert [path for path in tmp_path.iterdir() if "sandboil" in path.name] == []


def test_a_draft_lies_in_the_target_s_own_folder_and_takes_its_permissions(tmp_path):
    def pieces():
        assert [path.is_file() for path in tmp_path.iterdir()] == [True]
        yield b"whole"

    save_pieces(pieces(), path := tmp_path / "out.csv")
    (usual := tmp_path / "usual").touch()
    assert (path.read_bytes(), path.stat().st_mode) == (b"whole", usual.stat().st_mode)


@pytest.mark.skipif(os.name != "posix", reason="Modes are POSIX's")
def test_a_private_file_stays_private_when_it_is_replaced(tmp_path):
    (path := tmp_path / "out.csv").touch(0o600)
    save_pieces([b"new"], path)
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_missing_folder_is_named_by_the_user_s_own_path(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent.+out\.csv"):
        save_pieces([b""], tmp_path / "absent" / "out.csv")


def test_a_temporary_folder_that_was_cleaned_away_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "cleaned"))
    with scratch_folder() as folder:
        assert folder.parent == tmp_path / "cleaned"
