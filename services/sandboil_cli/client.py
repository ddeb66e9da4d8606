"""A client for a Sandboil server."""

import io
import ipaddress
import json
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import httpx
import polars as pl

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message
from sandboil.engine.stages import Progress
from sandboil.ground.problems import SCHEMA as PROBLEM_SCHEMA
from sandboil.readers.files import entries_at
from sandboil.writers.registry import save_pieces, sidecar_for, writer_for
from sandboil_cli.form import Form

Json = dict[str, Any]
_FIRST_PAUSE_S, _LONGEST_PAUSE_S, _GROWTH = 0.02, 2.0, 1.2
_TRY_AGAIN = (429, 502, 503, 504)


class ServerError(SandboilError):
    """The server refused a request or could not be reached, or the work failed.

    `status` is the HTTP status and `problem` the reply's body, where there was one.
    """

    def __init__(
        self, message: str, status: int | None = None, problem: Json | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.problem = status, problem or {}


class Client:
    """Uploads, submits, waits and downloads. Use it in a `with` block, or `close` it.

    A server that is busy or restarting is tried again for `patience_s` seconds. Submissions
    carry an idempotency key, so none is ever made twice.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        api_key: str | None = None,
        *,
        patience_s: float = 60,
    ) -> None:
        key = api_key or os.environ.get("SANDBOIL_API_KEY")
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
            self._http = httpx.Client(
                base_url=address,
                # An office's `http_proxy` cannot reach this machine's loopback, nor should it
                # see the key. With a transport of its own, httpx takes no proxy from there.
                transport=httpx.HTTPTransport() if _is_this_machine(address.host) else None,
                headers={b"Authorization": f"Bearer {key}".encode()} if key else {},
                timeout=httpx.Timeout(300, connect=5),
            )
        except httpx.InvalidURL as error:
            raise ServerError(Message("client.bad_address", url=url, detail=error)) from None
        self._patience_s, self._reached = patience_s, False

    def upload(
        self, *paths: str | os.PathLike[str], progress: Progress | None = None, **options: Any
    ) -> str:
        """Send files and folders with a `title` or reader options. Returns the dataset's id."""
        form = Form(entries_at(map(Path, paths)), options, progress)
        headers = form.headers | {"Idempotency-Key": uuid.uuid4().hex}
        return str(self._json("POST", "/datasets", content=form, headers=headers)["id"])

    def wait_for_dataset(
        self, dataset_id: str, progress: Progress | None = None, timeout_s: float | None = None
    ) -> Json:
        """The dataset once it is ready; `ServerError` with the cause if it failed."""
        return self._wait(_path("datasets", dataset_id), progress, timeout_s)

    def report(self, dataset_id: str) -> Json:
        """What was read, and what was assumed."""
        page = self._json("GET", _path("datasets", dataset_id, "problems"), params={"limit": 1})
        return dict(page["report"])

    def problems(self, dataset_id: str, language: str = "en") -> pl.DataFrame:
        """A row for each skipped or doubtful item of a dataset, with `cause` in `en` or `ja`."""
        query = {} if language == "en" else {"language": language}
        rows = self._every(_path("datasets", dataset_id, "problems"), "problems", query)
        return pl.DataFrame(rows, schema=PROBLEM_SCHEMA).drop("message")

    def delete_dataset(self, dataset_id: str) -> None:
        """Delete a dataset. Jobs that use it keep their results."""
        self._send("DELETE", _path("datasets", dataset_id))

    def submit(self, process: str, /, *, title: str | None = None, **inputs: Any) -> str:
        """Start a job, and return its id."""
        headers = {"Prefer": "respond-async", "Idempotency-Key": uuid.uuid4().hex}
        body = {"inputs": inputs} | ({"title": title} if title else {})
        content = json.dumps(body, default=lambda array: array.tolist())
        reply = self._json(
            "POST", _path("processes", process, "execution"), content=content, headers=headers
        )
        if "jobID" not in reply:
            raise ServerError(Message("client.no_job", process=process))
        return str(reply["jobID"])

    def job(self, job_id: str) -> Json:
        """A job's status document."""
        return self._json("GET", _path("jobs", job_id))

    def jobs(self, status: str | None = None) -> list[Json]:
        """Your jobs, the newest first."""
        return self._every("/jobs", "jobs", {"status": status} if status else {})

    def wait(
        self, job_id: str, progress: Progress | None = None, timeout_s: float | None = None
    ) -> Json:
        """The job once it is successful; `ServerError` with the cause if it is not."""
        return self._wait(_path("jobs", job_id), progress, timeout_s)

    def cancel(self, job_id: str) -> Json:
        """Stop a job, and free its results."""
        return self._json("DELETE", _path("jobs", job_id))

    def summary(self, job_id: str) -> Json:
        """A finished job's counts, settings and warnings."""
        path, usual = _path("jobs", job_id, "results"), {"response": "document"}
        return dict(self._json("GET", path, params=usual)["summary"]["value"])

    def table(self, job_id: str, table: str = "boreholes", **filters: Any) -> pl.DataFrame:
        """A table as a data frame. The filters are `scenario`, `borehole_id` and `bbox`."""
        content = io.BytesIO(b"".join(self.stream(job_id, table, "parquet", **filters)))
        frame = pl.read_parquet(content)
        # A point only repeats `lon` and `lat`.
        return frame.drop("geometry") if "borehole_id" in frame.columns else frame

    def download(
        self, job_id: str, path: str | os.PathLike[str], table: str = "boreholes", **filters: Any
    ) -> None:
        """Save a table in the format of the path's extension. It also takes `crs` and
        `language`, and a report's `title`, `date` and `dataset_name`."""
        pieces = self.stream(job_id, table, writer_for(Path(path)).name, **filters)
        save_pieces(pieces, Path(path))
        if style := sidecar_for(Path(path)):
            save_pieces(self.stream(job_id, table, "qml", **filters), style)

    def stream(self, job_id: str, table: str, f: str, **filters: Any) -> Iterator[bytes]:
        """A table's file in the format `f`, a piece at a time. Waits while it is being built."""
        query = {name: value for name, value in filters.items() if value is not None} | {"f": f}
        if "bbox" in query:
            query["bbox"] = ",".join(map(str, query["bbox"]))
        path = _path("jobs", job_id, "results", table)
        while (reply := self._send("GET", path, stream=True, params=query)).status_code == 202:
            reply.close()
            time.sleep(float(reply.headers["Retry-After"]))
        try:
            with closing(reply):
                yield from reply.iter_bytes()
        except httpx.TransportError as error:
            raise ServerError(Message("client.broke_off", detail=error)) from error

    def close(self) -> None:
        """Close the connections."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _wait(self, path: str, progress: Progress | None, timeout_s: float | None) -> Json:
        start, pauses = time.monotonic(), _pauses()
        while True:
            state = self._json("GET", path)
            if progress:
                progress(state["progress"] / 100, _said(state, "message"))
            if state["status"] in ("ready", "successful"):
                return state
            if state["status"] in ("failed", "dismissed"):
                raise ServerError(_said(state, "message"), problem=state)
            if timeout_s is not None and time.monotonic() - start > timeout_s:
                raise TimeoutError(
                    Message(
                        "client.timed_out", path=path, status=state["status"], seconds=timeout_s
                    )
                )
            time.sleep(next(pauses))

    def _every(self, path: str, key: str, query: Json) -> list[Json]:
        found: list[Json] = []
        while True:
            page = self._json("GET", path, params=query | {"limit": 10_000, "offset": len(found)})
            found += page[key]
            if not any(link["rel"] == "next" for link in page["links"]):
                return found

    def _json(self, method: str, path: str, **options: Any) -> Json:
        try:
            return dict(self._send(method, path, **options).json())
        except ValueError:
            raise ServerError(Message("client.other_server", url=self._http.base_url)) from None

    def _send(self, method: str, path: str, stream: bool = False, **options: Any) -> httpx.Response:
        deadline, pauses = time.monotonic() + self._patience_s, _pauses()
        while True:
            try:
                request = self._http.build_request(method, path, **options)
                reply = self._http.send(request, stream=stream)
            except httpx.TransportError as error:
                failure = ServerError(
                    Message("client.unreachable", url=self._http.base_url, detail=error)
                )
                # A server that has never answered is more likely a wrong address than a restart.
                # But a busy one may cut off an upload that it has refused.
                pause, passing = next(pauses), self._reached or isinstance(error, httpx.ReadError)
            else:
                self._reached = True
                if reply.is_success:
                    return reply
                failure = _refusal(reply)
                passing = reply.status_code in _TRY_AGAIN and "full" not in failure.problem.get(
                    "type", ""
                )
                pause = next(pauses)
            if not passing or time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause)


def _is_this_machine(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def _pauses() -> Iterator[float]:
    pause = _FIRST_PAUSE_S
    while True:
        yield pause
        pause = min(pause * _GROWTH, _LONGEST_PAUSE_S)


def _path(*parts: str) -> str:
    return "/" + "/".join(quote(part, safe="") for part in parts)


def _said(reply: Json, field: str) -> Message:
    """A field's message. A server of another version may send no code, or an unknown one."""
    try:
        return Message.of(reply["coded"])
    except (LookupError, TypeError, ValueError):
        return Message.of(str(reply[field]))


def _refusal(reply: httpx.Response) -> ServerError:
    reply.read()
    try:
        problem = dict(reply.json())
    except (ValueError, TypeError):
        problem = {}
    detail = (
        _said(problem, "detail")
        if "detail" in problem
        else Message("client.status", status=reply.status_code)
    )
    return ServerError(detail, reply.status_code, problem)
