"""Each finished job as a layer, by OGC API - Features."""

import json
from typing import Any

import polars as pl
from flask import Response, g, jsonify, request

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.engine.tables import EVERYTHING, Selection, Table
from sandboil.geo.layer import GEOMETRY
from sandboil.writers import geojson
from sandboil_gateway.context import link, owned, page_links, page_of, page_size, renew, services
from sandboil_gateway.errors import ProblemError, invalid_input
from sandboil_gateway.parsing import Blueprint
from sandboil_gateway.routes.jobs import is_layer
from sandboil_gateway.specimen import specimen_for
from sandboil_schemas import discovery, json_schema
from sandboil_schemas.queries import FeatureQuery, ItemsQuery, JsonQuery, PageQuery
from sandboil_workers.records import Record
from sandboil_workers.work import outputs_of

blueprint = Blueprint("features", __name__, description="Finished jobs as layers for GIS")
_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
_REL = "http://www.opengis.net/def/rel/ogc/1.0/"
_SCHEMA = "application/schema+json"
_SCHEMA_REPLY = {200: {"description": "JSON Schema", "content": {_SCHEMA: {}}}}
_QUERYABLE = ("scenario", "borehole_id")


class _LayerSelection(Selection):
    """A feature with no geometry must match any `bbox` (/req/core/fc-bbox-response, part C)."""

    def overlaps(self, west: pl.Expr, south: pl.Expr, east: pl.Expr, north: pl.Expr) -> pl.Expr:
        return super().overlaps(west, south, east, north).fill_null(True)


def _layer(job_id: str) -> Record:
    record = owned("job", job_id)
    if not is_layer(record):
        raise ProblemError(404, "no-such-collection", Message("request.no_layer"))
    return record


def _table(job_id: str) -> Table:
    renew(record := _layer(job_id))
    outputs = outputs_of(services().store, record)
    return outputs.table(outputs.main)


def _described(record: Record) -> dict[str, Any]:
    job, facts = {"job_id": record.id}, record.facts
    box = facts["bbox"]
    return {
        "id": record.id,
        "title": record.title or f"{record.spec['process']} {record.created:%Y-%m-%d %H:%M:%S} UTC",
        "description": f"The table {facts['tables'][0]}, for {facts['scenarios']} scenario(s)",
        "crs": [_CRS84],
        **({"extent": {"spatial": {"bbox": [box], "crs": _CRS84}}} if box else {}),
        "links": [
            link("self", "features.collection", **job),
            link("items", "features.items", geojson.MEDIA_TYPE, **job),
            link("describedby", "features.feature_schema", _SCHEMA, **job),
            # GDAL 3.6 knows the relation only in this spelling.
            link("describedBy", "features.feature_schema", _SCHEMA, **job),
            link(f"{_REL}schema", "features.schema", _SCHEMA, **job),
            link(f"{_REL}queryables", "features.queryables", _SCHEMA, **job),
        ],
    }


@blueprint.get("/collections")
@blueprint.arguments(PageQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.CollectionListSchema)
def collections(query: dict[str, Any]) -> Any:
    """List your layers"""
    page, links = page_of(filter(is_layer, services().store.listed("job", g.owner)), query)
    return {"collections": [_described(record) for record in page], "links": links}


@blueprint.get("/collections/<job_id>")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.CollectionSchema)
def collection(query: dict[str, Any], job_id: str) -> Any:
    """A layer's extent and links"""
    return _described(_layer(job_id))


@blueprint.get("/collections/<job_id>/items")
@blueprint.arguments(ItemsQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.FeaturePageSchema, content_type=geojson.MEDIA_TYPE)
def items(query: dict[str, Any], job_id: str) -> Any:
    """A page of features"""
    table = _table(job_id)
    selection = _LayerSelection(
        **{name: query[name] for name in (*_QUERYABLE, "bbox", "language") if name in query}
    )
    try:
        matched = table.count(selection)
    except InputError as error:
        raise invalid_input(error.fields, 400) from None
    page = table.page(selection, query["offset"], page_size(query))
    links = page_links(query, query["offset"] + len(page) < matched, geojson.MEDIA_TYPE)
    head = discovery.FeaturePageSchema().dump(
        {"matched": matched, "returned": len(page), "links": links}
    )
    # The features are already text, which is far quicker than making objects of them.
    features = geojson.features(page).to_list()
    if specimen := specimen_for(page):
        features.append(specimen)
    text = ",\n".join(features)
    body = f'{json.dumps(head)[:-1]}, "features": [\n{text}\n]}}'
    # A cache, QGIS's own too, would mix up its sample and a page of ten, which share an address.
    return Response(body, content_type=geojson.MEDIA_TYPE, headers={"Cache-Control": "no-store"})


@blueprint.get("/collections/<job_id>/items/<int:feature_id>")
@blueprint.arguments(FeatureQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.FeatureSchema, content_type=geojson.MEDIA_TYPE)
def item(query: dict[str, Any], job_id: str, feature_id: int) -> Any:
    """One feature"""
    table = _table(job_id)
    if feature_id >= table.count(EVERYTHING):
        raise ProblemError(404, "no-such-feature", Message("request.no_feature"))
    feature = json.loads(geojson.features(table.page(EVERYTHING, feature_id, 1)).item())
    feature["links"] = [
        link("self", "features.item", geojson.MEDIA_TYPE, job_id=job_id, feature_id=feature_id),
        link("collection", "features.collection", job_id=job_id),
    ]
    return _as(geojson.MEDIA_TYPE, feature)


@blueprint.get("/collections/<job_id>/schema")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.doc(responses=_SCHEMA_REPLY)
def schema(query: dict[str, Any], job_id: str) -> Any:
    """The types of a layer's properties"""
    table = _table(job_id)
    shape = {"x-ogc-role": "primary-geometry", "format": f"geometry-{table.geometry}".lower()}
    return _schema_of(table, [name for name in table.schema if name != GEOMETRY], {GEOMETRY: shape})


@blueprint.get("/collections/<job_id>/feature-schema")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.doc(responses=_SCHEMA_REPLY)
def feature_schema(query: dict[str, Any], job_id: str) -> Any:
    """The same types, within a GeoJSON feature

    This is the form from which GDAL takes them. Otherwise it guesses from the first features.
    """
    properties = {
        # GDAL takes a list of types, as JSON Schema would have for null, for text.
        name: json_schema.of_column(kind) | {"nullable": True}
        for name, kind in _table(job_id).schema.items()
        if name != GEOMETRY
    }
    feature = {"type": "object", "properties": {"properties": json_schema.of_object(properties)}}
    return _as(_SCHEMA, feature)


@blueprint.get("/collections/<job_id>/queryables")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.doc(responses=_SCHEMA_REPLY)
def queryables(query: dict[str, Any], job_id: str) -> Any:
    """The properties by which a layer's items can be filtered"""
    table = _table(job_id)
    return _schema_of(table, [name for name in _QUERYABLE if name in table.schema], {})


def _schema_of(table: Table, names: list[str], others: dict[str, Any]) -> Response:
    properties = {name: json_schema.of_column(table.schema[name]) for name in names}
    return _as(
        _SCHEMA,
        {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "$id": request.base_url,
            "type": "object",
            "properties": properties | others,
            "additionalProperties": False,
        },
    )


def _as(media_type: str, document: dict[str, Any]) -> Response:
    response = jsonify(document)
    response.content_type = media_type
    return response
