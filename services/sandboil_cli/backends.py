"""Where a command's work is done: in this process, or on a server. Both give the same bytes."""

import codecs
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.api.analyses import run
from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.reading import read
from sandboil.core.errors import InputError, ReadError
from sandboil.core.messages import Message
from sandboil.readers.pipeline.importing import UnusableError
from sandboil.writers.export import export_of
from sandboil.writers.registry import WRITERS, pieces_of, save_pieces, sidecar_for, writer_for
from sandboil_cli.client import Client, ServerError
from sandboil_cli.display import console, progress_bar, say
from sandboil_cli.printing import show_expiry
from sandboil_workers.settings import load_settings

STANDARD_OUTPUT = "-"


class RefusedFilesError(ReadError):
    """Files that cannot be used. `report` says how far they were understood."""

    def __init__(self, cause: Exception, report: dict[str, Any]) -> None:
        super().__init__(Message.of(cause))
        self.report = report


class Backend(ABC):
    """Datasets and results are handles that only their own backend understands."""

    @abstractmethod
    def read(self, paths: Sequence[Path], options: dict[str, Any]) -> Any:
        """Import files."""

    @abstractmethod
    def report(self, dataset: Any) -> dict[str, Any]:
        """What was read, and what was assumed."""

    @abstractmethod
    def problems(self, dataset: Any, language: str) -> pl.DataFrame:
        """A dataset's problems, with their causes in that language."""

    @abstractmethod
    def run(
        self, process: str, inputs: dict[str, Any], title: str | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Run a process, and return its result and summary. A server lists it by its title."""

    @abstractmethod
    def pieces(self, result: Any, table: str, f: str, filters: dict[str, Any]) -> Iterator[bytes]:
        """The bytes of a table's file."""

    def write(self, result: Any, table: str, target: str, filters: dict[str, Any]) -> None:
        """Write a table to a file, with its style if it needs one; or as CSV to standard output."""
        try:
            write_pieces(self.pieces(result, table, format_of(target), filters), target)
            if target != STANDARD_OUTPUT and (style := sidecar_for(Path(target))):
                self.write(result, table, str(style), filters)
        except InputError as error:  # on the command line, --crs is the input's
            fields = {
                "output_crs" if name == "crs" else name: why for name, why in error.fields.items()
            }
            raise InputError(fields) from None


def format_of(target: str) -> str:
    """The format for an output, which is checked before any work is done."""
    if target == STANDARD_OUTPUT:
        return "csv"
    if not Path(target).parent.is_dir() or Path(target).is_dir():
        raise InputError({"output": Message("cli.no_folder", target=target)})
    return writer_for(Path(target)).name


def write_pieces(pieces: Iterator[bytes], target: str) -> None:
    """Write bytes to a file, or to standard output without the mark that only Excel needs."""
    if target != STANDARD_OUTPUT:
        save_pieces(pieces, Path(target))
        return
    sys.stdout.buffer.write(next(pieces).removeprefix(codecs.BOM_UTF8))
    sys.stdout.buffer.writelines(pieces)
    sys.stdout.buffer.flush()


class Here(Backend):
    """The library, in this process."""

    def __init__(self) -> None:
        self._limits = load_settings().limits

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


@contextmanager
def backend_for(server: str | None, api_key: str | None) -> Iterator[Backend]:
    """The server at that address; with none, this process."""
    if server is None:
        yield Here()
        return
    with Client(server, api_key) as client:
        yield OnServer(client)
