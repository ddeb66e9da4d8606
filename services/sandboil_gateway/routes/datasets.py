"""Uploading, listing and deleting datasets, and their quality reports."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from flask import g, url_for

from sandboil.core.messages import Message
from sandboil.engine.tables import skipping
from sandboil.geo.layer import GEOMETRY, NAME, SOURCE_ROW
from sandboil.ground.problems import Problems
from sandboil.ground.stored import StoredDataset, layer_contents
from sandboil.writers import csv, geojson
from sandboil.writers.log_record import log_record
from sandboil_gateway import uploads
from sandboil_gateway.context import (
    link,
    owned,
    page_links,
    page_of,
    page_size,
    renew,
    services,
    submitter,
)
from sandboil_gateway.errors import ProblemError
from sandboil_gateway.parsing import Blueprint
from sandboil_gateway.rebuilt_log import rebuilt_log
from sandboil_gateway.sending import Content, send
from sandboil_schemas import replies
from sandboil_schemas.queries import PageQuery, ProblemsQuery, UploadQuery
from sandboil_workers.pieces import StoredPieces
from sandboil_workers.records import Record
from sandboil_workers.store import Store

blueprint = Blueprint("datasets", __name__, description="Logs, and the maps that go with them")
_STATUSES = {"done": "ready", "failed": "failed"}
_FEATURE_ROWS = 5000
_BINARY = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": {"type": "array", "items": _BINARY}}}
_UPLOAD = {
    "required": True,
    "description": "Files in the form field `file`, or one as the raw body. The options may be "
    "form fields too.",
    "content": {
        "multipart/form-data": {"schema": _FORM},
        "application/octet-stream": {"schema": _BINARY},
    },
}


def _described(record: Record) -> dict[str, Any]:
    links = [
        link("self", "datasets.dataset", dataset_id=record.id),
        link("related", "datasets.problems", title="Quality report", dataset_id=record.id),
    ]
    status = _STATUSES.get(record.state, "importing")
    return (
        record.facts
        | record.spec
        | vars(record)
        | {
            "kind": record.facts.get("kind"),
            "layer": layer_contents(record.facts),
            "status": status,
            "links": links,
        }
    )


@blueprint.post("/datasets")
@blueprint.doc(requestBody=_UPLOAD, parameters=[{"in": "query", "schema": UploadQuery}])
@blueprint.response(201, replies.DatasetSchema)
def upload() -> Any:
    """Upload files, which workers then import"""
    with submitter().draft() as draft:
        options = uploads.receive(draft)
        title = options.pop("title", None)
        record = submitter().dataset(draft, options, title=title or None)
    g.logged["dataset_id"] = record.id
    location = url_for("datasets.dataset", dataset_id=record.id, _external=True)
    return _described(record), 201, {"Location": location}


@blueprint.get("/datasets")
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, replies.DatasetListSchema)
def datasets(query: dict[str, Any]) -> Any:
    """List your datasets"""
    page, links = page_of(services().store.listed("dataset", g.owner), query)
    return {"datasets": [_described(record) for record in page], "links": links}


@blueprint.get("/datasets/<dataset_id>")
@blueprint.response(200, replies.DatasetSchema)
def dataset(dataset_id: str) -> Any:
    """A dataset's status and counts"""
    return _described(owned("dataset", dataset_id))


@blueprint.delete("/datasets/<dataset_id>")
@blueprint.response(204)
def delete(dataset_id: str) -> None:
    """Delete a dataset

    Jobs that use it go on, and keep their results.
    """
    services().store.call("remove", id=owned("dataset", dataset_id).id)


@blueprint.get("/datasets/<dataset_id>/problems")
@blueprint.arguments(ProblemsQuery, location="query")
@blueprint.doc(responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}})
@blueprint.response(200, replies.ProblemListSchema)
def problems(query: dict[str, Any], dataset_id: str) -> Any:
    """The quality report: each skipped or doubtful item, and what was assumed"""
    record = _ended(dataset_id)
    severities = query.get("severity", ["error", "warning", "info"])
    store, language = services().store, query.get("language", "en")

    def frames() -> Iterator[pl.DataFrame]:
        for frame in _problems(store, record, language):
            yield frame.filter(pl.col("severity").is_in(severities))

    if query["f"] == "csv":
        pieces = lambda: csv.csv_pieces(frame.drop("message") for frame in frames())  # noqa: E731
        return send(Content(csv.WRITER.media_type, pieces), "problems.csv")
    counts = record.facts.get("problems", {"error": 1})
    matched, rows = sum(counts.get(each, 0) for each in set(severities)), list[Any]()
    for frame in skipping(frames(), query["offset"]):
        rows += problem_rows(frame.head(page_size(query) - len(rows)))
        if len(rows) == page_size(query):
            break
    links = page_links(query, query["offset"] + len(rows) < matched)
    return {"problems": rows, "matched": matched, "report": record.facts, "links": links}


