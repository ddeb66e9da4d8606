import subprocess
import sys
from pathlib import Path

from tests.service.stack import environment

WORKER = """
import sys, tempfile
from sandboil_workers.temporary_folder import OwnFolder
OwnFolder().ensure()
print(tempfile.mkdtemp(), flush=True)
sys.stdin.read()
"""


def test_a_killed_process_s_files_go_when_the_next_starts_and_a_living_one_s_stay(tmp_path):
    def start():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        settings = environment() | {"TMPDIR": str(tmp_path)}
        return subprocess.Popen([sys.executable, "-c", WORKER], env=settings, **pipes)

    with start() as killed, start() as living:
        lost, kept = (Path(each.stdout.readline().strip()) for each in (killed, living))
        killed.kill()
        killed.wait()
        assert lost.exists()
        with start() as following:
            following.stdout.readline()
            assert (lost.exists(), kept.exists()) == (False, True)
