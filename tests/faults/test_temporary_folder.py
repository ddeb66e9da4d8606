import shutil
import subprocess
import sys
from pathlib import Path

import redis

from sandboil_cli.valkey import embedded_valkey
from tests.faults.rig import answers
from tests.service.stack import environment, eventually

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


def test_the_store_of_a_deep_data_folder_gets_its_socket_back_after_a_cleaning(tmp_path):
    with (
        embedded_valkey(tmp_path / ("deep" * 30), None) as server,
        redis.Redis.from_url(server.url) as client,
    ):
        eventually(lambda: answers(client))
        client.set("kept", 1)
        server.revive()
        shutil.rmtree(Path(server.url.removeprefix("unix://")).parent)
        client.connection_pool.disconnect()
        eventually(lambda: server.revive() or answers(client))
        assert client.get("kept") == b"1"
