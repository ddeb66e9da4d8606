"""A real server of the S3 protocol on loopback: rclone, over a folder."""

import os
import socket
import subprocess
import uuid
from contextlib import suppress
from pathlib import Path

from tests.service.stack import SANDBOIL, eventually, free_port

_KEY, _SECRET = "made-up-key", "made-up-secret"


class S3Server:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        (folder / "buckets" / "bucket").mkdir(parents=True)
        # With an endpoint and a key, the client asks no cloud for either.
        self.variables = {
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{self._port}",
            "AWS_ACCESS_KEY_ID": _KEY,
            "AWS_SECRET_ACCESS_KEY": _SECRET,
            "AWS_REGION": "us-east-1",
            "no_proxy": "127.0.0.1",
            "NO_PROXY": "127.0.0.1",
        }

    def new_prefix(self):
        """A URL that nothing has used, and the folder in which its blobs appear."""
        name = uuid.uuid4().hex
        return f"s3://bucket/{name}", self._folder / "buckets" / "bucket" / name

    def use(self, monkeypatch):
        """Point this process's own client at the server."""
        for name in [each for each in os.environ if each.startswith("AWS_")]:
            monkeypatch.delenv(name)
        for name, value in self.variables.items():
            monkeypatch.setenv(name, value)

    def start(self):
        command = [Path(SANDBOIL).with_name("rclone"), "serve", "s3", self._folder / "buckets"]
        command += ["--addr", f"127.0.0.1:{self._port}", "--auth-key", f"{_KEY},{_SECRET}"]
        command += ["--config", "", "--cache-dir", self._folder / "cache"]
        command += ["--etag-hash", "", "--no-cleanup"]
        with (self._folder / "rclone.log").open("a") as log:
            self._process = subprocess.Popen(command, env={"HOME": self._folder}, stderr=log)
        eventually(self._listens)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _listens(self):
        assert self._process.poll() is None, (self._folder / "rclone.log").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._port)):
            return True

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
