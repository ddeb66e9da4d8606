"""Real processes for the tests, and plain HTTP calls to them."""

import io
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import polars as pl
import psutil
import redis

SANDBOIL = str(Path(sys.executable).with_name("sandboil"))


def environment(variables=(), **settings):
    """This process's environment, with only the given Sandboil settings and no cloud account."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("SANDBOIL_", "AWS_"))}
    return (
        kept
        | dict(variables)
        | {f"SANDBOIL_{name.upper()}": str(value) for name, value in settings.items()}
    )


def sandboil(*arguments, check=True, cwd=None, **settings):
    """Run the command to its end."""
    done = subprocess.run(
        [SANDBOIL, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(**settings),
        timeout=120,
    )
    assert not check or done.returncode == 0, done.stderr
    return done


def eventually(condition, seconds=90):
    """The condition's first true value. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def stalled(stack, server, request):
    """A connection that sends this, and then neither reads nor closes."""
    client = stack.enter_context(socket.socket())
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.settimeout(30)
    client.connect(("127.0.0.1", httpx.URL(server.url).port))
    client.sendall(request.encode())
    return client


class Api(httpx.Client):
    """An HTTP client that knows the usual sequences."""

    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, timeout=60, trust_env=False)

    def upload(self, *files, **options):
        """Paths, or (name, bytes) pairs. Returns the dataset's id."""
        named = [
            (each.name, each.read_bytes()) if isinstance(each, Path) else each for each in files
        ]
        reply = self.post("/datasets", files=[("file", each) for each in named], data=options)
        assert reply.status_code == 201, reply.text
        return reply.json()["id"]

    def execute(self, process, /, headers=None, **inputs):
        return self.post(
            f"/processes/{process}/execution", json={"inputs": inputs}, headers=headers
        )

    def submit(self, process, /, **inputs):
        reply = self.execute(process, {"Prefer": "respond-async"}, **inputs)
        assert reply.status_code == 201, reply.text
        return reply.json()["jobID"]

    def ended(self, path):
        """A dataset or job, once it is no longer being worked on."""

        def state():
            found = self.get(path).raise_for_status().json()
            return found["status"] not in ("importing", "accepted", "running") and found

        return eventually(state)

    def run(self, process, /, **inputs):
        """The id of a successful job."""
        job = self.ended(f"/jobs/{self.submit(process, **inputs)}")
        assert job["status"] == "successful", job["message"]
        return job["jobID"]

    def download(self, job_id, table="boreholes", **query):
        def reply():
            found = self.get(f"/jobs/{job_id}/results/{table}", params=query)
            return found.status_code != 202 and found

        found = eventually(reply)
        assert found.status_code == 200, found.text
        return found.content

    def table(self, job_id, table="boreholes", **query):
        return pl.read_parquet(io.BytesIO(self.download(job_id, table, f="parquet", **query)))

    def summary(self, job_id):
        return self.get(f"/jobs/{job_id}/results").raise_for_status().json()["summary"]["value"]


class Serve:
    """`sandboil serve` on a data folder, for a `with` block."""

    def __init__(self, folder, *arguments, command=SANDBOIL, port=0, **settings):
        self.folder, self.log = folder, folder.with_suffix(".log")
        options = ["--port", port, "--data-dir", folder, "--workers", 2, *arguments]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [command, "serve", *map(str, options)],
                stdout=log,
                stderr=log,
                cwd=folder.parent,
                env=environment(**{"gateway_processes": 1} | settings),
            )

    def __enter__(self):
        def address():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"serving at (http://[^/]+)", self.log.read_text())

        try:
            self.url = eventually(address)[1]
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        family = self.family()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(60)
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def family(self):
        """It and all its descendants."""
        if self.process.poll() is not None:
            return []
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def redis(self):
        """A connection to the embedded server."""
        server = next(each for each in self.family() if "valkey" in each.name())
        path = next(each.laddr for each in server.net_connections("unix") if each.laddr)
        return redis.Redis(unix_socket_path=path)
