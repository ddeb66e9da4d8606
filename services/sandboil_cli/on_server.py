"""A command's work, done on a server."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.core.messages import Message
from sandboil_cli.backend import Backend, RefusedFilesError
from sandboil_cli.client import Client, ServerError
from sandboil_cli.display import console, progress_bar, say
from sandboil_cli.printing import show_expiry


class OnServer(Backend):
    """A server, through its queue."""

    def __init__(self, client: Client) -> None:
        self._client = client

    def read(self, paths: Sequence[Path], options: dict[str, Any]) -> str:
        with progress_bar() as progress:
            dataset_id = self._client.upload(*paths, progress=progress, **options)
            try:
                self._client.wait_for_dataset(dataset_id, progress)
            except ServerError as error:
                if error.problem.get("status") != "failed":
                    raise
                raise RefusedFilesError(error, self._client.report(dataset_id)) from None
        return dataset_id

    def report(self, dataset: str) -> dict[str, Any]:
        return self._client.report(dataset)

    def problems(self, dataset: str, language: str) -> pl.DataFrame:
        return self._client.problems(dataset, language)

    def run(
        self, process: str, inputs: dict[str, Any], title: str | None = None
    ) -> tuple[str, dict[str, Any]]:
        job_id = self._client.submit(process, title=title, **inputs)
        say(console(stderr=True), Message("cli.job", id=job_id))
        try:
            with progress_bar() as progress:
                job = self._client.wait(job_id, progress)
        except KeyboardInterrupt:
            with suppress(ServerError):
                self._client.cancel(job_id)
            raise
        show_expiry(console(stderr=True), job)
        return job_id, self._client.summary(job_id)

    def pieces(self, result: str, table: str, f: str, filters: dict[str, Any]) -> Iterator[bytes]:
        return self._client.stream(result, table, f, **filters)
