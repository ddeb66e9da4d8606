"""The dashboard and the Swagger page, with their libraries served from this machine."""

from importlib.util import find_spec
from pathlib import Path

from flask import Blueprint, Response, abort, make_response, render_template, send_from_directory

blueprint = Blueprint("pages", __name__)
# The package that ships each library's files, and its folder within.
_LIBRARIES = {
    "leaflet": ("js_lib_leaflet", "static/js_lib_leaflet"),
    "swagger": ("flask_swagger_ui", "dist"),
}
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"


def _page(template: str, images: str = "", **values: object) -> Response:
    response = make_response(render_template(template, **values))
    response.headers["Content-Security-Policy"] = f"{_POLICY}; img-src 'self' data: blob: {images}"
    return response


@blueprint.get("/dashboard")
def dashboard() -> Response:
    """The dashboard."""
    return _page("dashboard.html")


@blueprint.get("/docs")
def docs() -> Response:
    """Swagger UI."""
    return _page("docs.html")


@blueprint.get("/lib/<library>/<path:name>")
def library(library: str, name: str) -> Response:
    """A file of Leaflet or Swagger UI."""
    package, folder = _LIBRARIES.get(library) or abort(404)
    found = find_spec(package)
    if found is None or found.origin is None:
        abort(404)
    return send_from_directory(Path(found.origin).parent / folder, name, max_age=3600)
