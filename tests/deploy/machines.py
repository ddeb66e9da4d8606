"""The files' commands as processes that share nothing but Redis's address and the bulk folder.

Only what a container would supply is replaced: addresses and ports, and the places of files.
"""

import os
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import httpx

from tests.deploy.files import IMAGE_ENVIRONMENT
from tests.outside import ROOT, program
from tests.service.stack import SANDBOIL, environment, eventually, free_port


class Machine:
    def __init__(self, name, role, folder, ports):
        folder.mkdir()
        self.folder, self.log, self._ports = folder, folder.with_suffix(".log"), ports
        self._command = [self._here(word) for word in role.command]
        self._probe = role.probe
        given = role.environment
        if name == "redis":
            program("redis-server")
            self._command += ["--bind", "127.0.0.1", "--port", ports["6379"]]
        else:
            given = IMAGE_ENVIRONMENT | given
        path = f"{Path(SANDBOIL).parent}{os.pathsep}{os.environ['PATH']}"
        self.environment = environment() | {key: self._here(each) for key, each in given.items()}
        self.environment |= {"PATH": path, "HOME": str(folder), "no_proxy": "127.0.0.1"}
        self.start()

    def _here(self, text):
        text = re.sub(r"\b(?:6379|8000)\b", lambda port: self._ports[port[0]], text)
        text = re.sub(r"0\.0\.0\.0|(?<=@)(?:sandboil-)?redis", "127.0.0.1", text)
        text = re.sub("^/tmp", str(self.folder), text)
        text = text.replace("file:///bulk", self.folder.with_name("bulk").as_uri())
        return re.sub("^/etc/(?:redis|sandboil)", str(ROOT / "deploy"), text)

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self._command,
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def is_healthy(self):
        if isinstance(self._probe, str):
            with suppress(httpx.TransportError):
                url = f"http://127.0.0.1:{self._ports['8000']}{self._probe}"
                return httpx.get(url, trust_env=False).is_success
            return False
        command = [self._here(word) for word in self._probe]
        return not subprocess.run(command, env=self.environment, capture_output=True).returncode

    def wait_until_healthy(self):
        eventually(lambda: self.process.poll() is not None or self.is_healthy())
        assert self.process.poll() is None, self.log.read_text()

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def free_ports():
    redis = gateway = free_port()
    while gateway == redis:
        gateway = free_port()
    return {"6379": str(redis), "8000": str(gateway)}
