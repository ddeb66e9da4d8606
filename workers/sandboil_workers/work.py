"""What each kind of record has to do, as the library's stages."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.engine.outputs import SUMMARY, Analysis, Outputs
from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.engine.process import Process, Sources
from sandboil.engine.stages import Stage
from sandboil.ground.stored import StoredDataset
from sandboil.processes import PROCESSES, checked_analysis
from sandboil.readers.files import stored_entry
from sandboil.readers.options import ReadOptions
from sandboil.readers.pipeline.importing import Import
from sandboil.writers.export import export_of
from sandboil.writers.registry import WRITERS, pieces_of
from sandboil_workers.failures import GoneError
from sandboil_workers.pieces import StoredPieces
from sandboil_workers.records import Record
from sandboil_workers.store import Store

UPLOADS = Piece[list[dict[str, Any]]](SCRATCH + "uploads")  # each file's name, size and digest
_UPLOAD = SCRATCH + "upload/{}"  # by file
UPLOAD_PART = Piece[bytes](_UPLOAD + "/{}")
INPUTS = Piece[dict[str, Any]]("inputs")  # a job's; they can be too large for its record
_FILE = Piece[dict[str, int]]("file")  # an export's size, and how many parts it has
_FILE_PART = Piece[bytes]("file/{}")


@dataclass(frozen=True)
class Work:
    """Stages, and what the record should say once they are done."""

    stages: Sequence[Stage]
    facts: Callable[[Pieces], dict[str, Any]]


def work_of(store: Store, record: Record) -> Work:
    """A record's work. Whatever makes it impossible is raised here."""
    return {"dataset": _import, "job": _job, "export": _export}[record.kind](store, record)


def _import(store: Store, record: Record) -> Work:
    pieces = StoredPieces(store, record.id)
    uploads = pieces[UPLOADS]
    entries = [
        stored_entry(each["name"], each["size"], pieces, _UPLOAD.format(number))
        for number, each in enumerate(uploads)
    ]
    digests, options = [each["digest"] for each in uploads], ReadOptions(**record.spec["options"])
    work = Import(entries, digests, options, store.settings.limits)
    return Work(work.stages, lambda done: StoredDataset(done).report)


def _sources(store: Store, process: Process, given: dict[str, Any]) -> Sources:
    signature = process.signature
    datasets = {x: StoredPieces(store, given[x]) for x in signature.datasets if x in given}
    return Sources(
        datasets,
        {x: outputs_of(store, _used_job(store, given[x])) for x in signature.jobs if x in given},
    )


def _used_job(store: Store, job_id: str) -> Record:
    if (job := store.get(job_id)) is None:
        raise GoneError(Message("store.job_dismissed"))
    return job


def new_analysis(store: Store, process_id: str, given: dict[str, Any]) -> Analysis:
    """A process with its inputs, on datasets and jobs that are ready, if they suit it."""
    process = PROCESSES[process_id]
    sources = _sources(store, process, given)
    return checked_analysis(process, process.inputs(given), sources, store.settings.limits)


def outputs_of(store: Store, job: Record) -> Outputs:
    """A finished job's summary and tables."""
    process, pieces = PROCESSES[job.spec["process"]], StoredPieces(store, job.id)
    given = pieces[INPUTS]
    return Outputs(process.start(process.inputs(given), _sources(store, process, given)), pieces)


def _job(store: Store, record: Record) -> Work:
    for name, dataset_id in record.spec["datasets"].items():
        dataset = store.get(dataset_id)
        if dataset is None or dataset.state != "done":
            cause = dataset.message if dataset else Message("store.no_longer_exists")
            raise ReadError(Message("store.not_imported", name=name.replace("_", " "), cause=cause))
    for name, job_id in record.spec.get("jobs", {}).items():
        job = store.get(job_id)
        if job is None or not job.has_results:
            cause = job.message if job else Message("store.no_longer_exists")
            raise ReadError(Message("store.no_results", name=name, cause=cause))
    analysis = new_analysis(store, record.spec["process"], StoredPieces(store, record.id)[INPUTS])

    def facts(pieces: Pieces) -> dict[str, Any]:
        summary, tables = pieces[SUMMARY], analysis.tables(pieces)
        return {
            "tables": list(tables),
            "placed": next(iter(tables.values())).geometry is not None,
            "scenarios": len(summary.get("scenarios", ())),
            "bbox": summary.get("extent") or summary.get("dataset", {}).get("bbox"),
        }

    return Work(analysis.stages, facts)


def _export(store: Store, record: Record) -> Work:
    job = store.get(record.spec["job"])
    if job is None or job.state != "done":
        raise GoneError(Message("store.job_dismissed"))

    def write(pieces: Pieces, step: int) -> int:
        export = export_of(outputs_of(store, job), record.spec)
        count = size = 0
        for count, piece in enumerate(pieces_of(WRITERS[record.spec["f"]], export), start=1):
            pieces[_FILE_PART.of(count)] = zlib.compress(piece, 1)
            size += len(piece)
        pieces[_FILE] = {"pieces": count, "size": size}
        return 1

    return Work([Stage("writing", 1, write)], lambda pieces: dict(pieces[_FILE]))


def exported(store: Store, export: Record) -> Iterator[bytes]:
    """The bytes of a finished export."""
    pieces = StoredPieces(store, export.id)
    for number in range(1, export.facts["pieces"] + 1):
        yield zlib.decompress(pieces[_FILE_PART.of(number)])
