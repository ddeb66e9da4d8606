"""Jobs, as OGC API - Processes has them."""

from datetime import UTC, datetime
from typing import Any

from flask import g, jsonify, request

from sandboil.core.messages import Message
from sandboil_gateway.context import link, owned, page_of, renew, services
from sandboil_gateway.errors import ProblemError, limit_in
from sandboil_gateway.parsing import Blueprint
from sandboil_schemas import replies
from sandboil_schemas.queries import JobsQuery
from sandboil_workers.pieces import MissingPieceError, StoredPieces
from sandboil_workers.records import Record
from sandboil_workers.work import INPUTS

blueprint = Blueprint("jobs", __name__, description="Following, cancelling and collecting jobs")
_STATUSES = {"waiting": "accepted", "done": "successful"}
_STATUS = replies.StatusSchema()  # made once, since dashboards poll all day
_RESULTS = "http://www.opengis.net/def/rel/ogc/1.0/results"


def status_of(record: Record) -> dict[str, Any]:
    """A job's status document."""
    links = [link("self", "jobs.job", job_id=record.id)]
    if record.state == "done":
        links.append(link(_RESULTS, "downloads.results", job_id=record.id))
    if is_layer(record):
        links.append(link("collection", "features.collection", job_id=record.id))
    return vars(record) | record.spec | {"status": _status(record), "links": links}


def is_layer(record: Record) -> bool:
    """Whether a job is finished and has a place on a map."""
    # Before version 0.3, every job that had a dataset had such a place.
    return record.state == "done" and record.facts.get("placed", bool(record.spec["datasets"]))


def finished_job(job_id: str) -> Record:
    """The caller's job if it has results; else an error that says why it has none."""
    record = owned("job", job_id)
    if record.unfinished:
        detail = Message(f"request.job_{_status(record)}", progress=record.progress)
        raise ProblemError(404, "result-not-ready", detail)
    if record.state == "failed":
        raise ProblemError(422, "job-failed", record.message, **limit_in(record.message))
    if record.state == "dismissed":
        raise ProblemError(404, "job-dismissed", Message("request.job_dismissed"))
    renew(record)
    return record


def _status(record: Record) -> str:
    return _STATUSES.get(record.state, record.state)


def _matches(record: Record, query: dict[str, Any]) -> bool:
    values = {"type": "process", "process": record.spec["process"], "status": _status(record)}
    if any(name in query and value not in query[name] for name, value in values.items()):
        return False
    start, end = query.get("created", (None, None))
    if (start and record.created < start) or (end and record.created > end):
        return False
    if "min_seconds" not in query and "max_seconds" not in query:
        return True
    if record.started is None:
        return False
    seconds = ((record.finished or datetime.now(UTC)) - record.started).total_seconds()
    return bool(query.get("min_seconds", 0) <= seconds <= query.get("max_seconds", seconds))


@blueprint.get("/jobs")
@blueprint.arguments(JobsQuery, location="query")
@blueprint.response(200, replies.JobListSchema)
def jobs(query: dict[str, Any]) -> Any:
    """List your jobs"""
    records = services().store.listed("job", g.owner)
    page, links = page_of((record for record in records if _matches(record, query)), query)
    return {"jobs": [status_of(record) for record in page], "links": links}


@blueprint.get("/jobs/<job_id>")
@blueprint.response(200, replies.StatusSchema)
@blueprint.alt_response(304, description="Unchanged since the `If-None-Match` ETag", success=True)
def job(job_id: str) -> Any:
    """A job's status and progress"""
    response = jsonify(_STATUS.dump(status_of(owned("job", job_id))))
    response.add_etag()
    return response.make_conditional(request)


@blueprint.delete("/jobs/<job_id>")
@blueprint.response(200, replies.StatusSchema)
def dismiss(job_id: str) -> Any:
    """Stop a job, and free its results"""
    services().store.call("dismiss", id=owned("job", job_id).id)
    return status_of(owned("job", job_id))


@blueprint.get("/jobs/<job_id>/inputs")
@blueprint.response(200, replies.JobInputsSchema)
def inputs(job_id: str) -> Any:
    """What a job was given, as a request that would run it again"""
    record = owned("job", job_id)
    try:
        given = StoredPieces(services().store, job_id)[INPUTS]
    except MissingPieceError:
        raise ProblemError(404, "gone", Message("request.no_inputs")) from None
    return {"inputs": given} | ({"title": record.title} if record.title else {})
