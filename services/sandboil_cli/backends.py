"""Where a command's work is done: in this process, unless a server is named."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.api.analyses import run
from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.reading import read
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.readers.pipeline.importing import UnusableError
from sandboil.writers.export import export_of
from sandboil.writers.registry import WRITERS, pieces_of
from sandboil_cli.backend import Backend, RefusedFilesError
from sandboil_cli.display import progress_bar


def local_limits() -> Limits:
    """The limits of the environment. The server's settings are slow to load, and seldom set."""
    if not any(name.upper().startswith("SANDBOIL_MAX_") for name in os.environ):
        return DEFAULT_LIMITS
    from sandboil_workers.settings import load_settings

    return load_settings().limits


class Here(Backend):
    """The library, in this process."""

    def __init__(self) -> None:
        self._limits = local_limits()

    def read(self, paths: Sequence[Path], options: dict[str, Any]) -> Dataset:
        try:
            with progress_bar() as progress:
                return read(*paths, limits=self._limits, progress=progress, **options)
        except UnusableError as error:
            raise RefusedFilesError(error, error.report) from None

    def report(self, dataset: Dataset) -> dict[str, Any]:
        return dataset.report

    def problems(self, dataset: Dataset, language: str) -> pl.DataFrame:
        return pl.concat(stored_form(dataset).problems(language)).drop("message")

    def run(
        self, process: str, inputs: dict[str, Any], title: str | None = None
    ) -> tuple[Any, dict[str, Any]]:
        with progress_bar() as progress:
            outputs = run(process, inputs, self._limits, progress)
        return outputs, outputs.summary

    def pieces(self, result: Any, table: str, f: str, filters: dict[str, Any]) -> Iterator[bytes]:
        export = export_of(result, filters | {"table": table})
        WRITERS[f].check(export)
        return pieces_of(WRITERS[f], export)


@contextmanager
def backend_for(server: str | None, api_key: str | None) -> Iterator[Backend]:
    """The server at that address; with none, this process."""
    if server is None:
        yield Here()
        return
    from sandboil_cli.client import Client  # local work needs no HTTP
    from sandboil_cli.on_server import OnServer

    with Client(server, api_key) as client:
        yield OnServer(client)
