"""Replies about datasets and jobs, and errors."""

from typing import Any

from marshmallow import Schema, fields, post_dump, validate

from sandboil.core.messages import Message
from sandboil.processes import PROCESSES

JOB_STATUSES = ("accepted", "running", "successful", "failed", "dismissed")
DATASET_STATUSES = ("importing", "ready", "failed")


def text(description: str = "", **options: Any) -> fields.String:
    """A text field."""
    return fields.String(metadata={"description": description} if description else {}, **options)


def document(description: str, **options: Any) -> fields.Raw:
    """A JSON object that is passed on as it is."""
    return fields.Raw(metadata={"description": description, "type": "object"}, **options)


def rows(description: str) -> fields.Raw:
    """A list of JSON objects that is passed on as it is."""
    return fields.Raw(
        metadata={"description": description, "type": "array", "items": {"type": "object"}}
    )


class Coded(fields.Raw):
    """The `Message` of another field as its code and values, from which any language is made."""

    def __init__(self, beside: str) -> None:
        about = f"`{beside}` as a `code` of the catalogue, with the `values` of its blanks"
        super().__init__(
            attribute=beside, dump_only=True, metadata={"description": about, "type": "object"}
        )

    def _serialize(self, value: Any, attr: str | None, obj: Any, **_: Any) -> Any:
        return Message.of(value).data


class LinkSchema(Schema):
    """A link, as OGC APIs have them."""

    href = text(required=True)
    rel = text()
    type = text()
    title = text()


def links() -> fields.List[Any]:
    """The `links` of a reply."""
    return fields.List(fields.Nested(LinkSchema), required=True)


def _expiry(**options: Any) -> fields.AwareDateTime:
    about = "When it will be deleted unless it is used again. None if it is kept"
    return fields.AwareDateTime(metadata={"description": about}, **options)


class FieldErrorSchema(Schema):
    """One bad field of a request."""

    field = text("Its path, as inputs.boreholes.0.tests.2.n_value", required=True)
    message = text("What is wrong, and how to mend it", required=True)
    coded = Coded("message")


class ErrorSchema(Schema):
    """RFC 9457."""

    type = text(required=True)
    title = text(required=True)
    status = fields.Integer(required=True)
    detail = text(required=True)
    coded = Coded("detail")
    errors = fields.List(fields.Nested(FieldErrorSchema))
    limit = text("The setting that was exceeded")
    request_id = text()


class DatasetSchema(Schema):
    """A dataset. Its counts are null until it has been read."""

    id = text(required=True)
    status = text(required=True, validate=validate.OneOf(DATASET_STATUSES))
    progress = fields.Integer(required=True)
    message = text("What is being done, or why it failed")
    coded = Coded("message")
    title = text(allow_none=True)
    name = text("The name of its first file")
    files = fields.Integer()
    created = fields.AwareDateTime()
    expires = _expiry(allow_none=True)
    kind = text(
        "boreholes; or for a layer shake_map, districts, landforms, hazard_curve or layer",
        allow_none=True,
        dump_default=None,
    )
    boreholes = fields.Integer(allow_none=True, dump_default=None)
    usable_boreholes = fields.Integer(allow_none=True, dump_default=None)
    tests = fields.Integer(allow_none=True, dump_default=None)
    test_types = document("How many of the boreholes are of each kind: spt, cpt")
    samples = fields.Integer()
    areas = fields.Integer()
    layer = document("A layer's `geometries` and `attributes`", allow_none=True)
    bbox = fields.List(fields.Float(), allow_none=True, dump_default=None)
    problems = document("Counts by severity", allow_none=True, dump_default=None)
    hash = text("Of the files' bytes and the options")
    links = links()


class DatasetListSchema(Schema):
    """The newest first."""

    datasets = fields.List(fields.Nested(DatasetSchema), required=True)
    links = links()


class ProblemSchema(Schema):
    """Something in the files that was left out (error), is doubtful (warning), or worth knowing."""

    severity = text(required=True)
    code = text(required=True)
    file = text(allow_none=True)
    row = fields.Integer(allow_none=True)
    borehole_id = text(allow_none=True)
    column = text(allow_none=True)
    value = text(allow_none=True)
    cause = text(required=True)
    coded = document("`cause` as a `code` of the catalogue, with the `values` of its blanks")


class ProblemListSchema(Schema):
    """A dataset's quality report."""

    problems = fields.List(fields.Nested(ProblemSchema), required=True)
    matched = fields.Integer(data_key="numberMatched", required=True)
    report = document("What was read, which columns were not used, and what was assumed")
    links = links()


class StatusSchema(Schema):
    """A job, as OGC API - Processes describes it."""

    id = text(data_key="jobID", required=True)
    process = text(data_key="processID", required=True)
    type = text(dump_default="process", validate=validate.OneOf(["process"]))
    status = text(required=True, validate=validate.OneOf(JOB_STATUSES))
    progress = fields.Integer(required=True)
    message = text("What is being done, or why it failed")
    coded = Coded("message")
    created = fields.AwareDateTime()
    started = fields.AwareDateTime()
    finished = fields.AwareDateTime()
    updated = fields.AwareDateTime()
    expires = _expiry()
    title = text()
    datasets = document("The ids of its datasets, by input name")
    jobs = document("The ids of the jobs that it builds on, by input name")
    links = links()

    @post_dump
    def _without_null(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {name: value for name, value in data.items() if value is not None}


class JobInputsSchema(Schema):
    """A request that would run the job again."""

    inputs = document("As they were given. Inline boreholes have become `dataset`", required=True)
    title = text()


class InlineHoleSchema(Schema):
    """A borehole or sounding of a dataset."""

    borehole = document("As the process `borehole` takes it", required=True)
    warnings = fields.List(fields.String(), required=True)
    coded_warnings = fields.List(Coded("warnings"), attribute="warnings", dump_only=True)


class JobListSchema(Schema):
    """The newest first."""

    jobs = fields.List(fields.Nested(StatusSchema), required=True)
    links = links()


class SummarySchema(Schema):
    """The standard wants an output that is an object wrapped like this."""

    value = document("Counts for each scenario, the settings in force, warnings", required=True)
    media_type = text(data_key="mediaType", dump_default="application/json")


class ResultsSchema(Schema):
    """A job's summary, and a link for each of its tables."""

    summary = fields.Nested(SummarySchema)

    class Meta:
        include = {  # noqa: RUF012
            name: fields.Raw(metadata={"description": "A link, unless it was asked for by value"})
            for process in PROCESSES.values()
            for name in process.tables
        }


class RowsSchema(Schema):
    """A calculator's answer."""

    rows = rows("Each with its inputs, outputs and flags")


class BoreholeResultSchema(Schema):
    """The answer for one borehole."""

    boreholes = rows("Its row for each scenario")
    slices = rows("Its slices for each scenario")
    problems = rows("What was left out of the log, or is doubtful")
    summary = fields.Nested(SummarySchema)


class BuildingSchema(Schema):
    """A file is being built: ask again after `Retry-After` seconds."""

    status = text(required=True)
    message = text(required=True)
    coded = Coded("message")


class HealthSchema(Schema):
    """The service is alive, or ready."""

    status = text(required=True)
    version = text()
    worker_slots = fields.Integer()
