"""Running a process: at once, or as a job."""

from hashlib import sha256
from typing import Any

import polars as pl
from flask import Response, g, jsonify, request, url_for

from sandboil.api.analyses import run
from sandboil.api.dataset import stored_form
from sandboil.api.reading import inline_entry, read
from sandboil.core.errors import InputError, LimitError
from sandboil.core.messages import Message
from sandboil.engine.outputs import Outputs
from sandboil.engine.process import Process
from sandboil.writers.export import export_of
from sandboil.writers.registry import WRITERS
from sandboil_gateway import descriptions
from sandboil_gateway.context import services, submitter
from sandboil_gateway.delivery import deliver, json_content
from sandboil_gateway.errors import invalid_input
from sandboil_gateway.parsing import Blueprint
from sandboil_gateway.routes.datasets import problem_rows
from sandboil_gateway.routes.discovery import offered
from sandboil_gateway.routes.downloads import RAW_OUTPUTS, written_here
from sandboil_gateway.routes.jobs import status_of
from sandboil_gateway.sending import Content
from sandboil_schemas import replies
from sandboil_schemas.delivery import SUMMARY_OUTPUT, USUAL_DOCUMENT, Delivery, delivery_of
from sandboil_schemas.execution import BOREHOLE, OFFERED, execute_schema, output_names
from sandboil_schemas.inline import are_rows, count_rows
from sandboil_schemas.queries import LanguageQuery
from sandboil_workers.records import Record
from sandboil_workers.work import new_analysis

blueprint = Blueprint("execution", __name__, description="Running a process")
_HEADERS = [
    {"in": "header", "name": name, "description": description, "schema": {"type": "string"}}
    for name, description in {
        "Prefer": "`respond-async` makes a calculator run as a job",
        "Idempotency-Key": "The same request sent again with this key gives the same job",
    }.items()
]


def _execute(process: Process, body: dict[str, Any]) -> Any:
    given, modes = body["inputs"], descriptions.modes(process)
    prefers_job = "respond-async" in request.headers.get("Prefer", "").lower()
    as_job = "async-execute" in modes and (prefers_job or "sync-execute" not in modes)
    asked = delivery_of(body, output_names(process), as_job)
    try:
        if as_job:
            return _accepted(_submit(process, given, body.get("title") or None, asked), prefers_job)
        return _borehole(given, asked) if process is BOREHOLE else _calculate(process, given, asked)
    except InputError as error:
        named = {
            f"inputs.{name}" if name.islower() else name: why for name, why in error.fields.items()
        }
        raise invalid_input(named) from None


def _at_once(rows: int, advice: Message) -> None:
    allowed = services().settings.max_sync_rows
    if rows > allowed:
        cause = Message("request.too_many_at_once", rows=rows, allowed=allowed, advice=advice)
        raise LimitError("max_sync_rows", cause)


def _answer(
    asked: Delivery | None, names: list[str], outputs: Outputs, language: str = "en", **more: Any
) -> Response:
    """Outputs that were made just now. `names` are those that are given unless others are asked."""
    at_hand = {SUMMARY_OUTPUT: outputs.summary, **more}

    def content_of(name: str, f: str) -> Content:
        if name in at_hand:
            return json_content(at_hand[name])
        export = export_of(outputs, {"table": name, "language": language})
        WRITERS[f].check(export)
        return written_here(WRITERS[f], export)

    return deliver(asked or USUAL_DOCUMENT, names, content_of)


def _calculate(process: Process, given: dict[str, Any], asked: Delivery | None) -> Response:
    limits = services().settings.limits
    _at_once(process.size(process.inputs(given), limits), Message("request.prefer_a_job"))
    names = output_names(process) if asked else [*process.tables]
    return _answer(asked, names, run(process.id, given, limits))


def _borehole(given: dict[str, Any], asked: Delivery | None) -> Response:
    limits, advice = services().settings.limits, Message("request.use_screening")
    language = LanguageQuery().load({"language": request.args.get("language", "en")})["language"]
    records = given.pop("boreholes", None) or [given.pop("borehole")]
    scenarios = BOREHOLE.size(BOREHOLE.inputs(given), limits)
    _at_once(scenarios * sum(map(count_rows, records)), advice)
    dataset = read(records, limits=limits)
    if dataset.report["boreholes"] != 1:
        raise InputError({"boreholes": Message("field.one_borehole", advice=advice)})
    _at_once(scenarios * stored_form(dataset).sizes[0][1], advice)
    outputs = run("screening", given | {"dataset": dataset}, limits)
    problems = problem_rows(pl.concat(stored_form(dataset).problems(language)))
    return _answer(asked, output_names(BOREHOLE), outputs, language, problems=problems)


