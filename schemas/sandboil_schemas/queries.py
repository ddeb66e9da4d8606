"""Query strings and form fields."""

import json
import math
from dataclasses import fields as dataclass_fields
from datetime import UTC, datetime
from typing import Any

from marshmallow import ValidationError, fields, validates_schema
from webargs.fields import DelimitedList

from sandboil.core.errors import InputError
from sandboil.core.messages import LANGUAGES, Message
from sandboil.readers.options import ReadOptions
from sandboil.writers.export import MOST_HEADING_LETTERS
from sandboil.writers.registry import WRITERS
from sandboil_schemas.replies import JOB_STATUSES
from sandboil_schemas.request_fields import Between, MaxLength, OneOf, RequestSchema

MOST_ITEMS = 10_000
_MOST_OFFSET = 10**12


def _about(description: str) -> dict[str, Any]:
    return {"metadata": {"description": description}}


def title_field(description: str) -> fields.String:
    """A short text of the user's."""
    return fields.String(validate=MaxLength(MOST_HEADING_LETTERS), **_about(description))


class _JsonText(fields.String):
    """A JSON object, written as text."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **options: Any) -> Any:
        try:
            return json.loads(super()._deserialize(value, attr, data, **options))
        except (ValueError, RecursionError):
            example = '{"Tiefe": "depth_m"}'
            raise ValidationError(Message("field.json_text", example=example)) from None


class _CommaList(fields.List[Any]):
    """Values as repeated parameters, with commas between them, or both."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **options: Any) -> list[Any]:
        split = [word for each in value for word in each.split(",")]
        return super()._deserialize(split, attr, data, **options)


class _Interval(fields.String):
    """An RFC 3339 time, or `start/end` with `..` for an open end."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **options: Any) -> Any:
        start, slash, end = super()._deserialize(value, attr, data, **options).partition("/")
        try:
            times = [
                None if text in ("", "..") else datetime.fromisoformat(text.replace(" ", "+"))
                for text in (start, end if slash else start)
            ]
        except ValueError:
            raise ValidationError(Message("field.interval")) from None
        return [time and time.replace(tzinfo=time.tzinfo or UTC) for time in times]


class _BoundingBox(DelimitedList):  # type: ignore[misc]
    def _deserialize(self, *arguments: Any, **options: Any) -> list[float]:
        numbers = list(super()._deserialize(*arguments, **options))
        box = [*numbers[:2], *numbers[3:5]] if len(numbers) == 6 else numbers  # without heights
        if len(box) != 4 or box[1] > box[3] or not all(map(math.isfinite, box)):
            raise ValidationError(Message("field.bbox"))
        return box


_LABELS = {
    "filename": fields.String(**_about("The name of a file that is sent as the raw body.")),
    "title": title_field("A title for the dataset."),
}


class _ReadOptionsSchema(RequestSchema):
    @validates_schema(skip_on_field_errors=False)
    def _check(self, data: dict[str, Any], **_: Any) -> None:
        try:
            ReadOptions(**{name: value for name, value in data.items() if name not in _LABELS})
        except InputError as error:
            raise ValidationError(error.fields) from None


def _option_field(metadata: Any) -> Any:
    kinds = {str: fields.String, float: fields.Float, bool: fields.Boolean, dict: _JsonText}
    choices = {"enum": list(metadata["choices"])} if metadata["choices"] else {}
    return kinds[metadata["kind"]](metadata={"description": metadata["description"], **choices})


UploadQuery = _ReadOptionsSchema.from_dict(
    {each.name: _option_field(each.metadata) for each in dataclass_fields(ReadOptions)} | _LABELS,
    name="UploadQuery",
)


class LanguageQuery(RequestSchema):
    """The language of what a table says in words."""

    language = fields.String(
        validate=OneOf(LANGUAGES),
        **_about("Of a report, a problem's `cause` and a skipped borehole's `reason`"),
    )


class JsonQuery(RequestSchema):
    """GIS clients add `f=json` to any address."""

    f = fields.String(validate=OneOf(["json"]))


class PageQuery(JsonQuery):
    """A larger `limit` than the server allows is taken as the largest."""

    limit = fields.Integer(load_default=100, validate=Between(1))
    offset = fields.Integer(load_default=0, validate=Between(0, _MOST_OFFSET))


class JobsQuery(PageQuery):
    """The filters of OGC API - Processes."""

    type = _CommaList(fields.String())
    process = _CommaList(fields.String(), data_key="processID")
    status = _CommaList(fields.String(validate=OneOf(JOB_STATUSES)))
    created = _Interval(data_key="datetime", **_about("When the job was created"))
    min_seconds = fields.Float(data_key="minDuration", **_about("Seconds since it started"))
    max_seconds = fields.Float(data_key="maxDuration", **_about("Seconds since it started"))


class ProblemsQuery(LanguageQuery, PageQuery):
    """CSV has every problem; JSON has a page of them."""

    f = fields.String(load_default="json", validate=OneOf(["json", "csv"]))
    limit = fields.Integer(load_default=1000, validate=Between(1))
    severity = _CommaList(fields.String(validate=OneOf(["error", "warning", "info"])))


class _Filters(LanguageQuery):
    scenario = _CommaList(fields.Integer(), **_about("Scenario numbers, from 0"))
    borehole_id = fields.List(fields.String(), **_about("An id; repeat it for several"))
    bbox = _BoundingBox(fields.Float(), **_about("west,south,east,north in degrees"))


class ResultsQuery(RequestSchema):
    """For a program that reads the jobs of others."""

    response = fields.String(
        validate=OneOf(["document"]), **_about("The usual document, whatever the job asked for")
    )


class TableQuery(_Filters):
    """A download."""

    f = fields.String(load_default="csv", validate=OneOf(list(WRITERS)))
    crs = fields.String(**_about("The CRS of the geometry, as EPSG:n"))
    columns = _CommaList(fields.String(), **_about("Only these columns, and the position"))
    title = title_field("Heads a report; the job's title if not given")
    dataset_name = title_field("Heads a report; the dataset's title or name if not given")
    date = title_field("Heads a report, as it is written here")


class FeatureQuery(JsonQuery):
    """GeoJSON is the only form of a feature."""

    f = fields.String(validate=OneOf(["json", "geojson"]))


class ItemsQuery(_Filters, FeatureQuery, PageQuery):
    """OGC API - Features."""

    limit = fields.Integer(load_default=1000, validate=Between(1))
    time = _Interval(data_key="datetime", **_about("Features have no time, so all of them match"))
