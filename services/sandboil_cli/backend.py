"""What a command needs of the place where its work is done. Every place gives the same bytes."""

import codecs
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from sandboil.core.errors import InputError, ReadError
from sandboil.core.messages import Message
from sandboil.writers.registry import save_pieces, sidecar_for, writer_for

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