def _submit(
    process: Process, given: dict[str, Any], title: str | None, delivery: Delivery | None
) -> Record:
    submitting, inline = submitter(), given.pop("boreholes", None)
    limits = services().settings.limits
    scenarios = process.size(process.inputs(given), limits)
    if inline and not are_rows(inline):
        limits.check("max_boreholes", len(inline), Message("limit.boreholes"))
        limits.check("max_result_rows", len(inline) * scenarios, Message("limit.result_rows"))
    content = _file_of(inline) if inline else b""
    # What a repeated request is recognised by. A digest spares encoding the boreholes again.
    marks = {"boreholes": inline and sha256(content).hexdigest(), "title": title, "as": delivery}
    asked = given | {name: mark for name, mark in marks.items() if mark}
    if record := submitting.earlier_job(process.id, asked):
        return record
    datasets, jobs = _checked_sources(process, given, inline)
    with submitting.draft() as draft:
        if inline:
            (file := draft.add_file(inline_entry([]).name)).write(content)
            file.close()
            datasets["dataset"] = submitting.dataset(draft, {}, inline=True).id
        kept = dict(delivery) if delivery else None
        return submitting.job(process.id, given, datasets, jobs, asked, title, kept)


def _file_of(records: list[Any]) -> bytes:
    with inline_entry(records).open() as stream:
        return stream.read()


def _accepted(job: Record, prefers_job: bool) -> Any:
    g.logged["job_id"] = job.id
    headers = {"Location": url_for("jobs.job", job_id=job.id, _external=True)}
    if prefers_job:
        headers["Preference-Applied"] = "respond-async"
    return jsonify(replies.StatusSchema().dump(status_of(job))), 201, headers


def _checked_sources(
    process: Process, given: dict[str, Any], inline: list[Any] | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The ids of the datasets and of the jobs that the inputs name.

    What can be refused now is not left to the job.
    """
    store, signature = services().store, process.signature
    datasets = {name: given[name] for name in signature.datasets if name in given}
    jobs = {name: given[name] for name in signature.jobs if name in given}
    records = {name: store.find(work_id, "dataset", g.owner) for name, work_id in datasets.items()}
    errors = {name: Message("field.no_dataset") for name in records if records[name] is None}
    for name, work_id in jobs.items():
        records[name] = job = store.find(work_id, "job", g.owner)
        if job is None or job.state in ("failed", "dismissed"):
            errors[name] = Message("field.no_job")
    if inline:
        shaken = any(name in given for name in ("pga_g", "shake_map", "region"))
        if process.needs_shaking and not (shaken or any(each.get("pga_g") for each in inline)):
            errors["pga_g"] = Message("field.no_shaking")
    if errors:
        raise InputError(errors)
    if not inline and all(record and record.state == "done" for record in records.values()):
        new_analysis(store, process.id, given)
    return datasets, jobs


def _add_route(process: Process) -> None:
    def execute(body: dict[str, Any]) -> Any:
        return _execute(process, body)

    execute.__doc__ = f"{process.title}\n\n{process.description}"
    view, modes = execute, descriptions.modes(process)
    if "async-execute" in modes:
        view = blueprint.alt_response(201, schema=replies.StatusSchema, success=True)(view)
    if "sync-execute" in modes:
        schema = replies.BoreholeResultSchema if process is BOREHOLE else replies.RowsSchema
        view = blueprint.alt_response(200, schema=schema, success=True)(view)
        view = blueprint.doc(responses={200: {"content": RAW_OUTPUTS}})(view)
    if process is BOREHOLE:
        view = blueprint.doc(parameters=[{"in": "query", "schema": LanguageQuery}])(view)
    view = blueprint.arguments(execute_schema(process))(blueprint.doc(parameters=_HEADERS)(view))
    blueprint.post(f"/processes/{process.id}/execution", endpoint=process.id)(view)


for _process in OFFERED.values():
    _add_route(_process)


def unknown_process(process_id: str) -> Any:
    """Any other id: a 404 that lists the processes."""
    return offered(process_id)
