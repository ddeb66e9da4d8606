"""Where a command's work is done: in this process, or on a server. Both give the same bytes."""

import codecs
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.api.analyses import run
from sandboil.api.dataset import Dataset, stored_form
from sandboil.api.reading import read
from sandboil.core.errors import InputError, ReadError
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message
from sandboil.readers.pipeline.importing import UnusableError
from sandboil.writers.export import export_of
from sandboil.writers.registry import WRITERS, pieces_of, save_pieces, sidecar_for, writer_for
from sandboil_cli.display import progress_bar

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
