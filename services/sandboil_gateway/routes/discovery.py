"""The landing page, conformance, and the descriptions of the processes."""

from typing import Any

from flask import redirect, request, url_for

from sandboil.core.messages import Message
from sandboil.engine.process import Process
from sandboil.version import __version__
from sandboil_gateway import descriptions, openapi
from sandboil_gateway.context import JSON, link, page_of
from sandboil_gateway.errors import ProblemError
from sandboil_gateway.parsing import Blueprint
from sandboil_schemas import discovery
from sandboil_schemas.execution import OFFERED
from sandboil_schemas.queries import JsonQuery, PageQuery

blueprint = Blueprint("discovery", __name__, description="What this server offers")
_REL = "http://www.opengis.net/def/rel/ogc/1.0/"
_CONFORMANCE = [
    *(
        f"http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/{name}"
        for name in ("core", "ogc-process-description", "json", "job-list", "dismiss")
    ),
    *(
        f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{name}"
        for name in ("core", "geojson")
    ),
]


@blueprint.get("/")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.LandingSchema)
@blueprint.alt_response(302, description="A browser is sent to the dashboard", success=True)
def landing(query: dict[str, Any]) -> Any:
    """The landing page"""
    if request.accept_mimetypes.best_match([JSON, "text/html"]) == "text/html" and not query:
        return redirect(url_for("pages.dashboard"))
    return {
        "title": "Sandboil",
        "description": "Soil liquefaction screening from SPT and CPT logs",
        "version": __version__,
        "links": [
            link("self", "discovery.landing"),
            link("service-desc", "api-docs.openapi_json", openapi.MEDIA_TYPE),
            link("service-doc", "pages.docs", "text/html"),
            link("alternate", "pages.dashboard", "text/html", "Dashboard"),
            link("conformance", "discovery.conformance"),
            link(f"{_REL}conformance", "discovery.conformance"),
            link(f"{_REL}processes", "discovery.processes"),
            link(f"{_REL}job-list", "jobs.jobs"),
            link("data", "features.collections"),
            link("related", "datasets.datasets", title="Datasets"),
        ],
    }


@blueprint.get("/conformance")
@blueprint.arguments(JsonQuery, location="query", error_status_code=400)
@blueprint.response(200, discovery.ConformanceSchema)
def conformance(query: dict[str, Any]) -> Any:
    """The standards that this server follows"""
    return {"classes": _CONFORMANCE}


@blueprint.get("/processes")
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, discovery.ProcessListSchema)
def processes(query: dict[str, Any]) -> Any:
    """List the processes"""
    page, links = page_of(OFFERED.values(), query)
    return {"processes": [descriptions.summary(each) for each in page], "links": links}


@blueprint.get("/processes/<process_id>")
@blueprint.response(200, discovery.ProcessSchema)
def process(process_id: str) -> Any:
    """A process's inputs, units, ranges and citations"""
    return descriptions.description(offered(process_id))


def offered(process_id: str) -> Process:
    """A process, or a 404 that lists them."""
    if process_id not in OFFERED:
        raise ProblemError(
            404, "no-such-process", Message("request.no_process", processes=[*OFFERED])
        )
    return OFFERED[process_id]
