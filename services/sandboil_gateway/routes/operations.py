"""Health, readiness and metrics."""

from typing import Any

from flask import Response, current_app
from prometheus_client import CONTENT_TYPE_LATEST

from sandboil.core.messages import Message
from sandboil.version import __version__
from sandboil_gateway.context import services
from sandboil_gateway.errors import ProblemError
from sandboil_gateway.parsing import Blueprint
from sandboil_schemas.replies import HealthSchema

blueprint = Blueprint("operations", __name__, description="For those who run the server")


@blueprint.get("/health")
@blueprint.response(200, HealthSchema)
def health() -> Any:
    """Whether the gateway is alive"""
    return {"status": "ok", "version": __version__}


@blueprint.get("/ready")
@blueprint.response(200, HealthSchema)
def ready() -> Any:
    """Whether Redis and a worker answer"""
    services().store.call("check_writable")
    slots = services().store.slots()
    if not slots:
        raise ProblemError(503, "no-worker", Message("request.no_worker"))
    return {"status": "ready", "version": __version__, "worker_slots": slots}


@blueprint.get("/metrics")
@blueprint.doc(responses={200: {"description": "Prometheus text", "content": {"text/plain": {}}}})
def metrics() -> Any:
    """Metrics for Prometheus"""
    exposition = current_app.extensions["telemetry"].exposition()
    return Response(exposition, content_type=CONTENT_TYPE_LATEST)
