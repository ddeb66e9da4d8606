"""Replies that describe the service, its processes and its layers."""

from marshmallow import Schema, fields

from sandboil_schemas.replies import LinkSchema, document, links, rows, text


class LandingSchema(Schema):
    """The landing page of both OGC APIs."""

    title = text(required=True)
    description = text()
    version = text()
    links = links()


class ConformanceSchema(Schema):
    """The conformance classes that tests show."""

    classes = fields.List(fields.String(), data_key="conformsTo", required=True)


class ProcessSummarySchema(Schema):
    """A process, in brief."""

    id = text(required=True)
    version = text(required=True)
    title = text()
    description = text()
    modes = fields.List(fields.String(), data_key="jobControlOptions")
    transmission = fields.List(fields.String(), data_key="outputTransmission")
    links = links()


class ProcessSchema(ProcessSummarySchema):
    """A process, from the same declarations that check its inputs."""

    inputs = document("Each with its title, unit and schema")
    outputs = document("Each with its title and schema")
    columns = rows("A calculator's outputs, with their units")
    citation = text()
    ranges = rows("What it was fitted to. Outside, it gives a value and a flag")
    methods = rows("Each with its citation, ranges and intermediates")
    flags = document("The meaning of each flag")


class ProcessListSchema(Schema):
    """Every process."""

    processes = fields.List(fields.Nested(ProcessSummarySchema), required=True)
    links = links()


class CollectionSchema(Schema):
    """A finished job as a layer."""

    id = text(required=True)
    title = text()
    description = text()
    item_type = text(data_key="itemType", dump_default="feature")
    crs = fields.List(fields.String())
    extent = document("Its bounding box")
    links = links()


class CollectionListSchema(Schema):
    """The newest first."""

    collections = fields.List(fields.Nested(CollectionSchema), required=True)
    links = links()


class FeatureSchema(Schema):
    """A GeoJSON feature."""

    type = text(required=True)
    id = fields.Integer(required=True)
    geometry = document("Null for a borehole with no position", allow_none=True)
    properties = document("A row of the table")
    links = fields.List(fields.Nested(LinkSchema))


class FeaturePageSchema(Schema):
    """A page of a GeoJSON feature collection."""

    type = text(dump_default="FeatureCollection")
    matched = fields.Integer(data_key="numberMatched", required=True)
    returned = fields.Integer(data_key="numberReturned", required=True)
    links = links()
    features = fields.List(fields.Nested(FeatureSchema))
