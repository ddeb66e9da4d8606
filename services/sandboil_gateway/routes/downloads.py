"""A job's tables as files."""

import itertools
import time
from collections.abc import Iterator
from typing import Any

from flask import Response

from sandboil.core.messages import Message
from sandboil.writers.export import Export, Writer, export_of
from sandboil.writers.registry import WRITERS, pieces_of
from sandboil_gateway.context import renew, services, submitter
from sandboil_gateway.errors import ProblemError
from sandboil_gateway.parsing import Blueprint
from sandboil_gateway.routes.jobs import finished_job
from sandboil_schemas.queries import TableQuery
from sandboil_schemas.replies import BuildingSchema
from sandboil_workers import work
from sandboil_workers.records import Record
from sandboil_workers.store import GoneError

blueprint = Blueprint("downloads", __name__, description="Result tables as files")
_SMALL_ROWS = 50_000
_WAIT_SECONDS, _POLL_SECONDS, _RETRY_SECONDS = 3, 0.05, 1
_FILES = {
    writer.media_type: {}
    if "json" in writer.media_type
    else {"schema": {"type": "string", "format": "binary"}}
    for writer in WRITERS.values()
}


@blueprint.get("/jobs/<job_id>/results/<table>")
@blueprint.arguments(TableQuery, location="query")
@blueprint.doc(responses={200: {"description": "The file", "content": _FILES}})
@blueprint.response(202, BuildingSchema)
def table(query: dict[str, Any], job_id: str, table: str) -> Any:
    """Download a table

    A file that takes long to build answers 202 with `Retry-After`: ask again.
    """
    job, store = finished_job(job_id), services().store
    if table not in job.facts["tables"]:
        raise ProblemError(
            404, "no-such-table", Message("request.no_table", tables=job.facts["tables"])
        )
    spec, writer = query | {"table": table}, WRITERS[query["f"]]
    export = export_of(work.outputs_of(store, job), spec)
    writer.check(export)
    if _is_light(writer, export):
        return _file(writer, table, pieces_of(writer, export))
    built = _built(job, spec)
    if built.unfinished:
        reply = {"status": "building", "message": Message("request.building")}
        return reply, 202, {"Retry-After": str(_RETRY_SECONDS)}
    response = _file(writer, table, work.exported(store, built))
    response.content_length = built.facts["size"]
    return response


def _is_light(writer: Writer, export: Export) -> bool:
    """Stored rows are streamed, however many. Any other bulk work is the workers'."""
    streamed = writer.stream is not None and not export.table.recomputed
    return streamed or writer.load(export) <= _SMALL_ROWS


def _built(job: Record, spec: dict[str, Any]) -> Record:
    """The export, after a short wait that saves most clients a second request."""
    store, deadline = services().store, time.monotonic() + _WAIT_SECONDS
    record: Record | None = submitter().export(job, spec)
    while record and record.unfinished and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
        record = store.get(record.id)
    if record is None:
        raise GoneError(Message("request.export_dismissed"))
    if record.state == "failed":
        store.call("remove", id=record.id)  # so that the next request tries again
        raise ProblemError(422, "export-failed", Message.of(record.message))
    renew(record)
    return record


def _file(writer: Writer, name: str, pieces: Iterator[bytes]) -> Response:
    # Taken now, so that an early error is a proper reply. A later one breaks the transfer off,
    # and no client mistakes that for a whole file.
    first = list(itertools.islice(pieces, 2))
    headers = {"Content-Disposition": f'attachment; filename="{name}{writer.extensions[0]}"'}
    return Response(itertools.chain(first, pieces), headers=headers, content_type=writer.media_type)
