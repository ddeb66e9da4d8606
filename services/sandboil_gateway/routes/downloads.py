"""A job's results, and its tables as files."""

import time
from functools import partial
from typing import Any

from flask import jsonify, request

from sandboil.core.messages import Message
from sandboil.engine.outputs import SUMMARY
from sandboil.writers.export import MOST_HEADING_LETTERS, Export, Writer, export_of
from sandboil.writers.registry import WRITERS, pieces_of
from sandboil_gateway import transfers
from sandboil_gateway.context import JSON, Link, link, renew, services, submitter
from sandboil_gateway.delivery import deliver, json_content
from sandboil_gateway.errors import ProblemError, failure_of
from sandboil_gateway.parsing import Blueprint
from sandboil_gateway.routes.jobs import finished_job
from sandboil_gateway.sending import Content, send
from sandboil_schemas import replies
from sandboil_schemas.delivery import SUMMARY_OUTPUT, USUAL_DOCUMENT
from sandboil_schemas.queries import ResultsQuery, TableQuery
from sandboil_workers import work
from sandboil_workers.failures import GoneError
from sandboil_workers.pieces import StoredPieces
from sandboil_workers.records import Record
from sandboil_workers.temporary_folder import ensure_temporary_folder

blueprint = Blueprint("downloads", __name__, description="Results, and their tables as files")
_FEW_ROWS = 2000  # made even on a busy server, since the file may well be small
_LIGHT_ROWS = 50_000
_WAIT_SECONDS, _POLL_SECONDS, _RETRY_SECONDS = 3, 0.05, 1
_FILES = {
    writer.media_type: {}
    if "json" in writer.media_type
    else {"schema": {"type": "string", "format": "binary"}}
    for writer in WRITERS.values()
}
RAW_OUTPUTS: dict[str, Any] = {name: {} for name in (*_FILES, "multipart/related") if name != JSON}


class _StillBuildingError(Exception):
    """The workers have not finished a file yet."""


@blueprint.errorhandler(_StillBuildingError)
def _ask_again(error: _StillBuildingError) -> Any:
    reply = {"status": "building", "message": Message("request.building")}
    return jsonify(replies.BuildingSchema().dump(reply)), 202, {"Retry-After": str(_RETRY_SECONDS)}


@blueprint.get("/jobs/<job_id>/results")
@blueprint.doc(
    parameters=[{"in": "query", "schema": ResultsQuery}], responses={200: {"content": RAW_OUTPUTS}}
)
@blueprint.response(200, replies.ResultsSchema)
@blueprint.alt_response(202, schema=replies.BuildingSchema, success=True)
@blueprint.alt_response(204, description="Raw outputs by reference, in `Link`", success=True)
def results(job_id: str) -> Any:
    """A job's summary, and a link for each table

    A job that was submitted with `response` answers in the form that it asked for.
    """
    job = finished_job(job_id)
    asked = job.spec.get("delivery")
    if not asked or request.args.get("response") == "document":
        asked = USUAL_DOCUMENT
    return deliver(
        asked,
        [SUMMARY_OUTPUT, *job.facts["tables"]],
        lambda name, f: _content(job, {"table": name, "f": f}),
        partial(_link_to, job),
    )


@blueprint.get("/jobs/<job_id>/results/<table>")
@blueprint.arguments(TableQuery, location="query")
@blueprint.doc(responses={200: {"description": "The file", "content": _FILES}})
@blueprint.response(202, replies.BuildingSchema)
def table(query: dict[str, Any], job_id: str, table: str) -> Any:
    """Download a table

    A file that takes long to build answers 202 with `Retry-After`: ask again.
    """
    content = _content(finished_job(job_id), query | {"table": table})
    extension = ".json" if table == SUMMARY_OUTPUT else WRITERS[query["f"]].extensions[0]
    return send(content, table + extension)


def written_here(writer: Writer, export: Export) -> Content:
    """A checked export that this process writes."""
    if writer.stream is None:
        ensure_temporary_folder()
    pieces = partial(pieces_of, writer, export)
    return Content(writer.media_type, pieces, repeatable=writer.stream is not None)


def _link_to(job: Record, name: str, f: str) -> Link:
    media_type = JSON if name == SUMMARY_OUTPUT else WRITERS[f].media_type
    query = {} if f == "csv" else {"f": f}
    return link("item", "downloads.table", media_type, job_id=job.id, table=name, **query)


def _content(job: Record, spec: dict[str, Any]) -> Content:
    store, writer = services().store, WRITERS[spec["f"]]
    if spec["table"] == SUMMARY_OUTPUT:
        return json_content(StoredPieces(store, job.id)[SUMMARY])
    if spec["table"] not in job.facts["tables"]:
        detail = Message("request.no_table", tables=job.facts["tables"])
        raise ProblemError(404, "no-such-table", detail)
    if writer.name == "html":
        spec = _heading(job) | spec
    export = export_of(work.outputs_of(store, job), spec)
    writer.check(export)
    if (load := writer.load(export)) > _FEW_ROWS:
        transfers.admit("download")
    # Stored rows are streamed, however many. Any other bulk work is the workers'.
    if load <= _LIGHT_ROWS or (writer.stream and not export.table.recomputed):
        return written_here(writer, export)
    built = _built(job, spec)
    return Content(writer.media_type, partial(work.exported, store, built), built.facts["size"])


def _heading(job: Record) -> dict[str, str]:
    """What heads a report unless the request says otherwise."""
    dataset = services().store.get(job.spec["datasets"].get("dataset", ""))
    found = {
        "title": job.title,
        "dataset_name": dataset and (dataset.title or dataset.spec["name"]),
    }
    return {name: text[-MOST_HEADING_LETTERS:] for name, text in found.items() if text}


def _built(job: Record, spec: dict[str, Any]) -> Record:
    """The export, after a short wait that saves most clients a second request."""
    store, deadline = services().store, time.monotonic() + _WAIT_SECONDS
    record: Record | None = submitter().export(job, spec)
    while record and record.unfinished and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
        record = store.get(record.id)
    if record is None:
        raise GoneError(Message("store.job_dismissed"))
    if record.state == "failed":
        store.call("remove", id=record.id)  # so that the next request tries again
        raise failure_of(record)
    renew(record)
    if record.unfinished:
        raise _StillBuildingError
    return record