@blueprint.get("/datasets/<dataset_id>/features")
@blueprint.doc(responses={200: {"description": "GeoJSON", "content": {geojson.MEDIA_TYPE: {}}}})
def features(dataset_id: str) -> Any:
    """A dataset's shapes with their attributes, or the positions of its boreholes"""
    dataset = _ready(dataset_id)

    def pieces() -> Iterator[bytes]:
        yield b'{"type": "FeatureCollection", "features": ['
        frames = (part for frame in _placed(dataset) for part in frame.iter_slices(_FEATURE_ROWS))
        for number, frame in enumerate(frames):
            yield (b"," if number else b"") + geojson.features(frame).str.join(",").item().encode()
        yield b"]}"

    return send(Content(geojson.MEDIA_TYPE, pieces))


@blueprint.get("/datasets/<dataset_id>/boreholes/<path:borehole_id>")
@blueprint.response(200, replies.InlineHoleSchema)
def borehole(dataset_id: str, borehole_id: str) -> Any:
    """One borehole or sounding, as the process `borehole` takes it"""
    dataset = _ready(dataset_id)
    place = dataset.find(borehole_id)
    if place is None:
        raise ProblemError(404, "no-such-borehole", Message("request.no_borehole"))
    chunk, row = place
    if dataset.has_logs:
        record, warnings = log_record(dataset, chunk, row), list[Message]()
    else:
        record, warnings = rebuilt_log(dataset.ground(chunk).take(np.array([row])))
    if reason := dataset.boreholes(chunk)["reason"][row]:
        warnings.append(Message("request.skipped_log", cause=Message.stored(reason)))
    return {"borehole": record, "warnings": warnings}


def _ended(dataset_id: str) -> Record:
    record = owned("dataset", dataset_id)
    if record.unfinished:
        raise ProblemError(404, "dataset-not-ready", Message("request.importing"))
    renew(record)
    return record


def _ready(dataset_id: str) -> StoredDataset:
    record = _ended(dataset_id)
    if record.state != "done":
        detail = Message("request.import_failed", cause=record.message)
        raise ProblemError(422, "unusable-data", detail)
    return StoredDataset(StoredPieces(services().store, record.id))


def _placed(dataset: StoredDataset) -> Iterator[pl.DataFrame]:
    """What has a point or an outline. Rasters and mesh codes have neither."""
    layer = dataset.layer()
    names = pl.coalesce(*[NAME] * layer.has(NAME), pl.col(SOURCE_ROW).cast(pl.String))
    others = [
        x.name for x in layer.attributes if x.name != NAME and x.count() and not x.dtype.is_nested()
    ]
    yield layer.features.drop_nulls(GEOMETRY).select(GEOMETRY, names.alias(NAME), *others)
    for chunk in range(len(dataset.sizes)):
        yield dataset.boreholes(chunk).select("borehole_id", "name", "lon", "lat").drop_nulls("lon")


def problem_rows(problems: pl.DataFrame) -> list[dict[str, Any]]:
    """Problems as replies hold them. What version 0.1.0 stored has no code, only its English."""
    rows = problems.to_dicts()
    for row in rows:
        if (message := row.pop("message") or "").startswith("{"):
            row["coded"] = json.loads(message)
    return rows


def _problems(store: Store, record: Record, language: str) -> Iterator[pl.DataFrame]:
    if record.facts:
        return StoredDataset(StoredPieces(store, record.id)).problems(language)
    stopped = Problems()  # before it had a report
    stopped.add("error", "import_failed", record.message, file=record.spec["name"])
    return iter([stopped.frame().with_columns(cause=pl.lit(record.message.in_language(language)))])
